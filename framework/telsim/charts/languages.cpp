// Sequence charts in the languages of other programs: Mermaid, PlantUML and mscgen. Lifelines are numbered,
// so that a name is only ever a label.
#include <algorithm>
#include <ostream>

#include <fmt/format.h>

#include <telsim/charts/formats.hpp>
#include <telsim/io/diagram_text.hpp>
#include <telsim/io/plain_text.hpp>

namespace telsim::detail {
namespace {

class Language : public RowWriter {
 public:
  Language(std::ostream& out, ChartOptions options) : out_{out}, options_{std::move(options)} {}

  void begin(ChartLayout& layout, const std::deque<ChartRow>& /*rows*/) final {
    layout_ = &layout;
    if (layout.lifelines().empty()) {
      layout.add("no signals");
    }
    open(printable(options_.title));
    for (std::size_t i = 0; i < layout.lifelines().size(); ++i) {
      declare(i, layout.lifelines()[i]);
    }
  }

  void write(const ChartRow& row) final {
    if (row.is_remark()) {
      remark(fmt::format("{}s {}", layout_->time_text(row.time), row.name), layout_->lifelines().size() - 1);
      return;
    }
    const std::size_t from = lifeline(row.from);
    const std::size_t to = lifeline(row.to);
    if (row.is_message()) {
      message(row, from, to, label(row));
    } else {
      note(to, label(row));
    }
    std::string actions = options_.splits_time ? split_text(row) : "";
    for (const ChartNote& each : row.notes) {
      actions += each.is_state() ? "" : (actions.empty() ? "" : ", ") + each.text;
    }
    if (!actions.empty()) {
      note(to, actions);
    }
    for (const ChartNote& each : row.notes) {
      if (each.is_state()) {
        state(to, each.text);
      }
    }
  }

 protected:
  virtual void open(const std::string& title) = 0;
  virtual void declare(std::size_t lifeline, const std::string& name) = 0;
  virtual void message(const ChartRow& row, std::size_t from, std::size_t to, const std::string& text) = 0;
  virtual void note(std::size_t lifeline, const std::string& text) = 0;
  virtual void state(std::size_t lifeline, const std::string& name) = 0;
  virtual void remark(const std::string& text, std::size_t last_lifeline) = 0;

  std::size_t lifeline_count() const { return layout_->lifelines().size(); }

  std::ostream& out_;

 private:
  std::size_t lifeline(const std::string& party) {
    if (!layout_->find(party)) {
      declare(layout_->add(party), party);
    }
    return layout_->add(party);
  }

  std::string label(const ChartRow& row) const {
    const std::string_view what = row.kind == ChartRow::Kind::timeout                      ? "timeout "
                                  : row.kind == ChartRow::Kind::local && !row.name.empty() ? "saved "
                                                                                           : "";
    const std::string call =
        layout_->shows_calls() && row.call != 0 ? fmt::format(", call {}", row.call) : "";
    return fmt::format("{}{}{}({}s{})", what, row.name, row.name.empty() ? "" : " ",
                       layout_->time_text(row.time), call);
  }

  ChartOptions options_;
  ChartLayout* layout_ = nullptr;
};

class Mermaid final : public Language {
 public:
  using Language::Language;
  void end() override {}

 private:
  void open(const std::string& title) override {
    out_ << "sequenceDiagram\n" << (title.empty() ? "" : "  title " + mermaid_text(title) + "\n");
  }

  void declare(std::size_t lifeline, const std::string& name) override {
    out_ << fmt::format("  participant p{} as {}\n", lifeline, mermaid_text(name));
  }

  void message(const ChartRow& row, std::size_t from, std::size_t to, const std::string& text) override {
    const char* arrow = row.kind == ChartRow::Kind::lost ? "-x" : row.is_regional() ? "-->>" : "->>";
    out_ << fmt::format("  p{}{}p{}: {}\n", from, arrow, to, mermaid_text(text));
  }

