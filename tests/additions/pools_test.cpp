// Amounts, reservation, priorities, preemption, alternatives, arrays and sizes of pools.
#include <random>

#include <support/erlang.hpp>

#include "story.hpp"

namespace {

/// Calls that seize `from`, hold it for call.hold and release it. GO does not wait, and QUEUE does for
/// call.patience; PUSH and PUSH_QUEUE are the same, but preempt. SIZE resizes P to call.n.
std::string seizing(const std::string& pools, const std::string& from = "P", const std::string& keys = "") {
  const std::string seize =
      "{seize: " + from + keys + ", devices: call.n, leave: call.leave, priority: call.rank, ";
  const std::string or_lose = "then: [{start: clear}], else: [{outcome: lost}]}]}\n";
  const std::string or_wait = "wait: GOT}, {start: patience}]}\n";
  return "pools: {" + pools + "}\n" + R"(
call: {n: 1, leave: 0, rank: 0, i: 0, hold: 10s, patience: 1000s}
blocks:
  X:
    timers: {clear: call.hold, patience: call.patience}
    states:
      idle:
        GOT: {do: [{stop: patience}, {start: clear}]}
        CUT: {do: [{stop: clear}, {stop: patience}, {outcome: cut}]}
)" + "        GO: {do: [" +
         seize + or_lose + "        PUSH: {do: [" + seize + "preempt: CUT, " + or_lose +
         "        QUEUE: {do: [" + seize + or_wait + "        PUSH_QUEUE: {do: [" + seize + "preempt: CUT, " +
         or_wait + "        clear: {do: [{release: " + from + "}, {outcome: done}]}\n" +
         "        patience: {do: [{release: " + from + "}, {outcome: left}]}\n";
}

const std::string resizing_p = "        SIZE: {do: [{resize: P, to: call.n}, {outcome: sized}]}\n";

}  // namespace

TEST_CASE("a seizure takes all its devices or none, and only if enough stay free") {
  // Of 6, call 1 takes 3. Then 4 are too many; 2 would leave 1 and not 2; 2 leave 1; and the last one goes.
  const Story run{
      seizing("P: 6") +
      traffic_of(
          {{"0s", "n: 3"}, {"1s", "n: 4"}, {"2s", "n: 2, leave: 2"}, {"3s", "n: 2, leave: 1"}, {"4s"}}) +
      "run: {duration: 20s}\n"};
  CHECK(run.ends() == "2:lost@1 3:lost@2 1:done@10 4:done@13 5:done@14");
  CHECK(run["P.blocking"] == Approx(0.4));
  CHECK(run["P.busy.mean"] == Approx(60.0 / 20));
  CHECK(run["P.utilization"] == Approx(0.5));
}

TEST_CASE("the queue goes by priority, and then by arrival") {
  const Story run{seizing("P: 1") + traffic_of({{"0s", "", "QUEUE"},
                                                {"1s", "rank: -1", "QUEUE"},
                                                {"2s", "", "QUEUE"},
                                                {"3s", "rank: 0.5", "QUEUE"},
                                                {"4s", "rank: 0.5", "QUEUE"}}),
                  {"--metric=P.wait.within(17s)"}};
  CHECK(run.calls("GOT") == "1@0 4@10 5@20 3@30 2@40");
  // The waits are 0, 7, 16, 28 and 39 s.
  CHECK(run["P.wait.mean"] == Approx(18));
  CHECK(run["P.wait.p95"] == Approx(39).epsilon(0.008));
  CHECK(run["P.wait.within(17s)"] == Approx(0.6));
}

TEST_CASE("a first in the queue that does not fit holds up the rest until it leaves") {
  // Call 4 has a higher priority, and call 5 does not queue, so neither is held up.
  const Story run{seizing("P: 4") + traffic_of({{"0s", "hold: 100s"},
                                                {"1s", "n: 4, patience: 7s", "QUEUE"},
                                                {"2s", "", "QUEUE"},
                                                {"3s", "rank: 1", "QUEUE"},
                                                {"4s"}})};
  CHECK(run.all(Kind::seized) == "1:P@0 4:P@3 5:P@4 3:P@8");
}

TEST_CASE("a call in the queue still leaves devices free for others") {
  const Story run{seizing("P: 2") + traffic_of({{"0s"}, {"1s"}, {"2s", "leave: 1", "QUEUE"}})};
  CHECK(run.calls("GOT") == "3@11");
}

TEST_CASE("preemption takes from the lowest priority, and there from the latest") {
  const Story run{seizing("P: 3") + traffic_of({{"0s"},
                                                {"1s"},
                                                {"2s", "rank: 1"},
                                                {"3s", "rank: 2", "PUSH"},
                                                {"4s", "rank: 2", "PUSH"},
                                                {"5s", "rank: 1", "PUSH"},
                                                {"6s", "rank: 2, n: 2", "PUSH"},
                                                {"7s", "rank: 2", "PUSH"}})};
  // Call 6 finds none lower. Call 7 could get only one device of its two, and so cuts nobody.
  CHECK(run.ends() == "2:cut@3 1:cut@4 6:lost@5 7:lost@6 3:cut@7 4:done@13 5:done@14 8:done@17");
  CHECK(run["P.preempted"] == 3);
  CHECK(run["P.blocking"] == 0.25);
}

TEST_CASE("what a preempted call held beyond the need goes to the queue") {
  const Story run{seizing("P: 3") +
                  traffic_of({{"0s", "n: 3"}, {"1s", "n: 2", "QUEUE"}, {"2s", "rank: 1", "PUSH"}})};
  CHECK(run.all(Kind::seized) == "1:P@0 3:P@2 2:P@2");
}

TEST_CASE("a preemption that races with a release or a grant frees the device once") {
  // Jobs take turns on one processor, so the signals lie in its buffer for a while.
  const std::string spec = R"(
processors: {CP: {kind: central}}
pools: {P: 1}
blocks:
  X:
    states:
      idle:
        GO: {do: [{seize: P, wait: GOT}]}
        GOT: {do: [{send: END, to: self, after: 5s}]}
        END: {cp: 2s, do: [{release: P}, {outcome: done}]}
        CUT: {do: [{outcome: cut}]}
        WORK: {cp: 3s, do: [{outcome: worked}]}
  Y:
    processor: none
    states:
      idle:
        PUSH: {do: [{seize: P, priority: 1, preempt: CUT, then: [{send: FREE, to: self, after: 10s}]}]}
        FREE: {do: [{record: {busy: P.busy}}, {release: P}, {outcome: pushed}]}
        HOLD: {do: [{seize: P, then: [{send: FREE, to: self, after: 2s}]}]}
)";
  SECTION("the holder is in the transition that releases") {
    const Story run{spec + traffic_of({{"0s"}, {"6s", "", "PUSH"}})};
    CHECK(run.ends() == "1:done@7 2:pushed@16");
    CHECK(run["busy.min"] == 1);
  }
  SECTION("the grant has not been read") {
    // Call 2 is granted the device at 2 s, while the processor is busy from 1 s to 4 s.
    const Story run{spec +
                    traffic_of({{"0s", "", "HOLD"}, {"0.5s"}, {"1s", "", "WORK"}, {"3s", "", "PUSH"}})};
    CHECK(run.ends() == "1:pushed@2 3:worked@4 2:cut@4 4:pushed@13");
    CHECK(run["busy.min"] == 1);
    CHECK(run["P.preempted"] == 1);
  }
}

