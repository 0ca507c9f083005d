// The six DIMACS errors. With the objective signed as a minimisation, and norms and inner products
// over rows those of the trace:
//
//     1  ‖Px + c − A*y − z*‖₂ / (1 + ‖c‖∞)        2  violation of (y, z) / (1 + ‖c‖∞)
//     3  ‖Ax + b − s‖ / (1 + ‖b‖∞)                4  violation of (s, x) / (1 + ‖b‖∞)
//     5  (p − d) / (1 + |p| + |d|)                6  Fenchel gap / (1 + |p| + |d|)
//
//     p = ½ xᵀPx + cᵀx + c₀ − Σ w log det s
//     d = −½ xᵀPx − ⟨b, y⟩ + c₀ + Σ w (log det y + ν − ν log w),   ν the size of the cone
//     Fenchel gap = ⟨s, y⟩ + ⟨x, z⟩ − Σ w (log det s + log det y + ν − ν log w)
#include "verify/verify.hpp"

#include "problem/user_point.hpp"
#include "verify/certificates.hpp"
#include "verify/membership.hpp"

namespace symcone {
namespace {

constexpr double near_optimal_factor = 1000;

template <class Real>
struct Sum {
  void add(const Real& term) {
    value += term;
    squared_terms += term * term;
  }
  Real value{0};
  Real squared_terms{0};
};

template <class Real>
class ErrorMeter {
 public:
  ErrorMeter(const Problem& problem, const Solution& solution, Patterns patterns)
      : problem_(problem),
        patterns_(patterns),
        row_multiplicity_(multiplicities(problem.constraint_cones, patterns)),
        variable_multiplicity_(multiplicities(problem.variable_cones)),
        rows_(std::ssize(row_multiplicity_)),
        variables_(std::ssize(variable_multiplicity_)),
        x_(solution.x, variables_),
        s_(solution.s, rows_),
        y_(solution.y, rows_),
        z_(solution.z, variables_) {
    if (solution.s.empty()) s_.own(implied_slack(problem, x_.span(), Claim::solution));
    if (solution.z.empty()) z_.own(implied_z(problem, x_.span(), y_.span(), Claim::solution));
  }

  Check judge(const Real& tolerance) {
    const ConeReport<Real> primal_cones = examine(s_, x_, ConeSide::primal);
    const ConeReport<Real> dual_cones = examine(y_, z_, ConeSide::dual);
    const auto [dual_residual, c_scale] = measure_dual_residual();
    const auto [primal_residual, b_scale] = measure_primal_residual();

    const Real primal_barrier = -primal_cones.weighted_log_det;
    const Real dual_barrier = dual_cones.weighted_log_det + conjugate_constant();
    Sum<Real> primal;
    Sum<Real> dual;
    add_objectives(primal, dual);
    primal.add(primal_barrier);
    dual.add(dual_barrier);
    Sum<Real> fenchel = complementarity();
    fenchel.add(primal_barrier);
    fenchel.add(-dual_barrier);

    const Real gap_scale = 1 + abs(primal.value) + abs(dual.value);
    const std::array<Measured<Real>, 6> errors{
        dual_residual / c_scale,
        dual_cones.violation / c_scale,
        primal_residual / b_scale,
        primal_cones.violation / b_scale,
        Measured<Real>::sum(primal.value - dual.value, primal.squared_terms + dual.squared_terms) /
            gap_scale,
        Measured<Real>::sum(fenchel.value, fenchel.squared_terms) / gap_scale};

    Check check;
    const auto all_within = [&](const Real& bound) {
      return std::ranges::all_of(errors, [&](const auto& error) { return error.within(bound); });
    };
    if (all_within(near_optimal_factor * tolerance)) check.status = Status::near_optimal;
    if (all_within(tolerance)) check.status = Status::optimal;
    for (std::size_t i = 0; i < errors.size(); ++i) check.dimacs[i] = to_number(errors[i].value);
    const double sign = objective_sign(problem_);
    if (isfinite(primal.value)) check.primal_objective = to_number(Real(sign * primal.value));
    if (isfinite(dual.value)) check.dual_objective = to_number(Real(sign * dual.value));
    return check;
  }

 private:
  struct Residual {
    Measured<Real> norm;
    Real scale;
  };

