// The scalar seam. Numerical code is `template <class Real>`, includes this file, and ends with
// SYMCONE_FOR_EACH_REAL. It may use arithmetic and comparisons (also mixed with double and int),
// static_cast to double or another Real, and the functions below.
#pragma once

#include <cmath>
#include <limits>

#include "base/working_bits.hpp"
#include "symcone/number.hpp"

#ifdef SYMCONE_HAS_MPFR
#include "base/wide/big_float.hpp"
#include "base/wide/double_double.hpp"
#define SYMCONE_FOR_EACH_REAL(INSTANTIATE) \
  INSTANTIATE(double) INSTANTIATE(DoubleDouble) INSTANTIATE(BigFloat)
#else
#define SYMCONE_FOR_EACH_REAL(INSTANTIATE) INSTANTIATE(double)
#endif

namespace symcone {

using std::abs;
using std::exp;
using std::isfinite;
using std::ldexp;
using std::log;
using std::sqrt;

/// The distance from 1 to the next number.
template <class Real>
Real epsilon();

/// Rounds the exact value once.
template <class Real>
Real to_real(const Number& number);
template <class Real>
Real to_real(const Numbers& numbers, std::size_t i) {
  return to_real<Real>(numbers.exact(i));
}

template <>
inline double epsilon<double>() {
  return std::numeric_limits<double>::epsilon();
}
template <>
inline double to_real<double>(const Number& number) {
  return number.value();
}
template <>
inline double to_real<double>(const Numbers& numbers, std::size_t i) {
  return numbers[i];
}

/// Keeps every digit.
inline Number to_number(double value) { return value; }

#ifdef SYMCONE_HAS_MPFR
/// Of the order of the error of one operation, since the spacing of double-doubles is uneven.
template <>
inline DoubleDouble epsilon<DoubleDouble>() {
  return 0x1p-104;
}
template <>
inline BigFloat epsilon<BigFloat>() {
  return ldexp(BigFloat(1), 1 - WorkingBits::current());
}
template <>
DoubleDouble to_real<DoubleDouble>(const Number& number);
template <>
BigFloat to_real<BigFloat>(const Number& number);
Number to_number(DoubleDouble value);
Number to_number(const BigFloat& value);
#endif

}  // namespace symcone
