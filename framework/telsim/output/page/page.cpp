#include <telsim/output/page/page.hpp>

#include <array>
#include <sstream>
#include <utility>

#include <telsim/io/escape.hpp>
#include <telsim/output/figures.hpp>
#include <telsim/output/json_writer.hpp>
#include <telsim/output/page/assets.hpp>

namespace telsim::detail {
namespace {

const char* class_of(Tone tone) {
  constexpr std::array names{"", "good", "bad", "close", "marked"};
  return names.at(static_cast<std::size_t>(tone));
}

std::string json_of(const Plot& plot) {
  constexpr std::array kinds{"lines", "bars", "tail"};
  std::ostringstream text;
  JsonWriter json{text, 0};
  json.begin_object().key("kind").text(kinds.at(static_cast<std::size_t>(plot.kind)));
  json.key("xLabel")
      .text(plot.x_label)
      .key("yUnit")
      .text(plot.y_unit)
      .key("limit")
      .number(plot.limit * plot.y_factor);
  json.key("ceiling").number(plot.is_share ? plot.y_factor : no_value);
  json.key("mark").number(plot.mark).key("low").number(plot.low).key("high").number(plot.high);
  json.key("categories").begin_array();
  for (const std::string& category : plot.categories) {
    json.text(category);
  }
  json.end().key("curves").begin_array();
  for (const Plot::Curve& curve : plot.curves) {
    json.begin_object().key("name").text(curve.name).key("x").begin_array();
    for (const double x : curve.x) {
      json.number(x);
    }
    for (const auto& [key, member] : {std::pair{"y", &Estimate::mean}, {"ci95", &Estimate::ci95}}) {
      json.end().key(key).begin_array();
      for (const Estimate& y : curve.y) {
        json.number(y.*member * plot.y_factor);
      }
    }
    json.end().end();
  }
  json.end().end();
  return text.str();
}

}  // namespace

Page::Page(std::ostream& out, const std::string& name, const std::string& kind) : out_{out} {
  out_ << "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
       << "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
          "'unsafe-inline'; "
          "script-src 'unsafe-inline'; img-src data:\">\n"
       << "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
       << "<link rel=\"icon\" href=\"data:,\">\n<title>" << xml_text(name + ": " + kind)
       << "</title>\n<style>\n"
       << page_css << "</style>\n</head>\n<body>\n<main>\n<h1>" << xml_text(name) << " <span>· "
       << xml_text(kind) << "</span></h1>\n";
}

void Page::verdict(Tone tone, const std::string& headline, const std::string& detail) {
  out_ << "<div class=\"verdict " << class_of(tone) << "\"><strong>" << xml_text(headline) << "</strong><p>"
       << xml_text(detail) << "</p></div>\n";
}

void Page::tiles(const std::vector<std::pair<std::string, std::string>>& figures) {
  out_ << "<div class=\"tiles\">\n";
  for (const auto& [label, figure] : figures) {
    out_ << "<div class=\"tile\">" << xml_text(label) << "<b>" << xml_text(figure) << "</b></div>\n";
  }
  out_ << "</div>\n";
}

void Page::warning(const std::string& text) {
  out_ << "<p class=\"warning\"><b>Warning:</b> " << xml_text(text) << "</p>\n";
}

void Page::end_section() {
  out_ << (std::exchange(is_in_section_, false) ? "</div>\n" : "");
}

void Page::section(const std::string& heading, const std::string& note) {
  end_section();
  out_ << "<h2>" << xml_text(heading) << "</h2>\n<p class=\"note\">" << xml_text(note)
       << "</p>\n<div class=\"cards\">\n";
  is_in_section_ = true;
}

void Page::plot(const Plot& plot) {
  if (chart_js.empty()) {
    plot_as_table(plot);
    return;
  }
  out_ << "<figure class=\"card\"><figcaption>" << xml_text(plot.title)
       << R"(</figcaption><div class="plot"><canvas role="img" aria-label=")" << xml_text(plot.title)
       << "\" data-plot=\"" << xml_text(json_of(plot)) << "\"></canvas></div></figure>\n";
}

void Page::plot_as_table(const Plot& plot) {
  constexpr std::size_t max_rows = 16;
  std::vector<Row> rows;
  for (const Plot::Curve& curve : plot.curves) {
    for (std::size_t i = 0; i < curve.x.size(); i += curve.x.size() / max_rows + 1) {
      const std::string x = plot.categories.empty()
                                ? format_number(curve.x[i])
                                : plot.categories.at(static_cast<std::size_t>(curve.x[i]));
      const Estimate y{curve.y[i].mean * plot.y_factor, curve.y[i].ci95 * plot.y_factor};
      rows.push_back({{curve.name, x, format_estimate(y, {}) + plot.y_unit}});
    }
  }
  table({"", plot.x_label, plot.title}, rows, false);
}

void Page::table(const std::vector<std::string>& headings, const std::vector<Row>& rows, bool is_wide) {
  out_ << "<div class=\"card" << (is_wide ? " wide" : "") << "\"><table>\n<tr>";
  for (const std::string& heading : headings) {
    out_ << "<th>" << xml_text(heading) << "</th>";
  }
  for (const Row& row : rows) {
    out_ << "</tr>\n<tr class=\"" << class_of(row.tone) << "\">";
    for (const std::string& cell : row.cells) {
      out_ << "<td>" << xml_text(cell) << "</td>";
    }
  }
  out_ << "</tr>\n</table></div>\n";
}

void Page::listing(const std::string& label, const std::string& text) {
  out_ << (label.empty() ? "<div class=\"card wide\">"
                         : "<details class=\"card wide\"><summary>" + xml_text(label) + "</summary>")
       << "<pre>" << xml_text(text) << (label.empty() ? "</pre></div>\n" : "</pre></details>\n");
}

void Page::drawing(const std::string& caption, const std::string& svg) {
  out_ << "<figure class=\"card wide\"><figcaption>" << xml_text(caption) << "</figcaption>\n"
       << svg << "</figure>\n";
}

void Page::finish() {
  if (!chart_js.empty()) {
    listing("Licence of the chart library", std::string{chart_js_notice});
  }
  end_section();
  out_ << "</main>\n";
  if (!chart_js.empty()) {
    out_ << "<script>" << chart_js << "</script>\n<script>\n" << page_js << "</script>\n";
  }
  out_ << "</body>\n</html>\n";
}

}  // namespace telsim::detail
