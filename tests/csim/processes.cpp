// create() in all the places where models have it, in a program with its own main.
#include "cpp.h"

// After ours on purpose.
#include <chrono>
#include <cstdlib>
#include <ctime>
#include <stdexcept>
#include <string>

#include "check.h"

using namespace std;

namespace {

string steps;
int count = 0;

void step(const string& text) {
  steps += text + "@" + to_string(long(clock)) + " ";
}

void worker(int number, double delay) {
  step("before");
  if (delay < 0) {
    return;
  }
  create("worker");
  hold(delay);
  step(to_string(number));
}

void order() {
  create("sim");
  CHECK(identity() == 1 && priority() == 1 && string(process_name()) == "sim");
  worker(1, 2);
  worker(2, -1);
  worker(3, 2);
  worker(4, 0);
  CHECK(last_process_id() == 4);
  step("sim");
  hold(3);
  CHECK(steps == "before@0 before@0 before@0 before@0 sim@0 4@0 1@2 3@2 ");
}

struct Counted {
  ~Counted() { ++count; }
};

long in_a_branch(bool is_process) {
  const string name = "a name that is too long to be kept in place";
  const Counted counted;
  if (is_process)  // NOLINT(readability-braces-around-statements): the macro must be one statement
    create(name.c_str());
  else {
    return -5;
  }
  hold(1);
  step(name.substr(2, 4));
  return 0;
}

void branches() {
  create("sim");
  CHECK(in_a_branch(false) == -5 && count == 1);
  in_a_branch(true);
  // The locals have gone to the new process, which runs on past the branch and destroys them once.
  CHECK(count == 1);
  hold(2);
  CHECK(steps == "name@1 " && count == 2);
}

struct Caller {
  explicit Caller(int given) : number(given) {
    create("constructor");
    hold(1);
    step(to_string(number));
    ring(number + 10);
  }
  void ring(const int& temporary) const {
    create("member");
    hold(1);
    step(to_string(number) + "/" + to_string(temporary));
  }
  int number;
};

void snapshots() {
  create("sim");
  for (int i = 1; i <= 2; ++i) {
    Caller caller(i);
    caller.number = 0;
  }
  hold(3);
  CHECK(steps == "1@1 2@1 1/11@2 2/12@2 ");
}

// An aligned local and one of varying size change the frame's layout, and the last arguments go on the stack.
void odd_frame(long a, long b, long c, long d, long e, long f, long g, long h) {
  alignas(128) volatile long aligned = a + b + c + d + e + f;
  volatile long* varying = static_cast<long*>(__builtin_alloca(sizeof(long) * (a + 1)));
  varying[a] = g;
  create("odd");
  hold(1);
  count += int(aligned + varying[a] + h);
}

void plain_frame(long a) {
  create("plain");
  hold(1);
  count += int(a);
}

void aligned_frame(long a) {
  alignas(64) volatile long aligned = a;
  create("aligned");
  hold(1);
  count += int(aligned);
}

void frames() {
  create("sim");
  // Enough live values to fill the registers that a callee must preserve.
  const long a = identity(), b = a + priority(), c = b + identity(), d = c + priority(), e = d + identity();
  for (long i = 0; i < 3; ++i) {
    odd_frame(i, a, b, c, d, e, 100, 1000);
    plain_frame(a * b * c * d * e);
    // Each round has another alignment.
    *static_cast<volatile char*>(__builtin_alloca(a)) = 0;
    aligned_frame(e);
  }
  hold(2);
  CHECK(count == (0 + 1 + 2) + 3 * (15 + 1100 + 120 + 5));
}

void catcher(int number) {
  create("catcher");
  try {
    throw runtime_error(to_string(number));
  } catch (const exception&) {
    hold(number);
    try {
      throw;
    } catch (const exception& again) {
      step(again.what());
    }
  }
}

void quit() {
  terminate();
}

void quitter() {
  create("quitter");
  CHECK(priority() == 7);
  quit();
  step("never");
}

void endings() {
  create("sim");
  set_priority(7);
  catcher(1);
  catcher(2);
  quitter();
  event_list_empty.wait();
  CHECK(steps == "1@1 2@2 " && clock == 2);
}

facility early("early");
table each_run("each run");
permanent_table all_runs("all runs");
permanent_box all_stays("all stays");

void hog(facility* wanted) {
  create("hog");
  wanted->use(1000);
}

void reruns() {
  each_run.add_histogram(2, 0, 2);
  early.set_servicefunc(inf_srv);
  double draws[3];
  for (int run = 0; run < 3; ++run) {
    create("sim");
    CHECK(clock == 0 && identity() == 1 && early.num_busy() == 0 && each_run.cnt() == 0);
    facility late("late");
    hog(&early);
    hog(&early);
    hog(&late);
    hog(&late);
    const TIME entered = all_stays.enter();
    hold(run + 1);
    all_stays.exit(entered);
    each_run.record(0.5);
    all_runs.record(clock);
    CHECK(early.num_busy() == 2 && late.qlength() == 1 && each_run.hist_bucket(1) == 1);
    draws[run] = prob();
    reset();
    rerun();
  }
  CHECK(all_runs.cnt() == 3 && all_runs.mean() == 2 && draws[0] != draws[1]);
  CHECK(all_stays.time_table()->mean() == 2 && all_stays.number_qtable()->mean() == 1);
}

void leave_waiters() {
  create("sim");
  facility local("local");
  hog(&local);
  hog(&local);
  hold(1);
}

void two_runs() {
  leave_waiters();
  leave_waiters();
  CHECK(clock == 2);
}

void idler() {
  create("idler");
  hold(uniform(0, 1));
  ++count;
}

void crowd() {
  create("sim");
  CHECK(max_processes(0) == 1000 && max_processes(10) == 10 && max_processes(0) == 10);
  for (int i = 0; i < 5000; ++i) {
    idler();
  }
  hold(1);
  CHECK(count == 5000);
}

}  // namespace

int main(int argc, char** argv) {
  proc_csim_args(&argc, &argv);
  SCENARIO(order)
  SCENARIO(branches)
  SCENARIO(snapshots)
  SCENARIO(frames)
  SCENARIO(endings)
  SCENARIO(reruns)
  SCENARIO(two_runs)
  SCENARIO(crowd)
  conclude_csim();
}
