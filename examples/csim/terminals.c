/* The 5500 terminals of Schwetman's "Using CSIM to model complex systems", in the C of 1988.
   The argument, if any, is the length of the run in seconds. */
/* clang-format off */
#include "csim.h"

#define TERMINALS 5500
#define DISKS 92

FACILITY processor, drive[DISKS];
TABLE response;
EVENT over;
TIME length;

sim(argc, argv)
int argc;
char **argv;
{
  int n;

  create("sim");
  max_processes(TERMINALS + 1);
  processor = facility("cpu");
  facility_set(drive, "disk", DISKS);
  response = table("response");
  over = event("over");
  length = argc > 1 ? atof(argv[1]) : 200.0;
  for (n = 0; n < TERMINALS; n++) {
    terminal();
  }
  wait(over);
  report();
  mdlstat();
}

terminal()
{
  TIME began;

  create("terminal");
  while (clock < length) {
    hold(expntl(30.0));
    began = clock;
    visit(processor, 0.0005);
    while (prob() > 1.0 / 11) {
      visit(drive[random(0, DISKS - 1)], 0.030);
      visit(processor, 0.0005);
    }
    record(clock - began, response);
  }
  set(over);
}

visit(device, mean)
FACILITY device;
double mean;
{
  reserve(device);
  hold(expntl(mean));
  release(device);
}
