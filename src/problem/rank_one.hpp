// Reading structure off the packed entries of a symmetric matrix.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/real.hpp"
#include "problem/coordinates.hpp"

namespace symcone {

/// u with F = values.back() · uuᵀ to rounding, or nothing. F has order n, and its entries are in
/// the ascending `rows` of a block that starts at `first_row`.
template <class Real>
std::vector<Real> rank_one_vector(std::span<const Index> rows, std::span<const Real> values,
                                  Index first_row, Index n) {
  const auto [last_row, last] = unpack_index(rows.back() - first_row);
  const Index last_column = first_row + packed_index(0, last);
  const Index first = std::lower_bound(rows.begin(), rows.end(), last_column) - rows.begin();
  const Index support = std::ssize(rows) - first;
  if (last_row != last || std::ssize(rows) != packed_index(0, support)) return {};
  std::vector<Real> u(n, Real(0));
  const auto index = [&](Index k) { return rows[first + k] - last_column; };
  for (Index k = 0; k < support; ++k) u[index(k)] = values[first + k] / values.back();
  const Real tolerance = 4 * epsilon<Real>();
  for (Index b = 0, e = 0; b < support; ++b) {
    for (Index a = 0; a <= b; ++a, ++e) {
      if (rows[e] != first_row + packed_index(index(a), index(b))) return {};
      if (abs(values[first + b] * u[index(a)] - values[e]) > tolerance * abs(values[e])) return {};
    }
  }
  return u;
}

}  // namespace symcone
