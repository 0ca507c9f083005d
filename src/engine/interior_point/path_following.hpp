// Mehrotra's predictor-corrector method, from an infeasible start.
#pragma once

#include "engine/interior_point/monitor.hpp"

namespace symcone {

template <class Real>
struct Start {
  std::optional<Point<Real>> point;
  bool centred = false;   // it is an iterate of this method, and is taken as it is
  double boldness = 1;    // without a point: how far out to begin
  bool balanced = false;  // see Rules::keep_in_step
  std::string saved{};    // by Caller::save; unless empty, the method goes on from there
};

template <class Real>
Outcome<Real> follow_path(Prepared<Real>& problem, Start<Real> start, const Real& tolerance,
                          const Caller<Real>& caller, Watch& watch);

}  // namespace symcone