TEST_CASE("a release is no error while another block is still taking in the preemption") {
  // Call 1 is preempted at 4.5 s. X has not yet acted on that when Y releases at 5 s.
  const Story run{R"(
processors: {CP: {kind: central, servers: 2}}
pools: {P: 1}
blocks:
  X:
    states:
      idle:
        GO: {do: [{seize: P, then: [{send: END, after: 5s}]}]}
        CUT: {cp: 1s, do: [{outcome: cut}]}
  Y:
    states:
      idle:
        PUSH: {do: [{seize: P, priority: 1, preempt: CUT, then: [{send: END, to: self, after: 5s}]}]}
        END: {do: [{release: P}, {outcome: done}]}
)" + traffic_of({{"0s"}, {"4.5s", "", "PUSH"}})};
  CHECK(run["calls.finished"] == 2);
  CHECK(run["P.busy.mean"] == Approx(1));
}

TEST_CASE("a preempted call may queue again") {
  const Story run{traffic_of({{"0s"}, {"3s"}}) + R"(
pools: {P: 1}
blocks:
  X:
    timers: {clear: 10s}
    states:
      idle:
        GO: {do: [{seize: P, priority: call.id, preempt: CUT, wait: GOT}]}
        GOT: {do: [{start: clear}]}
        CUT: {do: [{stop: clear}, {seize: P, wait: GOT}]}
        clear: {do: [{release: P}, {outcome: done}]}
)"};
  CHECK(run.ends() == "2:done@13 1:done@23");
}

