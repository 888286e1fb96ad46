#include "models.hpp"

using namespace study_test;

TEST_CASE("Every command prints the same bytes on any number of threads") {
  const Desk telsim{erlang_spec};
  const std::string command =
      GENERATE(as<std::string>{}, "run --json --warmup auto --precision trunks.busy.mean=3%",
               "run --every 5s", "sweep --vary rate=10/s,25/s --vary size=20,30",
               "compare --vary size=20,21 --json", "capacity --vary size --duration 5s --json");
  const support::Outcome one = telsim(command + " --jobs 1");
  CHECK(one.out.size() > 100);
  const support::Outcome three = telsim(command + " --jobs 3");
  CHECK(three.out == one.out);
  CHECK(three.err == one.err);
}

TEST_CASE("Precision adds replications, and changes none") {
  const Desk telsim{queue_spec};
  const std::string json = telsim("run --json --precision CP.wait.mean=7%").out;
  const int count = static_cast<int>(json_at(json, {"replications"}));
  CHECK(count > 10);
  CHECK(json_at(json, {"CP.wait.mean", "ci95"}) <= 0.07 * json_at(json, {"CP.wait.mean", "mean"}));
  CHECK(telsim("run --json --replications " + std::to_string(count)).out == json);
  CHECK_THAT(telsim("run --precision CP.wait.mean=0.1% --set run.max_replications=5").err,
             Contains("not the ±0.1%"));
  CHECK_THAT(telsim("run --precision CP.dropped=1% --duration 10ms").err, Contains("always 0"));
}

TEST_CASE("The automatic warm-up lasts until the trunks have filled") {
  // 1000 erlang fill as 1 - exp(-t / 1s), and are within the noise of four pilots, 16, after ln(1000 / 16)
  // = 4.1 s.
  const Desk telsim{erlang_spec};
  const std::string json =
      telsim("run --json --warmup auto --set rate=1000/s --set size=2000 --duration 16s --replications 1")
          .out;
  CHECK(json_at(json, {"warmup"}) > 2.5);
  CHECK(json_at(json, {"trunks.busy.mean", "mean"}) == Approx(1000).margin(4 * std::sqrt(2 * 1000 / 16.0)));
  CHECK_THAT(telsim("run --warmup auto --duration 1s --set rate=500/s --set size=2000").err,
             Contains("not settled"));
}

TEST_CASE("The windows of a time series add up to the run") {
  const Desk telsim{queue_spec};
  const Csv csv{telsim("run --every 300ms --metric calls.started --metric CP.util*").out};
  CHECK(csv.heading == std::vector<std::string>{"time", "calls.started", "calls.started.ci95",
                                                "CP.utilization", "CP.utilization.ci95"});
  REQUIRE(csv.rows.size() == 4);
  double started = 0;
  double busy = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    CHECK(csv.number(i, "time") == Approx(std::min(0.4 + 0.3 * i, 1.1)));
    started += csv.number(i, "calls.started");
    busy += csv.number(i, "CP.utilization") * (i < 3 ? 0.3 : 0.1);
  }
  const std::string json = telsim("run --json --every 300ms --metric calls.started").out;
  CHECK(started == Approx(json_at(json, {"calls.started", "mean"})));
  CHECK(busy == Approx(json_at(json, {"CP.utilization", "mean"})));
  CHECK_THAT(json, Contains("\"mean\": [" + csv.cell(0, "calls.started") + ", "));
}

TEST_CASE("A time series without a duration ends with the last call") {
  const Desk telsim{
      "traffic: {t: {at: [1s, 2500ms, 2600ms], send: S}}\nblocks: {B: {states: {s: {S: {do: [{outcome: "
      "x}]}}}}}"};
  CHECK(telsim("run --every 1s --metric outcome.x.count --metric outcome.x.share").out ==
        "time,outcome.x.count,outcome.x.count.ci95,outcome.x.share,outcome.x.share.ci95\n1,1,,1,\n2,0,,,\n3,"
        "2,,1,\n");
}

