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
  /// The error of y as a proof that the primal is infeasible, and of x for the dual.
  Sides<Real> certificate;
  /// The worst error of the scaled problem, in which no data is small enough to be overlooked.
  Real scaled_error;

  template <class Archive>
  void transfer(Archive& archive) {
    archive(objective, infeasibility, gap, complementarity, gap_scale, mu, certificate);
  }

  [[nodiscard]] Real worst() const {
    return std::max<Real>(gap, std::max(infeasibility[primal], infeasibility[dual]));
  }
};

/// Also computes the residuals.
template <class Real>
Measures<Real> measure(const Prepared<Real>& problem, const Vectors<Real>& at,
                       Residuals<Real>& residuals);

/// The worst residual of any one row or column, relative to the size of its own terms. A norm
/// overlooks the rows that equilibration cannot raise, such as the small indices of a matrix.
template <class Real>
Real entrywise_error(const Program<Real>& program, const Vectors<Real>& at);

/// The mean excess of s ∘ y over the log-det weights, after these steps.
template <class Real>
Real mu_after(const Program<Real>& program, const Vectors<Real>& at, const Vectors<Real>& step,
              const Sides<double>& lengths);

}  // namespace symcone
