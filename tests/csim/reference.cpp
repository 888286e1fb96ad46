#include "cpp.h"

#include "reference.h"

static facility server("server");
static table responses("responses");
static qtable present("present");

static void customer(double mean_service) {
  create("customer");
  const TIME arrived = clock;
  present.note_entry();
  server.use(exponential(mean_service));
  responses.record(clock - arrived);
  present.note_exit();
}

static void generator() {
  create("generator");
  for (;;) {
    hold(exponential(1.0));
    customer(0.8);
  }
}

static void first() {
  create("sim");
  while (simtime() < 10000) {
    customer(1.0);
    hold(exponential(2.0));
  }
  check_first_reference(clock, server.serv(), server.util(), server.tput(), server.qlen(), server.resp(),
                        server.completions());
}

static void second() {
  create("sim");
  generator();
  hold(1000);
  check_second_reference(responses.cnt(), responses.mean(), responses.var(), present.entries(),
                         present.mean(), present.var());
}

// Without extern "C", which some models leave out.
void sim(int argc, char** argv) {
  SCENARIO(first)
  SCENARIO(second)
}
