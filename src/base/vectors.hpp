// Whole vectors of a Real.
#pragma once

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/real.hpp"

namespace symcone {

template <class Real>
Real largest_magnitude(const std::vector<Real>& values) {
  Real largest(0);
  for (const Real& value : values) largest = std::max<Real>(largest, abs(value));
  return largest;
}

template <class Real>
std::vector<Real> to_reals(const Numbers& numbers) {
  std::vector<Real> reals(numbers.size());
  for (std::size_t i = 0; i < reals.size(); ++i) reals[i] = to_real<Real>(numbers, i);
  return reals;
}

template <class Real>
Numbers to_numbers(std::vector<Real> values) {
  if constexpr (std::is_same_v<Real, double>) {
    return Numbers(std::move(values));
  } else {
    Numbers numbers;
    numbers.reserve(values.size());
    for (const Real& value : values) numbers.push_back(to_number(value));
    return numbers;
  }
}

}  // namespace symcone
