// The readers of a design's sections, in the order in which they run.
#pragma once

#include <telsim/spec/context.hpp>

namespace telsim::detail {

// declarations.cpp
/// Gives an index to every name that others can refer to, before anything is read.
void declare_names(DesignContext& context);
void read_enums(DesignContext& context);
/// Signals, call variables and outcomes, which all the designs of a network share.
void read_shared_declarations(DesignContext& context);

// measure_reader.cpp

void read_measures(DesignContext& context);
void check_recordable(Type type, Place place, Diagnostics& diagnostics);
/// Once every design has been read, and so every signal is known.
void resolve_measures(DesignContext& context);

// equipment_reader.cpp
/// Processors, pools, ports, links and failures.
void read_equipment(DesignContext& context);

// block_reader.cpp
/// Makes blocks from their types, and reads their `count`, which any expression may use.
void outline_blocks(DesignContext& context);
void read_blocks(DesignContext& context);

// traffic_reader.cpp
void read_traffic(DesignContext& context);

// spelling.cpp
/// Objects to a signal that no block names, where that is clearly a slip for one that a block does.
void check_signal_spelling(ModelContext& context);

// derived_measures.cpp

/// Reads `run.by`, and adds the measures of pools' waits, of arrays of nodes, and of classes of calls.
void derive_measures(DesignContext& context);

// run_settings.cpp and requirements.cpp

class MetricFinder;
void read_run_settings(DesignContext& context, MetricFinder& metrics);
void read_requirements(DesignContext& context, MetricFinder& metrics);

}  // namespace telsim::detail
