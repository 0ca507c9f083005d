// Projection onto an exponential or a power cone, or onto the dual of either.
#pragma once

#include "engine/splitting/cone_projection.hpp"

namespace symcone::splitting {

std::unique_ptr<ConeProjection> make_nonsymmetric_projection(const ConeBlock<double>& cone);

}  // namespace symcone::splitting
