// C++ as it was written in the 1990s, after Schwetman's paper on C++/CSIM17: parts go by mail to a plain
// station, to one derived from it, and to one refined into two machines. The load is assumed.
#include "cpp.h"

const TIME work = 100.0;
const double arrival_rate = 0.006;
const long parts = 20000;

class timed_station : public facility {
 public:
  timed_station(char* title) : facility(title), responses(new table("response")) {}
  ~timed_station() { delete responses; }

  void use(TIME time) {
    TIME arrived = clock;
    facility::use(time);
    responses->record(clock - arrived);
  }

 private:
  table* responses;
};

class two_machines {
 public:
  two_machines(char* title) : machines(title, 2) {}

  void use(TIME time) {
    TIME first = prob() <= 0.4 ? time : uniform(0.0, time);
    machines[0].use(first);
    if (first < time) {
      machines[1].use(time - first);
    }
  }

 private:
  facility_set machines;
};

struct part_c {
  TIME work;
};

timed_station derived("derived");
two_machines refined("machine");
storage pallets("pallets", 100);
mailbox intake("intake");
event finished("finished");
long parts_left = parts;

void assemble(part_c* part) {
  create("part");
  pallets.allocate(1);
  derived.use(part->work);
  refined.use(part->work);
  pallets.deallocate(1);
  delete part;
  if (--parts_left == 0) {
    finished.set();
  }
}

void dispatcher() {
  create("dispatcher");
  for (;;) {
    long message;
    intake.receive(&message);
    assemble((part_c*)message);
  }
}

extern "C" void sim() {
  create("sim");
  set_model_name("assembly");
  dispatcher();
  for (long i = 0; i < parts; i++) {
    hold(expntl(1 / arrival_rate));
    part_c* part = new part_c;
    part->work = work;
    intake.send((long)part);
  }
  finished.wait();
  report();
}
