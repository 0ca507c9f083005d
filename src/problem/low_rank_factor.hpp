// The entries of a multiplier that is held as y = RRᴴ.
#pragma once

#include "linalg/vector_ops.hpp"
#include "problem/coordinates.hpp"

namespace symcone {

inline double entry_of(const LowRankFactor& factor, const MatrixPlace& place) {
  const auto& [cone, rank, real, imaginary] = factor;
  const auto product = [&place, rank = rank](const auto& left, const auto& right) {
    return dot(rank, left.data() + place.i * rank, right.data() + place.j * rank);
  };
  if (imaginary.empty()) return place.imaginary ? 0 : product(real, real);
  if (!place.imaginary) return product(real, real) + product(imaginary, imaginary);
  return place.i == place.j ? 0 : product(imaginary, real) - product(real, imaginary);
}

/// Null if the cone has none.
inline const LowRankFactor* factor_of(const std::vector<LowRankFactor>& factors, Index cone) {
  const auto found = std::ranges::lower_bound(factors, cone, {}, &LowRankFactor::cone);
  return found != factors.end() && found->cone == cone ? &*found : nullptr;
}

}  // namespace symcone
