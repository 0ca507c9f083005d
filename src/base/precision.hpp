// The run-time choice of scalar.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>

#include "base/real.hpp"

namespace symcone {

constexpr int double_bits = 53;
constexpr int double_double_bits = 106;
constexpr int quad_double_bits = 212;
/// The widest precision of this build.
#ifdef SYMCONE_HAS_MPFR
constexpr int most_precision_bits = BigFloat::most_bits;
#else
constexpr int most_precision_bits = double_bits;
#endif

/// The bits that an Options::precision asks for; none for "auto". Throws Error for a bad one.
/// A number that double or dd covers gives that type's bits.
std::optional<int> precision_bits(std::string_view precision);

/// "double", "dd", "qd" or the bits.
std::string precision_name(int bits);

/// log₁₀ |number|, also beyond the range of a double.
double decimal_exponent(const Number& number);

/// Returns body.template operator()<Real>() for the cheapest Real that has `bits`.
template <class Body>
auto with_precision([[maybe_unused]] int bits, const Body& body) {
#ifdef SYMCONE_HAS_MPFR
  const WorkingBits working(std::max(bits, double_bits));
  if (bits > double_double_bits) return body.template operator()<BigFloat>();
  if (bits > double_bits) return body.template operator()<DoubleDouble>();
#endif
  return body.template operator()<double>();
}

}  // namespace symcone
