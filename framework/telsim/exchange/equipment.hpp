// The concrete part of an exchange: processors, pools of devices, and links.
#pragma once

#include <telsim/exchange/node.hpp>
#include <telsim/stats/quantiles.hpp>
#include <telsim/stats/tally.hpp>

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
                processor.servers == no_limit ? Station::unlimited
                                              : static_cast<std::uint32_t>(processor.servers),
                processor.buffers.size()},
        model{processor},
        design{processor_design},
        buffers{processor.buffers.data()},
        instruction_time{processor.instruction_time},
        is_central{design.kind == ProcessorKind::central},
        dropped(processor.buffers.size()) {}

  bool has_room(std::size_t buffer) const {
    return station.lane_statistics(buffer).waiting.value() < buffers[buffer].capacity && losing_failures == 0;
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
    const bool would_preempt = station.busy() == station.servers();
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

struct Pool {
  std::int64_t free() const { return std::max<std::int64_t>(size - down.value() - busy.value(), 0); }

  std::int64_t size = 0;
  int party = 0;
  IntrusiveList<Job> queue;
  Level busy;
  Level waiting;
  Level down;               ///< Devices out of service. One that is held goes out when it is released.
  std::int64_t failed = 0;  ///< As `down`, but overlapping failures may add up to more than the size.
  std::int64_t failed_for_good = 0;
  std::uint64_t seizures = 0;
  std::uint64_t refusals = 0;
  std::uint64_t grants = 0;
  double total_wait = 0;  ///< In nanoseconds.
};

struct Link {
  struct Direction {
    std::unique_ptr<Station> transmitter;  ///< Null without a bit rate.
    Stream losses;
    std::uint64_t messages = 0;
    std::uint64_t lost = 0;
    std::uint64_t dropped = 0;
    std::uint64_t delivered = 0;
    double total_delay = 0;  ///< In nanoseconds.
  };

  const LinkModel& model;
  std::array<Direction, 2> directions;
  int failures = 0;
  Nanoseconds recovered_at = -1;  ///< What was sent before this is lost.
  Level down;
};

struct Measure {
  void record(double value) {
    tally.record(value);
    quantiles.record(value);
  }

  Tally tally;
  Quantiles quantiles;
};

}  // namespace telsim::detail