  void note(std::size_t lifeline, const std::string& text) override {
    out_ << fmt::format("  Note right of p{}: {}\n", lifeline, mermaid_text(text));
  }

  void state(std::size_t lifeline, const std::string& name) override {
    out_ << fmt::format("  Note over p{}: {}\n", lifeline, mermaid_text(name));
  }

  void remark(const std::string& text, std::size_t last_lifeline) override {
    out_ << fmt::format("  Note over p0,p{}: {}\n", last_lifeline, mermaid_text(text));
  }
};

class PlantUml final : public Language {
 public:
  using Language::Language;
  void end() override { out_ << "@enduml\n"; }

 private:
  void open(const std::string& title) override {
    out_ << "@startuml\n" << (title.empty() ? "" : "title " + plantuml_text(title) + "\n");
  }

  void declare(std::size_t lifeline, const std::string& name) override {
    out_ << fmt::format("participant \"{}\" as p{}\n", plantuml_text(name), lifeline);
  }

  void message(const ChartRow& row, std::size_t from, std::size_t to, const std::string& text) override {
    const char* arrow = row.kind == ChartRow::Kind::lost ? "->x" : row.is_regional() ? "-->" : "->";
    out_ << fmt::format("p{} {} p{} : {}\n", from, arrow, to, plantuml_text(text));
  }

  void note(std::size_t lifeline, const std::string& text) override {
    out_ << fmt::format("rnote right of p{} : {}\n", lifeline, plantuml_text(text));
  }

  void state(std::size_t lifeline, const std::string& name) override {
    out_ << fmt::format("hnote over p{} : {}\n", lifeline, plantuml_text(name));
  }

  void remark(const std::string& text, std::size_t /*last_lifeline*/) override {
    out_ << fmt::format("== {} ==\n", plantuml_text(text));
  }
};

class Mscgen final : public Language {
 public:
  using Language::Language;
  bool streams() const override { return false; }
  // A chart needs at least one row.
  void end() override { out_ << "  |||;\n}\n"; }

 private:
  void open(const std::string& title) override {
    title_ = title;
    out_ << fmt::format("msc {{\n  width=\"{}\";\n", std::max<std::size_t>(lifeline_count() * 150, 600));
  }

  void declare(std::size_t lifeline, const std::string& name) override {
    const bool is_last = lifeline + 1 == lifeline_count();
    out_ << fmt::format("  p{} [label={}]{}\n", lifeline, mscgen_string(name), is_last ? ';' : ',');
    if (is_last && !title_.empty()) {
      remark(title_, lifeline);
    }
  }

  void message(const ChartRow& row, std::size_t from, std::size_t to, const std::string& text) override {
    const char* arrow = row.kind == ChartRow::Kind::lost ? "-x" : row.is_regional() ? ">>" : "=>";
    out_ << fmt::format("  p{} {} p{} [label={}];\n", from, arrow, to, mscgen_string(text));
  }

  void note(std::size_t lifeline, const std::string& text) override {
    out_ << fmt::format("  p{0} box p{0} [label={1}];\n", lifeline, mscgen_string(text));
  }

  void state(std::size_t lifeline, const std::string& name) override {
    out_ << fmt::format("  p{0} abox p{0} [label={1}];\n", lifeline, mscgen_string(name));
  }

  void remark(const std::string& text, std::size_t /*last_lifeline*/) override {
    out_ << fmt::format("  --- [label={}];\n", mscgen_string(text));
  }

  std::string title_;
};

}  // namespace

std::unique_ptr<RowWriter> make_mermaid(std::ostream& out, const ChartOptions& options) {
  return std::make_unique<Mermaid>(out, options);
}

std::unique_ptr<RowWriter> make_plantuml(std::ostream& out, const ChartOptions& options) {
  return std::make_unique<PlantUml>(out, options);
}

std::unique_ptr<RowWriter> make_mscgen(std::ostream& out, const ChartOptions& options) {
  return std::make_unique<Mscgen>(out, options);
}

}  // namespace telsim::detail
