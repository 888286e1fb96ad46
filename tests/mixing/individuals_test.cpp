// Individuals, named values and the further keys of a seizure, from C++ blocks and from processes.
#include <mixing/recorder.hpp>

#include <support/traced_run.hpp>

using namespace telsim;

namespace {

/// Takes a millisecond for each of its number, and answers with how often it has been asked.
class Counter final : public NativeBlock {
 public:
  Verdict offer(const Transition& transition) override { return {.seconds = 1e-3 * transition.index()}; }
  void run(Transition& transition) override {
    transition.send("TOLD", "sender", {.with = {{"times", ++times_}}});
  }
  std::string state() const override { return "counting"; }
  bool is_at_rest() const override { return true; }

 private:
  double times_ = 0;
};

constexpr const char* counters = R"(
enums: {class: [voice, video]}
params: {need: {voice: 1, video: 6}}
processors: {CP: {kind: central}}
pools: {link: 5, spare: {size: 6, count: 2}}
signals: {ASK: {}, TOLD: {fields: {times: 0}}}
call: {class: voice}
traffic: {source: {at: [0s, 1s], send: GO, to: A}}
blocks:
  COUNTER: {native: counter, scope: shared, count: 3}
  A:
    states:
      idle:
        GO: {do: [{native: act}, {outcome: done}]}
        TOLD: {do: [{record: {times: signal.times, who: sender.index, when: now}}]}
run: {by: call.class}
)";

support::TracedRun run_with_counters(const Natives::Action& action) {
  return support::TracedRun{
      parse_spec(counters).with(Natives{}.add_action("act", action).add_block<Counter>("counter"))};
}

constexpr const char* played_pools = R"(
pools: {own: 2, flexible: 3}
signals: {CUT: {}}
outcomes: [done]
blocks: {P: {native: process}}
)";

}  // namespace

TEST_CASE("each individual of a native block is an object of its own, and may cost a time") {
  const support::TracedRun run = run_with_counters([](Transition& block) {
    block.call() == 1 ? block.send("ASK", "COUNTER", {.to_all = true})
                      : block.send("ASK", "COUNTER", {.index = 2});
  });
  // The first call hears 1 from each, all at 3 ms, since the answers queue behind the questions. The second
  // hears 2 from the last, at 1.002 s.
  CHECK(run["times.mean"] == 1.25);
  CHECK(run["who.mean"] == 1.25);
  CHECK(run["when.mean"] == Approx((3 * 0.003 + 1.002) / 4));
}

TEST_CASE("C++ sends for another call, and is told of a missing or a needless index") {
  const support::TracedRun run =
      run_with_counters([](Transition& block) { block.send("ASK", "COUNTER", {.index = 0, .call = 1}); });
  CHECK(run["times.count"] == 1);
  CHECK(run["signals.late"] == 1);
  CHECK_THROWS_WITH(run_with_counters([](Transition& block) { block.send("ASK", "COUNTER"); }),
                    Catch::Contains("say which"));
  CHECK_THROWS_WITH(run_with_counters([](Transition& block) { block.send("ASK", "COUNTER", {.index = 3}); }),
                    Catch::Contains("has no element 3"));
  CHECK_THROWS_WITH(run_with_counters([](Transition& block) { block.seize("spare"); }),
                    Catch::Contains("`index`"));
}

TEST_CASE("C++ reads and sets named values, and seizes by a table of them") {
  const support::TracedRun run = run_with_counters([](Transition& block) {
    block.set("call.class", block.named_value("video"));
    const auto devices = static_cast<int>(block.parameter("need", block.get("call.class")));
    CHECK(block.seize("link", {.or_else = {"spare"}, .index = 1, .devices = devices}));
    // The link has 5 for the first call, and 6 for the second.
    CHECK(block.get("spare.free", 1) == (block.call() == 1 ? 0 : 6));
    block.release_any({"link", "spare"});
    block.resize("link", 6);
    CHECK(block.get("link.free") == 6);
  });
  CHECK(run["outcome.done[video].count"] == 2);
  CHECK(run["link.blocking"] == 0.5);
  CHECK_THROWS_WITH(run_with_counters([](Transition& block) { block.set("call.class", 2); }),
                    Catch::Contains("the enum class"));
}

TEST_CASE("processes queue for several devices, hold each other up, and are preempted") {
  Simulation sim;
  Exchange exchange{sim, parse_spec(played_pools)};
  Actor actor{exchange, "P"};
  std::map<std::string, double> times;
  const auto caller = [&](const std::string& name, double start, double patience,
                          const SeizeOptions& options) {
    sim.spawn(name, [&, name, start, patience, options] {
      hold(start);
      CallHandle call = actor.start_call();
      call.outcome("done");
      if (!call.timed_seize("flexible", patience, options)) {
        return;
      }
      times[name] = sim.now();
      if (call.timed_await({"CUT"}, 10)) {
        times[name + " cut"] = sim.now();
      } else {
        call.release_any({"flexible", "own"});
      }
    });
  };
  caller("first", 0, 1, {.devices = 2});
  caller("wide", 1, 2, {.devices = 3});  // Gives up at 3, which lets the next through.
  caller("narrow", 2, 5, {});
  caller("overflowing", 4, 1, {.or_else = {"own"}, .devices = 2});
  caller("urgent", 5, 1, {.priority = 1, .preempt = "CUT"});
  sim.run();
  CHECK(times == std::map<std::string, double>{
                     {"first", 0}, {"narrow", 3}, {"narrow cut", 5}, {"overflowing", 4}, {"urgent", 5}});
  CHECK(exchange.metric("flexible.preempted") == 1);
  CHECK(exchange.metric("calls.stalled") == 0);
}

TEST_CASE("a task shares the servers with the blocks, and needs no instruction time") {
  Simulation sim;
  Exchange exchange{sim, parse_spec(R"(
processors: {CP: {kind: central, discipline: shared}}
traffic: {one: {at: [1s], send: GO}}
blocks: {A: {states: {idle: {GO: {cp: 1s, do: [{outcome: done}]}}}}}
measures: {stay: {from: start, to: end}}
)")};
  CpTask task{exchange, "audit"};
  sim.spawn("auditor", [&] {
    CHECK_THROWS_WITH(task.execute(10), Catch::Contains("instruction_time"));
    CHECK(task.use(3));
    CHECK(sim.now() == Approx(4));
  });
  sim.run();
  CHECK(exchange.metric("stay.mean") == Approx(2));
}
