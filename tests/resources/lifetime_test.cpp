// Resources that are destroyed while in use.
#include <telsim/core.hpp>

#include <support/catch.hpp>

using namespace telsim;

namespace {

/// Parks a process at a new resource, and destroys that during a run or after it.
template <class Kind, class Wait, class... Arguments>
void check_destruction(Wait wait, Arguments... arguments) {
  for (const bool during_run : {false, true}) {
    Simulation sim;
    auto resource = std::make_unique<Kind>(sim, "doomed", arguments...);
    std::array<Process, 3> users;
    for (Process& user : users) {
      user = sim.spawn("user", {.daemon = true}, [&wait, &used = *resource] { wait(used); });
    }
    sim.run_until(1);
    if (during_run) {
      sim.spawn("destroyer", [&] { resource.reset(); });
    } else {
      resource.reset();
    }
    CHECK_THROWS_WITH(sim.run(), Contains("'doomed") && Contains("was destroyed while it had waiters"));
    CHECK(std::ranges::none_of(users, &Process::is_alive));
  }
}

}  // namespace

TEST_CASE("destroying a resource that has waiters ends all processes, and fails the run") {
  check_destruction<Facility>([](Facility& facility) {
    const auto held = facility.scoped_reserve();
    hold(10);
  });
  check_destruction<Facility>([](Facility& facility) { facility.use(10); }, 1U, ProcessorSharing{});
  check_destruction<Facility>([](Facility& facility) { facility.use(10); }, 1U, Queueing::infinite_server);
  check_destruction<Storage>(
      [](Storage& storage) {
        const auto held = storage.scoped_allocate(1);
        hold(10);
      },
      1);
  check_destruction<Buffer>([](Buffer& buffer) { buffer.get(); }, 1);
  check_destruction<Event>([](Event& event) { wait_any({event}); });
  check_destruction<EventSet>([](EventSet& events) { events[1].queue(); }, 2U);
  check_destruction<Mailbox<int>>([](Mailbox<int>& box) { box.synchronous_send(1); });
  check_destruction<MailboxSet<int>>([](MailboxSet<int>& boxes) { boxes.receive_any(); }, 2U);
  check_destruction<Semaphore>([](Semaphore& semaphore) { semaphore.wait(); }, 1);
  check_destruction<Condition>([](Condition& condition) { condition.wait(); }, [] { return false; });
}

TEST_CASE("a holder's own guard finds the facility whole, and no cut-off visit is counted") {
  Simulation sim;
  std::uint64_t completions = 99;
  {
    Facility facility{sim, "f"};
    sim.spawn("holder", [&] {
      facility.reserve();
      const std::shared_ptr<void> guard{nullptr, [&](void*) {
                                          facility.release();
                                          completions = facility.completions();
                                        }};
      hold(10);
    });
    sim.run_until(1);
  }
  CHECK(completions == 0);
  CHECK_THROWS_WITH(sim.run(), Contains("was destroyed while it was held"));
}

TEST_CASE("guards and members outlive what they belong to") {
  Simulation sim;
  auto facility = std::make_unique<Facility>(sim, "f");
  auto storage = std::make_unique<Storage>(sim, "s", 1);
  auto box = std::make_unique<Box>(sim, "b");
  auto kind = std::make_unique<ProcessClass>(sim, "c");
  sim.spawn("guarded", [&] {
    kind->enroll();
    const auto server = facility->scoped_reserve();
    const auto memory = storage->scoped_allocate(1);
    const auto stay = box->scoped_enter();
    hold(2);
  });
  sim.schedule(1, [&] {
    facility.reset();
    storage.reset();
    box.reset();
    kind.reset();
  });
  sim.run();
  CHECK(sim.now() == 2);
}

TEST_CASE("an event or a mailbox may go as soon as it has woken its waiters") {
  Simulation sim;
  auto event = std::make_unique<Event>(sim, "e");
  auto box = std::make_unique<Mailbox<std::string>>(sim, "m");
  std::string got;
  sim.spawn("queued", [&] { event->queue(); });
  sim.spawn("receiver", [&] { got = box->receive(); });
  const Process doomed = sim.spawn("doomed", [&] { box->receive(); });
  sim.spawn("owner", [&] {
    event->set();
    box->send("kept");
    box->send("dropped");
    event.reset();
    box.reset();
    doomed.cancel();
  });
  sim.run();
  CHECK(got == "kept");
}

TEST_CASE("an exception that destroys a resource with waiters is not hidden by that") {
  Simulation sim;
  sim.spawn("owner", [&] {
    Event local{sim, "local"};
    sim.spawn("waiter", [&] { local.wait(); });
    hold(1);
    throw std::domain_error{"mine"};
  });
  CHECK_THROWS_AS(sim.run(), std::domain_error);
}

TEST_CASE("waiting Jobs are not started while the processes are being ended") {
  struct Counted final : Job {
    double start() override { return ++starts; }
    void finish() override {}
    int starts = 0;
  } job;
  Simulation sim;
  Facility facility{sim, "f"};
  sim.spawn("holder", [&] { facility.use(10); });
  sim.run_until(1);
  facility.submit(job);
  sim.end_processes();
  CHECK(job.starts == 0);
  sim.run();
  CHECK(sim.now() == 2);
}
