// The augmented Lagrangian method, whose subproblems are solved by a semismooth Newton method with
// conjugate gradients (Zhao, Sun and Toh, 2010). With v = Ax + b − y/σ = s − u, a round minimises
//
//     φ(x) = ½ xᵀPx + cᵀx − Σⱼ wⱼ log det sⱼ + ½σ‖u‖²,   ∇φ = Px + c − σAᵀu,   ∇²φ = P + σAᵀDA,
//
// and then sets y = σu. ADMM's factorisation of M = P + ρAᵀA is the preconditioner.
#pragma once

#include "engine/splitting/workspace.hpp"

namespace symcone::splitting {

/// What one round leaves to the next.
struct NewtonState {
  double stiffness = 10;  // σ/ρ
  double damping = 1e-2;  // Levenberg and Marquardt's term, which is added to D

  void transfer(auto& archive) { archive(stiffness, damping); }
};

/// Updates the multiplier once, and then adapts the state. It cuts the subproblem short once the
/// error is at `goal`, or the workspace's work at `last_work`.
void newton_round(Workspace& workspace, Iterate& at, NewtonState& state, double last_work,
                  double goal);

}  // namespace symcone::splitting
