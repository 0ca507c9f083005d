// A batch of exponential cones, of power cones, or of the duals of either.
#pragma once

#include "engine/interior_point/cones/vector_cone.hpp"

namespace symcone {

/// What the cones of a batch have in common.
struct NonsymmetricLayout {
  ConeKind kind;
  /// A cone's entries by descending length of their rows in A. The terms are triangular in this
  /// order, so the longest row is in only one of them.
  std::array<int, 3> order;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the comparison with 0 for one of pointers
  auto operator<=>(const NonsymmetricLayout&) const = default;
};

/// `exponents` has one for each cone of the batch. Appends the terms to `terms`.
template <class Real>
std::unique_ptr<ConeState<Real>> make_nonsymmetric_cones(Batch<Real> batch,
                                                         const NonsymmetricLayout& layout,
                                                         const std::vector<Real>& exponents,
                                                         Terms<Real>& terms);

}  // namespace symcone
