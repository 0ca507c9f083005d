// Python gives both triangles of P, and the library takes the upper one.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "symcone/problem.hpp"

namespace symcone::python {

/// Relative to the largest entry: far above the rounding of a product such as GᵀDG.
constexpr double symmetry_tolerance = 1e-10;

/// The largest entry of |P − Pᵀ|, in time linear in the entries and the order.
inline double asymmetry(const MatrixEntries& p) {
  const Index count = std::ssize(p.rows);
  const auto low = [&](Index e) { return std::min(p.rows[e], p.columns[e]); };
  const auto high = [&](Index e) { return std::max(p.rows[e], p.columns[e]); };
  Index order = 0;
  for (Index e = 0; e < count; ++e) order = std::max(order, high(e) + 1);

  // Entries (i, j) and (j, i) meet in the list of the higher index.
  std::vector<Index> start(order + 1);
  for (Index e = 0; e < count; ++e) ++start[high(e)];
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<Index> listed(count);
  for (Index e = 0; e < count; ++e) listed[--start[high(e)]] = e;

  std::vector<double> difference(order);
  double largest = 0;
  for (Index j = 0; j < order; ++j) {
    const std::span<const Index> entries(listed.begin() + start[j], listed.begin() + start[j + 1]);
    for (const Index e : entries) {
      if (low(e) < j) difference[low(e)] += p.rows[e] < j ? p.values[e] : -p.values[e];
    }
    for (const Index e : entries) {
      largest = std::max(largest, std::abs(difference[low(e)]));
      difference[low(e)] = 0;
    }
  }
  return largest;
}

/// Throws Error if P is not symmetric. An entry that is not finite stays, for the library to name.
inline MatrixEntries upper_triangle(const MatrixEntries& p) {
  MatrixEntries upper;
  double largest = 0;
  for (std::size_t e = 0; e < p.values.size(); ++e) {
    largest = std::max(largest, std::abs(p.values[e]));
    if (p.rows[e] > p.columns[e] && std::isfinite(p.values[e])) continue;
    const auto [row, column] = std::minmax(p.rows[e], p.columns[e]);
    upper.add(row, column, p.values.exact(e));
  }
  if (asymmetry(p) > symmetry_tolerance * largest) {
    throw Error("P is not symmetric; give both of its triangles");
  }
  return upper;
}

}  // namespace symcone::python
