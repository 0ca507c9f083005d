// Both ends of the orders that concern one program.
#pragma once

#include "engine/interior_point/kkt/backend.hpp"
#include "mpi/team.hpp"

namespace symcone::mpi {

/// The leader's backend. The other ranks must be on their way into follow().
template <class Real>
std::unique_ptr<Backend<Real>> lead(Team& team, const ConicForm<Real>& form, Direction direction);

/// Returns when the leader's backend is gone.
template <class Real>
void follow(Team& team);

}  // namespace symcone::mpi
