// Each distribution against its distribution function, which comes from Boost.Math's special functions or
// from a closed form.
#include <numbers>
#include <numeric>

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>

#include <telsim/kernel/simulation.hpp>
#include <telsim/random/empirical.hpp>

#include <support/catch.hpp>

using namespace telsim;

namespace {

using Draw = std::function<double(Stream&)>;
using Function = std::function<double(double)>;

/// Kolmogorov and Smirnov's distance, taken at 200 ranks, and just below each so that steps are fair too.
/// A right generator exceeds the limit with a probability under 2 exp(-2 * 2.3^2), or 1 in 20,000.
bool fits(const Draw& draw, const Function& at_most, std::size_t count = 20'000) {
  Stream stream{1, 0, "fit"};
  std::vector<double> values(count);
  for (double& value : values) {
    value = draw(stream);
  }
  std::sort(values.data(), values.data() + count);
  double distance = 0;
  for (std::size_t rank = 0; rank < count; rank += count / 200) {
    for (const double x : {values[rank], values[rank] - 1e-9 * std::fabs(values[rank]) - 1e-300}) {
      const auto seen =
          static_cast<double>(std::upper_bound(values.begin(), values.end(), x) - values.begin());
      const double gap = std::fabs(seen / static_cast<double>(count) - at_most(x));
      distance = gap <= distance ? distance : std::isnan(gap) ? 1 : gap;
    }
  }
  return distance < 2.3 / std::sqrt(count);
}

Function exponential(double mean) {
  return [mean](double x) { return -std::expm1(-x / mean); };
}

Function normal(double mean, double sd) {
  return [=](double x) { return std::erfc((mean - x) / sd / std::numbers::sqrt2) / 2; };
}

Function gamma_with(double shape, double scale) {
  return [=](double x) { return boost::math::gamma_p(shape, std::max(0.0, x) / scale); };
}

/// From a function of whole numbers from 0 up.
Function counting(const Function& at_most) {
  return [at_most](double x) { return x < 0 ? 0 : at_most(std::floor(x)); };
}

Function with_weights(const std::vector<double>& weights) {
  return counting([weights](double k) {
    const auto end = weights.begin() + std::min(std::ssize(weights), static_cast<std::ptrdiff_t>(k) + 1);
    return std::accumulate(weights.begin(), end, 0.0) / std::accumulate(weights.begin(), weights.end(), 0.0);
  });
}

}  // namespace

TEST_CASE("the test of fit notices a mean that is 10% off") {
  CHECK_FALSE(fits([](Stream& s) { return s.exponential(1.1); }, exponential(1)));
}

