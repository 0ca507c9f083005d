#include "engine/interior_point/centrality.hpp"

#include "linalg/flat.hpp"

namespace symcone {

template <class Real>
CentralityCorrectors<Real>::CentralityCorrectors(Stepper<Real>& stepper)
    : stepper_(stepper),
      state_(stepper.state),
      corrector_(state_.at),
      no_residuals_{std::vector<Real>(state_.at.s.size()), std::vector<Real>(state_.at.x.size())} {}

/// A direction takes away its predictor's dsₚ ∘ dyₚ, so that is where the excess is put.
template <class Real>
void CentralityCorrectors<Real>::aim(const Real& mu, const Sides<double>& distances) {
  Sides<double> lengths;
  for (const Side side : both_sides) {
    lengths[side] =
        std::min(1.0, tuning::aimed_step_ratio * distances[side] + tuning::aimed_step_increase);
  }
  const Vectors<Real>& at = state_.at;
  const Vectors<Real>& step = state_.step;
  const Real least = mu / tuning::outlier_ratio;
  const Real most = mu * tuning::outlier_ratio;
  for_each_index<Real>(stepper_.program.linear_rows, [&](Index i) {
    const Real product =
        (at.s[i] + lengths[primal] * step.s[i]) * (at.y[i] + lengths[dual] * step.y[i]);
    state_.predictor.s[i] = std::min<Real>(product - std::clamp(product, least, most), most);
    state_.predictor.y[i] = Real(1);
  });
}

template <class Real>
auto CentralityCorrectors<Real>::weighted_distances(Side side) const -> Distances {
  const Index first = stepper_.program.equalities;
  const Real* const v = state_.at.of(side).data();
  const Real* const step = state_.step.of(side).data();
  const Real* const corrector = corrector_.of(side).data();
  Distances reach;
  reach.fill(stepper_.rules.ample_distance());
  const double ample = reach.front();
  for (Index i = first; i < stepper_.program.linear_rows; ++i) {
    // The weights lie in [0, 1], so most entries are clear of the boundary under all of them.
    if (v[i] + ample * (step[i] + std::min<Real>(corrector[i], Real(0))) >= 0) continue;
    for (std::size_t k = 0; k < reach.size(); ++k) {
      const Real change = step[i] + tuning::corrector_weights[k] * corrector[i];
      if (v[i] + reach[k] * change < 0) reach[k] = static_cast<double>(-v[i] / change);
    }
  }
  return reach;
}

template <class Real>
double CentralityCorrectors<Real>::add_best_multiple(bool alike, Sides<double>& distances) {
  const Timed timed(stepper_.watch, Phase::step);
  Sides<Distances> reach;
  parallel_for(2, flop_weight<Real> * static_cast<double>(corrector_.s.size()),
               [&](Index k, int /*worker*/) { reach[k] = weighted_distances(both_sides[k]); });
  for (std::size_t k = 0; alike && k < reach[primal].size(); ++k) {
    reach[primal][k] = reach[dual][k] = std::min(reach[primal][k], reach[dual][k]);
  }
  double gain = 0;
  for (const Side side : both_sides) {
    const auto best = std::ranges::max_element(reach[side]);
    if (!(*best > distances[side])) continue;
    gain += std::min(*best, 1.0) - std::min(distances[side], 1.0);
    distances[side] = *best;
    const Real weight(tuning::corrector_weights[best - reach[side].begin()]);
    if (side == primal) {
      axpy(weight, corrector_.x, state_.step.x);
      axpy(weight, corrector_.s, state_.step.s);
    } else {
      axpy(weight, corrector_.y, state_.step.y);
    }
  }
  return gain;
}

template <class Real>
void CentralityCorrectors<Real>::correct(const Real& mu, bool alike, Sides<double>& distances) {
  for (int k = 0; k < stepper_.newton.further_correctors(); ++k) {
    if (std::ranges::min(distances) >= tuning::long_step) return;
    aim(mu, distances);
    const Target<Real> target{.mu = Real(0), .predictor = &state_.predictor, .share = Real(0)};
    if (!(stepper_.solve(target, no_residuals_, mu, corrector_) <= 1)) return;
    if (add_best_multiple(alike, distances) < tuning::least_corrector_gain) return;
  }
}

#define INSTANTIATE(Real) template class CentralityCorrectors<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
