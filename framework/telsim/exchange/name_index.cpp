#include <telsim/exchange/name_index.hpp>

#include <algorithm>

#include <fmt/format.h>

#include <telsim/io/nearest.hpp>

namespace telsim::detail {

int NameIndex::Table::find(std::string_view name) const {
  const auto found = indexes_.find(name);
  return found != indexes_.end() ? found->second : none;
}

int NameIndex::Table::operator[](std::string_view name) const {
  const int index = find(name);
  if (index == none) {
    std::vector<std::string> known;
    known.reserve(indexes_.size());
    for (const auto& entry : indexes_) {
      known.emplace_back(entry.first);
    }
    std::ranges::sort(known);
    throw UsageError{fmt::format("C++ code names '{}', which is not among the spec's `{}`; {}", name, kind_,
                                 suggest(name, known))};
  }
  return index;
}

NameIndex::NameIndex(const Model& model)
    : signals{"signals", model.signals},
      outcomes{"outcomes", model.outcomes},
      call_variables{"call", model.call_variables} {
  for (const Design& design : model.designs) {
    locals_.push_back({{"params", design.parameters},
                       {"blocks", design.blocks},
                       {"ports", design.ports},
                       {"processors", design.processors},
                       {"pools", design.pools},
                       {"measures", design.measures}});
  }
}

const NameIndex& NameIndex::of(Runtime& runtime) {
  if (!runtime.names) {
    runtime.names = std::make_unique<NameIndex>(runtime.model);
  }
  return *runtime.names;
}

}  // namespace telsim::detail
