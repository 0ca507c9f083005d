// Exact rational numbers, and the ways into and out of them.
#pragma once

#include <gmpxx.h>

#include <string>
#include <string_view>
#include <vector>

#include "symcone/number.hpp"

namespace symcone::proof {

using Integer = mpz_class;
using Rational = mpq_class;
using Point = std::vector<Rational>;

/// Reads a decimal such as "-1.5e-3", or a quotient of two. Throws Error for anything else.
Rational parse_rational(std::string_view text);
Rational exact(const Number& number);

/// An e with 2ᵉ⁻¹ < |value| < 2ᵉ⁺¹, if the value is not 0.
long binary_exponent(const Rational& value);
Rational times_power_of_two(const Rational& value, long exponent);
/// About value × 2^exponent. No proof depends on it.
double to_double(const Rational& value, long exponent = 0);

/// The least decimal of about `digits` digits that is at least `value`.
std::string decimal_above(const Rational& value, long digits);
/// The least double that is at least `value`; it may be infinite.
double double_above(const Rational& value);

/// An exact sum of products, which is reduced to lowest terms only once.
class Sum {
 public:
  void add(long factor, const Rational& a, const Rational& b);
  /// Stores the sum, and starts again from 0.
  void take(Rational& result);

 private:
  bool add_small(long factor, const Rational& a, const Rational& b);
  void add_quotient(const Integer& top, const Integer& bottom);

  // The sum is top_ / bottom_ + small_top_ / (odd_ × 2^twos_).
  Integer top_ = 0;
  Integer bottom_ = 1;
  Integer small_top_ = 0;
  unsigned long odd_ = 1;
  unsigned long twos_ = 0;
  Integer denominator_;
  Integer term_;
  Integer scale_;
};

}  // namespace symcone::proof
