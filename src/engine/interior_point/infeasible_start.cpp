// Mehrotra's method: each direction removes all of the residuals, and each side takes its own step.
#include "engine/interior_point/centrality.hpp"

namespace symcone {
namespace {

template <class Real>
class InfeasibleStart final : public Homotopy<Real> {
 public:
  explicit InfeasibleStart(Stepper<Real>& stepper)
      : stepper_(stepper), state_(stepper.state), rules_(stepper.rules), now_(stepper.now) {}

  Real predict() override {
    stepper_.solve({Real(0)}, state_.residuals, now_.mu, state_.predictor);
    const Sides<double> lengths = distances(state_.predictor, 1, true);
    const Real predicted = mu_after(stepper_.program, state_.at, state_.predictor, lengths);
    return rules_.target(now_, predicted, lengths, stepper_.accuracy);
  }

  double correct(const Real& mu, Sides<double>& lengths) override {
    const double error = aim_at(mu);
    if (!std::isfinite(error)) return error;
    Sides<double> reach = step_distances();
    const bool goes_on = error <= 1 && now_.mu > 0 && stepper_.newton.further_correctors() > 0;
    const bool linear = stepper_.program.is_linear();
    if (goes_on && linear) {
      if (!centrality_) centrality_.emplace(stepper_);
      centrality_->correct(mu, moves_both_sides_alike(), reach);
    }
    lengths = rules_.damped(reach);
    if (goes_on && !linear) correct_further(mu, lengths);
    return error;
  }

  /// With P, the dual residual depends on x too, and shrinks only if both sides move alike.
  [[nodiscard]] bool moves_both_sides_alike() const override {
    return stepper_.program.p.nonzeros() > 0;
  }

 private:
  double aim_at(const Real& mu) {
    return stepper_.solve({mu, &state_.predictor}, state_.residuals, mu, state_.step);
  }

  Sides<double> distances(const Vectors<Real>& direction, double bound, bool rough) {
    Sides<double> lengths = stepper_.distances(direction, bound, rough);
    if (moves_both_sides_alike()) lengths.fill(std::min(lengths[primal], lengths[dual]));
    return lengths;
  }

  Sides<double> step_distances() { return distances(state_.step, rules_.ample_distance(), false); }

  /// While that gains, and a solve is cheap beside a factorisation, the step is the next predictor.
  void correct_further(Real mu, Sides<double>& lengths) {
    const ConeSet<Real>& cones = stepper_.program.cones;
    for (int k = 0; k < stepper_.newton.further_correctors(); ++k) {
      const Real lower = rules_.further_target(now_, mu, lengths, stepper_.accuracy);
      std::swap(state_.predictor, state_.step);
      cones.for_each_schur(&SchurCone<Real>::keep_direction);
      const Sides<double> longer =
          aim_at(lower) <= 1 ? rules_.damped(step_distances()) : Sides<double>{0, 0};
      if (!(rules_.share_left(now_, lower, longer) < rules_.share_left(now_, mu, lengths))) {
        std::swap(state_.predictor, state_.step);
        return cones.for_each_schur(&SchurCone<Real>::restore_direction);
      }
      mu = lower;
      lengths = longer;
    }
  }

  Stepper<Real>& stepper_;
  State<Real>& state_;
  const Rules<Real>& rules_;
  const Measures<Real>& now_;
  std::optional<CentralityCorrectors<Real>> centrality_;
};

}  // namespace

template <class Real>
std::unique_ptr<Homotopy<Real>> make_infeasible_start(Stepper<Real>& stepper) {
  return std::make_unique<InfeasibleStart<Real>>(stepper);
}

#define INSTANTIATE(Real) \
  template std::unique_ptr<Homotopy<Real>> make_infeasible_start(Stepper<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
