// Users' text as text in the languages of charts and diagrams. A control character becomes a space.
#pragma once

#include <string>
#include <string_view>

namespace telsim::detail {

/// For any label, quoted or not.
std::string mermaid_text(std::string_view text);
std::string plantuml_text(std::string_view text);

/// These two come with their quotes. In Graphviz's, a line end starts a new line of the label.
std::string mscgen_string(std::string_view text);
std::string graphviz_string(std::string_view text);

/// For Graphviz's HTML-like labels.
std::string graphviz_html(std::string_view text);

}  // namespace telsim::detail
