// Arithmetic that keeps decimals and quotients exact.
#pragma once

#include "symcone/number.hpp"

namespace symcone::io {

/// False for 1e-400, although its double is zero.
inline bool is_zero(const Number& number) { return number.value() == 0 && number.is_double(); }

inline bool same(const Number& a, const Number& b) {
  return a.value() == b.value() && a.text() == b.text();
}

/// Whether this, or a comparison by value(), may round the number.
bool is_extreme(const Number& number);

/// Two doubles give the rounded double unless both are short decimals, as those read from text are.
/// So do operands of thousands of digits.
Number sum(const Number& a, const Number& b);
Number product(const Number& a, const Number& b);
/// Of two positive numbers. It is exact for doubles too, which it takes as their shortest decimals.
Number quotient(const Number& a, const Number& b);

}  // namespace symcone::io
