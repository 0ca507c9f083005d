// The homogeneous self-dual embedding (Ye, Todd and Mizuno, 1994; Andersen and Ye, 1999):
//
//     Ax + bτ = s,     Px + cτ = Aᵀy,     κ = −cᵀx − bᵀy − xᵀPx / τ + τ Σ wν,
//     s ∘ y = (μ + wτ²) e,     τκ = μ.
//
// The iterate is held divided by τ. It is then a point of the problem itself, and no product with b
// or c is needed, so a far origin costs no digits. With θ = dτ / τ, the Newton direction that
// removes a share η = 1 − σ of the residuals becomes the ordinary one for
//
//     residuals · (η + θ),     share = 1 + 2θ − θₚ(1 + θₚ),     dκ = σμ − share · κ,
//
// where θₚ is the predictor's. It is linear in θ, which follows from the equation for κ:
//
//     r_dᵀdx + r_pᵀdy + (ν + 1) σμ − dsₚᵀdyₚ + (η + θ − share)(sᵀy − Σ wν + κ) = 0.
//
// A step α of the embedding is a step α / (1 + αθ) of the divided iterate.
#include "engine/interior_point/formulation.hpp"
#include "linalg/flat.hpp"

namespace symcone {
namespace {

template <class Real>
class Embedding final : public Homotopy<Real> {
 public:
  explicit Embedding(Stepper<Real>& stepper)
      : stepper_(stepper),
        state_(stepper.state),
        cones_(stepper.program.cones),
        pairs_(static_cast<double>(cones_.degree() + 1)),
        per_theta_(state_.at),
        scaled_(state_.residuals) {}

  Real predict() override {
    Real& kappa = state_.kappa;
    if (!(kappa > 0)) kappa = stepper_.now.mu > 0 ? stepper_.now.mu : Real(1);
    mu_ = (stepper_.now.mu * (pairs_ - 1) + kappa) / pairs_;
    excess_ = dot(state_.at.s, state_.at.y) + kappa;
    for (const ConeState<Real>* cone : cones_.weighted()) {
      excess_ -= cone->range.weight * static_cast<double>(cone->range.degree);
    }

    stepper_.solve({Real(0), nullptr, Real(2)}, state_.residuals, mu_, per_theta_);
    cones_.for_each_schur(&SchurCone<Real>::keep_direction);
    // It is κ plus a square, unless rounding or a log-det term far off centre has spoilt it.
    slope_ = std::max<Real>(excess_ - against_residuals(per_theta_), kappa);

    theta_ = Real(0);
    find_direction({Real(0)}, Real(1), mu_, state_.predictor);
    const double length = distance(state_.predictor, 1, true);
    if (stepper_.now.log_det_deficit > tuning::largest_log_det_deficit) return mu_;
    return mu_ * stepper_.rules.centering(1 - length, length);
  }

  double correct(const Real& mu, Sides<double>& lengths) override {
    // Starting from the predictor's θ leaves little to be added by the rough direction.
    const Real predictor_share = 1 + 2 * theta_;
    const Real share = predictor_share - theta_ * (1 + theta_);
    const double error = find_direction({mu, &state_.predictor, share, predictor_share},
                                        1 - mu / mu_ + theta_, mu, state_.step);
    if (!std::isfinite(error) || !isfinite(theta_)) return std::numeric_limits<double>::infinity();
    const double most = distance(state_.step, stepper_.rules.ample_distance(), false);
    lengths.fill(divided(stepper_.rules.damped({most, most})[primal]));
    return error;
  }

  void moved(const Sides<double>& lengths) override {
    state_.kappa += lengths[primal] * kappa_step_;
  }

  [[nodiscard]] bool moves_both_sides_alike() const override { return true; }

 private:
  [[nodiscard]] Real against_residuals(const Vectors<Real>& direction) const {
    return dot(state_.residuals.dual, direction.x) + dot(state_.residuals.primal, direction.y);
  }

  /// Solves for the present θ, and then adds what the equation for κ asks of it.
  double find_direction(const Target<Real>& target, const Real& residual_share, const Real& mu,
                        Vectors<Real>& direction) {
    for (const auto part : {&Residuals<Real>::primal, &Residuals<Real>::dual}) {
      std::ranges::transform(state_.residuals.*part, (scaled_.*part).begin(),
                             [&](const Real& residual) { return residual * residual_share; });
    }
    const double error = stepper_.solve(target, scaled_, mu, direction);
    Real missing = against_residuals(direction) + pairs_ * target.mu +
                   (residual_share - target.share) * excess_;
    if (target.predictor != nullptr) missing -= dot(target.predictor->s, target.predictor->y);
    const Real change = missing / slope_;
    axpy(change, per_theta_.x, direction.x);
    axpy(change, per_theta_.s, direction.s);
    axpy(change, per_theta_.y, direction.y);
    cones_.for_each_schur([&](SchurCone<Real>& cone) { cone.add_kept_direction(change); });
    theta_ += change;
    kappa_step_ = target.mu - (target.share + 2 * change) * state_.kappa;
    return error;
  }

  [[nodiscard]] double divided(double length) const {
    const double tau = 1 + length * static_cast<double>(theta_);
    return length / std::max(tau, 1 / tuning::largest_tau_ratio);
  }

  /// The embedding's distance to the boundary of the cones, of τ and of κ, or `bound`.
  double distance(const Vectors<Real>& direction, double bound, bool rough) {
    double reach = divided(bound);
    if (kappa_step_ < 0) reach = std::min(reach, static_cast<double>(-state_.kappa / kappa_step_));
    reach = std::ranges::min(stepper_.distances(direction, reach, rough));
    return std::min(bound, reach / (1 - reach * static_cast<double>(theta_)));
  }

  Stepper<Real>& stepper_;
  State<Real>& state_;
  const ConeSet<Real>& cones_;
  double pairs_;             // ν + 1
  Vectors<Real> per_theta_;  // the direction's derivative by θ
  Residuals<Real> scaled_;
  Real mu_{0};
  Real excess_{0};  // sᵀy − Σ wν + κ
  Real slope_{1};   // of the equation for κ, by −θ
  Real theta_{0};
  Real kappa_step_{0};
};

}  // namespace

template <class Real>
std::unique_ptr<Homotopy<Real>> make_embedding(Stepper<Real>& stepper) {
  return std::make_unique<Embedding<Real>>(stepper);
}

#define INSTANTIATE(Real) template std::unique_ptr<Homotopy<Real>> make_embedding(Stepper<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