TEST_CASE("a preemption goes to the individual that seized") {
  const Story run{R"(
pools: {P: 1}
traffic:
  low: {at: [0s], send: GO, to: LEG, index: 2}
  high: {at: [1s], send: GO, to: LEG, index: 1}
blocks:
  LEG:
    count: 3
    timers: {clear: 5s}
    states:
      idle:
        GO: {do: [{seize: P, priority: call.id, preempt: CUT, then: [{start: clear}]}]}
        CUT: {do: [{stop: clear}, {outcome: cut}]}
        clear: {do: [{release: P}, {outcome: done}]}
)"};
  CHECK(run.receivers("CUT") == "LEG[2]@1");
  CHECK(run.ends() == "1:cut@1 2:done@6");
}

TEST_CASE("urgent calls that preempt see Erlang's loss for their own traffic alone", "[long]") {
  const auto summary = ten_runs_of(seizing("P: 6") + R"(
traffic:
  plain: {rate: 4/s, send: GO, set: {hold: exponential(1s)}}
  urgent: {rate: 5/s, send: PUSH, set: {rank: 1, hold: exponential(1s)}}
run: {warmup: 20s, duration: 30min}
)");
  // A plain call is lost if the pool is full. An urgent one then cuts one off, unless urgent calls fill it.
  const double full = support::erlang_b(6, 9);
  const double full_of_urgent = support::erlang_b(6, 5);
  support::check_agrees(summary, "P.blocking", (4 * full + 5 * full_of_urgent) / 9);
  support::check_agrees(summary, "outcome.cut.rate", 5 * (full - full_of_urgent));
}

TEST_CASE("alternatives are tried in order, and free devices go before preemption") {
  const Story run{seizing("P: 1, Q: 1", "[P, Q]") +
                  traffic_of({{"0s"}, {"1s", "rank: 1", "PUSH"}, {"2s"}, {"3s", "rank: 2", "PUSH"}})};
  CHECK(run.all(Kind::seized) == "1:P@0 2:Q@1 4:P@3");
  CHECK(run.ends() == "3:lost@2 1:cut@3 2:done@11 4:done@13");
  // P refuses calls 2 and 3 of the four. Q is asked by those two.
  CHECK(run["P.blocking"] == 0.5);
  CHECK(run["Q.blocking"] == 0.5);
}

TEST_CASE("a call that waits for alternatives takes the first grant, and leaves the other queues") {
  const Story run{seizing("P: 1, Q: 1", "[P, Q]") +
                  traffic_of({{"0s"},
                              {"1s", "hold: 4s"},
                              {"2s", "patience: 1s", "QUEUE"},
                              {"4s", "", "QUEUE"},
                              {"6s", "", "QUEUE"}}) +
                  "run: {duration: 20s}\n"};
  CHECK(run.all(Kind::seized) == "1:P@0 2:Q@1 4:Q@5 5:P@10");
  // Calls 3, 4 and 5 stand in both queues, for 1, 1 and 4 s.
  CHECK(run["P.queue.mean"] == Approx(0.3));
  CHECK(run["Q.queue.mean"] == Approx(0.3));
}

TEST_CASE("a call that waits too long for alternatives has missed the service level of each") {
  // Call 3 is in both queues from 1 s until Q serves it at 30 s. It has missed 5 s at 6 s, however long the
  // run.
  const std::string spec = seizing("P: 1, Q: 1", "[P, Q]") +
                           traffic_of({{"0s", "hold: 100s"}, {"0s", "hold: 30s"}, {"1s", "", "QUEUE"}});
  const std::string metric = "P.wait.within(5s)";
  CHECK(Story{spec + "run: {duration: 20s}\n", {"--metric=" + metric}}[metric] == 0.5);
  CHECK(Story{spec + "run: {duration: 40s}\n", {"--metric=" + metric}}[metric] == 0.5);
}

