// The predictor-corrector loop, over either formulation.
#pragma once

#include "engine/engine.hpp"
#include "engine/interior_point/prepared.hpp"

namespace symcone {

template <class Real>
Outcome<Real> follow_path(Prepared<Real>& problem, NewtonSystem<Real>& newton,
                          Formulation formulation, Start<Real> start, const Goal<Real>& goal,
                          Supervisor<Real>& supervisor, Watch& watch);

}  // namespace symcone
