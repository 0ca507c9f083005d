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
//
// One large number in b, c or c₀ loosens all of these, and so does the 1 where all are small. An
// optimum must therefore also hold in its own terms, which verify/feasibility.hpp measures.
#include "base/precision.hpp"
#include "linalg/vector_ops.hpp"
#include "verify/feasibility.hpp"
#include "verify/sparse_cone.hpp"
#include "verify/thresholds.hpp"
#include "verify/verify.hpp"

namespace symcone {
namespace {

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
class OptimumJudge {
 public:
  OptimumJudge(const Instance& problem, const Solution& solution, const Real& tolerance)
      : problem_(problem),
        tolerance_(tolerance),
        data_epsilon_(data_epsilon(tolerance)),
        point_(problem, solution),
        sides_{Feasibility<Real>(point_, primal), Feasibility<Real>(point_, dual)} {
    add_objectives();
    add_complementarity();
    moves_a_row_ = moves_a_row();
  }

  Verdict judge(bool exacting) {
    const Real scale = 1 + abs(objective_[primal].value) + abs(objective_[dual].value);
    const std::array<Measured<Real>, 6> errors{sides_[dual].residual_error(),
                                               sides_[dual].cone_error(),
                                               sides_[primal].residual_error(),
                                               sides_[primal].cone_error(),
                                               gap() / scale,
                                               fenchel_gap() / scale};
    const auto objection = [&](const Real& bound) {
      const auto is_within = [&](const Measured<Real>& error) { return error.within(bound); };
      if (!std::ranges::all_of(errors, is_within)) return Reason::large_errors;
      return objection_in_own_terms(own_terms_factor * bound);
    };

    Verdict verdict;
    Check& check = verdict.check;
    verdict.reason = objection(tolerance_);
    if (verdict.reason == Reason::none) {
      check.status = Status::optimal;
    } else if (objection(near_optimal_factor * tolerance_) == Reason::none) {
      check.status = Status::near_optimal;
    }

    const Real numerical_error =
        abs(gap().value) + sides_[primal].hidden_gap() + sides_[dual].hidden_gap();
    const Real total_error = numerical_error + sensitivity();
    verdict.fragile = moves_a_row_ || moves_objective(sensitive_terms_, fragile_sensitivity);
    if (check.status == Status::optimal) {
      const Real allowed = own_terms_factor * tolerance_;
      if (total_error > allowed * own_scale()) verdict.reason = Reason::uncertain_objective;
      verdict.conclusive =
          !verdict.fragile && numerical_error <= allowed * own_scale() + gap_rounding() &&
          abs(fenchel_.value) <= allowed * scale_at_any_origin() + gap_rounding() &&
          linear_rows_are_settled(exacting);
    }

    Real worst = total_error / (own_terms_factor * own_scale());
    for (std::size_t i = 0; i < errors.size(); ++i) {
      check.dimacs[i] = to_number(errors[i].value);
      worst = worse<Real>(worst, abs(errors[i].value));
    }
    if (isfinite(worst)) verdict.error = decimal_exponent(to_number(worst));
    const auto if_finite = [](const Real& value) {
      return isfinite(value) ? std::optional(to_number(value)) : std::nullopt;
    };
    check.primal_objective = if_finite(problem_.sign * objective_[primal].value);
    check.dual_objective = if_finite(problem_.sign * objective_[dual].value);
    check.objective_error = if_finite(total_error);
    return verdict;
  }

 private:
  [[nodiscard]] Measured<Real> gap() const {
    return Measured<Real>::sum(objective_[primal].value - objective_[dual].value,
                               objective_[primal].squared_terms + objective_[dual].squared_terms);
  }
  [[nodiscard]] Measured<Real> fenchel_gap() const {
    return Measured<Real>::sum(fenchel_.value, fenchel_.squared_terms);
  }
  [[nodiscard]] Real gap_rounding() const {
    return last_digits * data_epsilon_ *
           sqrt(objective_[primal].squared_terms + objective_[dual].squared_terms);
  }

  Reason objection_in_own_terms(const Real& allowed) {
    const Real rounding = last_digits * data_epsilon_;
    if (!sides_[primal].holds(allowed, rounding)) return Reason::violated_constraint;
    if (!sides_[dual].holds(allowed, rounding)) return Reason::violated_dual_constraint;
    if (std::max(abs(gap().value), abs(fenchel_.value)) > allowed * own_scale() + gap_rounding()) {
      return Reason::large_gap;
    }
    const bool decides = moves_a_row_ || moves_objective(sensitive_terms_, largest_sensitivity) ||
                         moves_objective(quadratic_terms_, fragile_sensitivity);
    return decides ? Reason::rests_on_rounding : Reason::none;
  }

  /// Whether the last digit of these terms is more than this share of the objective, and more than
  /// the tolerance allows.
  [[nodiscard]] bool moves_objective(double terms, double share) const {
    const Real size = 1 + std::max(objective_size(Real(0)), objective_size(constant_));
    return data_epsilon_ * terms >
           std::max<Real>(own_terms_factor * tolerance_, Real(share)) * size;
  }

  [[nodiscard]] bool moves_a_row() const {
    const Real size = objective_size(constant_);
    return !sides_[primal].survives_rounding(data_epsilon_, 1 + size) ||
           !sides_[dual].survives_rounding(data_epsilon_, cost_unit() + size);
  }

