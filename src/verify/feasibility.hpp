// How well one side of a point meets its constraints: by the DIMACS errors, and row by row.
#pragma once

#include "base/aligned.hpp"
#include "verify/constraints.hpp"
#include "verify/membership.hpp"

namespace symcone {

/// A Solution in Real arithmetic, with an empty s or z derived from x or y.
template <class Real>
struct UserPoint {
  UserPoint(const Instance& instance, const Solution& solution);

  const Instance& problem;
  std::vector<std::uint8_t> row_multiplicity;
  std::vector<std::uint8_t> variable_multiplicity;
  RealVector<Real> x, s, y, z;
};

template <class Real>
class Feasibility {
 public:
  Feasibility(const UserPoint<Real>& point, Side side);

  [[nodiscard]] Measured<Real> residual_error() const {
    return residual_ / (1 + largest_constant_);
  }
  [[nodiscard]] Measured<Real> cone_error() const {
    return cones_.violation / (1 + largest_constant_);
  }
  [[nodiscard]] const Real& weighted_log_det() const { return cones_.weighted_log_det; }
  /// What the residual and the violations, times the other side's point, can hide in the gap.
  [[nodiscard]] const Real& hidden_gap() const { return cones_.hidden_gap; }

  /// The size that the constants suggest for an unknown, if that is below 1.
  [[nodiscard]] double ordinary_size() const { return ordinary_size_; }

  /// Whether each constraint holds to `tolerance`, absolutely or relative to its terms if those
  /// are smaller than 1, plus `rounding` times its terms.
  [[nodiscard]] bool holds(const Real& tolerance, const Real& rounding) const;

  /// Whether the last digits of the rounded coefficients move no row by a notable share of the
  /// constants, its own value and `scale`. The objective does not show this where the other side's
  /// point is zero.
  [[nodiscard]] bool survives_rounding(const Real& data_epsilon, const Real& scale) const;

 private:
  /// A row's terms may all vanish at the optimum, so for `unit` no unknown is below ordinary size.
  struct RowSize {
    double terms;
    double unit;
  };

  void find_ordinary_size();
  void measure_rows();

  const UserPoint<Real>& point_;
  Constraints<Real> constraints_;
  std::span<const Real> unknowns_;
  std::vector<Real> rows_;  // as they follow from the unknowns
  Measured<Real> residual_;
  Real largest_constant_{0};
  ConeReport<Real> cones_;
  Real unknowns_outside_{0};  // bounds on the distances from the cones
  Real rows_outside_{0};
  double ordinary_size_ = 1;
  std::vector<double> unknown_sizes_;
  AlignedVector<RowSize> row_sizes_;
};

}  // namespace symcone
