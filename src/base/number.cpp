#include "symcone/number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <optional>
#include <utility>

namespace symcone {
namespace {

// A spelling is a code from which, together with the double, the exact value is recovered. Only
// quotients and decimals of more than 19 digits need a string.
constexpr std::uint32_t exact_double = 0;
// Of up to 15 digits, a decimal is the shortest one that reads back as its double.
constexpr std::uint32_t shortest_decimal = 1;
constexpr int short_digits = std::numeric_limits<double>::digits10;
// Of up to 19, it is within 1111 units in the last place of its double, so its length and its last
// four digits identify it. The code is length × tail_modulus + those digits.
constexpr int long_digits = std::numeric_limits<std::uint64_t>::digits10;
constexpr std::uint32_t tail_modulus = 10'000;
// In Numbers, stored_text + i refers to texts_[i].
constexpr std::uint32_t stored_text = (long_digits + 1) * tail_modulus;

constexpr std::uint64_t largest_exact_integer = std::uint64_t{1} << 53;
constexpr int largest_exact_power = 22;  // 10²² is a double, 10²³ is not
// Beyond any working precision, and within the exponent range of MPFR.
constexpr std::int64_t exponent_limit = 100'000'000;

template <class T, std::size_t Count>
constexpr std::array<T, Count> powers(T base) {
  std::array<T, Count> result{1};
  for (std::size_t i = 1; i < Count; ++i) result[i] = result[i - 1] * base;
  return result;
}
constexpr auto real_powers_of_ten = powers<double, largest_exact_power + 1>(10);
constexpr auto powers_of_five = powers<std::uint64_t, largest_exact_power + 1>(5);
constexpr auto powers_of_ten = powers<std::uint64_t, long_digits + 1>(10);

/// ±digits × 10^exponent, without leading or trailing zeros.
struct Decimal {
  bool negative = false;
  std::string_view mantissa;  ///< the significant digits as written, perhaps around a point
  std::int64_t length = 0;
  std::uint64_t digits = 0;  ///< valid if length ≤ long_digits
  std::int64_t exponent = 0;
};

[[noreturn]] void reject(std::string_view text, std::string_view expected) {
  constexpr std::size_t shown = 40;
  throw Error("found '" + std::string(text.substr(0, shown)) + (text.size() > shown ? "..." : "") +
              "', expected " + std::string(expected));
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Removes a sign, and tells whether it was a minus.
bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::optional<std::int64_t> scan_exponent(std::string_view text) {
  if (text.empty()) return 0;
  if (text[0] == 'e' || text[0] == 'E' || text[0] == 'd' || text[0] == 'D') {
    text.remove_prefix(1);
  } else if (text.starts_with("*^")) {
    text.remove_prefix(2);
  } else {
    return std::nullopt;
  }
  const bool negative = take_sign(text);
  if (text.empty()) return std::nullopt;
  std::int64_t exponent = 0;
  for (const char c : text) {
    if (!is_digit(c) || exponent > exponent_limit / 10) return std::nullopt;
    exponent = exponent * 10 + (c - '0');
  }
  return negative ? -exponent : exponent;
}

std::optional<Decimal> scan(std::string_view text) {
  constexpr auto none = std::string_view::npos;
  Decimal result;
  result.negative = take_sign(text);
  std::size_t point = none;
  std::size_t first = none;
  std::size_t last = 0;
  std::size_t end = 0;
  std::uint64_t digits = 0;
  for (; end < text.size(); ++end) {
    const char c = text[end];
    if (is_digit(c)) {
      digits = digits * 10 + static_cast<std::uint64_t>(c - '0');
      if (c == '0') continue;
      first = std::min(first, end);
      last = end;
      result.digits = digits;
    } else if (c == '.' && point == none) {
      point = end;
    } else {
      break;
    }
  }
  const auto exponent = scan_exponent(text.substr(end));
  if (!exponent || end == (point == none ? 0 : 1)) return std::nullopt;
  if (first == none) return result;
  point = std::min(point, end);
  result.mantissa = text.substr(first, last - first + 1);
  result.length = std::ssize(result.mantissa) - (first < point && point < last ? 1 : 0);
  result.exponent = *exponent + static_cast<std::int64_t>(point) - static_cast<std::int64_t>(last) -
                    (last < point ? 1 : 0);
  return result;
}

std::string canonical(const Decimal& decimal) {
  if (decimal.length == 0) return "0";
  std::string text(decimal.mantissa);
  std::erase(text, '.');
  const std::int64_t exponent = decimal.exponent + decimal.length - 1;
  if (decimal.negative) text.insert(0, 1, '-');
  if (decimal.exponent == 0) return text;
  if (decimal.length > 1) text.insert(decimal.negative ? 2 : 1, 1, '.');
  return exponent == 0 ? text : text + 'e' + std::to_string(exponent);
}

/// Correctly rounded; infinite on overflow.
double nearest_double(const Decimal& decimal, std::string_view text) {
  double value = 0;
  if (decimal.length <= short_digits && std::abs(decimal.exponent) <= largest_exact_power) {
    // Both operands are exact, so the result is rounded once.
    const double power = real_powers_of_ten[static_cast<std::size_t>(std::abs(decimal.exponent))];
    const auto digits = static_cast<double>(decimal.digits);
    value = decimal.exponent < 0 ? digits / power : digits * power;
    return decimal.negative ? -value : value;
  }
  const auto reads = [&value](std::string_view s) {
    const auto [end, error] = std::from_chars(s.data(), s.data() + s.size(), value);
    return error == std::errc() && end == s.data() + s.size();
  };
  if (text.starts_with('+')) text.remove_prefix(1);
  if (reads(text) || reads(canonical(decimal))) return value;
  value = decimal.exponent + decimal.length > 0 ? std::numeric_limits<double>::infinity() : 0;
  return decimal.negative ? -value : value;
}

/// For a short decimal, by 10ᵉ = 5ᵉ 2ᵉ.
bool is_exact(const Decimal& decimal) {
  if (std::abs(decimal.exponent) > largest_exact_power) return false;
  if (decimal.exponent == 0) return true;
  const std::uint64_t power = powers_of_five[static_cast<std::size_t>(std::abs(decimal.exponent))];
  if (decimal.exponent > 0) return decimal.digits <= largest_exact_integer / power;
  return decimal.digits % 5 == 0 && decimal.digits % power == 0;
}

std::uint32_t spelling_of(const Decimal& decimal, double value) {
  if (decimal.length == 0) return exact_double;
  if (decimal.length > long_digits || !std::isnormal(value)) return stored_text;
  if (decimal.length <= short_digits) return is_exact(decimal) ? exact_double : shortest_decimal;
  // Next to a power of ten, the double may lie in another decade.
  const auto length = static_cast<std::uint32_t>(decimal.length);
  const std::uint64_t margin = powers_of_ten[length - short_digits];
  if (decimal.digits < powers_of_ten[length - 1] + margin ||
      decimal.digits > powers_of_ten[length] - margin) {
    return stored_text;
  }
  return length * tail_modulus + static_cast<std::uint32_t>(decimal.digits % tail_modulus);
}

using TextBuffer = std::array<char, 32>;

std::string shortest_text(double value) {
  // Larger numbers in fixed notation would show all the digits of the binary value.
  const bool fixed_is_safe = std::abs(value) < real_powers_of_ten[short_digits];
  TextBuffer buffer;
  char* const limit = buffer.data() + buffer.size();
  return {buffer.data(),
          fixed_is_safe
              ? std::to_chars(buffer.data(), limit, value).ptr
              : std::to_chars(buffer.data(), limit, value, std::chars_format::scientific).ptr};
}

std::string long_text(double value, std::uint32_t spelling) {
  const auto length = static_cast<int>(spelling / tail_modulus);
  TextBuffer buffer;
  char* const end = std::to_chars(buffer.data(), buffer.data() + buffer.size(), value,
                                  std::chars_format::scientific, length - 1)
                        .ptr;
  Decimal decimal = scan({buffer.data(), end}).value_or(Decimal{});
  const auto zeros = static_cast<std::size_t>(length - decimal.length);
  const std::uint64_t lowest = decimal.digits * powers_of_ten[zeros] - tail_modulus / 2;
  const std::string digits =
      std::to_string(lowest + (spelling - lowest % tail_modulus) % tail_modulus);
  decimal.mantissa = digits;
  decimal.exponent -= length - decimal.length;
  decimal.length = length;
  return canonical(decimal);
}

/// Both terms are scaled by one power of ten, since either may be beyond the range of a double.
double quotient(Decimal p, Decimal q) {
  if (p.length > short_digits || q.length > short_digits || !is_exact(p) || !is_exact(q)) {
    p.exponent -= q.exponent + q.length;
    q.exponent = -q.length;
  }
  const auto wide = [](const Decimal& decimal) {
    // libc++ has no from_chars for long double. Without a point, strtold reads alike in any locale.
    std::string text = (decimal.negative ? "-" : "") + std::string(decimal.mantissa);
    std::erase(text, '.');
    return std::strtold((text + 'e' + std::to_string(decimal.exponent)).c_str(), nullptr);
  };
  const long double top = wide(p);
  const long double bottom = wide(q);
  const auto narrow_top = static_cast<double>(top);
  const auto narrow_bottom = static_cast<double>(bottom);
  return narrow_top == top && narrow_bottom == bottom ? narrow_top / narrow_bottom
                                                      : static_cast<double>(top / bottom);
}

}  // namespace

Number Number::parse(std::string_view text) {
  Number number;
  if (const auto decimal = scan(text)) {
    number.value_ = nearest_double(*decimal, text);
    number.spelling_ = spelling_of(*decimal, number.value_);
    if (number.spelling_ == stored_text) number.text_ = canonical(*decimal);
  } else {
    const std::size_t slash = text.find('/');
    if (slash == std::string_view::npos) reject(text, "a number");
    auto p = scan(text.substr(0, slash));
    auto q = scan(text.substr(slash + 1));
    if (!p || !q) reject(text, "a number");
    if (q->length == 0) reject(text, "a denominator other than zero");
    if (p->length == 0) return number;
    p->negative = p->negative != std::exchange(q->negative, false);
    number.value_ = quotient(*p, *q);
    number.spelling_ = stored_text;
    number.text_ = canonical(*p) + '/' + canonical(*q);
  }
  if (!std::isfinite(number.value_)) reject(text, "a number below 1.8e308 in size");
  return number;
}

std::string Number::text() const {
  if (spelling_ <= shortest_decimal) return shortest_text(value_);
  return spelling_ < stored_text ? long_text(value_, spelling_) : text_;
}

Number Number::operator-() const {
  Number result = *this;
  result.value_ = -value_;
  if (!text_.empty()) result.text_ = text_[0] == '-' ? text_.substr(1) : '-' + text_;
  return result;
}

Numbers::Numbers(std::vector<double> values) : values_(std::move(values)) {}

Numbers::Numbers(std::initializer_list<double> values) : values_(values) {}

Number Numbers::exact(std::size_t i) const {
  Number number(values_[i]);
  if (spelling_.empty()) return number;
  number.spelling_ = std::min(spelling_[i], stored_text);
  if (spelling_[i] >= stored_text) number.text_ = texts_[spelling_[i] - stored_text];
  return number;
}

void Numbers::reserve(std::size_t count) { values_.reserve(count); }

void Numbers::push_back(const Number& number) {
  values_.push_back(number.value_);
  if (!spelling_.empty()) spelling_.push_back(exact_double);
  if (!number.is_double()) set(values_.size() - 1, number);
}

void Numbers::set(std::size_t i, const Number& number) {
  values_[i] = number.value_;
  if (spelling_.empty()) {
    if (number.is_double()) return;
    spelling_.reserve(values_.capacity());
    spelling_.resize(values_.size(), exact_double);
  }
  if (number.spelling_ != stored_text) {
    spelling_[i] = number.spelling_;
  } else if (spelling_[i] >= stored_text) {
    texts_[spelling_[i] - stored_text] = number.text_;
  } else {
    if (texts_.size() >= std::numeric_limits<std::uint32_t>::max() - stored_text) {
      throw Error("too many numbers of more than 19 digits in one vector");
    }
    texts_.push_back(number.text_);
    spelling_[i] = stored_text + static_cast<std::uint32_t>(texts_.size() - 1);
  }
}

}  // namespace symcone
