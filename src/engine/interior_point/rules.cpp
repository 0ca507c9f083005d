#include "engine/interior_point/rules.hpp"

#include "linalg/flat.hpp"

namespace symcone {

// Where a boundary is curved the iterates must stay more central: off the path, a point is only as
// accurate as the root of its gap. A PSD cone's solves are dear too, so they may be less exact.
template <class Real>
auto Rules<Real>::temper_for(const Program<Real>& program) -> Temper {
  if (!program.cones.schur_cones().empty()) return {1.25, 0.85, 0.99, 0.1};
  const auto& varies = program.terms.varies;
  const bool curved = std::find(varies.begin(), varies.end(), true) != varies.end();
  return curved ? Temper{3, 0.9, 0.99, 0.03} : Temper{3, 0.95, 0.999, 0.03};
}

template <class Real>
Rules<Real>::Rules(const Prepared<Real>& problem)
    : problem_(problem),
      temper_(temper_for(problem.program)),
      degree_(static_cast<double>(std::max<Index>(problem.program.cones.degree(), 1))) {}

template <class Real>
Real Rules<Real>::target(const Measures<Real>& now, const Real& predicted,
                         const Sides<double>& lengths, const Real& goal) const {
  if (now.mu == 0) return now.mu;
  const double shortest = std::min(lengths[primal], lengths[dual]);
  const double exponent = std::max(temper_.least_exponent, 3 * shortest * shortest);
  const double sigma = std::pow(std::min(static_cast<double>(predicted / now.mu), 1.0), exponent);
  return std::max<Real>(now.mu * sigma, std::min<Real>(low_enough(now, goal), now.mu / 2));
}

template <class Real>
Real Rules<Real>::further_target(const Measures<Real>& now, const Real& mu,
                                 const Sides<double>& lengths, const Real& goal) const {
  constexpr double long_step = 0.85;
  constexpr double lowering = 0.2;
  if (std::min(lengths[primal], lengths[dual]) < long_step) return mu;
  return std::max<Real>(mu * lowering, std::min<Real>(low_enough(now, goal), mu));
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
                                        const Real& mu, const Real& goal) const {
  constexpr double loosest = 1e-2;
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
        temper_.error_share * std::max<Real>(gap / effect, now.infeasibility[side] * loosest);
  }
  return allowed;
}

template <class Real>
void Rules<Real>::keep_in_step(const Measures<Real>& first, const Measures<Real>& now,
                               const Real& mu, Residuals<Real>& residuals) const {
  if (first.mu == 0) return;
  for (const Side side : both_sides) {
    const Real kept = first.infeasibility[side] * mu / first.mu;
    const Real& size = now.infeasibility[side];
    const Real share = size > kept ? 1 - kept / size : Real(0);
    for (Real& value : side == primal ? residuals.primal : residuals.dual) value *= share;
  }
}

template <class Real>
Sides<double> Rules<Real>::damped(Sides<double> lengths) const {
  const double shortest = std::min({lengths[primal], lengths[dual], 1.0});
  const double fraction = std::lerp(temper_.least_fraction, temper_.most_fraction, shortest);
  for (double& length : lengths) length = std::min(1.0, fraction * length);
  return lengths;
}

#define INSTANTIATE(Real) template class Rules<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
