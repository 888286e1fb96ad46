// The parts of an HTML page. Every string that comes in is text, and is escaped here.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include <telsim/experiment/estimate.hpp>

namespace telsim::detail {

enum class Tone : std::uint8_t { plain, good, bad, close, marked };

struct Plot {
  enum class Kind : std::uint8_t { lines, bars, tail };
  struct Curve {
    std::string name;
    std::vector<double> x;  ///< Places in `categories`, if there are any.
    std::vector<Estimate> y;
  };

  std::string title;
  Kind kind = Kind::lines;
  std::string x_label;
  std::string y_unit;
  double y_factor = 1;  ///< From the curves' values to that unit.
  std::vector<std::string> categories;
  std::vector<Curve> curves;
  double limit = no_value;  ///< On the y axis.
  double mark = no_value;   ///< On the x axis, with its interval.
  double low = no_value;
  double high = no_value;
  bool is_share = false;  ///< Neither the y axis nor an interval may pass the whole.
};

class Page {
 public:
  struct Row {
    std::vector<std::string> cells;
    Tone tone = Tone::plain;  ///< Of the last cell.
  };

  Page(std::ostream& out, const std::string& name, const std::string& kind);

  void verdict(Tone tone, const std::string& headline, const std::string& detail);
  /// Pairs of a label and a figure.
  void tiles(const std::vector<std::pair<std::string, std::string>>& figures);
  void warning(const std::string& text);

  /// What follows goes in cards, side by side unless they are wide.
  void section(const std::string& heading, const std::string& note);
  void plot(const Plot& plot);
  void table(const std::vector<std::string>& headings, const std::vector<Row>& rows, bool is_wide = true);
  /// Folded away, if it has a label.
  void listing(const std::string& label, const std::string& text);
  /// `svg` is not escaped.
  void drawing(const std::string& caption, const std::string& svg);

  void finish();

 private:
  void end_section();
  void plot_as_table(const Plot& plot);

  std::ostream& out_;
  bool is_in_section_ = false;
};

}  // namespace telsim::detail