TEST_CASE("the exponential distribution fits, also in the ziggurat's tail") {
  CHECK(fits([](Stream& s) { return s.exponential(3); }, exponential(3), 200'000));
  Stream stream{1, 0, "tail"};
  constexpr int count = 2'000'000;
  int far_out = 0;
  for (int i = 0; i < count; ++i) {
    far_out += stream.exponential(1) > 8.5 ? 1 : 0;
  }
  const double expected = count * std::exp(-8.5);
  CHECK(far_out == Approx(expected).margin(4 * std::sqrt(expected)));
}

TEST_CASE("the continuous distributions fit") {
  CHECK(fits([](Stream& s) { return s.uniform01(); }, [](double x) { return x; }));
  CHECK(fits([](Stream& s) { return s.uniform(-1, 3); }, [](double x) { return (x + 1) / 4; }));
  CHECK(fits([](Stream& s) { return s.normal(5, 2); }, normal(5, 2)));
  CHECK(fits([](Stream& s) { return std::log(s.lognormal(2, 2)); },
             normal(std::numbers::ln2 / 2, std::sqrt(std::numbers::ln2))));
  CHECK(fits([](Stream& s) { return s.gamma(6, 2); }, gamma_with(9, 2.0 / 3)));
  CHECK(fits([](Stream& s) { return s.gamma(1, 2); }, gamma_with(0.25, 4)));
  CHECK(fits([](Stream& s) { return s.erlang(6, 3); }, gamma_with(3, 2)));
  // Branches taken 4 times in 5 and once in 5, with means 1.25 and 5, have a mean of 2 and a variance of 8.5.
  CHECK(fits([](Stream& s) { return s.hyperexponential(2, std::sqrt(8.5)); },
             [](double x) { return 0.8 * exponential(1.25)(x) + 0.2 * exponential(5)(x); }));
  // Stages of 3 and 4.
  CHECK(fits([](Stream& s) { return s.hypoexponential(7, 5); },
             [](double x) { return 4 * exponential(4)(x) - 3 * exponential(3)(x); }));
  CHECK(fits([](Stream& s) { return s.triangular(1, 5, 2); },
             [](double x) { return x < 2 ? (x - 1) * (x - 1) / 4 : 1 - (5 - x) * (5 - x) / 12; }));
  CHECK(fits([](Stream& s) { return s.beta(0, 4, 0.5, 3); },
             [](double x) { return boost::math::ibeta(0.5, 3.0, std::max(0.0, x) / 4); }));
  CHECK(fits([](Stream& s) { return s.weibull(2, 3); }, [](double x) { return exponential(9)(x * x); }));
  CHECK(fits([](Stream& s) { return s.pareto(1.5, 2); }, [](double x) { return 1 - std::pow(2 / x, 1.5); }));
  CHECK(fits([](Stream& s) { return s.cauchy(1, 2); },
             [](double x) { return 0.5 + std::atan((x - 1) / 2) / std::numbers::pi; }));
}

TEST_CASE("the discrete distributions fit") {
  CHECK(fits([](Stream& s) { return s.chance(0.3); }, with_weights({7, 3})));
  CHECK(fits([](Stream& s) { return s.uniform_int(-2, 2) + 2; }, with_weights({1, 1, 1, 1, 1})));
  CHECK(fits([](Stream& s) { return s.zipf(5); }, with_weights({0, 60, 30, 20, 15, 12})));
  CHECK(fits([](Stream& s) { return s.geometric(0.2); },
             counting([](double k) { return 1 - std::pow(0.8, k); })));
  CHECK(fits([](Stream& s) { return s.negative_binomial(3, 0.4); },
             counting([](double k) { return boost::math::ibeta(3.0, k + 1, 0.4); })));
  // Small and large parameters are drawn by different methods.
  for (const int size : {4, 200}) {
    CHECK(fits([=](Stream& s) { return s.poisson(size); },
               counting([=](double k) { return boost::math::gamma_q(k + 1, 1.0 * size); })));
    CHECK(fits([=](Stream& s) { return s.binomial(0.3, size); },
               counting([=](double k) { return k >= size ? 1 : boost::math::ibeta(size - k, k + 1, 0.7); })));
  }
}

TEST_CASE("the empirical distributions fit") {
  Stream random{1, 0, "weights"};
  for (const int size : {1, 2, 7, 40}) {
    std::vector<double> weights{0.5};
    while (std::ssize(weights) < size) {
      weights.push_back(random.chance(0.3) ? 0 : random.exponential(1));
    }
    CHECK(fits([choice = Discrete{weights}](Stream& s) { return choice(s); }, with_weights(weights)));
  }
  CHECK(fits(Empirical{{{0, 0}, {1, 0.5}, {1, 0.7}, {4, 1}}},
             [](double x) { return x < 1 ? x / 2 : 0.6 + x / 10; }));
  CHECK(
      fits(Empirical::interpolating({5, 0, 1}), [](double x) { return x < 1 ? x / 2 : 0.5 + (x - 1) / 8; }));
  CHECK(fits(Empirical::resampling({3, 1, 3, 0}), with_weights({1, 1, 0, 2})));
}

TEST_CASE("a stream follows from its seed, replication and name alone") {
  const Simulation sim{7, 2};
  const std::uint64_t first = Stream{sim, "a"}.bits();
  CHECK(Stream{7, 2, "a"}.bits() == first);
  CHECK(Stream{8, 2, "a"}.bits() != first);
  CHECK(Stream{7, 3, "a"}.bits() != first);
  CHECK(Stream{7, 2, "b"}.bits() != first);
}

TEST_CASE("parameters out of range are explained") {
  Stream stream{1, 0, "s"};
  CHECK_THROWS_WITH(stream.exponential(-1), Contains("must not be negative"));
  CHECK_THROWS_WITH(stream.chance(30), Contains("from 0 to 1"));
  CHECK_THROWS_WITH(stream.triangular(1, 2, 5), Contains("comes last"));
  CHECK_THROWS_WITH(stream.hyperexponential(2, 1), Contains("at least the mean"));
  CHECK_THROWS_WITH(Discrete(std::vector<double>{}), Contains("one above 0"));
  CHECK_THROWS_WITH(Discrete({2, -1}), Contains("0 or more"));
  CHECK_THROWS_WITH(Empirical({{0, 0}, {1, 0.9}}), Contains("from 0 to 1"));
  CHECK_THROWS_WITH(Empirical({{0, 0}, {2, 0.5}, {1, 1}}), Contains("point 2"));
  CHECK_THROWS_WITH(Empirical::interpolating({1}), Contains("at least 2"));
}

TEST_CASE("a binomial with a tiny probability has its mean") {
  telsim::Stream random{1, 0, "rare"};
  double sum = 0;
  for (int i = 0; i < 10'000; ++i) {
    sum += static_cast<double>(random.binomial(1e-17, 100'000'000'000'000'000));
  }
  // The mean and the variance are 1, so this is four standard errors.
  CHECK(sum / 10'000 == Approx(1).margin(0.04));
}
