#include <telsim/explore/script.hpp>

#include <algorithm>

namespace telsim::detail {
namespace {

/// The typical value first, and then one from each end.
std::vector<double> values_to_try(Distribution distribution, const DrawArguments& arguments,
                                  bool tries_ends) {
  using enum Distribution;
  const double low = arguments[0];
  const double high = arguments[1];
  const double typical = typical_value(distribution, arguments);
  std::vector<double> values{typical};
  if (distribution == uniform_int && high - low < Influence::max_enumerated) {
    for (int step = 0; low + step <= high; ++step) {
      values.insert(values.end(), low + step != typical ? 1 : 0, low + step);
    }
  } else if (tries_ends && (distribution == uniform || distribution == uniform_int ||
                            distribution == triangular || distribution == beta)) {
    values.insert(values.end(), {low, high});
  } else if (distribution == normal || distribution == cauchy) {
    // Even if nothing is steered, since a delay or a cost must not be negative.
    values.insert(values.end(), {typical - 3 * high, typical + 3 * high});
  } else if (tries_ends && info_of(distribution).counts) {
    const bool starts_at_one = distribution == geometric || distribution == zipf;
    values.insert(values.end(), {starts_at_one ? 1.0 : 0.0, distribution == binomial ? high
                                                            : distribution == zipf   ? low
                                                                                     : 3 * typical + 1});
  } else if (tries_ends) {
    values.insert(values.end(), {distribution == pareto ? high : typical / 100, typical * 10});
  }
  return values;
}

bool can_overflow(const LinkModel& link) {
  return link.bit_rate > 0 && link.queue != no_limit;
}

}  // namespace

Script::Script(const Model& model, const Influence& influence) : model_{model}, influence_{influence} {
  for (const FailureModel& failure : model.failures) {
    failing_.emplace(failure.subject, failure.index);
  }
}

void Script::begin(std::string choices) {
  choices_ = std::move(choices);
  counts_.clear();
}

std::optional<std::string> Script::following() const {
  for (std::size_t length = counts_.size(); length > 0; --length) {
    if (static_cast<unsigned char>(choices_[length - 1]) + 1U < counts_[length - 1]) {
      std::string next = choices_.substr(0, length);
      ++next.back();
      return next;
    }
  }
  return std::nullopt;
}

std::size_t Script::choose_among(std::size_t count) {
  if (count == 1) {
    return 0;
  }
  counts_.push_back(count);
  choices_.resize(std::max(choices_.size(), counts_.size()));
  return static_cast<unsigned char>(choices_[counts_.size() - 1]);
}

bool Script::is_possible(const Decision& decision, int option) const {
  if (decision.weights[option] > 0) {
    return true;
  }
  switch (decision.kind) {
    case Decision::Kind::seize:
      return false;
    case Decision::Kind::loss:
      return option == 1 && (failing_.contains({FailureModel::Subject::link, decision.subject}) ||
                             can_overflow(model_.links[decision.subject]));
    case Decision::Kind::link_up:
      return failing_.contains({FailureModel::Subject::link, decision.subject});
    case Decision::Kind::processor_up:
      return failing_.contains({FailureModel::Subject::processor, decision.subject});
    case Decision::Kind::chance:
    case Decision::Kind::choose:
      break;
  }
  return influence_.draw(decision.node->model.design, decision.subject).is_open;
}

int Script::decide(const Decision& decision) {
  std::vector<int> options;
  for (int option = 0; option < std::ssize(decision.weights); ++option) {
    if (is_possible(decision, option)) {
      options.push_back(option);
    }
  }
  // The likeliest first, so that a fault is shown on the most ordinary call that has it.
  const auto likelihood = [&](int option) {
    return decision.weights[option] + (decision.kind == Decision::Kind::seize ? option : 0);
  };
  std::ranges::stable_sort(options, std::greater{}, likelihood);
  const int option = options[choose_among(options.size())];
  if (log != nullptr) {
    log->add(model_, decision, option);
  }
  return option;
}

double Script::draw(const Node& node, int stream, Distribution distribution, const DrawArguments& arguments,
                    double natural) {
  return draw_among(node, stream, values_to_try(distribution, arguments, influence_.is_steered_by_numbers()),
                    true, natural);
}

double Script::draw_among(const Node& node, int stream, std::span<const double> candidates, bool are_all,
                          double /*natural*/) {
  const std::span<const double> values =
      are_all || influence_.is_steered_by_numbers() ? candidates : candidates.first(1);
  const double value = values[choose_among(values.size())];
  if (log != nullptr && values.size() > 1) {
    log->add(node, stream, value, influence_.draw(node.model.design, stream).type);
  }
  return value;
}

}  // namespace telsim::detail