TEST_CASE("a release gives back all of the latest seizure") {
  const Story run{"pools: {P: 9, Q: 9}\n" +
                  call_doing("{seize: P, devices: 2, then: []}, {seize: Q, devices: 4, then: []}, "
                             "{seize: P, devices: 3, then: []}, "
                             "{release: [Q, P]}, {record: {a: 10 * P.busy + Q.busy}}, "
                             "{release: [P, Q]}, {record: {b: 10 * P.busy + Q.busy}}, {release: P}")};
  CHECK(run["a.mean"] == 24);
  CHECK(run["b.mean"] == 20);
  CHECK(run.ends() == "1:done@0");
}

TEST_CASE("each element of an array has its own devices and queue, and the metrics are of all") {
  const Story run{
      seizing("P: {size: 1, count: 4}", "P", ", index: call.i") +
      "        LOOK: {do: [{record: {free: 10 * P.free(0) + P.free(3), queue: P.queue(0), size: "
      "P.size(1), least: P.least_loaded}}, {outcome: looked}]}\n" +
      traffic_of({{"0s"}, {"1s", "i: 1"}, {"2s", "", "QUEUE"}, {"3s", "i: 1"}, {"4s", "", "LOOK"}}) +
      "run: {duration: 20s}\n"};
  CHECK(run.all(Kind::seized) == "1:P[0]@0 2:P[1]@1 3:P[0]@10");
  CHECK(run["free.mean"] == 1);
  CHECK(run["queue.mean"] == 1);
  CHECK(run["size.mean"] == 1);
  CHECK(run["least.mean"] == 2);
  CHECK(run["P.blocking"] == 0.5);
  CHECK(run["P.size.mean"] == 4);
  CHECK(run["P.utilization"] == Approx(30.0 / 80));
}

TEST_CASE("a failure holds for each element of an array") {
  const Story run{seizing("P: {size: 2, count: 2}", "P", ", index: call.i") +
                  traffic_of({{"1s", "n: 2", "QUEUE"}, {"2s", "i: 1", "QUEUE"}, {"3s", "i: 1", "QUEUE"}}) +
                  "failures: {cut: {of: P, devices: 1, at: [0s], for: 5s}}\nrun: {duration: 20s}\n"};
  CHECK(run.calls("GOT") == "2@2 1@5 3@5");
  CHECK(run["P.availability"] == Approx(1 - 2 * 5 / 80.0));
}

TEST_CASE("a schedule counts from time 0, and keeps its last size unless it repeats") {
  const std::string calls = traffic_of({{"1s", "hold: 1s", "QUEUE"}, {"31s", "n: 2, hold: 1s", "QUEUE"}}) +
                            "run: {warmup: 5s, duration: 45s}\n";
  const Story once{seizing("P: {size: [0, 2, 1], interval: 10s}") + calls};
  CHECK(once.calls("GOT") == "1@10");
  CHECK(once["P.size.mean"] == Approx((20 + 30) / 45.0));
  const Story again{seizing("P: {size: [0, 2, 1], interval: 10s, repeat: true}") + calls};
  CHECK(again.calls("GOT") == "1@10 2@40");
  CHECK(again["P.size.mean"] == Approx((20 + 10 + 20) / 45.0));
}

TEST_CASE("a call that comes as a shift begins finds that shift's size") {
  // The same sizes over time, written in two ways.
  const std::string call = traffic_of({{"20s"}});
  CHECK(Story{seizing("P: {size: [0, 1], interval: 20s}") + call}.ends() == "1:done@30");
  CHECK(Story{seizing("P: {size: [0, 0, 1], interval: 10s}") + call}.ends() == "1:done@30");
}

TEST_CASE("growing serves the queue at once, and shrinking takes nothing from a call") {
  const Story run{seizing("P: 0") + resizing_p +
                  traffic_of({{"0s", "", "QUEUE"},
                              {"1s", "hold: 20s", "QUEUE"},
                              {"2s", "n: 2", "SIZE"},
                              {"3s", "n: 1", "SIZE"},
                              {"4s", "", "QUEUE"}}) +
                  "run: {duration: 40s}\n"};
  CHECK(run.calls("GOT") == "1@2 2@2 5@22");
  CHECK(run["P.size.mean"] == Approx((2 + 37) / 40.0));
  // Devices are held for 40 s. Two are there from 2 s to 12 s, and then one for 28 s.
  CHECK(run["P.utilization"] == Approx(40.0 / 48));
}

