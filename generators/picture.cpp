#include <generators/picture.hpp>

#include <fmt/format.h>

#include <telsim/io/diagram_text.hpp>

namespace telsim::detail {
namespace {

using Shape = Picture::Shape;

/// By Shape.
struct Look {
  const char* graphviz;
  const char* mermaid_open;
  const char* mermaid_close;
};

constexpr std::array<Look, 9> looks{{
    {R"(shape=box, fillcolor="#dbe7f6")", "[", "]"},
    {R"(shape=box, style="rounded,filled", fillcolor="#eceff2")", "(", ")"},
    {R"(shape=ellipse, fillcolor="#eceff2")", "([", "])"},
    {R"(shape=box3d, fillcolor="#d8f0ea")", "[[", "]]"},
    {R"(shape=cylinder, fillcolor="#fff4d6")", "[(", ")]"},
    {R"(shape=cds, fillcolor="#ffffff")", ">", "]"},
    {R"(shape=point, width=0.12, fillcolor="#1f2933")", "", ""},
    {R"(shape=box, style="rounded,filled", fillcolor="#fff4d6")", "", ""},
    {R"(shape=box, style="rounded,dashed")", "", ""},
}};

const Look& look_of(const Picture::Box& box) {
  return looks[static_cast<std::size_t>(box.shape)];
}

std::string joined(const Picture::Lines& lines, std::string_view between,
                   std::string (*escape)(std::string_view)) {
  std::string text;
  for (const std::string& line : lines) {
    text += (text.empty() ? "" : std::string{between}) + escape(line);
  }
  return text;
}

std::vector<std::vector<int>> boxes_by_frame(const Picture& picture) {
  std::vector<std::vector<int>> boxes(picture.frames.size());
  for (int i = 0; i < std::ssize(picture.boxes); ++i) {
    boxes[picture.boxes[i].frame].push_back(i);
  }
  return boxes;
}

std::string as_it_is(std::string_view text) {
  return std::string{text};
}

std::string graphviz_label(const std::string& name, const Picture::Lines& details) {
  if (details.empty()) {
    return graphviz_string(name);
  }
  return fmt::format("<{}<br/><font face=\"Helvetica\" point-size=\"9\">{}</font>>", graphviz_html(name),
                     joined(details, "<br/>", graphviz_html));
}

std::string graphviz_arrow(const Picture& picture, const Picture::Arrow& arrow) {
  // The spaces keep a label off its line.
  const std::string label = graphviz_string(" " + joined(arrow.labels, " \n ", as_it_is) + " ");
  if (picture.boxes[arrow.from].frame == picture.boxes[arrow.to].frame) {
    return fmt::format("  n{} -> n{} [label={}{}];\n", arrow.from, arrow.to, label,
                       arrow.is_dashed ? R"(, style=dashed, color="#0b7261", fontcolor="#0b7261")" : "");
  }
  // Between frames Graphviz lets labels overlap, but never boxes.
  return fmt::format(
      "  l{0}_{1} [label={2}, shape=plain, fillcolor=white, fontname=Helvetica, fontsize=9];\n"
      "  n{0} -> l{0}_{1} [arrowhead=none];\n  l{0}_{1} -> n{1};\n",
      arrow.from, arrow.to, label);
}

std::string write_graphviz(const Picture& picture) {
  std::string out = fmt::format(
      "digraph {{\n  graph [label={}, labelloc=t, fontname=\"Helvetica-Bold\", newrank=true, nodesep=0.35, "
      "ranksep=0.45];\n"
      "  node [fontname=\"Helvetica-Bold\", fontsize=12, style=filled, color=\"#8795a4\"];\n"
      "  edge [fontname=Helvetica, fontsize=9, color=\"#616e7c\", arrowsize=0.7];\n",
      graphviz_label(picture.title, picture.key.empty() ? Picture::Lines{} : Picture::Lines{picture.key}));
  const std::vector<std::vector<int>> boxes = boxes_by_frame(picture);
  for (int frame = 0; frame < std::ssize(picture.frames); ++frame) {
    const bool is_drawn = !picture.frames[frame].empty();
    out += is_drawn ? fmt::format("  subgraph cluster{} {{\n  graph [label={}, color=\"#c3cad2\"];\n", frame,
                                  graphviz_string(picture.frames[frame]))
                    : "";
    for (const int i : boxes[frame]) {
      const Picture::Box& box = picture.boxes[i];
      out += fmt::format("  n{} [label={}, {}];\n", i, graphviz_label(box.name, box.details),
                         look_of(box).graphviz);
    }
    out += is_drawn ? "  }\n" : "";
  }
  for (const Picture::Arrow& arrow : picture.arrows) {
    out += graphviz_arrow(picture, arrow);
  }
  return out + "}\n";
}

std::string mermaid_label(const Picture::Box& box) {
  return mermaid_text(box.name) +
         (box.details.empty() ? "" : "<br>" + joined(box.details, "<br>", mermaid_text));
}

std::string write_flowchart(const Picture& picture) {
  std::string out = "flowchart TB\n";
  out += picture.key.empty() ? "" : "  %% " + picture.key + "\n";
  const std::vector<std::vector<int>> boxes = boxes_by_frame(picture);
  for (int frame = 0; frame < std::ssize(picture.frames); ++frame) {
    const bool is_drawn = !picture.frames[frame].empty();
    out +=
        is_drawn ? fmt::format("  subgraph f{} [\"{}\"]\n", frame, mermaid_text(picture.frames[frame])) : "";
    for (const int i : boxes[frame]) {
      const Picture::Box& box = picture.boxes[i];
      out += fmt::format("  n{}{}\"{}\"{}\n", i, look_of(box).mermaid_open, mermaid_label(box),
                         look_of(box).mermaid_close);
    }
    out += is_drawn ? "  end\n" : "";
  }
  for (const Picture::Arrow& arrow : picture.arrows) {
    out += fmt::format("  n{} {}|\"{}\"| n{}\n", arrow.from, arrow.is_dashed ? "-.->" : "-->",
                       joined(arrow.labels, "<br>", mermaid_text), arrow.to);
  }
  return out;
}

std::string write_state_chart(const Picture& picture) {
  const auto id = [&](int box) {
    return picture.boxes[box].shape == Shape::start ? "[*]" : fmt::format("n{}", box);
  };
  std::vector<std::vector<const Picture::Arrow*>> arrows(picture.frames.size());
  for (const Picture::Arrow& arrow : picture.arrows) {
    arrows[picture.boxes[arrow.from].frame].push_back(&arrow);
  }
  std::string out = "stateDiagram-v2\n";
  const std::vector<std::vector<int>> boxes = boxes_by_frame(picture);
  for (int frame = 0; frame < std::ssize(picture.frames); ++frame) {
    const bool is_drawn = !picture.frames[frame].empty();
    out +=
        is_drawn ? fmt::format("  state \"{}\" as f{} {{\n", mermaid_text(picture.frames[frame]), frame) : "";
    for (const int i : boxes[frame]) {
      if (const Picture::Box& box = picture.boxes[i]; box.shape != Shape::start) {
        out += fmt::format("  state \"{}\" as {}\n", mermaid_text(box.name), id(i));
        for (const std::string& detail : box.details) {
          out += fmt::format("  {} : {}\n", id(i), mermaid_text(detail));
        }
      }
    }
    for (const Picture::Arrow* arrow : arrows[frame]) {
      const std::string label = joined(arrow->labels, "<br>", mermaid_text);
      out +=
          fmt::format("  {} --> {}{}\n", id(arrow->from), id(arrow->to), label.empty() ? "" : " : " + label);
    }
    out += is_drawn ? "  }\n" : "";
  }
  return out;
}

}  // namespace

int Picture::add(Box box) {
  boxes.push_back(std::move(box));
  return static_cast<int>(boxes.size()) - 1;
}

void Picture::connect(int from, int to, const std::string& label, bool is_dashed) {
  const auto [known, is_new] = arrow_between.try_emplace({from, to}, arrows.size());
  if (is_new) {
    arrows.push_back({from, to, {}, is_dashed});
  }
  if (labels_by_arrow.emplace(known->second, label).second) {
    arrows[known->second].labels.push_back(label);
  }
}

void Picture::join(int from, int to, const std::string& label, bool is_dashed) {
  const bool goes_back = from != to && arrow_between.contains({to, from});
  if (goes_back) {
    std::swap(from, to);
    key = "Signals in parentheses go against the arrow.";
  }
  connect(from, to, goes_back ? "(" + label + ")" : label, is_dashed);
}

std::string write_picture(const Picture& picture, DiagramFormat format) {
  if (format == DiagramFormat::graphviz) {
    return write_graphviz(picture);
  }
  return picture.is_of_states ? write_state_chart(picture) : write_flowchart(picture);
}

}  // namespace telsim::detail
