// Threaded operations on long vectors and sparse matrices. Sums do not depend on the thread count.
#pragma once

#include <span>
#include <vector>

#include "base/parallel.hpp"
#include "linalg/sparse_matrix.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone {

constexpr Index flat_grain = 8192;

/// Calls body(i) for each i in [0, count).
template <class Real, class Body>
void for_each_index(Index count, const Body& body) {
  parallel_ranges(count, flat_grain, flop_weight<Real> * static_cast<double>(count),
                  [&](Index first, Index last) {
                    for (Index i = first; i < last; ++i) body(i);
                  });
}

/// Σ part(first, last) over ranges that cover [0, count).
template <class Real, class Part>
Real sum_ranges(Index count, const Part& part) {
  if (count <= flat_grain) return part(0, count);
  std::vector<Real> parts((count + flat_grain - 1) / flat_grain);
  parallel_ranges(count, flat_grain, flop_weight<Real> * static_cast<double>(count),
                  [&](Index first, Index last) { parts[first / flat_grain] = part(first, last); });
  Real sum(0);
  for (const Real& value : parts) sum += value;
  return sum;
}

template <class Real>
Real dot(const std::vector<Real>& a, const std::vector<Real>& b) {
  return sum_ranges<Real>(std::ssize(a), [&](Index first, Index last) {
    return dot(last - first, a.data() + first, b.data() + first);
  });
}

/// y += alpha x
template <class Real>
void axpy(const Real& alpha, const std::vector<Real>& x, std::vector<Real>& y) {
  parallel_ranges(std::ssize(x), flat_grain, flop_weight<Real> * static_cast<double>(x.size()) / 2,
                  [&](Index first, Index last) {
                    axpy(last - first, alpha, x.data() + first, y.data() + first);
                  });
}

/// ‖diag(weight) v‖
template <class Real, class Weight>
Real weighted_norm(const std::vector<Real>& v, const std::vector<Weight>& weight) {
  return sqrt(sum_ranges<Real>(std::ssize(v), [&](Index first, Index last) {
    Real sum(0);
    for (Index i = first; i < last; ++i) {
      const Real term = v[i] * weight[i];
      sum += term * term;
    }
    return sum;
  }));
}

/// Calls use(j, aⱼᵀ v) for each column aⱼ, from column `from` on.
template <class Real, class Use>
void for_column_dots(const SparseMatrix<Real>& a, const Real* v, const Use& use, Index from = 0) {
  const Index columns = a.cols() - from;
  const Index size = a.nonzeros() - a.start[from] + columns;
  const Index grain = std::max<Index>(1, flat_grain * columns / (size + 1));
  const double work = flop_weight<Real> * static_cast<double>(size);
  parallel_ranges(columns, grain, work, [&](Index first, Index last) {
    const Index* const start = a.start.data();
    const Index* const index = a.index.data();
    const Real* const value = a.value.data();
    for (Index j = from + first; j < from + last; ++j) {
      const Index e = start[j];
      use(j, sparse_dot(start[j + 1] - e, index + e, value + e, v));
    }
  });
}

}  // namespace symcone
