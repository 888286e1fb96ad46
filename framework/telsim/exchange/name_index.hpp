#pragma once

#include <unordered_map>

#include <telsim/exchange/runtime.hpp>
#include <telsim/exchange/transition.hpp>

namespace telsim::detail {

class Step;

/// Sets up the demand of a seizure that C++ code asks for.
void ask_for(Step& step, std::string_view pool, const SeizeOptions& options);

/// Finds things by name for C++ code. An unknown name throws UsageError with the nearest right one.
class NameIndex {
 public:
  class Table {
   public:
    template <class Items>
    Table(const char* kind, const Items& items) : kind_{kind} {
      for (const auto& item : items) {
        if constexpr (requires { item.name; }) {
          add(item.name);
        } else {
          add(item);
        }
      }
    }
    int operator[](std::string_view name) const;
    int find(std::string_view name) const;

   private:
    void add(std::string_view name) { indexes_.emplace(name, size_++); }

    const char* kind_;
    int size_ = 0;
    std::unordered_map<std::string_view, int> indexes_;
  };

  struct Local {
    Table parameters;
    Table blocks;
    Table ports;
    Table processors;
    Table pools;
    Table measures;
  };

  static const NameIndex& of(Runtime& runtime);
  explicit NameIndex(const Model& model);
  const Local& in(const Node& node) const { return locals_[node.model.design]; }

  Table signals;
  Table outcomes;
  Table call_variables;

 private:
  std::vector<Local> locals_;
};

}  // namespace telsim::detail
