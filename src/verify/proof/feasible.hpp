// The test on which every proof rests: that a point is feasible, with no tolerance.
#pragma once

#include <map>
#include <utility>

#include "verify/proof/program.hpp"
#include "verify/proof/semidefinite.hpp"

namespace symcone::proof {

/// A Hermitian matrix M is semidefinite if its real form [Re M, −Im M; Im M, Re M] is.
Index real_order(const Cone& cone);

/// An entry of a matrix cone's real form is sign × this coordinate of the cone.
struct SignedCoordinate {
  Index coordinate;
  int sign;  ///< 1, −1 or 0
};
SignedCoordinate real_entry(const Cone& cone, Index i, Index j);

/// Pairs of an index and a value. If Mv = 0 and vᵢ ≠ 0, then M is semidefinite if it is so without
/// row and column i. Here i is the first index listed, and later vectors must not list it.
using NullVector = std::vector<std::pair<Index, long>>;
/// By the cone's place in the program. They let a singular matrix be proved as fast as another.
using NullVectors = std::map<Index, std::vector<NullVector>>;

/// True proves that every row lies in its cone. Any input is safe.
bool is_feasible(const Program& program, const Point& point, const NullVectors& null_vectors);

/// True proves that the objective is convex. `memory` is in bytes.
bool is_convex(const Program& program, double memory);

}  // namespace symcone::proof
