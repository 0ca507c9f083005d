// A sparse positive semidefinite matrix as FᵀF.
#pragma once

#include <optional>
#include <vector>

#include "linalg/sparse_matrix.hpp"

namespace symcone::io {

/// The rows of F, given the lower triangle of the matrix. None if the
/// matrix is more indefinite than rounding its entries to six digits explains.
std::optional<std::vector<SparseVector<double>>> gram_factor(const SparseMatrix<double>& lower);

}  // namespace symcone::io
