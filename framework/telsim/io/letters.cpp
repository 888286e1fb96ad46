#include <telsim/io/letters.hpp>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

#include <utf8proc.h>

#include <telsim/io/text.hpp>

namespace telsim::detail {
namespace {

/// More marks on one letter than any language has. Sorting them takes quadratic time.
constexpr std::size_t max_marks = 30;

bool is_mark(char32_t character) {
  return utf8proc_get_property(static_cast<utf8proc_int32_t>(character))->combining_class != 0;
}

bool has_heap_of_marks(const std::u32string& characters) {
  std::size_t marks = 0;
  return std::ranges::any_of(characters, [&](char32_t character) {
    marks = is_mark(character) ? marks + 1 : 0;
    return marks > max_marks;
  });
}

std::string composed(const std::string& utf8) {
  utf8proc_uint8_t* made = nullptr;
  const utf8proc_ssize_t length =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(utf8.data()), std::ssize(utf8), &made,
                   static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner{made, std::free};
  if (length < 0) {
    throw std::bad_alloc{};  // The text is well-formed, so nothing else can go wrong.
  }
  return {reinterpret_cast<const char*>(made), static_cast<std::size_t>(length)};
}

}  // namespace

std::string usual_spelling(std::string_view utf8) {
  if (is_ascii(utf8)) {
    return std::string{utf8};
  }
  std::u32string characters = to_code_points(utf8);
  std::ranges::replace(characters, U'\u00A0', U' ');
  std::ranges::replace(characters, U'\u202F', U' ');
  return has_heap_of_marks(characters) ? to_utf8(characters) : composed(to_utf8(characters));
}

std::string narrow_forms(std::string_view utf8) {
  std::u32string characters = to_code_points(utf8);
  for (char32_t& character : characters) {
    if (character >= U'\uFF01' && character <= U'\uFF5E') {
      character -= U'\uFF01' - U'!';
    } else if (character == U'\u3000') {
      character = U' ';
    }
  }
  return to_utf8(characters);
}

std::string fold_case(std::string_view utf8) {
  std::u32string folded = to_code_points(utf8);
  for (char32_t& character : folded) {
    character = utf8proc_tolower(static_cast<utf8proc_int32_t>(character));
  }
  return to_utf8(folded);
}

std::size_t display_width(std::string_view utf8) {
  if (is_ascii(utf8)) {
    return utf8.size();
  }
  std::size_t width = 0;
  for (const char32_t character : to_code_points(utf8)) {
    width += character < 0x80 ? 1 : utf8proc_charwidth(static_cast<utf8proc_int32_t>(character));
  }
  return width;
}

}  // namespace telsim::detail
