// Block-diagonalisation of the algebra of matrices that are constant on classes, by the eigenspaces
// of a random member (Murota, Kanno, Kojima and Kojima, 2010).
//
// Up to an orthogonal change of basis, each member is block diagonal with copies of a few
// irreducible blocks. One copy of each is kept. Every basis vector lies within one fibre, so sparse
// data stays sparse, and a small group costs only small eigenvalue problems.
#pragma once

#include <optional>

#include "linalg/matrix.hpp"
#include "transform/symmetry/keys.hpp"

namespace symcone::symmetry {

struct Irreducible {
  Index order = 0;
  bool complex = false;
  Index copies = 0;  // of its real form
  Index fibre = 0;   // one that it lies on
};

/// Index `index` of block `block` is a column of its fibre's basis. In a complex block, the next
/// column is that vector times the imaginary unit.
struct BasisVector {
  Index block;
  Index index;
  Index column;
};

template <class Real>
struct Fibre {
  std::vector<Index> nodes;
  Matrix<Real> basis{};                // a row for each node
  std::vector<BasisVector> vectors{};  // ascending in block and index
};

/// Fills in the bases of the fibres, whose nodes index `labels`. None if rounding has hidden the
/// structure, which shows in the algebra's `dimension`.
template <class Real>
std::optional<std::vector<Irreducible>> decompose(const Matrix<Label>& labels, Index dimension,
                                                  std::vector<Fibre<Real>>& fibres);

}  // namespace symcone::symmetry
