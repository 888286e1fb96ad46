#include <telsim/process/process.hpp>
#include <telsim/random/stream.hpp>
#include <telsim/stats/box.hpp>
#include <telsim/stats/interval.hpp>
#include <telsim/stats/meter.hpp>

#include <support/catch.hpp>

using namespace telsim;

namespace {

std::vector<double> weights(const std::vector<Histogram::Bucket>& buckets) {
  std::vector<double> all(buckets.size());
  std::ranges::transform(buckets, all.begin(), &Histogram::Bucket::weight);
  return all;
}

/// An autoregressive series with a mean of 10 and a variance of 1.
struct Correlated {
  double next() {
    offset = correlation * offset + random.normal(0, std::sqrt(1 - correlation * correlation));
    return 10 + offset;
  }
  Stream random;
  double correlation;
  double offset = random.normal(0, 1);
};

}  // namespace

TEST_CASE("a table has the moments of its observations, also far from 0, and none without") {
  Simulation sim;
  Table table{sim, "t"};
  CHECK(std::isnan(table.mean()));
  CHECK(std::isnan(table.min()));
  const double base = GENERATE(0.0, 1e12);
  for (const double value : {2, 4, 4, 4, 5, 5, 7, 9}) {
    table.record(base + value);
  }
  CHECK(table.mean() == base + 5);
  CHECK(table.variance() == Approx(32.0 / 7));
  CHECK(table.sum_of_squares() == Approx(232 + 80 * base + 8 * base * base));
  CHECK(table.max() - table.min() == 7);
  // t with 7 degrees of freedom is 2.3646 at 97.5%.
  CHECK(half_width(table.tally()) == Approx(2.3646 * std::sqrt(32.0 / 7 / 8)).epsilon(1e-4));
}

TEST_CASE("a moving window limits figures, histogram and quantiles") {
  Simulation sim;
  Table table{sim, "t"};
  table.set_moving_window(3);
  table.add_histogram(2, 0, 10);
  table.enable_quantiles();
  for (const double value : {100, -5, 1, 5, 6}) {
    table.record(value);
  }
  CHECK(table.count() == 3);
  CHECK(table.mean() == 4);
  CHECK(table.quantile(1) == 6);
  CHECK(weights(table.histogram()) == std::vector<double>{0, 1, 2, 0});
}

TEST_CASE("every value lands between its bucket's limits") {
  Stream random{1, 0, "values"};
  for (int round = 0; round < 50; ++round) {
    const double low = static_cast<double>(random.uniform_int(-20, 20)) / 10;
    const Histogram empty{static_cast<std::size_t>(random.uniform_int(1, 30)), low, low + 0.7};
    const auto limits = empty.buckets();
    for (std::size_t i = 1; i < limits.size(); ++i) {
      Histogram histogram = empty;
      histogram.add(limits[i].low);
      histogram.add(std::nextafter(limits[i].low, -100));
      const auto buckets = histogram.buckets();
      REQUIRE((buckets[i - 1].count == 1 && buckets[i].count == 1));
    }
  }
}

TEST_CASE("a self-ranging histogram covers its training values, and then keeps its range") {
  const double scale = GENERATE(1e-9, 1.0, -3e7, 0.0);
  Stream random{1, 0, "values"};
  Histogram histogram = Histogram::self_ranging(10, 100);
  for (int i = 0; i < 100; ++i) {
    histogram.add(scale * random.uniform(5, 6));
    const auto buckets = histogram.buckets();
    REQUIRE(buckets.front().count + buckets.back().count == 0);
  }
  CHECK(std::ranges::count(weights(histogram.buckets()), 0) <= (scale == 0 ? 11 : 8));
  histogram.add(1e10);
  CHECK(histogram.buckets().back().count == 1);
}

TEST_CASE("quantiles are within 0.8% of those of the sorted observations") {
  Stream random{1, 0, "values"};
  Quantiles quantiles;
  CHECK(std::isnan(quantiles.quantile(0.5)));
  std::vector<double> values(2000);
  for (double& value : values) {
    value = random.chance(0.1) ? 0 : random.normal(0.5, 1) * std::exp(random.normal(0, 10));
    quantiles.record(value);
  }
  std::ranges::sort(values);
  for (int percent = 1; percent <= 100; ++percent) {
    const double exact = values[percent * 20 - 1];
    REQUIRE(std::fabs(quantiles.quantile(percent / 100.0) - exact) <= 0.008 * std::fabs(exact));
  }

  Quantiles whole;
  for (int value = 1; value <= 100; ++value) {
    whole.record(value);
  }
  CHECK(whole.quantile(0) == 1);
  CHECK(whole.quantile(0.95) == 95);
}

