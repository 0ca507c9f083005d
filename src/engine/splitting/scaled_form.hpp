// The problem as the splitting methods see it: equilibrated, and in coordinates whose inner product
// is the plain one.
#pragma once

#include "engine/engine.hpp"
#include "engine/splitting/projection.hpp"
#include "transform/equilibration.hpp"

namespace symcone::splitting {

/// The slack and the multiplier are in their cones and complementary. Only Ax + b = s and
/// Px + c = Aᵀy are not yet met.
struct Iterate {
  Vector x;
  Vector s;
  Vector y;
  double barrier = 0;  // −Σⱼ wⱼ log det sⱼ

  void transfer(auto& archive) { archive(x, s, y, barrier); }
};

/// At the penalty ρ, where y = ρu.
Iterate make_iterate(Vector x, Parts parts, double penalty);

struct Errors {
  Estimate estimate;
  double worst = 0;  // of the estimate's errors and those of the scaled problem; NaN counts as ∞
};

class ScaledForm {
 public:
  explicit ScaledForm(ConicForm<double> form);

  [[nodiscard]] Index variables() const { return a.cols(); }
  [[nodiscard]] Index rows() const { return a.rows; }

  /// out = Ax
  void times(const Vector& x, Vector& out) const;
  /// out = Px + scale · Aᵀy
  void gradient(const Vector& x, double scale, const Vector& y, Vector& out) const;
  [[nodiscard]] Vector curvature(const Vector& x) const;  // Px
  /// Of one times() and one gradient().
  [[nodiscard]] double product_work() const;
  /// Of one pass over a vector of rows and one of variables.
  [[nodiscard]] double pass_work() const;

  [[nodiscard]] Errors errors(const Iterate& at) const;
  [[nodiscard]] Point<double> unscaled(const Iterate& at) const;
  [[nodiscard]] Point<double> scaled(Point<double> point) const;

  std::vector<ConeBlock<double>> cones;
  SparseMatrix<double> p;  // both triangles
  SparseMatrix<double> a;
  SparseMatrix<double> a_rows;  // Aᵀ
  Vector b;
  Vector c;

 private:
  Equilibration<double> equilibration_;
  double c0_;
  Vector row_factor_;  // beyond the equilibration's
  std::vector<std::uint8_t> multiplicity_;
  Sides<Vector> weights_;  // of the residuals in the DIMACS errors
};

double norm(const Vector& v);
double distance(const Vector& a, const Vector& b);

}  // namespace symcone::splitting
