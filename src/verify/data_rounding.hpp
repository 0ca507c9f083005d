// Data that was rounded to double on its way in, and the answers that depend on that rounding.
#pragma once

#include <cmath>

#include "base/real.hpp"
#include "symcone/result.hpp"

namespace symcone {

/// Whether a coefficient fills a double, and so has probably been rounded to one.
inline bool looks_rounded(double value) {
  constexpr int exact_bits = 40;
  int exponent = 0;
  const double digits = std::ldexp(std::frexp(value, &exponent), exact_bits);
  return digits != std::trunc(digits);
}

/// In exact arithmetic, dependent equalities whose right sides were rounded have no solution.
/// Only a tolerance beyond a double's digits says that the data is meant so exactly.
template <class Real>
bool data_is_exact(const Real& tolerance) {
  return tolerance <= epsilon<double>();
}

/// Whether the solution is so large that the last digits of A decide if it is feasible. Rounding
/// has then made dependent rows or columns independent, and the problem that was meant may have no
/// optimum.
template <class Real>
bool rests_on_rounding(const Problem& problem, const Solution& solution, const Real& tolerance);

}  // namespace symcone
