// The max-determinant completion of entries on a chordal pattern. It exists if every clique is
// definite. T is a Real or a Complex<Real>.
#pragma once

#include "chordal/fronts.hpp"

namespace symcone {

/// About the least δ ≥ 0 for which the entries plus δI have a definite completion, and never less.
/// It is 0 if all are zero, and NaN if one is not finite.
template <class T>
RealOf<T> completion_shift(const CliqueTree& tree, std::span<const T> entries);

/// The same for the matrix itself to be definite, with zeros off the pattern.
template <class Real>
Real definite_shift(const CliqueTree& tree, std::span<const Real> entries);

/// Both triangles, by the tree's vertices. Entries that have no completion get completion_shift().
template <class T>
Matrix<T> complete(const CliqueTree& tree, std::vector<T> entries);

/// The entries of the lower triangular C for which that completion is (C Cᵀ)⁻¹; zeros if all are.
template <class Real>
std::vector<Real> completion_factor(const CliqueTree& tree, std::vector<Real> entries);

}  // namespace symcone
