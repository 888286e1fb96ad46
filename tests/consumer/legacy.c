/* As queue.cpp, in CSIM's style. It is both C and C++. */
#include <stdio.h>

#include "csim.h"

FACILITY server;

void job(void) {
  create("job");
  use(server, 3.0);
}

#ifdef __cplusplus
extern "C"
#endif
    void
    sim(void) {
  create("sim");
  server = facility("server");
  job();
  job();
  hold(10.0);
  printf("completions %ld\n", (long)completions(server));
}
