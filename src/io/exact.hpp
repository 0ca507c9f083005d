// Arithmetic that keeps decimals and quotients exact.
#pragma once

#include "symcone/number.hpp"

namespace symcone::io {

/// False for 1e-400, although its double is zero.
inline bool is_zero(const Number& number) { return number.value() == 0 && number.is_double(); }

inline bool same(const Number& a, const Number& b) {
  return a.value() == b.value() && a.text() == b.text();
}

/// Two doubles give the rounded double, and so do operands of thousands of digits.
Number sum(const Number& a, const Number& b);
Number product(const Number& a, const Number& b);
/// Of two positive numbers. It is exact for doubles too, which it takes as their shortest decimals.
Number quotient(const Number& a, const Number& b);

}  // namespace symcone::io
