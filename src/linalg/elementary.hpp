// Logarithms and exponentials of whole vectors, in place.
#pragma once

#include "base/real.hpp"

namespace symcone {

namespace simd {
/// Within 4 units of the last place, for positive numbers and for those below 706 in magnitude.
void log_each(Index n, double* x);
void exp_each(Index n, double* x);
}  // namespace simd

template <class Real>
void log_each(Index n, Real* x) {
  if constexpr (std::is_same_v<Real, double>) {
    simd::log_each(n, x);
  } else {
    for (Index i = 0; i < n; ++i) x[i] = log(x[i]);
  }
}

template <class Real>
void exp_each(Index n, Real* x) {
  if constexpr (std::is_same_v<Real, double>) {
    simd::exp_each(n, x);
  } else {
    for (Index i = 0; i < n; ++i) x[i] = exp(x[i]);
  }
}

}  // namespace symcone
