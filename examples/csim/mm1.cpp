#include "cpp.h"

facility server("server");

void customer() {
  create("customer");
  server.use(exponential(1.0));
}

extern "C" void sim() {
  create("sim");
  while (clock < 10000) {
    customer();
    hold(exponential(2.0));
  }
  report();
}