TEST_CASE("a pool without devices refuses all, and has no utilization") {
  const Story run{seizing("P: 0") + traffic_of({{"1s"}, {"2s", "rank: 1", "PUSH"}})};
  CHECK(run.ends() == "1:lost@1 2:lost@2");
  CHECK(run["P.blocking"] == 1);
  CHECK(std::isnan(run["P.utilization"]));
}

TEST_CASE("calls that wait for more than there will be are a deadlock, with those behind them") {
  // A later call keeps an event pending, so the run must find the deadlock by reasoning.
  const auto stalled_with = [](const std::string& pool) {
    return Story{"pools: {P: " + pool + "}\ncall: {n: 1}\n" + traffic_of({{"11s", "n: 3"}, {"12s"}, {"1h"}}) +
                 R"(
blocks: {X: {states: {idle: {GO: {do: [{seize: P, devices: call.n, wait: GOT}]}, GOT: {do: [{release: P}, {outcome: done}]}}}}}
run: {duration: 15s}
)"}["calls.stalled"];
  };
  CHECK(stalled_with("2") == 2);
  CHECK(stalled_with("{size: [2, 2, 3], interval: 10s}") == 0);
  CHECK(stalled_with("{size: [3, 2], interval: 5s}") == 2);
  CHECK(stalled_with("{size: [3, 2], interval: 10s, repeat: true}") == 0);
  CHECK(stalled_with("{size: [3, 2], interval: 10s}") == 2);
}

namespace {

/// Times are in nanoseconds, and so fine that none tie.
struct PoolUser {
  std::int64_t at;
  std::int64_t hold;
  std::int64_t patience;
  int devices;
  int leave;
  int rank;
  bool waits;
  bool preempts;
  bool resizes;
  std::string outcome{};
  std::int64_t ended_at = 0;
};

/// The rules of docs/pools.md, as plainly as they can be put.
class PlainPool {
 public:
  PlainPool(int size, std::vector<PoolUser>& users) : size_{size} {
    for (PoolUser& user : users) {
      due_.insert({user.at, [this, &user] { arrive(user); }});
    }
  }

  void run_to(std::int64_t end) {
    for (; !due_.empty(); due_.erase(due_.begin())) {
      pass_to(due_.begin()->first);
      due_.begin()->second();
      while (!queue_.empty() && fits(*queue_.front())) {
        take(*queue_.front());
        queue_.erase(queue_.begin());
      }
    }
    pass_to(end);
  }

  double seizures = 0;
  double refusals = 0;
  double preempted = 0;
  double time_held = 0;
  double time_there = 0;
  double time_queued = 0;

 private:
  void pass_to(std::int64_t time) {
    const auto passed = static_cast<double>(time - now_);
    time_held += passed * busy_;
    time_there += passed * std::max(busy_, size_);
    time_queued += passed * static_cast<double>(queue_.size());
    now_ = time;
  }

  bool fits(const PoolUser& user, int freed = 0) const {
    return size_ - busy_ + freed >= user.devices + user.leave;
  }

  void finish(PoolUser& user, const char* outcome) {
    busy_ -= std::erase(holders_, &user) != 0 ? user.devices : 0;
    if (user.outcome.empty()) {
      user.outcome = outcome;
      user.ended_at = now_;
    }
  }

  void take(PoolUser& user) {
    busy_ += user.devices;
    holders_.insert(holders_.begin(), &user);
    due_.insert({now_ + user.hold, [this, &user] { finish(user, "done"); }});
  }

  void make_room(const PoolUser& user) {
    std::vector<PoolUser*> ranked = holders_;
    std::ranges::stable_sort(ranked, {}, &PoolUser::rank);
    std::vector<PoolUser*> victims;
    int freed = 0;
    for (PoolUser* holder : ranked) {
      if (holder->rank < user.rank && !fits(user, freed)) {
        victims.push_back(holder);
        freed += holder->devices;
      }
    }
    if (fits(user, freed)) {
      for (PoolUser* victim : victims) {
        finish(*victim, "cut");
        ++preempted;
      }
    }
  }

