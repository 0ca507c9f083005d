// What the dense Cholesky solvers share, wherever they store the Newton system.
#pragma once

#include "base/real.hpp"
#include "linalg/matrix.hpp"
#include "linalg/sparse_matrix.hpp"

namespace symcone {

/// When a factorisation breaks down, its diagonal grows by a relative shift that rises this fast.
constexpr double shift_growth = 12;
constexpr double largest_shift = 1e-2;

template <class Stored, class Real>
Stored shifted(const Stored& diagonal, const Real& shift, const Real& rounding) {
  return diagonal == 0 ? static_cast<Stored>(sqrt(rounding))
                       : diagonal + diagonal * static_cast<Stored>(shift);
}

/// In huge pages, the upper triangle that we never touch would take memory all the same.
template <class Stored>
void spare_upper_triangle(View<Stored> a) {
  constexpr Index largest_in_huge_pages = 1 << 24;
  const std::size_t bytes = a.stride * a.cols * sizeof(Stored);
  if (bytes > largest_in_huge_pages) prefer_small_pages(a.data, bytes);
}

/// Calls visit(column, row, value) in the first `count` columns.
template <class Real, class Visit>
void for_leading_entries(const SparseMatrix<Real>& b, Index count, const Visit& visit) {
  for (Index k = 0; k < count; ++k) {
    for (Index e = b.start[k]; e < b.start[k + 1]; ++e) visit(k, b.index[e], b.value[e]);
  }
}

/// R in M + EᵀRE, where E is the first `count` columns of `rows`, transposed. Each row's weight
/// makes it as large as it can be without swamping any diagonal entry of M.
template <class Real, class Diagonal>
std::vector<Real> penalty_weights(const SparseMatrix<Real>& rows, Index count,
                                  const Diagonal& diagonal) {
  std::vector<Real> weights(count, Real(0));
  for (Index k = 0; k < count; ++k) {
    for (Index e = rows.start[k]; e < rows.start[k + 1]; ++e) {
      const Real room = Real(diagonal(rows.index[e])) / (rows.value[e] * rows.value[e]);
      if (room > 0 && (weights[k] == 0 || room < weights[k])) weights[k] = room;
    }
    if (!(weights[k] > 0)) weights[k] = Real(1);
  }
  return weights;
}

}  // namespace symcone
