// Proofs that a rational matrix is positive semidefinite.
#pragma once

#include <functional>
#include <vector>

#include "verify/proof/rational.hpp"

namespace symcone::proof {

/// Entry (i, j) of a real symmetric matrix. It must stay valid during the test, and
/// several threads may ask at once.
using Entries = std::function<const Rational&(Index, Index)>;

/// True proves that the principal submatrix on `indices` is positive semidefinite. False proves
/// nothing.
bool is_semidefinite(const Entries& entry, const std::vector<Index>& indices);

}  // namespace symcone::proof
