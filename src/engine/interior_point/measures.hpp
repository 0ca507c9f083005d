// How far an iterate is from a solution, or from a certificate of infeasibility.
#pragma once

#include "engine/interior_point/prepared.hpp"

namespace symcone {

/// Running estimates of the DIMACS errors; verify/verify.hpp has the last word.
template <class Real>
struct Measures {
  Sides<Real> objective;      // unscaled
  Sides<Real> infeasibility;  // relative
  Real gap;                   // relative: the larger of the objectives' and complementarity
  Real complementarity;       // relative
  Real gap_scale;             // what a relative gap of 1 is, in the scaled problem
  Real mu;
  /// The mean of log(w / λ) over the eigenvalues λ of s ∘ y, in the log-det cone where it is
  /// largest.
  double log_det_deficit = 0;
  /// The error of y as a proof that the primal is infeasible, and of x for the dual.
  Sides<Real> certificate;
  /// The same over the ray's own size, if that is less. Far from the origin a ray gains little.
  Sides<Real> ray_error;
  /// The worst error of the scaled problem, in which no data is small enough to be overlooked.
  Real scaled_error;

  [[nodiscard]] Real worst() const {
    return std::max<Real>(gap, std::max(infeasibility[primal], infeasibility[dual]));
  }
};

/// Also computes the residuals.
template <class Real>
Measures<Real> measure(const Prepared<Real>& problem, const Vectors<Real>& at,
                       Residuals<Real>& residuals);

/// The mean excess of s ∘ y over the log-det weights, after these steps.
template <class Real>
Real mu_after(const Program<Real>& program, const Vectors<Real>& at, const Vectors<Real>& step,
              const Sides<double>& lengths);

}  // namespace symcone
