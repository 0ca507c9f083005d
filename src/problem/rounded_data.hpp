// Signs that a coefficient has been through double arithmetic on its way to us.
#pragma once

#include <cmath>
#include <limits>

namespace symcone {

/// A coefficient that is no small integer and has over 40 significant bits was probably rounded.
inline bool looks_rounded(double value) {
  constexpr int exact_bits = 40;
  constexpr double exact_integers = 0x1p53;
  if (std::abs(value) < exact_integers && value == std::trunc(value)) return false;
  int exponent = 0;
  const double digits = std::ldexp(std::frexp(value, &exponent), exact_bits);
  return digits != std::trunc(digits);
}

/// A sum that should have been zero leaves a few bits, at the last place of ordinary numbers.
/// A tiny number that someone wrote has many.
inline bool looks_like_cancellation(double value, double largest) {
  constexpr double last_places = 16 * std::numeric_limits<double>::epsilon();
  return std::abs(value) <= last_places * std::min(largest, 1.0) && !looks_rounded(value);
}

}  // namespace symcone
