/* The African port of Schwetman's "Using CSIM to model complex systems", in the C of 1988:
   three docks, and two tugs that break down. Times are in hours. */
/* clang-format off */
#include "csim.h"

FACILITY docks, tugs;
QHIST in_repair;

sim()
{
  create("sim");
  docks = facility_ms("dock", 3);
  tugs = facility_ms("tug", 2);
  in_repair = qhistogram("in repair", 3);
  while (clock < 365 * 24) {
    tanker(select());
    hold(expntl(11.0));
  }
  report();
}

/* A tanker's mean loading time. */
select()
{
  float u = prob();

  return u < 0.25 ? 18 : u < 0.80 ? 24 : 36;
}

tanker(loading)
int loading;
{
  create("tanker");
  reserve(docks);
  tow(1.0);
  hold(expntl((double)loading));
  release(docks);
  tow(1.0);
}

tow(mean)
float mean;
{
  int tug = reserve(tugs);

  if (prob() >= 0.01) {
    hold(expntl(mean));
    release_server(tugs, tug);
    return;
  }
  tow(0.5);
  mend(tug);
  tow(mean);
}

mend(tug)
int tug;
{
  create("repair");
  note_entry(in_repair);
  hold(expntl(3.0));
  note_exit(in_repair);
  release_server(tugs, tug);
}
