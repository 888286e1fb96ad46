#include "csim.h"

#include "reference.h"

static FACILITY server;
static TABLE responses;
static QTABLE present;

static void customer(double mean_service) {
  TIME arrived;
  create("customer");
  arrived = clock;
  note_entry(present);
  use(server, exponential(mean_service));
  record(clock - arrived, responses);
  note_exit(present);
}

static void generator(void) {
  create("generator");
  for (;;) {
    hold(exponential(1.0));
    customer(0.8);
  }
}

static void first(void) {
  create("sim");
  while (simtime() < 10000) {
    customer(1.0);
    hold(exponential(2.0));
  }
  check_first_reference(clock, serv(server), util(server), tput(server), qlen(server), resp(server),
                        completions(server));
}

static void second(void) {
  create("sim");
  generator();
  hold(1000);
  check_second_reference(table_cnt(responses), table_mean(responses), table_var(responses),
                         qtable_entries(present), qtable_mean(present), qtable_var(present));
}

void sim(int argc, char** argv) {
  server = facility("server");
  responses = table("responses");
  present = qtable("present");
  SCENARIO(first)
  SCENARIO(second)
}
