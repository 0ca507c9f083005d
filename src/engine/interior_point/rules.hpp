// The method's judgements: where to aim, how exactly, and how far to go.
#pragma once

#include "engine/interior_point/measures.hpp"
#include "engine/interior_point/tuning.hpp"

namespace symcone {

template <class Real>
class Rules {
 public:
  explicit Rules(const Prepared<Real>& problem);

  /// Mehrotra's σ, from the share of μ that a predictor of this length leaves.
  [[nodiscard]] double centering(double share_left, double length) const;

  /// The corrector's μ, given the μ that the predictor reaches with these lengths. `goal` is the
  /// relative accuracy being sought.
  [[nodiscard]] Real target(const Measures<Real>& now, const Real& predicted,
                            const Sides<double>& lengths, const Real& goal) const;

  /// A further corrector's μ, after one that aims at `mu` and gets this far.
  [[nodiscard]] Real further_target(const Measures<Real>& now, const Real& mu,
                                    const Sides<double>& lengths, const Real& goal) const;
  /// The share of the gap that is left after these lengths along a direction that aims at `mu`.
  [[nodiscard]] static double share_left(const Measures<Real>& now, const Real& mu,
                                         const Sides<double>& lengths);

  /// What a direction that aims at `mu` may add to each residual.
  [[nodiscard]] Sides<Real> allowed_errors(const Measures<Real>& now, const Vectors<Real>& at,
                                           const Real& mu, const Real& goal,
                                           bool turned_down) const;

  /// From the distances to the boundary to the lengths to take.
  [[nodiscard]] Sides<double> damped(Sides<double> lengths) const;
  /// A distance to the boundary beyond which damped() gives a full step.
  [[nodiscard]] double ample_distance() const { return 1 / rule_.short_step_fraction; }

 private:
  [[nodiscard]] Real low_enough(const Measures<Real>& now, const Real& goal) const {
    return goal * now.gap_scale / (tuning::gap_undershoot * degree_);
  }

  const Prepared<Real>& problem_;
  tuning::StepRule rule_;
  double degree_;
};

}  // namespace symcone
