// Finding the columns of a sparse matrix that are multiples of each other.
#pragma once

#include <functional>
#include <span>

#include "linalg/sparse_matrix.hpp"

namespace symcone {

template <class Real>
struct Multiple {
  Index column;
  Real ratio;  // to the first column of its group
};

/// Calls visit(group) for each group of two or more columns that are not empty, and multiples of
/// each other up to rounding.
template <class Real>
void for_each_parallel_group(const SparseMatrix<Real>& matrix,
                             const std::function<void(std::span<const Multiple<Real>>)>& visit);

/// `values[kept]` stands for itself plus each twin's `ratio` times `values[dropped]`. Shares it out
/// with the least norm, so that the two triangles of a matrix come back equal. Twins of one kept
/// value are adjacent.
template <class Twins, class Real>
void share_among_twins(const Twins& twins, std::vector<Real>& values) {
  for (auto first = twins.begin(); first != twins.end();) {
    const Index kept = first->kept;
    Real squares(1);
    auto last = first;
    for (; last != twins.end() && last->kept == kept; ++last) squares += last->ratio * last->ratio;
    values[kept] /= squares;
    for (; first != last; ++first) values[first->dropped] = first->ratio * values[kept];
  }
}

}  // namespace symcone
