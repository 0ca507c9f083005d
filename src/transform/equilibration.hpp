// Equilibration by powers of two, which changes no digit of the data, and the rotation that turns a
// rotated second-order cone into a plain one.
#pragma once

#include "problem/conic_form.hpp"

namespace symcone {

/// The scaled problem has A' = R A C, b' = R b / β and c' = C c / γ, so that x = β C x',
/// s = β R⁻¹ s', y = γ R y', and its objective is the original's over βγ.
template <class Real>
class Equilibration {
 public:
  /// Scales `form` in place.
  explicit Equilibration(ConicForm<Real>& form);

  void apply(Point<Real>& point) const;
  void undo(Point<Real>& point) const;

  [[nodiscard]] double objective() const { return beta_ * gamma_; }
  /// What a unit of the scaled residual adds to the DIMACS error of the unscaled problem.
  [[nodiscard]] double primal_weight(Index row) const;
  [[nodiscard]] double dual_weight(Index variable) const {
    return gamma_ / (column_[variable] * c_size_);
  }

 private:
  /// Rows that must share a factor.
  struct Groups {
    std::vector<Index> start;
    [[nodiscard]] Index find(Index row, Index from) const;
  };

  void equilibrate(const ConicForm<Real>& form);
  void choose_objective_unit(const ConicForm<Real>& form);
  void scale(ConicForm<Real>& form);
  void convert(Point<Real>& point, bool to_scaled) const;

  std::vector<Index> rotated_;  // the first row of each rotated cone
  Groups groups_;
  std::vector<double> row_;  // per group
  std::vector<double> column_;
  double beta_ = 1;
  double gamma_ = 1;
  double b_size_ = 1;  // 1 + ‖b‖∞
  double c_size_ = 1;
};

}  // namespace symcone
