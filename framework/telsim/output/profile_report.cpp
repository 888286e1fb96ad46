#include <telsim/output/profile_report.hpp>

#include <fmt/format.h>

#include <telsim/output/figures.hpp>

namespace telsim::detail {
namespace {

constexpr std::size_t max_profile_rows = 20;

std::string time_or_dash(double seconds) {
  return std::isnan(seconds) ? "-" : format_seconds(seconds, 4);
}

void write_parts(const std::vector<CpProfile::Part>& parts, std::vector<std::string> headings,
                 std::ostream& out, const Palette& palette) {
  TextTable table{std::move(headings)};
  for (std::size_t i = 0; i < std::min(parts.size(), max_profile_rows); ++i) {
    const CpProfile::Part& part = parts[i];
    table.add({part.label(), format_share(part.share), time_or_dash(part.per_call), format_number(part.count),
               time_or_dash(part.each)});
  }
  table.write(out, palette);
  if (parts.size() > max_profile_rows) {
    out << fmt::format("  and {} more; --json has all\n", parts.size() - max_profile_rows);
  }
}

void write_parts(const std::vector<CpProfile::Part>& parts, const char* kind, JsonWriter& json) {
  json.begin_array();
  for (const CpProfile::Part& part : parts) {
    json.begin_object().key(kind).text(part.name);
    if (!part.signal.empty()) {
      json.key("signal").text(part.signal);
    }
    json.key("share").number(part.share).key("per_call").number(part.per_call);
    json.key("count").number(part.count).key("each").number(part.each).end();
  }
  json.end();
}

}  // namespace

std::string describe(const CpProfile& profile) {
  if (profile.processors.empty()) {
    return "No central processor did any work.";
  }
  if (std::isnan(profile.ceiling)) {
    return "No call that ended took CP time, so there is no ceiling.";
  }
  const auto& full = *std::ranges::find(profile.processors, profile.ceiling, &CpProfile::Processor::ceiling);
  return fmt::format(
      "A call takes {} of CP time. With this mix of outcomes, {} is full at {} calls/s ({} an hour).{}",
      time_or_dash(profile.per_call), full.name, format_number(profile.ceiling),
      format_number(profile.ceiling * 3600),
      profile.is_steady ? "" : " This is rough, since calls did not end as fast as they started.");
}

void write_text(const CpProfile& profile, std::ostream& out, const Palette& palette) {
  out << '\n' << palette.strong("CP profile") << "\n  " << describe(profile) << '\n';
  TextTable table{{"CP", "load", "of which periodic", "per call", "ceiling, calls/s"}};
  for (std::size_t i = 0; i < std::min(profile.processors.size(), max_profile_rows); ++i) {
    const CpProfile::Processor& cp = profile.processors[i];
    table.add({cp.name, format_share(cp.load), cp.periodic_load > 0 ? format_share(cp.periodic_load) : "",
               time_or_dash(cp.per_call), format_number(cp.ceiling)});
  }
  table.write(out, palette);
  write_parts(profile.by_block, {"By block", "share", "per call", "jobs", "per job"}, out, palette);
  write_parts(profile.by_signal, {"By signal", "share", "per call", "jobs", "per job"}, out, palette);
  write_parts(profile.by_outcome, {"By outcome", "share", "per call", "calls", "per such call"}, out,
              palette);
}

void write_json(const CpProfile& profile, JsonWriter& json) {
  json.begin_object().key("per_call").number(profile.per_call).key("ceiling").number(profile.ceiling);
  json.key("steady").boolean(profile.is_steady).key("processors").begin_array();
  for (const CpProfile::Processor& cp : profile.processors) {
    json.begin_object().key("processor").text(cp.name).key("load").number(cp.load);
    json.key("periodic_load").number(cp.periodic_load).key("per_call").number(cp.per_call);
    json.key("ceiling").number(cp.ceiling).end();
  }
  write_parts(profile.by_block, "block", json.end().key("by_block"));
  write_parts(profile.by_signal, "block", json.key("by_signal"));
  write_parts(profile.by_outcome, "outcome", json.key("by_outcome"));
  json.end();
}

}  // namespace telsim::detail