  [[nodiscard]] bool linear_rows_are_settled(bool exacting) const {
    if (has_curved_cones(problem_)) return true;
    const Real rounding = last_digits * data_epsilon_;
    return std::ranges::all_of(sides_, [&](const Feasibility<Real>& side) {
      return side.holds(exacting ? rounding : Real(settled_rows_share * tolerance_), rounding);
    });
  }

  [[nodiscard]] Real objective_size(const Real& origin) const {
    return abs(objective_[primal].value - origin) + abs(objective_[dual].value - origin);
  }

  /// 1, or less where all costs are small. It rests on the data alone, or a point that has drifted
  /// along the optimal face would loosen its own test.
  [[nodiscard]] double cost_unit() const {
    return ordinary_objective_ > 0 ? std::min(1.0, ordinary_objective_) : 1;
  }

  /// Like 1 + |p| + |d|, but neither a constant nor small data makes it generous.
  [[nodiscard]] Real own_scale() const {
    return cost_unit() + std::min(objective_size(Real(0)), objective_size(constant_));
  }

  /// Far from the origin the objective is large, but slacks and multipliers are not.
  [[nodiscard]] Real scale_at_any_origin() const {
    const auto norm = [](const RealVector<Real>& v) {
      return sqrt(dot(std::ssize(v.span()), v.span().data(), v.span().data()));
    };
    if (abs(fenchel_.value) <= own_terms_factor * tolerance_) return Real(1);
    return 1 + norm(point_.s) * norm(point_.y) + norm(point_.x) * norm(point_.z);
  }

  /// How far the objective moves when rounded data changes in its last digit, or when the caller
  /// evaluates it.
  [[nodiscard]] Real sensitivity() const { return data_epsilon_ * sensitive_terms_; }

  void add_ordinary_term(double size) { ordinary_objective_ = std::max(ordinary_objective_, size); }

  void add_objectives() {
    const double ordinary = sides_[primal].ordinary_size();
    for_each_listed<Real>(problem_.c, [&](Index k, const Real& c) {
      objective_[primal].add(problem_.sign * c * point_.x[k]);
      add_ordinary_term(magnitude(c) * ordinary);
      sensitive_terms_ += magnitude(c) * magnitude(point_.x[k]);
    });
    for_each_listed<Real>(problem_.p, [&](Index i, Index j, const Real& p) {
      const Real term = (i == j ? 0.5 : 1) * problem_.sign * p * point_.x[i] * point_.x[j];
      objective_[primal].add(term);
      objective_[dual].add(-term);
      add_ordinary_term(magnitude(p) * ordinary * ordinary);
      quadratic_terms_ += magnitude(term);
    });
    sensitive_terms_ += quadratic_terms_;
    for_each_listed<Real>(problem_.b, [&](Index i, const Real& b) {
      const Real term = -static_cast<double>(point_.row_multiplicity[i]) * b * point_.y[i];
      objective_[dual].add(term);
      if (looks_rounded(static_cast<double>(b))) sensitive_terms_ += magnitude(term);
    });
    for_each_listed<double>(problem_.a, [&](Index i, Index k, double a) {
      if (!looks_rounded(a)) return;
      sensitive_terms_ += std::abs(a) * magnitude(point_.x[k]) * magnitude(point_.y[i]);
    });
    constant_ = problem_.sign * to_real<Real>(problem_.c0);
    for (const Side side : both_sides) objective_[side].add(constant_);
  }

  void add_complementarity() {
    for (std::size_t i = 0; i < point_.row_multiplicity.size(); ++i) {
      fenchel_.add(static_cast<double>(point_.row_multiplicity[i]) * point_.s[i] * point_.y[i]);
    }
    for (std::size_t k = 0; k < point_.variable_multiplicity.size(); ++k) {
      fenchel_.add(static_cast<double>(point_.variable_multiplicity[k]) * point_.x[k] *
                   point_.z[k]);
    }
    Sides<Real> barrier{-sides_[primal].weighted_log_det(), sides_[dual].weighted_log_det()};
    for (const auto* cones : {&problem_.constraint_cones, &problem_.variable_cones}) {
      for (const UserCone& cone : *cones) {
        const Real weight = to_real<Real>(cone.weight);
        if (weight == 0) continue;
        barrier[dual] += static_cast<double>(cone.size) * weight * (1 - log(weight));
        add_ordinary_term(static_cast<double>(cone.size) * magnitude(weight));
      }
    }
    for (const Side side : both_sides) objective_[side].add(barrier[side]);
    fenchel_.add(barrier[primal]);
    fenchel_.add(-barrier[dual]);
  }

  const Instance& problem_;
  Real tolerance_;
  Real data_epsilon_;
  UserPoint<Real> point_;
  Sides<Feasibility<Real>> sides_;
  Sides<Sum<Real>> objective_;
  Sum<Real> fenchel_;
  Real constant_{0};
  double ordinary_objective_ = 0;  // its largest term, with each variable at its ordinary size
  double sensitive_terms_ = 0;
  double quadratic_terms_ = 0;
  bool moves_a_row_ = false;
};

}  // namespace

template <class Real>
Verdict verify_solution(const Instance& problem, const Solution& solution, const Real& tolerance,
                        bool exacting) {
  return OptimumJudge<Real>(with_factors(problem, solution), solution, tolerance).judge(exacting);
}

#define INSTANTIATE(Real) \
  template Verdict verify_solution(const Instance&, const Solution&, const Real&, bool);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
