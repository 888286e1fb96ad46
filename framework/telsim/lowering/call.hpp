// Making the Term for a call of one of Step's functions, from that function's own signature.
#pragma once

#include <telsim/exchange/step.hpp>
#include <telsim/lowering/term.hpp>

namespace telsim::detail {

/// How a parameter of this type gets its argument from a Term. A function has its names first, and then at
/// most one parameter for its operands, so that no order of evaluation is left open.
template <class Parameter>
struct Argument;

template <Subject kind>
struct Argument<Id<kind>> {
  static constexpr Subject subject = kind;
  static int from(const Term& term, Step& /*step*/, std::size_t position) {
    return term.names[position].index;
  }
};

template <>
struct Argument<Distribution> {
  static constexpr Subject subject = Subject::distribution;
  static Distribution from(const Term& term, Step& /*step*/, std::size_t position) {
    return static_cast<Distribution>(term.names[position].index);
  }
};

template <>
struct Argument<double> {
  static constexpr Subject subject = Subject::nothing;
  static double from(const Term& term, Step& step, std::size_t /*position*/) {
    return term.operands.front()(step);
  }
};

template <>
struct Argument<const DrawArguments&> {
  static constexpr Subject subject = Subject::nothing;
  static DrawArguments from(const Term& term, Step& step, std::size_t /*position*/) {
    DrawArguments values{};
    std::ranges::transform(term.operands, values.begin(), [&](const Term& operand) { return operand(step); });
    return values;
  }
};

template <>
struct Argument<Weights> {
  static constexpr Subject subject = Subject::nothing;
  struct List {
    operator Weights() const { return Weights(values.data(), count); }
    std::array<double, max_branches> values;
    std::size_t count;
  };
  static List from(const Term& term, Step& step, std::size_t /*position*/) {
    List list;
    list.count = term.operands.size();
    std::ranges::transform(term.operands, list.values.begin(),
                           [&](const Term& operand) { return operand(step); });
    return list;
  }
};

template <auto function, class Result, class... Parameters>
struct StepCall {
  static double run(const Term& term, Step& step) {
    const auto invoke = [&]<std::size_t... positions>(std::index_sequence<positions...>) {
      return (step.*function)(Argument<Parameters>::from(term, step, positions)...);
    };
    if constexpr (std::is_void_v<Result>) {
      invoke(std::index_sequence_for<Parameters...>{});
      return 0;
    } else {
      return invoke(std::index_sequence_for<Parameters...>{});
    }
  }

  Term operator()(std::string_view name, std::initializer_list<int> indexes,
                  const std::vector<Term>& operands) const {
    constexpr std::array<Subject, sizeof...(Parameters) + 3> subjects{Argument<Parameters>::subject...};
    assert(indexes.size() + (operands.empty() ? 0 : 1) == sizeof...(Parameters));
    Term term{.run = run,
              .operands = operands,
              .function = name,
              .type = std::is_same_v<Result, bool> ? boolean_type : number_type,
              .takes_list = (... || (std::is_same_v<Parameters, Weights> ||
                                     std::is_same_v<Parameters, const DrawArguments&>)),
              .returns_bool = std::is_same_v<Result, bool>,
              .may_fail = !std::is_nothrow_invocable_v<decltype(function), Step&, Parameters...>};
    for (std::size_t i = 0; i < indexes.size(); ++i) {
      term.names.at(i) = {subjects.at(i), indexes.begin()[i]};
    }
    term.may_fail = term.may_fail || std::ranges::any_of(term.operands, &Term::may_fail);
    return term;
  }
};

template <auto function, class Result, class... Parameters>
StepCall<function, Result, Parameters...> step_call_for(Result (Step::*)(Parameters...));
template <auto function, class Result, class... Parameters>
StepCall<function, Result, Parameters...> step_call_for(Result (Step::*)(Parameters...) const);

template <auto function>
Term call(std::string_view name, std::initializer_list<int> indexes, const std::vector<Term>& operands = {}) {
  return decltype(step_call_for<function>(function)){}(name, indexes, operands);
}

}  // namespace telsim::detail

/// TELSIM_CALL(release, {pool}). It is a macro only to give the generator the function's name.
#define TELSIM_CALL(function, ...) call<&Step::function>(#function, __VA_ARGS__)
