// What needs Unicode's tables: letters that look the same but are stored differently, case, and width.
#pragma once

#include <string>
#include <string_view>

namespace telsim::detail {

/// With accents joined to their letters (NFC), as most keyboards type them and some Mac programs do not,
/// and with plain spaces for no-break ones.
std::string usual_spelling(std::string_view utf8);

/// With ASCII for its wide forms, such as the brackets of Chinese and Japanese keyboards.
std::string narrow_forms(std::string_view utf8);

/// In lower case, in any alphabet.
std::string fold_case(std::string_view utf8);

/// The columns that the text takes on a terminal: two for a Chinese character, and none for an accent.
std::size_t display_width(std::string_view utf8);

}  // namespace telsim::detail
