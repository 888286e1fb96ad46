// Finding what each failure names.
#include <telsim/spec/network_builder.hpp>

#include <set>

#include <telsim/spec/values.hpp>

namespace telsim::detail {
namespace {

using Equipment = FailureModel::Subject;

/// `L[3].RP[0]` is also `L.RP[0]`, `L[3].RP` and `L.RP`.
void add_shorter_names(const std::string& name, std::size_t from, std::set<std::string>& names) {
  names.insert(name);
  const std::size_t open = name.find('[', from);
  const std::size_t close = name.find(']', open);
  if (close != std::string::npos && names.size() < 4) {
    add_shorter_names(name.substr(0, open) + name.substr(close + 1), open, names);
    add_shorter_names(name, close, names);
  }
}

class FailureBuilder {
 public:
  explicit FailureBuilder(ModelContext& context) : model_{context.model}, diagnostics_{context.diagnostics} {
    index(model_.processors, Equipment::processor);
    index(model_.links, Equipment::link);
    index(model_.pools, Equipment::pool);
  }

  void add(int node, int index, const DesignContext& design) {
    const FailureDesign& declared = design.design.failures[index];
    const NodeModel& owner = model_.nodes[node];
    const int own_pool = design.pools.find(declared.subject);
    const std::string name =
        own_pool != none ? model_.pools[owner.pools[own_pool]].name : owner.prefix + declared.subject;
    const int found = declared.subject.empty()
                          ? none
                          : names_.require(*make_scalar(name, declared.subject_place), diagnostics_);
    if (found == none) {
      return;
    }
    const FixedValues values{owner, diagnostics_};
    values.check_period(design.design, declared.up_time);
    FailureModel failure{.node = node, .design = index};
    for (const Expr& time : declared.times) {
      failure.times.push_back(values.time(time));
    }
    Allowances& allowances = design.shared.allowances;
    allowances.parts.spend(subjects_[found].size(), declared.place);
    allowances.node_values.spend(subjects_[found].size() * failure.times.size(), declared.place);
    for (const auto& [kind, subject] : subjects_[found]) {
      const bool is_pool = kind == Equipment::pool;
      if ((declared.devices && !is_pool) || (declared.loses_jobs && kind != Equipment::processor)) {
        diagnostics_.error(
            declared.subject_place,
            "`devices` is for a pool, and `lose` for a processor; remove the one that does not fit");
      }
      failure.subject = kind;
      failure.index = subject;
      // All of a pool whose size changes is more than it can ever have.
      const bool may_grow =
          is_pool && (model_.pools[subject].is_resized || model_.pools[subject].has_native_users);
      const auto size = may_grow ? max_pool_size : is_pool ? model_.pools[subject].size : 0;
      failure.devices = is_pool ? values.whole(declared.devices, 0, static_cast<double>(size), size) : 0;
      model_.failures.push_back(failure);
    }
  }

 private:
  template <class Items>
  void index(const Items& items, Equipment kind) {
    for (int i = 0; i < std::ssize(items); ++i) {
      std::set<std::string> names;
      add_shorter_names(items[i].name, 0, names);
      for (const std::string& name : names) {
        const int known = names_.add(name);
        subjects_.resize(names_.size());
        subjects_[known].emplace_back(kind, i);
      }
    }
  }

  Model& model_;
  Diagnostics& diagnostics_;
  Symbols names_{"processor, link or pool"};
  std::vector<std::vector<std::pair<Equipment, int>>> subjects_;
};

}  // namespace

void build_failures(std::deque<DesignContext>& designs) {
  ModelContext& context = designs.front().shared;
  std::optional<FailureBuilder> builder;
  for (int node = 0; node < std::ssize(context.model.nodes); ++node) {
    const DesignContext& design = designs[context.model.nodes[node].design];
    for (int failure = 0; failure < std::ssize(design.design.failures); ++failure) {
      (builder ? *builder : builder.emplace(context)).add(node, failure, design);
    }
  }
}

}  // namespace telsim::detail
