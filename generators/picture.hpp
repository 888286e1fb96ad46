// Boxes and arrows, apart from the language that they are written in.
#pragma once

#include <map>
#include <set>

#include <generators/diagram.hpp>

namespace telsim::detail {

struct Picture {
  using Lines = std::vector<std::string>;

  enum class Shape : std::uint8_t {
    block,
    surroundings,
    source,
    processor,
    pool,
    port,
    start,
    state,
    any_state
  };

  struct Box {
    Shape shape;
    int frame;
    std::string name;
    Lines details;
  };

  struct Arrow {
    int from;
    int to;
    Lines labels;
    bool is_dashed = false;
  };

  /// Returns its index.
  int add(Box box);
  /// All that goes from one box to another shares an arrow.
  void connect(int from, int to, const std::string& label, bool is_dashed = false);
  /// The same, but what goes back along an arrow joins it, in parentheses.
  void join(int from, int to, const std::string& label, bool is_dashed);

  std::string title;
  std::string key;  ///< A line below the title.
  bool is_of_states = false;
  Lines frames;  ///< One without a name is not drawn.
  std::vector<Box> boxes;
  std::vector<Arrow> arrows;
  // So that adding to a large picture takes no search:
  std::map<std::pair<int, int>, std::size_t> arrow_between;
  std::set<std::pair<std::size_t, std::string>> labels_by_arrow;
};

std::string write_picture(const Picture& picture, DiagramFormat format);

}  // namespace telsim::detail
