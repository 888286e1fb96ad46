#pragma once

#include <telsim/exchange/node.hpp>

namespace telsim::detail {

/// What becomes of a job that comes to a processor.
enum class Admission : std::uint8_t {
  enters,
  asks_again,  ///< At this instant, once the job that ends now has ended and the server's next is known.
  is_dropped,
};

struct Processor {
  Processor(Simulation& simulation, const ProcessorModel& processor, const ProcessorDesign& processor_design)
      : station{simulation, processor.name,
                processor.servers == no_limit || processor_design.shares_servers
                    ? Station::unlimited
                    : static_cast<std::uint32_t>(processor.servers),
                processor.buffers.size()},
        model{processor},
        design{processor_design},
        buffers{processor.buffers.data()},
        instruction_time{processor.instruction_time},
        is_central{design.kind == ProcessorKind::central},
        dropped(processor.buffers.size()) {
    if (design.shares_servers) {
      station.share_servers(static_cast<std::uint32_t>(processor.servers));
    }
  }

  /// Whether a job can start while another, of its level or a higher one, is running.
  bool runs_jobs_together() const { return model.servers != 1 || model.is_resized || design.shares_servers; }

  /// The nanoseconds in `instructions`.
  double time_for(double instructions) const {
    if (instructions != 0 && !design.instruction_time) [[unlikely]] {
      throw UsageError{"C++ code gives a cost in instructions, so " + model.name +
                       " needs `instruction_time`; add that, or give a time"};
    }
    return instructions * instruction_time;
  }

  /// With the station, this is the order of service: a higher level first, and then an earlier buffer.
  void assign_buffer(Job& job, int buffer) const {
    job.lane = static_cast<decltype(job.lane)>(buffer);
    job.level = buffers[buffer].level;
  }
  /// Whether a job in `buffer` may be served before an older one in `other`.
  bool may_precede(int buffer, int other) const {
    return buffer < other || buffers[buffer].level > buffers[other].level;
  }

  bool has_room(std::size_t buffer) const {
    return station.lane_statistics(buffer).waiting.value() < buffers[buffer].capacity &&
           losing_failures == 0 &&
           (!station.shares_servers() ||
            station.queue_length(buffer) < static_cast<double>(buffers[buffer].capacity));
  }

  /// A job that would not have to wait needs no place in the buffer. `is_ready` is false if it must wait for
  /// something other than a server.
  Admission admit(const Job& job, bool is_ready) const {
    if (has_room(job.lane)) {
      return Admission::enters;
    }
    if (!is_ready || !station.would_start(job.level, job.lane)) {
      return Admission::is_dropped;
    }
    const bool would_preempt = !station.shares_servers() && station.busy() >= station.servers();
    return would_preempt && station.is_about_to_complete() ? Admission::asks_again : Admission::enters;
  }

  Station station;
  const ProcessorModel& model;
  const ProcessorDesign& design;
  const BufferModel* buffers;
  double instruction_time;
  bool is_central;
  int losing_failures = 0;
  int failures = 0;
  int party = 0;
  Level down;
  std::vector<std::uint64_t> dropped;
};

}  // namespace telsim::detail
