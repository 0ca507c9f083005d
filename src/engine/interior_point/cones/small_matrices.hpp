// Many real PSD cones of one small order, as a batch.
#pragma once

#include "engine/interior_point/cones/vector_cone.hpp"

namespace symcone {

/// A cone of order n has n² terms, which beyond this order cost more than a PsdCone's overhead.
constexpr Index largest_batched_order = 4;
/// Fewer cones of an order take no time one by one.
constexpr Index least_batched_cones = 256;

/// The entry that each coordinate of a cone stands for: the diagonal comes first.
inline std::vector<Position> small_matrix_places(Index order) {
  std::vector<Position> places;
  for (std::int32_t offset = 0; offset < order; ++offset) {
    for (std::int32_t i = 0; i + offset < order; ++i) places.push_back({i, i + offset});
  }
  return places;
}

template <class Real>
std::unique_ptr<ConeState<Real>> make_small_matrices(Batch<Real> batch, Index order,
                                                     Terms<Real>& terms);

}  // namespace symcone
