// Letters that look the same, but are stored differently.
#pragma once

#include <string>
#include <string_view>

namespace telsim::detail {

/// With accents joined to their letters, as most keyboards type them and some Mac programs do not, and
/// with plain spaces for no-break ones. It knows Latin, Greek, Cyrillic, kana and Hangul.
std::string usual_spelling(std::string_view utf8);

/// In lower case, in any alphabet.
std::string fold_case(std::string_view utf8);

}  // namespace telsim::detail
