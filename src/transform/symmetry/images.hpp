// The reduced cones, and what each class of rows becomes in them.
#pragma once

#include "transform/symmetry/partition.hpp"

namespace symcone::symmetry {

/// With E the matrix of the rows' classes and signs, N their squared norms and W the weights, the
/// map B of the classes to the new rows keeps inner products: B*WB = N = E*E. It also keeps cones.
template <class Real>
struct Images {
  std::vector<ConeBlock<Real>> cones;
  std::vector<Real> weights;  // how many copies each cone stands for
  SparseMatrix<Real> b;
};

/// A sum that is this small beside its terms is what rounding has left of a zero.
template <class Real>
Real basis_noise() {
  return 1024 * epsilon<Real>();
}

/// None if a matrix could not be decomposed.
template <class Real>
std::optional<Images<Real>> find_images(const std::vector<ConeBlock<Real>>& cones,
                                        const KeyedForm& form, const Partition& partition);

}  // namespace symcone::symmetry
