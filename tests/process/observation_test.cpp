// Classes, the trace, priorities, and what a stack overflow says.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <sstream>

#include <telsim/process/process_class.hpp>
#include <telsim/process/process_trace.hpp>
#include <telsim/resources/facility.hpp>

#include <support/catch.hpp>

using namespace telsim;

namespace {

[[gnu::noinline]] int descend(int depth) {
  volatile char frame[512] = {1};
  return depth == 0 ? 0 : descend(depth - 1) + frame[0];
}

}  // namespace

TEST_CASE("a stack overflow names the process, and a larger stack cures it") {
  const auto run_with = [](std::size_t stack_size) {
    Simulation sim;
    int depth = 0;
    sim.spawn("deep", {.stack_size = stack_size}, [&] { depth = descend(1000); });
    sim.run();
    return depth;
  };
  CHECK(run_with(4 << 20) == 1000);

  // The handler is installed once in a program, and Catch2 replaces it for each test; hence a new program.
  if (std::getenv("TELSIM_TEST_OVERFLOW") != nullptr) {
    run_with(64 << 10);
    return;
  }
  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  const pid_t child = fork();
  if (child == 0) {
    const rlimit no_core{0, 0};
    setrlimit(RLIMIT_CORE, &no_core);
    setenv("TELSIM_TEST_OVERFLOW", "1", 1);
    dup2(ends[1], STDERR_FILENO);
    dup2(ends[1], STDOUT_FILENO);
    execl("/proc/self/exe", "test", "a stack overflow*", nullptr);
    _exit(0);
  }
  close(ends[1]);
  std::string text;
  std::array<char, 4096> chunk{};
  for (ssize_t size = 0; (size = read(ends[0], chunk.data(), chunk.size())) > 0;) {
    text.append(chunk.data(), size);
  }
  close(ends[0]);
  int status = 0;
  waitpid(child, &status, 0);
  CHECK(status != 0);
  CHECK_THAT(text, Contains("process deep#1 overflowed its stack of 64 KiB"));
}

TEST_CASE("a child inherits its parent's priority, and can be withdrawn until it starts") {
  Simulation sim;
  sim.spawn("parent", {.priority = 7}, [&] {
    const Process child = sim.spawn("child", {.delay = 2}, [] { hold(5); });
    CHECK(child.priority() == 7);
    hold(1);
    CHECK_FALSE(child.has_started());
    hold(2);
    CHECK(child.has_started());
    CHECK_THROWS_WITH(this_process().join(), Contains("only other processes"));
    CHECK_THROWS_WITH(wait_any({}), Contains("nothing to wait for"));
  });
  sim.run();
  CHECK(sim.now() == 7);
}

TEST_CASE("a class counts a member's time in it, and not the lives that the end cuts short") {
  Simulation sim;
  ProcessClass young{sim, "young"};
  ProcessClass old{sim, "old"};
  const Process other = sim.spawn("other", [] { hold(10); });
  const Process member = sim.spawn("member", [&] {
    young.enroll();
    hold(1);
    CHECK_THROWS_AS(hold(100), Interrupted);
    other.join();
    old.enroll();
    hold(100);
  });
  sim.schedule(4, [&] { member.interrupt(); });
  sim.run_until(20);
  sim.end_processes();
  CHECK(young.lifetime().mean() == 10);
  CHECK(young.holds().mean() == 2);
  CHECK(young.hold_time().mean() == 4);
  CHECK(young.wait_time().mean() == 6);
  CHECK(old.enrolled() == 1);
  CHECK(std::isnan(old.lifetime().mean()));
}

TEST_CASE("a trace lists the steps of all processes, or of those selected") {
  Simulation sim;
  Facility cpu{sim, "cpu"};
  std::string log;
  ProcessTrace trace{sim, [&](const TraceRecord& step) {
                       log += std::to_string(static_cast<int>(step.time)) + ' ' + std::string{step.process} +
                              ' ' + std::string{step.action} + '\n';
                     }};
  std::string expected;
  SECTION("by process") {
    trace.select_process("b");
    expected =
        "0 b is spawned\n0 b reserves facility 'cpu'\n0 b waits for facility 'cpu', held by a#1\n2 b goes "
        "on\n"
        "2 b holds for 1\n3 b done\n3 b ends\n";
  }
  SECTION("by resource") {
    trace.select_resource("cpu");
    expected =
        "0 a uses facility 'cpu' (2)\n0 b reserves facility 'cpu'\n0 b waits for facility 'cpu', held by "
        "a#1\n";
  }
  sim.spawn("a", [&] { cpu.use(2); });
  sim.spawn("b", [&] {
    cpu.reserve();
    hold(1);
    trace.note("done");
  });
  sim.run();
  CHECK(log == expected);
  CHECK_THROWS_WITH((ProcessTrace{sim, [](const TraceRecord&) {}}), Contains("already has"));
}

TEST_CASE("a trace to a stream has a line a step, and ends with its object") {
  Simulation sim;
  std::ostringstream out;
  {
    const ProcessTrace trace{sim, out};
    sim.spawn("p", {.priority = 3}, [] { hold(1.5); });
    sim.run_until(1);
  }
  sim.run();
  CHECK(out.str() ==
        "      0.000000  p#1                    3  is spawned\n"
        "      0.000000  p#1                    3  holds for 1.5\n");
}