TEST_CASE("a qtable runs from its construction up to the present, whenever it is read") {
  Simulation sim;
  sim.run_until(100);
  QTable queue{sim, "q"};
  QTable recent{sim, "recent"};
  queue.add_histogram(3, 0, 3);
  recent.set_moving_window(1);
  CHECK(std::isnan(queue.mean()));
  for (const auto& [stay, next] : {std::pair{1, 3}, {2, 1}}) {
    sim.run_for(stay);
    queue.note_value(next);
    recent.note_value(next);
    CHECK(queue.elapsed() == sim.now() - 100);
  }
  sim.run_for(5);
  CHECK(queue.mean() == 11.0 / 8);
  CHECK(queue.variance() == Approx(23.0 / 8 - 121.0 / 64));
  CHECK(queue.entries() == 3);
  CHECK(queue.exits() == 2);
  CHECK(queue.mean_stay() == 11.0 / 3);
  CHECK(weights(queue.histogram()) == std::vector<double>{0, 1, 5, 0, 2});
  CHECK(weights(queue.histogram_to_last_change()) == std::vector<double>{0, 1, 0, 0, 2});
  CHECK(recent.mean() == Approx(11.0 / 7));
  CHECK(recent.min() == 1);

  sim.reset_statistics();
  sim.run_for(1);
  CHECK(queue.mean() == 1);
  CHECK(queue.max() == 1);
  CHECK(queue.initial() == 1);
}

TEST_CASE("a reset spares what is permanent, and intervals across it count in full") {
  Simulation sim;
  Box box{sim, "box"};
  Box permanent{sim, "permanent"};
  Meter meter{sim, "meter"};
  permanent.make_permanent();
  for (const double stay : {1, 6}) {
    sim.spawn("visitor", [&, stay] {
      const auto in_box = box.scoped_enter();
      const auto in_permanent = permanent.scoped_enter();
      hold(stay);
      meter.note_passage();
    });
  }
  sim.run_until(2);
  sim.reset_statistics();
  sim.run_until(10);
  CHECK(box.times().mean() == 6);
  CHECK(box.population().mean() == 0.5);
  CHECK(permanent.times().mean() == 3.5);
  CHECK(permanent.population().mean() == 0.7);
  CHECK(meter.rate() == 1.0 / 8);
  CHECK(meter.gaps().mean() == 5);

  sim.spawn("cut short", [&] {
    const auto stay = box.scoped_enter();
    hold(5);
  });
  sim.run_until(11);
  sim.end_processes();
  CHECK(box.times().count() == 1);
  CHECK(box.population().current() == 0);
}

TEST_CASE("batch-means intervals cover the mean as often as they claim, despite correlation") {
  constexpr int runs = 200;
  const bool is_timed = GENERATE(false, true);
  int covered = 0;
  for (int run = 0; run < runs; ++run) {
    Correlated series{Stream(1, run, "series"), 0.6};
    detail::BatchMeans batches;
    for (int i = 0; i < 4000; ++i) {
      const double value = series.next();
      batches.add(value, is_timed ? series.random.exponential(1) : 1);
    }
    covered += batches.interval(0.8).contains(10) ? 1 : 0;
  }
  // Taking the observations as independent would cover in 48% of the runs.
  CHECK(covered == Approx(0.8 * runs).margin(3.3 * std::sqrt(runs * 0.8 * 0.2)));
}

TEST_CASE("there is no interval from a run that is too short for its correlation") {
  Correlated series{Stream{1, 0, "series"}, 0.999};
  detail::BatchMeans batches;
  for (int i = 0; i < 5000; ++i) {
    batches.add(series.next());
  }
  CHECK_FALSE(batches.interval().exists());
  CHECK(std::isnan(batches.interval().half_width));
}

