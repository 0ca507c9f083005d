#include "engine/interior_point/rules.hpp"

#include "linalg/flat.hpp"

namespace symcone {
namespace {

template <class Real>
tuning::StepRule step_rule(const Program<Real>& program) {
  if (!program.cones.schur_cones().empty() || program.census.batched > 0) return tuning::psd_steps;
  const auto& varies = program.terms.varies;
  const bool curved = std::find(varies.begin(), varies.end(), true) != varies.end();
  return curved ? tuning::second_order_steps : tuning::linear_steps;
}

}  // namespace

template <class Real>
Rules<Real>::Rules(const Prepared<Real>& problem)
    : problem_(problem),
      rule_(step_rule(problem.program)),
      degree_(static_cast<double>(std::max<Index>(problem.program.cones.degree(), 1))) {}

template <class Real>
double Rules<Real>::centering(double share_left, double length) const {
  return std::pow(
      std::min(share_left, 1.0),
      std::max(rule_.min_centering_exponent, tuning::max_centering_exponent * length * length));
}

template <class Real>
Real Rules<Real>::target(const Measures<Real>& now, const Real& predicted,
                         const Sides<double>& lengths, const Real& goal) const {
  if (now.mu == 0 || now.log_det_deficit > tuning::largest_log_det_deficit) return now.mu;
  const double sigma =
      centering(static_cast<double>(predicted / now.mu), std::min(lengths[primal], lengths[dual]));
  return std::max<Real>(now.mu * sigma, std::min<Real>(low_enough(now, goal), now.mu / 2));
}

template <class Real>
Real Rules<Real>::further_target(const Measures<Real>& now, const Real& mu,
                                 const Sides<double>& lengths, const Real& goal) const {
  if (std::min(lengths[primal], lengths[dual]) < tuning::long_step) return mu;
  return std::max<Real>(mu * tuning::further_target_share,
                        std::min<Real>(low_enough(now, goal), mu));
}

template <class Real>
double Rules<Real>::share_left(const Measures<Real>& now, const Real& mu,
                               const Sides<double>& lengths) {
  return std::lerp(1.0, static_cast<double>(mu / now.mu), (lengths[primal] + lengths[dual]) / 2);
}

// An error is harmless while it is small beside the residual that is there anyway, or beside the
// gap that is aimed at: both as a DIMACS error and, times the other side's iterate, in the gap.
template <class Real>
Sides<Real> Rules<Real>::allowed_errors(const Measures<Real>& now, const Vectors<Real>& at,
                                        const Real& mu, const Real& goal, bool turned_down) const {
  constexpr double loosest = tuning::loosest_direction;
  const Real gap =
      std::min<Real>(std::max<Real>(mu * degree_ / now.gap_scale, goal), Real(loosest));
  Sides<Real> allowed;
  for (const Side side : both_sides) {
    const std::vector<Real>& partner = side == primal ? at.y : at.x;
    const std::vector<double>& weight =
        side == primal ? problem_.weights.primal : problem_.weights.dual;
    const Real squares = sum_ranges<Real>(std::ssize(partner), [&](Index first, Index last) {
      Real sum(0);
      for (Index i = first; i < last; ++i) {
        const Real term = partner[i] / weight[i];
        sum += term * term;
      }
      return sum;
    });
    // The cosine between error and partner: midway between that of random vectors and 1.
    const double alignment = std::pow(1.0 + partner.size(), -0.25);
    const Real effect = std::max<Real>(Real(1), alignment * sqrt(squares) / now.gap_scale);
    allowed[side] =
        rule_.error_share * std::max<Real>(gap / effect, now.infeasibility[side] * loosest);
    // The rows of an LP must also hold in their own terms, which a smaller gap does not bring
    // about.
    if (turned_down && problem_.program.is_linear()) {
      const Real smaller = std::max<Real>(now.infeasibility[side] * loosest,
                                          tuning::least_error_in_epsilons * epsilon<Real>());
      allowed[side] = std::min(allowed[side], smaller);
    }
    // Along a ray the iterate grows, and so does the rounding of this side's residual.
    const Real& ray_error = now.ray_error[side == primal ? dual : primal];
    if (ray_error > 0 && ray_error < sqrt(epsilon<Real>())) {
      const Real rounding =
          now.infeasibility[side] * tuning::noise_in_epsilons * epsilon<Real>() / ray_error;
      allowed[side] = std::max(allowed[side], rounding);
    }
  }
  return allowed;
}

template <class Real>
Sides<double> Rules<Real>::damped(Sides<double> lengths) const {
  const double shortest = std::min({lengths[primal], lengths[dual], 1.0});
  const double fraction = std::lerp(rule_.short_step_fraction, rule_.full_step_fraction, shortest);
  for (double& length : lengths) length = std::min(1.0, fraction * length);
  return lengths;
}

#define INSTANTIATE(Real) template class Rules<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