TEST_CASE("Overloaded processors, pools and links get a warning, and stable ones do not") {
  const Desk queue{queue_spec};
  CHECK(queue("run --set rate=950/s --duration 3s").err.empty());
  CHECK_THAT(queue("run --set rate=1300/s").err, Contains("CP keeps growing"));
  CHECK(Desk{erlang_spec}("run --set rate=60/s").err.empty());

  const Desk network{R"(
params: {talk: 1ms, size: 1}
pools: {line: 1}
links: {bus: {bit_rate: 8000/s, size: size}}
processors: {RP: {kind: regional, delay: 1ms, bus: bus}}
traffic: {calls: {rate: 100/s, send: CALL}}
blocks:
  B:
    timers: {clear: talk}
    states:
      s:
        CALL: {do: [{rp: JOB, to: RP}, {seize: line, wait: HELD}]}
        HELD: {do: [{start: clear}]}
        clear: {do: [{release: line}, {outcome: done}]}
run: {duration: 10s}
)"};
  CHECK(network("run").err.empty());
  CHECK_THAT(network("run --set talk=15ms").err, Contains("line keeps growing"));
  CHECK_THAT(network("run --set size=15").err, Contains("bus.forward keeps growing"));
}

TEST_CASE("The CP profile follows from the instruction counts") {
  // Each second: 10 calls of 2 ms in A and 1 ms in B, and 100 ms of periodic work. So 0.9 / 3 ms = 300 calls
  // fit.
  const Desk telsim{R"(
processors: {CP: {kind: central, instruction_time: 1ms}}
traffic: {calls: {every: 100ms, send: FIRST}}
blocks:
  A: {states: {s: {FIRST: {cp: 2, do: [{send: SECOND}]}}}}
  B: {states: {s: {SECOND: {cp: 1, do: [{outcome: done}]}}}}
  AUDIT: {scope: shared, periodic: {scan: 100ms}, states: {s: {scan: {cp: 10}}}}
run: {warmup: 1050ms, duration: 10s, replications: 2}
)"};
  const std::string json = telsim("run --json").out;
  CHECK(json_at(json, {"cp_profile", "per_call"}) == Approx(0.003));
  CHECK(json_at(json, {"cp_profile", "ceiling"}) == Approx(300));
  CHECK(json_at(json, {"by_block", "share"}) == Approx(10.0 / 13));
  CHECK(json_at(json, {"by_outcome", "each"}) == Approx(0.003));
  CHECK_THAT(telsim("run --profile").out,
             Contains("A call takes 3ms") && Contains("full at 300 calls/s") && Contains("A FIRST"));
}

TEST_CASE("A sweep has a row for each point of the grid, equal to that point's run") {
  const Desk telsim{queue_spec};
  const support::Outcome sweep =
      telsim("sweep --vary rate=6000/min..300/s:100/s --vary blocks.B.processor=CP,HW");
  CHECK(sweep.status == 0);
  const Csv csv{sweep.out};
  REQUIRE(csv.rows.size() == 6);
  CHECK(csv.heading[2] == "calls.started");
  for (std::size_t i = 0; i < 6; ++i) {
    CHECK(csv.number(i, "rate") == std::vector{100, 200, 300}.at(i / 2));
    CHECK(csv.cell(i, "blocks.B.processor") == (i % 2 == 0 ? "CP" : "HW"));
    CHECK(csv.cell(i, "calls.started") == csv.cell(i / 2 * 2, "calls.started"));
  }
  const std::string json = telsim("run --json --set rate=200/s").out;
  CHECK(csv.number(2, "CP.wait.mean") == json_at(json, {"CP.wait.mean", "mean"}));
  CHECK(csv.number(2, "CP.wait.mean.ci95") == json_at(json, {"CP.wait.mean", "ci95"}));
  CHECK(csv.cell(3, "CP.wait.mean").empty());
  CHECK(json_at(telsim("sweep --json --vary rate=200/s").out, {"points", "CP.wait.mean", "mean"}) ==
        csv.number(2, "CP.wait.mean"));
}

TEST_CASE("Ranges include their end") {
  const auto [range, values] = GENERATE(table<std::string, std::string>({
      {"work=1..3", "1 2 3 "},
      {"work=1..9:x3,20", "1 3 9 20 "},
      {"work=0.1..0.3:0.1", "0.1 0.2 0.3 "},
      {"work=max(1,2),2*3", "2 6 "},
      {"rate=0..10/s", "0 1 2 3 4 5 6 7 8 9 10 "},
      {"run.warmup=1ms..2ms:500us", "0.001 0.0015 0.002 "},
  }));
  std::string first_cells;
  for (const auto& row :
       Csv{Desk{queue_spec}("sweep --duration 1ms --replications 1 --vary " + range).out}.rows) {
    first_cells += row[0] + " ";
  }
  CHECK(first_cells == values);
}