  ConeReport<Real> examine(const RealVector<Real>& on_rows, const RealVector<Real>& on_variables,
                           ConeSide side) const {
    ConeReport<Real> report =
        examine_cones(problem_.constraint_cones, on_rows.span(), side, patterns_);
    const ConeReport<Real> more = examine_cones(problem_.variable_cones, on_variables.span(), side);
    report.violation.take_worse(more.violation);
    report.weighted_log_det += more.weighted_log_det;
    return report;
  }

  Residual measure_dual_residual() const {
    Sums<Real> residual(variables_);
    const Real largest = add_vector(problem_.c, objective_sign(problem_), residual);
    add_p_times(problem_, x_.span(), residual);
    subtract_adjoint_times(problem_, row_multiplicity_, y_.span(), residual);
    Real squares(0);
    for (Index k = 0; k < variables_; ++k) {
      residual.add(k, -static_cast<double>(variable_multiplicity_[k]) * z_[k]);
      squares += residual.value[k] * residual.value[k];
    }
    return {Measured<Real>::sum(sqrt(squares), residual.squared_terms), 1 + largest};
  }

  Residual measure_primal_residual() const {
    Sums<Real> affine(rows_);
    const Real largest = add_vector(problem_.b, 1, affine);
    add_a_times(problem_, x_.span(), affine);
    Real squares(0);
    for (Index i = 0; i < rows_; ++i) {
      const Real difference = affine.value[i] - s_[i];
      squares += static_cast<double>(row_multiplicity_[i]) * difference * difference;
    }
    return {Measured<Real>::sum(sqrt(squares), affine.squared_terms), 1 + largest};
  }

  /// All but the logarithms.
  void add_objectives(Sum<Real>& primal, Sum<Real>& dual) const {
    const double sign = objective_sign(problem_);
    for_each_listed<Real>(problem_.c,
                          [&](Index k, const Real& c) { primal.add(sign * c * x_[k]); });
    for_each_listed<Real>(problem_.b, [&](Index i, const Real& b) {
      dual.add(-static_cast<double>(row_multiplicity_[i]) * b * y_[i]);
    });
    for_each_listed<Real>(problem_.p, [&](Index i, Index j, const Real& p) {
      const Real term = (i == j ? sign / 2 : sign) * p * x_[i] * x_[j];
      primal.add(term);
      dual.add(-term);
    });
    const Real constant = sign * to_real<Real>(problem_.c0);
    primal.add(constant);
    dual.add(constant);
  }

  /// Σ w ν (1 − log w).
  Real conjugate_constant() const {
    Real total(0);
    for (const auto* cones : {&problem_.constraint_cones, &problem_.variable_cones}) {
      for (const Cone& cone : *cones) {
        const Real weight = to_real<Real>(cone.logdet_weight);
        if (weight > 0) total += static_cast<double>(cone.size) * weight * (1 - log(weight));
      }
    }
    return total;
  }

  Sum<Real> complementarity() const {
    Sum<Real> sum;
    for (Index i = 0; i < rows_; ++i) {
      sum.add(static_cast<double>(row_multiplicity_[i]) * s_[i] * y_[i]);
    }
    for (Index k = 0; k < variables_; ++k) {
      sum.add(static_cast<double>(variable_multiplicity_[k]) * x_[k] * z_[k]);
    }
    return sum;
  }

  const Problem& problem_;
  Patterns patterns_;
  std::vector<std::uint8_t> row_multiplicity_;
  std::vector<std::uint8_t> variable_multiplicity_;
  Index rows_;
  Index variables_;
  RealVector<Real> x_;
  RealVector<Real> s_;
  RealVector<Real> y_;
  RealVector<Real> z_;
};

}  // namespace

template <class Real>
Check verify(const Problem& problem, const Solution& solution, Claim claim, const Real& tolerance,
             Patterns patterns) {
  if (claim == Claim::primal_infeasible)
    return verify_dual_ray(problem, solution, tolerance, patterns);
  if (claim == Claim::dual_infeasible)
    return verify_primal_ray(problem, solution, tolerance, patterns);
  return ErrorMeter<Real>(problem, solution, patterns).judge(tolerance);
}

#define INSTANTIATE(Real) \
  template Check verify(const Problem&, const Solution&, Claim, const Real&, Patterns);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
