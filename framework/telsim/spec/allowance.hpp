// Aliases, block types and nodes multiply what is written, so each product has a bound of its own.
#pragma once

#include <telsim/spec/diagnostics.hpp>
#include <telsim/spec/limits.hpp>

namespace telsim::detail {

/// How many of something a whole spec may have.
class Allowance {
 public:
  /// `what` completes "this spec has more than 1000 ", and ends with the remedy.
  Allowance(Diagnostics& diagnostics, std::size_t most, const char* what)
      : diagnostics_{diagnostics}, max_{most}, what_{what} {}

  /// Call it before making them. Past the bound, reading ends with an InputError.
  void spend(std::size_t count, Place place);

 private:
  Diagnostics& diagnostics_;
  std::size_t max_;
  const char* what_;
  std::size_t spent_ = 0;
};

struct Allowances {
  Diagnostics& diagnostics;
  Allowance bytes{diagnostics, limits::spec_bytes, "bytes in all its files; use nodes for what repeats"};
  Allowance values{
      diagnostics, limits::values,
      "values, with its aliases, block types and nodes that have a `set` written out; use arrays "
      "of nodes, and their `params`, for what repeats"};
  Allowance actions{diagnostics, limits::actions,
                    "actions, with its aliases and block types written out; use nodes for what repeats"};
  Allowance operations{diagnostics, limits::all_operations,
                       "parts in all its expressions; make a parameter of what repeats"};
  Allowance table_cells{diagnostics, limits::table_cells,
                        "pairs of state and signal in its blocks; split the largest blocks"};
  Allowance nodes{diagnostics, limits::nodes, "nodes; make the network smaller"};
  Allowance links{diagnostics, limits::links, "links; make the network smaller"};
  Allowance parts{
      diagnostics, limits::parts,
      "blocks, processors, pools, sources and failures in all its nodes; make the network smaller"};
  Allowance gauges{diagnostics, limits::gauges,
                   "buffers and measures in all its nodes; have fewer in each, or fewer nodes"};
  Allowance node_values{
      diagnostics, limits::node_values,
      "parameters, variables, transitions, servers, times and the like in all its nodes; have fewer "
      "in each, or fewer nodes"};
  Allowance population{diagnostics, limits::population,
                       "members in all its finite populations; give so large a one as a `rate`"};
  Allowance individuals{diagnostics, limits::individuals,
                        "individuals in all its shared blocks; lower a `count`"};
  Allowance pool_elements{diagnostics, limits::pool_elements,
                          "elements in all its arrays of pools; lower a `count`"};
  Allowance named_values{diagnostics, limits::named_values,
                         "named values in all its enums; use numbers for so many"};
};

}  // namespace telsim::detail
