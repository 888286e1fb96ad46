// A directed run that is saved, disturbed and restored at random points goes on as one that is left alone.
#include <random>

#include <support/catch.hpp>
#include <support/specs.hpp>
#include <telsim/explore/world.hpp>

namespace {

using namespace telsim::detail;

class Walker final : public telsim::Observer, public Director {
 public:
  Walker(const telsim::Spec& spec, bool is_timed)
      : influence_{spec.model(), is_timed}, sharing_{spec.model(), influence_}, world{spec,
                                                                                      influence_,
                                                                                      sharing_,
                                                                                      {{0}, 3, is_timed},
                                                                                      *this,
                                                                                      *this} {}

  void observe(const telsim::TraceEvent& event) override {
    std::ostringstream line;
    line << world.time() << name_of(event.kind) << ' ' << event.call << ' ' << event.name << ' ' << event.from
         << ' ' << event.to << '\n';
    log += line.str();
  }

  int decide(const Decision& decision) override {
    return std::discrete_distribution<int>{decision.weights.begin(), decision.weights.end()}(random_);
  }

  double draw(const Node& /*node*/, int /*stream*/, Distribution distribution, const DrawArguments& arguments,
              double /*natural*/) override {
    telsim::Stream stream{random_(), 0, "draw"};
    return telsim::detail::draw(stream, distribution, arguments);
  }

  double draw_among(const Node& /*node*/, int /*stream*/, std::span<const double> candidates,
                    bool /*are_all*/, double /*natural*/) override {
    return candidates[random_() % candidates.size()];
  }

  /// Makes one of the moves, and its decisions, as `number` says. False if there is none.
  bool move(unsigned number) {
    const std::vector<World::Move> moves = world.moves();
    if (moves.empty()) {
      return false;
    }
    for (const std::string& label : world.labels(moves)) {
      log += label + "; ";
    }
    random_.seed(number);
    world.make(random_() % 3 == 0 ? moves[random_() % moves.size()] : world.earliest(moves), true);
    return true;
  }

 private:
  Influence influence_;
  Sharing sharing_;
  std::mt19937 random_;

 public:
  World world;
  std::string log;
};

}  // namespace

TEST_CASE("a run that is saved and restored goes on as if it had not been") {
  const std::string path =
      GENERATE("specs/small_exchange.yaml", "specs/axe/local_exchange.yaml", "specs/sip/proxy.yaml",
               "specs/isup/network.yaml", "specs/5g/registration.yaml", "tests/verify/saves_and_queues.yaml",
               "tests/verify/individuals_and_claims.yaml");
  const bool is_timed = GENERATE(false, true);
  const telsim::Spec spec = telsim::load_spec(path);
  int restores = 0;
  for (unsigned seed = 1; seed <= 10; ++seed) {
    CAPTURE(path, is_timed, seed);
    std::mt19937 random{seed};
    Walker left_alone{spec, is_timed};
    Walker disturbed{spec, is_timed};
    for (int step = 0; step < 150; ++step) {
      if (random() % 3 == 0) {
        std::string key;
        std::string rest;
        disturbed.world.save(key, rest);
        for (unsigned stray = random() % 20; stray > 0 && disturbed.move(random()); --stray) {
        }
        disturbed.world.restore(key, rest);
        ++restores;
      }
      left_alone.log = disturbed.log = "";
      const unsigned number = random();
      const bool has_moved = left_alone.move(number);
      REQUIRE(disturbed.move(number) == has_moved);
      REQUIRE(disturbed.log == left_alone.log);
      REQUIRE(disturbed.world.live_messages() == left_alone.world.live_messages());
      if (!has_moved) {
        break;
      }
    }
  }
  CHECK(restores > 20);
}
