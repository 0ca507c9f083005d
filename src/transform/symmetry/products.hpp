// Products of matrices that are constant on the classes of `labels`. Any partition that is closed
// under products leaves them constant on its classes too, so where they differ, a class must split.
// Their entries are integers, and exact.
#pragma once

#include "linalg/matrix.hpp"
#include "transform/symmetry/keys.hpp"

namespace symcone::symmetry {

/// Of two random members. It joins the indices that are two entries apart, so a sparse matrix needs
/// about log₂ of its diameter of these in a row.
Matrix<double> random_product(const Matrix<Label>& labels, Key salt);

/// U Wᵀ, where U and W have a column for each index of the largest fibre, spread from that index
/// along the nonzero entries. It joins all indices at once, and where the group is small it finds
/// the final classes for little work. For dense data or large fibres it is random_product().
Matrix<double> product_through_a_fibre(const Matrix<Label>& labels, Key salt);

}  // namespace symcone::symmetry
