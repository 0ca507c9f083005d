#include "number_format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace symcone::app {
namespace {

constexpr int printf_decimals = 6;
constexpr int double_decimals = 16;
// A longer field is a slip, and would fill the disk.
constexpr int longest_field = 100'000;

/// Removes the longest prefix that consists of `characters`, and returns it.
std::string_view take(std::string_view& text, std::string_view characters) {
  const std::string_view taken = text.substr(0, text.find_first_not_of(characters));
  text.remove_prefix(taken.size());
  return taken;
}

std::optional<int> take_integer(std::string_view& text) {
  const std::string_view digits = take(text, "0123456789");
  if (digits.empty()) return std::nullopt;
  int value = longest_field + 1;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

/// Rewrites an unsigned decimal as d.ddd…e±dd, rounding halves up.
std::string scientific(std::string_view decimal, std::optional<int> decimals, char marker) {
  std::string digits(take(decimal, "0123456789"));
  Index exponent = static_cast<Index>(digits.size()) - 1;
  take(decimal, ".");
  digits += take(decimal, "0123456789");
  if (!take(decimal, "eE").empty()) exponent += std::stoll(std::string(decimal));
  const std::size_t zeros = std::min(digits.find_first_not_of('0'), digits.size() - 1);
  digits.erase(0, zeros);
  exponent -= static_cast<Index>(zeros);

  const std::size_t kept = decimals ? *decimals + 1 : digits.size();
  const bool round_up = digits.size() > kept && digits[kept] >= '5';
  digits.resize(kept, '0');
  if (round_up) {
    const std::size_t last = digits.find_last_not_of('9');
    if (last == digits.npos) {
      digits = "1";
      ++exponent;
    } else {
      ++digits[last];
      digits.resize(last + 1);
    }
    digits.resize(kept, '0');
  }
  if (kept > 1) digits.insert(1, ".");
  return fmt::format("{}{}{:+03}", digits, marker, exponent);
}

}  // namespace

std::optional<NumberFormat> NumberFormat::parse(std::string_view text) {
  NumberFormat format;
  if (text == "NOPRINT") {
    format.enabled = false;
    return format;
  }
  if (take(text, "%").size() != 1) return std::nullopt;
  format.plus = take(text, "+-#0").find('+') != text.npos;
  format.width = take_integer(text).value_or(0);
  const bool has_point = take(text, ".").size() == 1;
  format.decimals = has_point ? take_integer(text) : printf_decimals;
  const bool multiple_precision = take(text, "FlL") == "F";
  if (!format.decimals && !multiple_precision) format.decimals = 0;
  if (text.size() != 1 || text.find_first_of("eEfgG") != 0) return std::nullopt;
  if (std::max(format.width, format.decimals.value_or(0)) > longest_field) return std::nullopt;
  format.conversion = text[0];
  return format;
}

std::string NumberFormat::operator()(const Number& number) const {
  if (!enabled) return "NOPRINT";
  std::string text = number.is_double() ? "" : number.text();
  if (text.empty() || text.find('/') != text.npos) {
    const char pattern[] = {'{', ':', '.', '{', '}', conversion, '}', '\0'};
    text = fmt::format(fmt::runtime(pattern), number.value(), decimals.value_or(double_decimals));
  } else {
    std::string_view magnitude = text;
    const bool negative = take(magnitude, "+-") == "-";
    text = (negative ? "-" : "") + scientific(magnitude, decimals, conversion == 'E' ? 'E' : 'e');
  }
  if (plus && text[0] != '-') text.insert(0, 1, '+');
  if (text.size() < width) text.insert(0, width - text.size(), ' ');
  return text;
}

}  // namespace symcone::app
