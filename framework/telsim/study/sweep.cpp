#include <telsim/study/sweep.hpp>

#include <unordered_map>
#include <unordered_set>

#include <telsim/model/model.hpp>
#include <telsim/study/metric_choice.hpp>

namespace telsim::detail {

Sweep::Sweep(std::vector<Axis> axes, OpenTrial open, const std::vector<std::string>& patterns,
             std::vector<std::string> common)
    : axes_{std::move(axes)}, open_{std::move(open)}, common_{std::move(common)} {
  for (const Axis& axis : axes_) {
    size_ *= axis.values.size();
    if (size_ > 100'000) {
      throw InputError{axis.place + ": the grid gets more than 100,000 points; take longer steps"};
    }
  }
  std::vector<std::string> names;
  std::unordered_set<std::string> known;
  for (std::size_t index = 0; index < size_; ++index) {
    try {
      const Trial trial = open_(point_at(index));
      for (const Metric& metric : trial.model().metrics) {
        if (known.insert(metric.name).second) {
          names.push_back(metric.name);
        }
      }
    } catch (const InputError& fault) {
      faults_[index] = fault.what();
    }
  }
  if (faults_.size() == size_) {
    throw InputError{faults_[0]};
  }
  for (const std::size_t chosen : choose_metrics(names, patterns)) {
    columns_.push_back(names[chosen]);
  }
}

std::vector<Value> Sweep::values_at(std::size_t index) const {
  std::vector<Value> values;
  std::size_t stride = size_;
  for (const Axis& axis : axes_) {
    stride /= axis.values.size();
    values.push_back(axis.values[index / stride % axis.values.size()]);
  }
  return values;
}

Point Sweep::point_at(std::size_t index) const {
  Point point{.settings = common_};
  const std::vector<Value> values = values_at(index);
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    point.settings.push_back(axes_[i].setting(values[i].text));
  }
  return point;
}

SweepRow Sweep::row_at(std::size_t index, const Trial* trial) const {
  SweepRow row{.values = values_at(index), .estimates = std::vector<Estimate>(columns_.size())};
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    Value& value = row.values[i];
    row.label += (i == 0 ? "" : ", ") + axes_[i].name + "=" + value.text;
    // Of an expression, only the model knows the number.
    if (const auto known = trial != nullptr && std::isnan(value.number)
                               ? present_value(trial->model(), axes_[i].path)
                               : std::nullopt) {
      value.number = known->amount * known->unit_size;
      value.type = known->type;
    }
  }
  if (trial == nullptr || trial->failure) {
    row.error = trial == nullptr ? faults_.at(index) : text_of(trial->failure);
    row.error.erase(row.error.find_last_not_of('\n') + 1);
    return row;
  }
  std::unordered_map<std::string_view, std::size_t> places;
  for (const Metric& metric : trial->model().metrics) {
    places.emplace(metric.name, places.size());
  }
  for (std::size_t column = 0; column < columns_.size(); ++column) {
    if (const auto place = places.find(columns_[column]); place != places.end()) {
      row.estimates[column] = trial->summary.metric(place->second);
    }
  }
  const Assessment assessment = trial->summary.assess();
  row.is_undecided = assessment.verdict == Assessment::Verdict::undecided;
  for (const Judgement& judgement : assessment.judgements) {
    if (!judgement.is_met) {
      row.missed.push_back(judgement.requirement);
    }
  }
  row.replications = trial->summary.replications();
  row.warnings = trial->summary.warnings();
  return row;
}

void Sweep::run(Runner& runner, const std::function<void(const SweepRow&, const Trial*)>& take) const {
  runner.run(
      size_,
      [&](std::size_t index) {
        return faults_.contains(index) ? nullptr : std::make_shared<Trial>(open_(point_at(index)));
      },
      [&](std::size_t index, const Trial* trial) {
        take(row_at(index, trial), trial != nullptr && !trial->failure ? trial : nullptr);
      });
}

}  // namespace telsim::detail
