// The cone of real PSD matrices on a chordal pattern. Its multiplier is kept on that pattern too,
// and stands for its max-determinant completion (Nakata, Fujisawa, Fukuda, Kojima, Murota, 2003).
#pragma once

#include "engine/interior_point/cones/cone.hpp"
#include "engine/interior_point/cones/psd/block.hpp"

namespace symcone {

/// The block must have a clique tree. The cone allocates nothing of size n × n.
template <class Real>
std::unique_ptr<SchurCone<Real>> make_completion_cone(Block<Real> block, Index offset);

}  // namespace symcone
