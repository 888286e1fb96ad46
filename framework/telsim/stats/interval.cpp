#include <telsim/stats/interval.hpp>

#include <string>

#include <boost/math/distributions/students_t.hpp>

#include <telsim/kernel/error.hpp>

namespace telsim {

double detail::student_t_quantile(double probability, double degrees) {
  using NoLongDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return quantile(boost::math::students_t_distribution<double, NoLongDouble>{degrees}, probability);
}

double half_width(const Tally& observations, double confidence) {
  if (!(confidence > 0 && confidence < 1)) {
    throw UsageError{"a confidence level of " + std::to_string(confidence) + " cannot be; write 95% as 0.95"};
  }
  if (observations.count() < 2) {
    return no_value;
  }
  const auto n = static_cast<double>(observations.count());
  return detail::student_t_quantile((1 + confidence) / 2, n - 1) * observations.sd() / std::sqrt(n);
}

}  // namespace telsim
