// The projection onto a real or Hermitian semidefinite cone.
#pragma once

#include "engine/splitting/cone_projection.hpp"

namespace symcone::splitting {

/// T is double or Complex<double>.
template <class T>
std::unique_ptr<ConeProjection> make_matrix_projection(Index order);

}  // namespace symcone::splitting
