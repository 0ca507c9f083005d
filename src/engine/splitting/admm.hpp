// ADMM, as the Douglas–Rachford iteration on v = s − y/ρ:
//
//     (s, y/ρ) = the parts of v
//     x = argmin ½ xᵀPx + cᵀx − yᵀAx + ½ρ‖Ax + b − s‖²
//     v ← v + α (Ax + b − s)
//
// with Anderson acceleration.
#pragma once

#include "engine/splitting/anderson.hpp"
#include "engine/splitting/workspace.hpp"

namespace symcone::splitting {

/// The ρ that gives the multiplier y/ρ the size of the slack s; 1 if either size is 0.
double balanced_penalty(double multiplier_size, double slack_size);

/// A round depends on its arguments alone. The members only keep their memory.
class Admm {
 public:
  static constexpr Index anderson_memory = 15;
  /// Passes over a vector in a step, and vectors kept.
  static constexpr Index passes = 8 + 2 * anderson_memory;

  explicit Admm(Workspace& workspace) : workspace_(workspace), anderson_(anderson_memory) {}

  /// Takes `steps` steps from `at`, or fewer if its error falls to `goal`. Then adapts the penalty.
  void round(Iterate& at, double& penalty, double steps, double goal);

 private:
  double evaluate(double penalty);

  Workspace& workspace_;
  Anderson anderson_;
  Vector v_;
  Parts parts_;
  Vector x_;
  Vector image_;  // Ax
  Vector move_;   // α (Ax + b − s)
  Vector correction_;
};

}  // namespace symcone::splitting
