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

}  // namespace symcone
