// Starting points. Each leaves `at` interior, and the cones ready to scale there.
#pragma once

#include "engine/engine.hpp"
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
  Real kappa{0};  // the embedding's, over τ; 0 until it is chosen to match μ
};

/// From the data alone.
template <class Real>
void cold_start(Prepared<Real>& problem, NewtonSystem<Real>& newton, Formulation formulation,
                State<Real>& state);

/// From a point of the equilibrated form. Unless it is known to be `centred`, it is moved inwards
/// by about as much as it is in error. False if no shift makes it interior.
template <class Real>
[[nodiscard]] bool warm_start(Prepared<Real>& problem, const Point<Real>& point, bool centred,
                              State<Real>& state);

}  // namespace symcone
