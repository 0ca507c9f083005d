// What the two facial reductions share: a matrix that lost some indices, and the search for the
// diagonal entries that make it positive definite when it has them back.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "transform/row_selection.hpp"

namespace symcone {

struct Face {
  MatrixBlock block;
  std::vector<Index> kept;
  std::vector<Index> dropped;
};

/// Whether a variable without cost has the pattern of a semidefinite matrix in this constraint
/// cone. `a` is the pattern of the problem's A, sorted.
bool may_have_a_face(const Problem& problem, const SparsePattern& a, Index cone);

/// Appends `cones` to `selection` without the nodes that are `dropped`, the linear rows meeting
/// their `fates`. Returns the blocks that lost an index.
template <class Real>
std::vector<Face> select_faces(const std::vector<ConeBlock<Real>>& cones,
                               const MatrixRows& matrices, const std::vector<bool>& dropped,
                               std::span<const Fate> fates, RowSelection<Real>& selection);

/// What to add to the diagonal at each dropped index so that the block of v, plus shift·I, is
/// definite with room to spare. None if the kept part, plus shift·I, is not definite.
template <class Real>
std::optional<std::vector<Real>> diagonal_lift(const Face& face, std::span<const Real> v,
                                               const Real& shift);

/// The same for the first of `shift` and its growing multiples that works, which it leaves there.
template <class Real>
std::vector<Real> search_diagonal_lift(const Face& face, std::span<const Real> v, Real& shift);

/// The share of the tolerance by which a lifted matrix may lie outside its cone. The lift, and with
/// it the rounding error, is inversely proportional to it.
constexpr double violation_share = 0.2;
/// The same share of a ray's gain. A ray must rule out solutions of any size that could be meant.
constexpr double ray_violation = 1e-26;

}  // namespace symcone
