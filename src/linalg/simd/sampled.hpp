// Chosen entries of a product of high rank.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "linalg/matrix.hpp"

namespace symcone::simd {

/// Entries of one row, which share its loads.
struct RowEntries {
  static constexpr int size = 4;
  std::int32_t row;
  std::array<std::int32_t, size> columns;
};

/// Column i of `factors` holds pᵢ and then qᵢ, each of a multiple of `lanes` numbers. Writes
/// pᵢᵀqⱼ + qᵢᵀpⱼ to `g` for each entry (i, j) in turn.
void sampled_dots(In<double> factors, std::span<const RowEntries> groups, double* g);

}  // namespace symcone::simd
