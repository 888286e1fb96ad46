// The machine behind link_supervision.yaml, which says what it does.
#include <blocks/shipped.hpp>

#include <telsim/mixing/msm.hpp>

namespace telsim::detail {
namespace {

namespace msm = boost::msm::front;
using boost::mpl::vector;
using msm::Internal;
using msm::Row;
using Stay = msm::none;

struct LINK_REQUEST {};
struct LINK_BLOCK {};
struct LINK_UNBLOCK {};
struct LINK_TEST {};
struct LINK_TEST_ACK {};
struct link_test_due {};
struct link_test_missed {};

// Flags, by which one region sees the other.
struct IsUsable {};
struct IsDown {};

/// An action or guard from a function of the machine whose row it is in.
template <auto function>
struct Use {
  template <class Event, class Machine, class Source, class Target>
  auto operator()(const Event& /*event*/, Machine& machine, Source& /*source*/, Target& /*target*/) const {
    return function(machine);
  }
};

/// What either machine knows of the tests that it has sent.
struct Tests {
  double awaited = -1;  ///< When the open test was sent, which its answer repeats; negative if there is none.
  int in_a_row = 0;     ///< Misses while in service, and answers while out of it.
};

template <class Machine>
MsmJob& charged(Machine& machine) {
  MsmJob& job = machine.job();
  job.cp(job.input().setting("cost"));
  return job;
}

constexpr auto charge = [](auto& machine) { charged(machine); };

constexpr auto test = [](auto& machine) {
  MsmJob& job = charged(machine);
  machine.tests.awaited = job.input().now();
  job.send("LINK_TEST", job.input().setting_text("peer"), {.with = {{"sent", machine.tests.awaited}}});
  job.start("link_test_missed");
};

constexpr auto test_again = [](auto& machine) {
  ++machine.tests.in_a_row;
  test(machine);
};

constexpr auto rest = [](auto& machine) {
  MsmJob& job = charged(machine);
  machine.tests = {};
  job.stop("link_test_missed");
  job.start("link_test_due");
};

constexpr auto count_proof = [](auto& machine) {
  const int proofs = machine.tests.in_a_row + 1;
  rest(machine);
  machine.tests.in_a_row = proofs;
};

constexpr auto answer = [](auto& machine) {
  MsmJob& job = charged(machine);
  job.send("LINK_TEST_ACK", "sender", {.with = {{"sent", job.input().field("sent")}}});
};

constexpr auto grant = [](auto& machine) { charged(machine).send("LINK_GRANTED", "sender"); };
constexpr auto refuse = [](auto& machine) { charged(machine).send("LINK_REFUSED", "sender"); };

constexpr auto is_awaited = [](auto& machine) {
  return machine.job().input().field("sent") == machine.tests.awaited;
};
constexpr auto may_miss = [](auto& machine) {
  return machine.tests.in_a_row + 1 < machine.job().input().setting("misses");
};
constexpr auto is_last_proof = [](auto& machine) {
  return is_awaited(machine) && machine.tests.in_a_row + 1 >= machine.job().input().setting("proofs");
};
constexpr auto is_usable = [](auto& machine) { return machine.template is_flag_active<IsUsable>(); };
constexpr auto is_down = [](auto& machine) { return machine.template is_flag_active<IsDown>(); };

struct InService : MsmFront<InService> {
  struct Working : msm::state<> {
    using flag_list = vector<IsUsable>;
  };
  struct Doubtful : msm::state<> {};
  using initial_state = Working;

  template <class Event, class Machine>
  void on_entry(const Event& /*event*/, Machine& /*machine*/) {
    tests = {};
  }

  // clang-format off
  using transition_table = vector<
      Row<Working,  link_test_due,    Stay,     Use<test>>,
      Row<Working,  LINK_TEST_ACK,    Stay,     Use<rest>,       Use<is_awaited>>,
      Row<Working,  link_test_missed, Doubtful, Use<test_again>, Use<may_miss>>,
      Row<Doubtful, link_test_missed, Stay,     Use<test_again>, Use<may_miss>>,
      Row<Doubtful, LINK_TEST_ACK,    Working,  Use<rest>,       Use<is_awaited>>,
      Row<Doubtful, LINK_REQUEST,     Stay,     msm::Defer>>;
  // clang-format on

  Tests tests;
};

struct LinkSupervision : MsmFront<LinkSupervision> {
  using Up = MsmMachine<InService>;
  struct OutOfService : msm::state<> {
    using flag_list = vector<IsDown>;
  };
  struct Open : msm::state<> {};
  struct Blocked : msm::state<> {};
  using initial_state = vector<Up, Open>;

  template <class Event, class Machine>
  void on_entry(const Event& /*event*/, Machine& /*machine*/) {
    job().start("link_test_due");
  }

  // MSM tries the nested machine first, and then a state's rows from the last to the first.
  // clang-format off
  using transition_table = vector<
      Row<Up,           link_test_missed, OutOfService, Use<rest>>,
      Row<OutOfService, link_test_due,    Stay,         Use<test>>,
      Row<OutOfService, link_test_missed, Stay,         Use<rest>>,
      Row<OutOfService, LINK_TEST_ACK,    Stay,         Use<count_proof>, Use<is_awaited>>,
      Row<OutOfService, LINK_TEST_ACK,    Up,           Use<rest>,        Use<is_last_proof>>,

      Row<Open,         LINK_REQUEST,     Stay,         Use<grant>,       Use<is_usable>>,
      Row<Open,         LINK_REQUEST,     Stay,         Use<refuse>,      Use<is_down>>,
      Row<Open,         LINK_BLOCK,       Blocked,      Use<charge>>,
      Row<Blocked,      LINK_REQUEST,     Stay,         Use<refuse>>,
      Row<Blocked,      LINK_UNBLOCK,     Open,         Use<charge>>>;

  // For what no state takes: the far end's tests, answers that come too late, and repeated orders.
  using internal_transition_table = vector<
      Internal<LINK_TEST,     Use<answer>>,
      Internal<LINK_TEST_ACK, Use<charge>>,
      Internal<LINK_BLOCK,    Use<charge>>,
      Internal<LINK_UNBLOCK,  Use<charge>>>;
  // clang-format on

  Tests tests;
};

}  // namespace

std::unique_ptr<NativeBlock> make_link_supervision() {
  return std::make_unique<MsmBlock<LinkSupervision>>();
}

}  // namespace telsim::detail
