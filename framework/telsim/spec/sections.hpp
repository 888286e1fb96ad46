// The readers of a design's sections, in the order in which they run.
#pragma once

#include <telsim/spec/context.hpp>

namespace telsim::detail {

// declarations.cpp
/// Gives an index to every name that others can refer to, before anything is read.
void declare_names(DesignContext& context);
/// Signals, call variables and outcomes, which all the designs of a network share.
void read_shared_declarations(DesignContext& context);
void read_measures(DesignContext& context);
/// Once every design has been read, and so every signal is known.
void resolve_measures(DesignContext& context);

// equipment_reader.cpp
/// Processors, pools, ports, links and failures.
void read_equipment(DesignContext& context);

// block_reader.cpp
void read_blocks(DesignContext& context);

// traffic_reader.cpp
void read_traffic(DesignContext& context);

// spelling.cpp
/// Objects to a signal that no block names, where that is clearly a slip for one that a block does.
void check_signal_spelling(ModelContext& context);

// requirements.cpp
void read_run_settings(DesignContext& context);
void read_requirements(DesignContext& context);

}  // namespace telsim::detail