TEST_CASE("A point that fails spoils no other") {
  const Desk telsim{queue_spec};
  const std::string sweep = "sweep --set run.max_calls=100 --metric CP.utilization --vary rate=";
  const support::Outcome mixed = telsim(sweep + "5000/s,3s,200/s");
  CHECK(mixed.status == 1);
  CHECK_THAT(mixed.err,
             Contains("rate=5000/s failed") && Contains("max_calls") && Contains("rate=3s failed"));
  const Csv csv{mixed.out};
  CHECK(csv.cell(0, "CP.utilization").empty());
  CHECK(csv.rows.at(2) == Csv{telsim(sweep + "200/s").out}.rows.at(0));
}

TEST_CASE("Pairing makes a small difference clear") {
  // Jobs that are 1% longer add 0.005 to a load of 0.5, whose own interval is several times that.
  const Desk telsim{queue_spec};
  const std::string json = telsim("compare --json --vary work=1000,1010").out;
  const double half = json_at(json, {"differences", "CP.utilization", "ci95"});
  CHECK(json_at(json, {"differences", "CP.utilization", "mean"}) == Approx(0.005).margin(2 * half));
  CHECK(half < json_at(json, {"a", "CP.utilization", "ci95"}) / 10);

  const std::string other =
      telsim.folder.write("other.yaml", queue_spec.substr(0, queue_spec.rfind('}')) + ", seed: 9}");
  CHECK_THAT(telsim("compare " + other).out, Contains("0 of ") && Contains("the same"));
}

TEST_CASE("A store gives its runs back, repairs itself, and refuses other settings") {
  namespace fs = std::filesystem;
  const Desk telsim{queue_spec};
  const std::string out = " --out " + telsim.folder.path("runs");
  const std::string sweep = "sweep --vary rate=100/s,200/s";
  const std::string fresh = telsim(sweep).out;
  CHECK(telsim(sweep + " --replications 2" + out).status == 0);
  std::map<fs::path, fs::file_time_type> written;
  for (const fs::directory_entry& entry : fs::directory_iterator{telsim.folder.path("runs")}) {
    if (entry.path().extension() == ".run") {
      fs::last_write_time(entry, entry.last_write_time() - std::chrono::hours{1});
      written[entry.path()] = fs::last_write_time(entry);
    }
  }
  REQUIRE(written.size() == 4);
  fs::resize_file(written.extract(written.begin()).key(), 200);
  std::fstream{written.extract(written.begin()).key()}.seekp(200) << "damaged";
  CHECK(telsim(sweep + out).out == fresh);
  for (const auto& [path, time] : written) {
    CHECK((fs::last_write_time(path) == time));
  }
  for (const char* change : {" --seed 2", " --set work=900", " --duration 2s"}) {
    CHECK_THAT(telsim(sweep + change + out).err, Contains("other settings"));
  }
  telsim.folder.write("spec.yaml", queue_spec + "name: changed\n");
  CHECK(telsim(sweep + out).status == 2);
}

TEST_CASE("A store is refused when the call records have changed") {
  const Desk telsim{
      "traffic: {t: {file: calls.csv, send: S}}\nblocks: {B: {states: {s: {S: {do: [{outcome: x}]}}}}}"};
  const std::string run = "run --out " + telsim.folder.path("runs");
  telsim.folder.write("calls.csv", "time\n1\n2\n");
  CHECK(telsim(run).status == 0);
  telsim.folder.write("calls.csv", "time\n1\n3\n");
  CHECK(telsim(run).status == 2);
}

