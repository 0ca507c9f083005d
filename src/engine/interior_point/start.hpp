// Starting points. Each leaves `at` interior, and the cones ready to scale there.
#pragma once

#include "engine/interior_point/measures.hpp"

namespace symcone {

/// The vectors that the loop works in.
template <class Real>
struct State {
  explicit State(const Program<Real>& program)
      : at(program.variables(), program.coordinates()),
        predictor(at),
        step(at),
        residuals{at.s, at.x} {}

  Vectors<Real> at;
  Vectors<Real> predictor;
  Vectors<Real> step;
  Residuals<Real> residuals;
};

/// From the data alone, with the multiples of the identity in it times `boldness`.
template <class Real>
void cold_start(Prepared<Real>& problem, NewtonSystem<Real>& newton, double boldness,
                State<Real>& state);

/// From a point of the unscaled form. Unless it is known to be `centred`, it is moved inwards by
/// about as much as it is in error. False if no shift makes it interior.
template <class Real>
[[nodiscard]] bool warm_start(Prepared<Real>& problem, Point<Real> point, bool centred,
                              State<Real>& state);

}  // namespace symcone