  void arrive(PoolUser& user) {
    if (user.resizes) {
      size_ = user.devices;
      finish(user, "sized");
      return;
    }
    ++seizures;
    const auto place =
        std::ranges::find_if(queue_, [&](const PoolUser* other) { return other->rank < user.rank; });
    const bool is_first = !user.waits || place == queue_.begin();
    if (is_first && user.preempts) {
      make_room(user);
    }
    if (is_first && fits(user)) {
      take(user);
      return;
    }
    ++refusals;
    if (!user.waits) {
      finish(user, "lost");
      return;
    }
    queue_.insert(place, &user);
    due_.insert({now_ + user.patience, [this, &user] {
                   if (std::erase(queue_, &user) != 0) {
                     finish(user, "left");
                   }
                 }});
  }

  int size_;
  int busy_ = 0;
  std::int64_t now_ = 0;
  std::multimap<std::int64_t, std::function<void()>> due_;
  std::vector<PoolUser*> queue_;
  std::vector<PoolUser*> holders_;  // The latest first.
};

}  // namespace

TEST_CASE("a pool agrees with a plain model under random amounts, priorities, preemption and sizes") {
  constexpr std::int64_t second = 1'000'000'000;
  constexpr std::int64_t end = 1000 * second;
  for (unsigned seed = 1; seed <= 20; ++seed) {
    INFO("seed " << seed);
    std::mt19937_64 random{seed};
    const auto below = [&](std::int64_t limit) { return static_cast<std::int64_t>(random() % limit); };
    const auto one_of = [&](int count) { return static_cast<int>(below(count)); };
    std::vector<PoolUser> users;
    std::vector<Caller> callers;
    for (std::int64_t time = 0; users.size() < 150;) {
      time += 1 + below(2 * second);
      const bool resizes = one_of(10) == 0;
      const PoolUser& user = users.emplace_back(
          PoolUser{time, 1 + below(8 * second), 1 + below(8 * second), resizes ? one_of(12) : 1 + one_of(3),
                   one_of(2) * one_of(3), one_of(4), one_of(2) == 0, one_of(3) == 0, resizes});
      const char* waiting = user.preempts ? "PUSH_QUEUE" : "QUEUE";
      const char* losing = user.preempts ? "PUSH" : "GO";
      callers.push_back(
          {std::to_string(user.at) + "ns",
           "hold: " + std::to_string(user.hold) + "ns, patience: " + std::to_string(user.patience) +
               "ns, n: " + std::to_string(user.devices) + ", leave: " + std::to_string(user.leave) +
               ", rank: " + std::to_string(user.rank),
           resizes      ? "SIZE"
           : user.waits ? waiting
                        : losing});
    }
    PlainPool plain{6, users};
    plain.run_to(end);

    const Story run{seizing("P: 6") + resizing_p + traffic_of(callers) + "run: {duration: 1000s}\n"};
    REQUIRE(run["calls.finished"] == 150);
    for (const Story::Event& event : run.events()) {
      if (event.kind == Kind::call_end) {
        INFO("call " << event.call);
        REQUIRE(event.name == users[event.call - 1].outcome);
        REQUIRE(event.time == users[event.call - 1].ended_at);
      }
    }
    CHECK(run["P.preempted"] == plain.preempted);
    CHECK(run["P.blocking"] == Approx(plain.refusals / plain.seizures));
    CHECK(run["P.busy.mean"] == Approx(plain.time_held / end));
    CHECK(run["P.queue.mean"] == Approx(plain.time_queued / end));
    CHECK(run["P.utilization"] == Approx(plain.time_held / plain.time_there));
  }
}

TEST_CASE("an individual that gives up queueing does not release the device of another") {
  const Story run{R"(
pools: {P: 1}
traffic: {t: {at: [0s], send: GO, to: LEG, index: all}}
blocks:
  LEG:
    count: 2
    timers: {done: 'if(index == 0, 5s, 1s)'}
    states: {idle: {GO: {do: [{seize: P, wait: GOT}, {start: done}]}, GOT: {}, done: {do: [{release: P}, {outcome: done}]}}}
)"};
  CHECK(run.receivers("GOT") == "LEG[0]@0");
  CHECK(run["P.busy.mean"] == Approx(1));
}

TEST_CASE("a number that is set for an array of pools is the size of each") {
  const Story run{R"(
pools: {Q: {size: 1, count: 3}}
traffic: {t: {at: [1s], send: GO}}
blocks: {X: {states: {idle: {GO: {do: [{seize: Q, index: 2, then: [{release: Q}]}, {outcome: done}]}}}}}
)",
                  {"Q=7"}};
  CHECK(run["Q.size.mean"] == 21);
}
