// The form while it is being reduced: what the rules share, and the thresholds they judge by.
#pragma once

#include <optional>

#include "base/vectors.hpp"
#include "transform/presolve.hpp"
#include "transform/row_index.hpp"
#include "transform/step.hpp"

namespace symcone {

/// A sum that is at most this share of its largest term is taken for zero.
template <class Real>
Real rounding_noise() {
  return 16 * epsilon<Real>();
}

/// total −= term, leaving an exact zero where the two cancel.
template <class Real>
void subtract_cleanly(Real& total, const Real& term) {
  total -= term;
  if (abs(total) < rounding_noise<Real>() * abs(term)) total = Real(0);
}

template <class Real>
class Reduction {
 public:
  Reduction(ConicForm<Real>& reduced, const PresolveSettings& settings);

  ConicForm<Real>& form;
  const Real tolerance;
  const bool facial_reduction;
  const bool reduces;
  /// Until then, rules leave alone the variables that a dual form might take as its slacks.
  bool form_is_chosen = false;
  bool is_dual = false;
  std::vector<std::string> findings;  // for people
  double search_bytes = 0;            // that finding a symmetry took

  /// Whether this side of the form has no objective in the problem as it was given. Its point then
  /// belongs in the relative interior, so no rule may choose one on the boundary.
  [[nodiscard]] bool seeks_interior(Side side) const {
    return without_objective_[(side == primal) != is_dual ? primal : dual];
  }

  /// These three are built on demand, and are valid until forget().
  const LinearRows<Real>& linear_rows();
  const MatrixRows& matrix_rows();
  bool is_quadratic(Index variable);
  void forget();

  /// Whether a violation, which would speak for this claim, can be left to verification.
  [[nodiscard]] bool is_negligible(Claim claim, const Real& violation) const;
  /// Whether a certificate that gains this much is beyond doubt. What is neither negligible nor
  /// decisive is left to the solver.
  bool is_decisive(Claim claim, const Real& gain);

  /// The step for a certificate that a rule has found. `ray` lists y for
  /// Claim::primal_infeasible and x for Claim::dual_infeasible, in any order.
  StepPointer<Real> conclude(Claim claim, const std::vector<std::pair<Index, Real>>& ray);

 private:
  // Of the data as given: after reductions, all that is left of b or c may be rounding.
  Real b_unit_;
  Real c_unit_;
  Sides<bool> without_objective_;
  std::optional<LinearRows<Real>> linear_rows_;
  std::optional<MatrixRows> matrix_rows_;
  std::vector<bool> quadratic_;
  std::optional<Real> largest_b_;
  std::optional<Real> largest_c_;
};

}  // namespace symcone
