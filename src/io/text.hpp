// Small operations on text, shared by the readers and writers.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "symcone/number.hpp"

namespace symcone::io {

/// A space or a control character.
constexpr bool is_blank(char c) { return static_cast<unsigned char>(c) <= ' '; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Whether the word is meant as a number, well formed or not.
constexpr bool starts_number(std::string_view word) {
  if (word.starts_with('-') || word.starts_with('+')) word.remove_prefix(1);
  if (word.starts_with('.')) word.remove_prefix(1);
  return !word.empty() && is_digit(word[0]);
}

std::string_view trim(std::string_view text);
std::string upper_case(std::string_view text);

/// Removes the first line from `text`, and returns it.
std::string_view take_line(std::string_view& text);

/// Replaces `words` by the parts of `line` between blanks.
void split(std::string_view line, std::vector<std::string_view>& words);

/// The value of "12", but also of "+12" and "1.2e1", as programs that print only reals write it.
std::optional<Index> whole_number(std::string_view word);

/// Undoes what typesetting does to numbers, in whole lines of UTF-8: a minus sign or dash that is
/// the sign of a number or of its exponent becomes '-', and a space of any width a blank.
/// Returns none for text that has neither.
std::optional<std::string> without_typesetting(std::string_view text);

void append_utf8(std::string& text, char32_t code);

/// The text itself if it is UTF-8, and otherwise its reading as Latin-1.
std::string as_utf8(std::string_view text);

/// For a message: short, printable and in quotes.
std::string excerpt(std::string_view text);

/// The extension that names the format, in capitals: "DAT-S" for "a.dat-s.txt.gz".
std::string format_extension(const std::filesystem::path& path);

}  // namespace symcone::io
