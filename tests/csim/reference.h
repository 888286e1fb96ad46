/* Two results of CSIM itself, with its default seed. Each figure must round to the digits that it printed. */
#include "check.h"

static void check_first_reference(double end, double service, double utilization, double throughput,
                                  double length, double response, long completed) {
  CHECK_NEAR(end, 10001.909, 0.5e-3);
  CHECK_NEAR(service, 1.00954, 0.5e-5);
  CHECK_NEAR(utilization, 0.512, 0.5e-3);
  CHECK_NEAR(throughput, 0.50680, 0.5e-5);
  CHECK_NEAR(length, 1.01983, 0.5e-5);
  CHECK_NEAR(response, 2.01229, 0.5e-5);
  CHECK(completed == 5069);
}

static void check_second_reference(long responses, double response_mean, double response_variance,
                                   long entries, double present_mean, double present_variance) {
  CHECK(responses == 962);
  CHECK_NEAR(response_mean, 2.881970, 0.5e-6);
  CHECK_NEAR(response_variance, 7.002668, 0.5e-6);
  CHECK(entries == 966);
  CHECK_NEAR(present_mean, 2.788416, 0.5e-6);
  CHECK_NEAR(present_variance, 8.529951, 0.5e-6);
}