TEST_CASE("Bad options are refused with the remedy") {
  const auto [command, remedy] = GENERATE(table<std::string, std::string>({
      {"run --jobs 0", "whole number"},
      {"run --every 0s", "above 0"},
      {"run --every 1ns", "too many"},
      {"run --metric CP.p90", "no such metric"},
      {"run --every 1s --metric CP.utilisation", "CP.utilization"},
      {"run --precision 1%", "name the metric"},
      {"run --precision CP.wait.man=1%", "CP.wait.mean"},
      {"run --precision CP.wait.mean=5", "1%"},
      {"sweep", "--vary"},
      {"sweep --vary rate", "a value is missing"},
      {"sweep --vary rat=1/s,2/s", "'rate'"},
      {"sweep --vary rate=5/s..1/s", "upwards"},
      {"sweep --vary rate=1/s..5/s:1", "a rate"},
      {"sweep --vary work=1,2 --vary work=3", "twice"},
      {"compare --vary work=1,2,3", "two values"},
      {"compare --vary work=1,2 --replications 1", "2 or more"},
      {"capacity --vary rate", "require"},
  }));
  const support::Outcome outcome = Desk{queue_spec}(command);
  CHECK(outcome.status == 2);
  CHECK(outcome.out.empty());
  CHECK_THAT(outcome.err, Contains(remedy));
}

TEST_CASE("A page leaves the output as it is, and keeps users' text as text") {
  const Desk telsim{queue_spec + "name: <b>bold</b>\nrequire: [CP.utilization < 90%]\n"};
  const std::string command =
      GENERATE(as<std::string>{}, "run --every 50ms", "sweep --vary blocks.B.processor=HW,CP",
               "compare --vary work=900,1000", "capacity --vary rate=1/s..600/s");
  const std::string brief = command + " --duration 200ms --replications 2";
  CHECK(telsim(brief + " --html " + telsim.folder.path("page.html")).out == telsim(brief).out);
  const std::string page = telsim.folder.read("page.html");
  CHECK(page.find("<h1>&lt;b&gt;bold") != std::string::npos);
  CHECK(page.find("<b>bold") == std::string::npos);
  CHECK(page.find("--duration 200ms") != std::string::npos);

  const support::Outcome refused = telsim(brief + " --html " + telsim.folder.path("missing/page.html"));
  CHECK(refused.status == 2);
  CHECK(refused.out.empty());
}

TEST_CASE("a time series counts replications that have ended as idle") {
  const Desk desk{R"(
traffic: {s: {at: [0s], send: GO, to: B}}
blocks:
  B: {timers: {t: exponential(10s)}, states: {idle: {GO: {do: [{start: t}]}, t: {do: [{outcome: done}]}}}}
run: {replications: 1000}
)"};
  const Csv table{desk("run --every 10s --metric calls.in_progress,calls.finished").out};
  double finished = 0;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    finished += table.number(row, "calls.finished");
  }
  CHECK(finished == Approx(1));
  for (const int row : {0, 1, 2}) {
    const double survival = std::exp(-(row + 1));
    CHECK(table.number(row, "calls.in_progress") ==
          Approx(survival).margin(4 * std::sqrt(survival * (1 - survival) / 1000)));
  }
}

TEST_CASE("traffic that falls outside the measured time gets a warning") {
  const Desk desk{R"(
traffic: {restart: {at: [10min], burst: 100, send: GO, to: B}}
blocks:
  B: {states: {idle: {GO: {do: [{outcome: done}]}}}}
run: {duration: 10min}
)"};
  const auto printed = [&](const std::string& warmup) {
    const support::Outcome outcome = desk("run --warmup " + warmup);
    return outcome.out + outcome.err;
  };
  CHECK_THAT(printed("10min"), Contains("calls of restart at exactly 10min belong to the warm-up"));
  CHECK_THAT(printed("11min"), Contains("no call started in the measured time"));
  CHECK_THAT(printed("599s"), !Contains("belong to the warm-up") && !Contains("no call started"));
}

TEST_CASE("compare says when a difference rests on some of the replications") {
  const Desk desk{R"(
params: {p: 1}
traffic: {s: {at: [0s], send: GO, to: B}}
blocks:
  B: {states: {idle: {GO: {do: [{outcome: done}, {if: chance(p), then: [{record: {x: 1}}]}]}}}}
run: {replications: 40}
)"};
  const std::string command = "compare --vary p=0.5,1 --metric x.mean,x.count";
  const std::string json = desk(command + " --json").out;
  const int observed = static_cast<int>(std::lround(40 * json_at(json, {"a", "metrics", "x.count", "mean"})));
  CHECK(json_at(json, {"differences", "x.mean", "pairs"}) == observed);
  CHECK_THAT(desk(command).out, Contains("both have it in " + std::to_string(observed) + " of 40"));
}