TEST_CASE("run-length control stops the run when every statistic is accurate enough") {
  Simulation sim;
  Table coarse{sim, "coarse"};
  QTable fine{sim, "fine"};
  Stream random{sim, "values"};
  coarse.run_length({.accuracy = 0.2});
  bool gave_up = false;
  sim.spawn("source", [&] {
    for (;;) {
      coarse.record(random.exponential(1));
      fine.note_value(random.exponential(1));
      hold(1);
    }
  });

  SECTION("by accuracy") {
    fine.run_length({.accuracy = 0.02});
    sim.run_until(1e6);
    CHECK(fine.has_converged());
    CHECK(fine.interval().relative_error() <= 0.02);
    // Independent values with a coefficient of variation of 1 need (2 / 0.02)^2. The variance is estimated
    // from 40 or more batches, so within a factor of 2.
    CHECK((sim.now() > 5000 && sim.now() < 20'000));
  }
  SECTION("by the CPU limit") {
    fine.run_length({.accuracy = 1e-9, .cpu_limit = 0, .then = [&] { gave_up = true; }});
    sim.run_until(1e6);
    CHECK(gave_up);
    CHECK_FALSE(fine.has_converged());
  }
  CHECK(coarse.has_converged());
}

TEST_CASE("misuse of statistics is explained") {
  Simulation sim;
  Table table{sim, "t"};
  Box box{sim, "b"};
  CHECK_THROWS_WITH(table.record(no_value), Contains("'t' was given nan"));
  CHECK_THROWS_WITH(table.interval(), Contains("call enable_confidence"));
  CHECK_THROWS_WITH(table.histogram(), Contains("call add_histogram"));
  CHECK_THROWS_WITH(table.quantile(0.5), Contains("call enable_quantiles"));
  CHECK_THROWS_WITH(table.add_histogram(5, 2, 1), Contains("from 2 to 1"));
  CHECK_THROWS_WITH(table.run_length({.confidence = 95}), Contains("between 0 and 1"));
  table.record(1);
  CHECK_THROWS_WITH(table.add_histogram(), Contains("already has observations"));
  CHECK_THROWS_WITH(box.exit(0), Contains("note the entry first"));
  CHECK_THROWS_WITH(box.exit(box.enter() + 1), Contains("cannot have been entered at 1"));
}

TEST_CASE("a qtable's deviation is right far from its initial value") {
  Simulation sim;
  QTable level{sim, "level"};
  for (int i = 0; i < 1000; ++i) {
    level.note_value(1e9 + 2 * (i % 2));
    sim.run_for(0.1);
  }
  CHECK(level.sd() == Approx(1).epsilon(1e-6));
}

TEST_CASE("a qtable's interval covers the whole run, with a long first or last stay") {
  Simulation sim;
  QTable up{sim, "up"};
  up.enable_confidence();
  Stream random{sim, "stays"};
  sim.run_for(100);
  for (int i = 0; i < 20'000; ++i) {
    up.note_value(1 - up.current());
    sim.run_for(random.exponential(1));
  }
  // 400 parts as long as the first stay would need twice this run.
  CHECK(up.interval().exists());
  sim.run_for(20'000);
  // The parts are no longer independent, so there is no interval rather than one round the old mean.
  CHECK_FALSE(up.interval().exists());
}

TEST_CASE("equal observations do not pass for any accuracy") {
  Simulation sim;
  Table served{sim, "served"};
  served.run_length({.accuracy = 0.001});
  while (!served.has_converged()) {
    served.record(1);
  }
  CHECK(served.count() >= 3000);
  CHECK(served.count() < 3100);
}

TEST_CASE("a statistic that waits for another can lose its accuracy again") {
  Simulation sim;
  Table early{sim, "early"};
  Table late{sim, "late"};
  early.run_length({});
  late.run_length({});
  for (int i = 0; i < 400; ++i) {
    early.record(1);
  }
  REQUIRE(early.has_converged());
  for (int i = 0; i < 10; ++i) {
    early.record(i == 0 ? 1e6 : 1);
  }
  CHECK_FALSE(early.has_converged());
}

TEST_CASE("what cannot be worked out is not given as a number") {
  Tally tally;
  tally.record(1);
  tally.record(INFINITY);
  CHECK(std::isnan(tally.variance()));
  CHECK_THROWS_WITH(Quantiles{}.quantile(95), Contains("write 95% as 0.95"));
}
