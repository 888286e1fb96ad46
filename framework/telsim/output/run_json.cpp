#include <telsim/output/run_report.hpp>

#include <algorithm>
#include <set>

#include <telsim/model/model.hpp>
#include <telsim/output/profile_report.hpp>

namespace telsim::detail {
namespace {

void write_incidents(const std::vector<Incident>& incidents, JsonWriter& json) {
  json.begin_array();
  for (const Incident& incident : incidents) {
    json.begin_object().key("count").whole(incident.count).key("block").text(incident.block);
    json.key("state").text(incident.state).key("signal").text(incident.signal);
    if (!incident.detail.empty()) {
      json.key("detail").text(incident.detail);
    }
    json.key("place").text(incident.place).key("first_call").whole(incident.first_call);
    json.key("first_time").number(incident.first_time).end();
  }
  json.end();
}

void write_parameters(const Model& model, JsonWriter& json) {
  const std::vector<Parameter>& parameters = model.designs.front().parameters;
  const ParameterValues& values = model.nodes.front().parameters;
  json.begin_object();
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const auto write = [&](double value) {
      if (parameters[i].type.is_boolean()) {
        json.boolean(value != 0);
      } else if (parameters[i].type.enumeration() != nullptr) {
        json.text(format_value(value, parameters[i].type));
      } else {
        json.number(value / report_scale(parameters[i].type));
      }
    };
    json.key(parameters[i].name);
    if (const Enumeration* key = parameters[i].key.enumeration()) {
      json.begin_object();
      for (std::size_t k = 0; k < key->values.size(); ++k) {
        json.key(key->values[k]);
        write(values.tables[i][k]);
      }
      json.end();
    } else if (!parameters[i].data.empty()) {
      json.begin_object().key("count").whole(parameters[i].data.size()).end();
    } else if (parameters[i].is_table) {
      json.begin_array();
      std::ranges::for_each(values.tables[i], write);
      json.end();
    } else {
      write(values.numbers[i]);
    }
  }
  json.end();
}

void write_worst(const Summary& summary, const Judgement& judgement, const WorstWindow& worst,
                 JsonWriter& json) {
  const auto seconds = [&](Nanoseconds time) {
    return static_cast<double>(summary.warmup() + time) / nanoseconds_per_second;
  };
  json.begin_object().key("from").number(seconds(worst.from)).key("to").number(seconds(worst.to));
  json.key("windows")
      .whole(worst.windows)
      .key("missed")
      .whole(worst.missed)
      .key("unobserved")
      .whole(worst.unobserved);
  json.key("values").begin_object();
  for (std::size_t i = 0; i < judgement.metrics.size(); ++i) {
    json.key(summary.spec().model().metrics[judgement.metrics[i]].name).begin_object();
    json.key("mean").number(worst.estimates[i].mean).key("ci95").number(worst.estimates[i].ci95).end();
  }
  json.end().end();
}

void write_metric(const Summary& summary, std::size_t metric, JsonWriter& json) {
  const Estimate estimate = summary.metric(metric);
  json.begin_object().key("mean").number(estimate.mean).key("ci95").number(estimate.ci95);
  if (summary.values()) {
    json.key("values").begin_array();
    for (const std::vector<double>& replication : *summary.values()) {
      json.number(replication[metric]);
    }
    json.end();
  }
  json.end();
}

}  // namespace

void write_members(const Summary& summary, JsonWriter& json, const std::vector<std::string>* only) {
  const Model& model = summary.spec().model();
  json.key("name")
      .text(model.name)
      .key("seed")
      .whole(model.run.seed)
      .key("replications")
      .whole(summary.replications());
  json.key("warmup").number(static_cast<double>(summary.warmup()) / nanoseconds_per_second);
  json.key("duration").number(summary.duration()).key("params");
  write_parameters(model, json);

  const Assessment assessment = summary.assess();
  json.key("met").boolean(summary.meets_requirements()).key("verdict").text(name_of(assessment.verdict));
  json.key("requirements").begin_array();
  for (const Judgement& judgement : assessment.judgements) {
    json.begin_object().key("requirement").text(judgement.requirement).key("met").boolean(judgement.is_met);
    json.key("clear").boolean(judgement.is_clear);
    if (judgement.worst) {
      write_worst(summary, judgement, *judgement.worst, json.key("worst"));
    }
    json.end();
  }
  json.end().key("metrics").begin_object();
  const auto chosen =
      only != nullptr ? std::set<std::string_view>{only->begin(), only->end()} : std::set<std::string_view>{};
  for (std::size_t i = 0; i < model.metrics.size(); ++i) {
    if (only == nullptr || chosen.contains(model.metrics[i].name)) {
      write_metric(summary, i, json.key(model.metrics[i].name));
    }
  }
  json.end().key("stalls");
  write_incidents(summary.stalls(), json);
  write_incidents(summary.unhandled(), json.key("unhandled"));
  write_json(cp_profile(summary), json.key("cp_profile"));
  json.key("growing").begin_array();
  for (const GrowingQueue& queue : summary.growing_queues()) {
    json.begin_object().key("queue").text(queue.name).key("rate").number(queue.rate);
    json.key("length").number(queue.length).key("replications").whole(queue.replications).end();
  }
  json.end().key("warnings").begin_array();
  for (const std::string& warning : summary.warnings()) {
    json.text(warning);
  }
  json.end();
}

}  // namespace telsim::detail
