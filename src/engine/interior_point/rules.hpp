// The method's judgements: where to aim, how exactly, and how far to go.
#pragma once

#include "engine/interior_point/measures.hpp"

namespace symcone {

template <class Real>
class Rules {
 public:
  explicit Rules(const Prepared<Real>& problem);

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
                                           const Real& mu, const Real& goal) const;

  /// Shrinks the residuals that a step is to remove, so that they fall no faster than μ. That is
  /// slower, but keeps one side bounded where the other has no interior.
  void keep_in_step(const Measures<Real>& first, const Measures<Real>& now, const Real& mu,
                    Residuals<Real>& residuals) const;

  /// From the distances to the boundary to the lengths to take.
  [[nodiscard]] Sides<double> damped(Sides<double> lengths) const;
  /// A distance to the boundary beyond which damped() gives a full step.
  [[nodiscard]] double ample_distance() const { return 1 / temper_.least_fraction; }

 private:
  struct Temper {
    double least_exponent;  // of Mehrotra's centring formula, used after a short predictor
    double least_fraction;  // of the way to the boundary, for a short step
    double most_fraction;   // and for a full one
    double error_share;     // of a harmless residual, that a direction may add
  };

  static Temper temper_for(const Program<Real>& program);
  /// Aiming below this μ only makes the Newton system harder.
  [[nodiscard]] Real low_enough(const Measures<Real>& now, const Real& goal) const {
    return goal * now.gap_scale / (10 * degree_);
  }

  const Prepared<Real>& problem_;
  Temper temper_;
  double degree_;
};

}  // namespace symcone
