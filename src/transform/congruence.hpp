// A sparse change of a block's basis, s → TᵀsT, that makes the matrix of one variable diagonal. If
// that matrix is semidefinite and has no cost, remove_one_sided_variables then reduces its face.
#pragma once

#include "transform/reduction.hpp"

namespace symcone {

/// Subtracts `ratio` times column `source` of T from column `target`.
template <class Real>
struct Shear {
  Index target;
  Index source;
  Real ratio;
};

template <class Real>
struct Alignment {
  MatrixBlock block;
  std::vector<Shear<Real>> shears;               // T begins as the identity
  std::vector<std::pair<Index, Real>> diagonal;  // all that is left of the variable's matrix
};

/// What rounding leaves of a zero after some eliminations, relative to its terms.
template <class Real>
Real elimination_noise() {
  return 1024 * epsilon<Real>();
}

/// Null, with the form unchanged, if the other matrices would grow too much. Blocks ascend.
template <class Real>
StepPointer<Real> align(Reduction<Real>& reduction, Index variable,
                        std::vector<Alignment<Real>> alignments);

}  // namespace symcone
