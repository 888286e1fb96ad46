// A program with telsim's whole command line, and a block of its own in Boost.MSM:
//   digit_receiver trace examples/digit_receiver.yaml
#include <telsim/cli/command_line.hpp>
#include <telsim/mixing/msm.hpp>

namespace {

using boost::msm::front::state;

// An event has the name of its signal or timer.
struct SEIZE {};
struct CONNECTED {};
struct DIGIT {};
struct silence {};

struct Receiver : telsim::MsmFront<Receiver> {
  struct Idle : state<> {};
  struct Connecting : state<> {
    using deferred_events = boost::mpl::vector<DIGIT, silence>;
  };
  struct Collecting : state<> {};
  using initial_state = Idle;

  void connect(const SEIZE& /*event*/) {
    job().cp(30);
    job().rp("CONNECT", "RP", "CONNECTED");
    job().start("silence");
  }

  void store(const DIGIT& /*event*/) {
    job().cp(20);
    number = number * 10 + job().input().field("digit");
    ++count;
    job().start("silence");
  }

  bool is_last(const DIGIT& /*event*/) { return count + 1 == job().input().setting("digits"); }

  void complete(const DIGIT& event) {
    store(event);
    job().cp(100);
    job().stop("silence");
    job().outcome("complete");
    job().then([this](telsim::Transition& transition) { transition.record("number", number); });
  }

  void give_up(const silence& /*event*/) { job().outcome("incomplete"); }

  // Of two rows for one state and event, MSM tries the later first.
  // clang-format off
  using transition_table = boost::mpl::vector<
      a_row <Idle,       SEIZE,     Connecting, &Receiver::connect>,
      _row  <Connecting, CONNECTED, Collecting>,
      a_irow<Collecting, DIGIT,                 &Receiver::store>,
      row   <Collecting, DIGIT,     Idle,       &Receiver::complete, &Receiver::is_last>,
      a_row <Collecting, silence,   Idle,       &Receiver::give_up>>;
  // clang-format on

  int count = 0;
  double number = 0;
};

}  // namespace

int main(int argc, char** argv) {
  telsim::Program program;
  program.natives.add_block<telsim::MsmBlock<Receiver>>("digit_receiver");
  return telsim::run_command_line(argc, argv, program);
}
