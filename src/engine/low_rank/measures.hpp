// How far an iterate is from a solution, and the shift that the tolerance leaves room for.
#pragma once

#include "engine/engine.hpp"
#include "engine/low_rank/definiteness.hpp"
#include "engine/low_rank/lagrangian.hpp"

namespace symcone::low_rank {

struct Measures {
  /// The primal infeasibility is an estimate of the slack's lowest eigenvalue, from the gradient.
  Estimate estimate;
  Shift shift;
  double least_shift = 0;  // of any row; S may have eigenvalues down to minus this
  double size = 0;         // ‖R‖
  /// As multiples of what the tolerance allows: the errors that are known, and the gradient, which
  /// must be about small enough before the shifted slack can be definite.
  double known_error = 0;
  double gradient_error = 0;

  [[nodiscard]] double error() const { return std::max(known_error, gradient_error); }
};

Measures measure(const Model& model, const Iterate& at, double tolerance);

}  // namespace symcone::low_rank
