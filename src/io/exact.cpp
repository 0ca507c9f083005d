#include "io/exact.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/text.hpp"

namespace symcone::io {
namespace {

/// Bounds the quadratic cost of a product, and the padding in 1e-99999 + 1.
constexpr Index digit_limit = 2000;

/// Σ digits[i] × 10^(exponent + i). Digits carry the sign, and may exceed 9.
struct Decimal {
  std::vector<Index> digits;
  Index exponent = 0;
};

struct Quotient {
  Decimal top;
  Decimal bottom;
};

std::optional<Decimal> decimal_of(std::string_view text) {
  Decimal result;
  if (const std::size_t e = text.find('e'); e != std::string_view::npos) {
    result.exponent = whole_number(text.substr(e + 1)).value_or(0);
    text = text.substr(0, e);
  }
  if (std::ssize(text) > digit_limit || std::abs(result.exponent) > digit_limit) return {};
  const Index sign = text.starts_with('-') ? -1 : 1;
  for (auto c = text.rbegin(); c != text.rend(); ++c) {
    if (*c == '.') result.exponent -= std::ssize(result.digits);
    if (is_digit(*c)) result.digits.push_back(sign * (*c - '0'));
  }
  return result;
}

std::optional<Quotient> quotient_of(const Number& number) {
  const std::string text = number.text();
  const std::size_t slash = text.find('/');
  const auto top = decimal_of(text.substr(0, slash));
  const auto bottom = decimal_of(slash == std::string::npos ? "1" : text.substr(slash + 1));
  if (!top || !bottom) return {};
  return Quotient{*top, *bottom};
}

Decimal operator*(const Decimal& a, const Decimal& b) {
  Decimal result{std::vector<Index>(a.digits.size() + b.digits.size() - 1),
                 a.exponent + b.exponent};
  for (std::size_t i = 0; i < a.digits.size(); ++i) {
    for (std::size_t j = 0; j < b.digits.size(); ++j) {
      result.digits[i + j] += a.digits[i] * b.digits[j];
    }
  }
  return result;
}

Decimal operator+(Decimal a, Decimal b) {
  if (a.exponent > b.exponent) std::swap(a, b);
  const auto shift = static_cast<std::size_t>(b.exponent - a.exponent);
  a.digits.resize(std::max(a.digits.size(), b.digits.size() + shift));
  for (std::size_t i = 0; i < b.digits.size(); ++i) a.digits[i + shift] += b.digits[i];
  return a;
}

std::string text_of(Decimal decimal) {
  std::string text;
  Index carry = 0;
  for (std::size_t i = 0; i < decimal.digits.size() || carry > 0; ++i) {
    if (i < decimal.digits.size()) carry += decimal.digits[i];
    const Index digit = (carry % 10 + 10) % 10;
    text += static_cast<char>('0' + digit);
    carry = (carry - digit) / 10;
  }
  if (carry < 0) {
    for (Index& digit : decimal.digits) digit = -digit;
    return '-' + text_of(std::move(decimal));
  }
  return std::string(text.rbegin(), text.rend()) + 'e' + std::to_string(decimal.exponent);
}

Number number_of(const Decimal& top, const Decimal& bottom) {
  const bool is_one = bottom.exponent == 0 && bottom.digits == std::vector<Index>{1};
  return Number::parse(is_one ? text_of(top) : text_of(top) + '/' + text_of(bottom));
}

template <class Operation>
Number evaluate(const Number& a, const Number& b, double rounded, Operation exact) {
  if (!std::isfinite(rounded)) throw Error("a sum or product of the data is beyond 1.8e308");
  const auto is_binary = [](const Number& n) { return !Number::parse(n.text()).is_double(); };
  if (a.is_double() && b.is_double() && (is_binary(a) || is_binary(b))) return rounded;
  const auto p = quotient_of(a);
  const auto q = quotient_of(b);
  return p && q ? number_of(exact(*p, *q), p->bottom * q->bottom) : rounded;
}

}  // namespace

bool is_extreme(const Number& number) {
  constexpr std::size_t longest = digit_limit / 4;  // a reader combines up to three numbers
  if (number.is_double()) return false;
  return !std::isnormal(number.value()) || number.text().size() > longest;
}

Number sum(const Number& a, const Number& b) {
  if (is_zero(a)) return b;
  if (is_zero(b)) return a;
  return evaluate(a, b, a.value() + b.value(), [](const Quotient& p, const Quotient& q) {
    return p.top * q.bottom + q.top * p.bottom;
  });
}

Number product(const Number& a, const Number& b) {
  if (b.is_double() && std::abs(b.value()) == 1) return b.value() > 0 ? a : -a;
  return evaluate(a, b, a.value() * b.value(),
                  [](const Quotient& p, const Quotient& q) { return p.top * q.top; });
}

Number quotient(const Number& a, const Number& b) {
  if (same(b, 1)) return a;
  const auto p = quotient_of(a);
  const auto q = quotient_of(b);
  return p && q ? number_of(p->top * q->bottom, p->bottom * q->top) : a.value() / b.value();
}

}  // namespace symcone::io
