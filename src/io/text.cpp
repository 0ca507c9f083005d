#include "io/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <span>

namespace symcone::io {
namespace {

/// The length of the well-formed UTF-8 character that starts `text`, or 0 (RFC 3629, section 4).
std::size_t utf8_length(std::string_view text) {
  const auto byte = [text](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned lead = byte(0);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  const unsigned lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  const unsigned highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  if (byte(1) < lowest || byte(1) > highest) return 0;
  for (std::size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
  }
  return length;
}

/// The minus sign, the en dash, and the hyphens that do and do not break.
constexpr std::array<std::string_view, 4> dashes{"\u2212", "\u2013", "\u2010", "\u2011"};
/// No-break, en, em, figure, thin and narrow no-break.
constexpr std::array<std::string_view, 6> spaces{"\u00A0", "\u2002", "\u2003",
                                                 "\u2007", "\u2009", "\u202F"};

/// The length of the one of `marks` that starts `text`, or 0.
std::size_t length_of_mark(std::string_view text, std::span<const std::string_view> marks) {
  const auto mark = std::ranges::find_if(marks, [text](auto m) { return text.starts_with(m); });
  return mark == marks.end() ? 0 : mark->size();
}

/// Whether a sign that follows this text belongs to a number, and not to a name.
bool may_precede_sign(std::string_view text) {
  constexpr std::size_t longest_mantissa = 4096;  // keeps the work on a word of dashes linear
  text.remove_prefix(text.size() - std::min(text.size(), longest_mantissa));
  const std::size_t start = text.find_last_not_of("0123456789.+-eEdD*^/") + 1;
  if (start > 0 && !is_blank(text[start - 1]) &&
      std::string_view(",;{([=").find(text[start - 1]) == std::string_view::npos) {
    return false;
  }
  return start == text.size() ||
         (starts_number(text.substr(start)) && !is_digit(text.back()) && text.back() != '-');
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string upper_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  return result;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

void split(std::string_view line, std::vector<std::string_view>& words) {
  // No format that is split this way has more fields; the cap bounds the memory of a huge line.
  constexpr std::size_t most_words = 16;
  words.clear();
  std::size_t end = 0;
  while (words.size() < most_words) {
    while (end < line.size() && is_blank(line[end])) ++end;
    if (end == line.size()) return;
    const std::size_t begin = end;
    while (end < line.size() && !is_blank(line[end])) ++end;
    words.emplace_back(line.data() + begin, end - begin);
  }
}

std::optional<Index> whole_number(std::string_view word) {
  Index whole = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), whole);
  if (error == std::errc() && end == word.data() + word.size()) return whole;
  if (!starts_number(word)) return std::nullopt;
  try {
    const Number number = Number::parse(word);
    const double value = number.value();
    if (!number.is_double() || value != std::trunc(value) || std::abs(value) > 0x1p62) {
      return std::nullopt;
    }
    return static_cast<Index>(value);
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::optional<std::string> without_typesetting(std::string_view text) {
  constexpr auto none = std::string_view::npos;
  if (text.find('\xE2') == none && text.find('\xC2') == none) return std::nullopt;
  std::string plain;
  while (!text.empty()) {
    const std::size_t dash = length_of_mark(text, dashes);
    const std::size_t space = length_of_mark(text, spaces);
    const bool sign = dash > 0 && may_precede_sign(plain);
    // Between digits a space may group thousands, and must not make two numbers of one.
    const std::string_view after = text.substr(space);
    const bool groups =
        space > 0 && !plain.empty() && is_digit(plain.back()) &&
        std::min(after.substr(0, 4).find_first_not_of("0123456789"), after.size()) == 3;
    const bool blank = space > 0 && !groups;
    plain += sign ? '-' : blank ? ' ' : text[0];
    text.remove_prefix(sign ? dash : blank ? space : 1);
  }
  return plain;
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80U >> tail) | (code >> (6 * tail)));
  for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

std::string as_utf8(std::string_view text) {
  std::string_view rest = text;
  while (!rest.empty() && utf8_length(rest) > 0) rest.remove_prefix(utf8_length(rest));
  if (rest.empty()) return std::string(text);
  std::string result;
  for (const char c : text) append_utf8(result, static_cast<unsigned char>(c));
  return result;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t shown = 60;
  text = trim(text);
  std::string result = as_utf8(text.substr(0, shown));
  std::ranges::replace_if(result, is_blank, ' ');
  return "'" + result + (text.size() > shown ? "...'" : "'");
}

std::string format_extension(const std::filesystem::path& path) {
  std::string name = upper_case(path.filename().string());
  while (name.ends_with(".GZ") || name.ends_with(".TXT")) name.erase(name.rfind('.'));
  const std::size_t dot = name.rfind('.');
  return dot == std::string::npos ? "" : name.substr(dot + 1);
}

}  // namespace symcone::io
