// The texts that every page holds. The build makes their definitions from assets.cpp.in.
#pragma once

#include <string_view>

namespace telsim::detail {

extern const std::string_view page_css;
extern const std::string_view page_js;
/// Empty if Chart.js was not found when telsim was built.
extern const std::string_view chart_js;
extern const std::string_view chart_js_notice;

}  // namespace telsim::detail
