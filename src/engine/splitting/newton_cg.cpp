#include "engine/splitting/newton_cg.hpp"

#include "linalg/flat.hpp"

namespace symcone::splitting {
namespace {

/// Limits of one subproblem, one Newton system and one line search.
constexpr int most_newton_steps = 20;
constexpr int most_cg_steps = 300;
constexpr int most_trials = 8;
/// What CG reduces its residual by. A semismooth model does not repay more.
constexpr double least_forcing = 0.05;
constexpr double largest_forcing = 0.25;
/// The share of the predicted decrease that a step must bring, and the range of one backtrack.
constexpr double armijo = 1e-4;
constexpr double shortest_cut = 0.1;
constexpr double longest_cut = 0.5;

/// The damping rises after a shortened step. It falls after a full one, of whose curvature it made
/// up more than a share.
constexpr double damping_rise = 10;
constexpr double damping_fall = 0.3;
constexpr double restraining_share = 0.2;
constexpr double least_damping = 1e-12;

/// A larger σ speeds up the multiplier and makes the subproblems harder, so it rises after an easy
/// one. It trades dual error for primal, so where the dual error lags, easy means very easy.
constexpr double stiffness_rise = 3;
constexpr double stiffness_fall = 0.5;
constexpr int easy_newton_steps = 5;
constexpr int very_easy_cg_steps = 20;
constexpr double lag = 10;
/// y = σu has the rounding error of v, times σ.
constexpr double largest_stiffness = 1e7;

class Subproblem {
 public:
  Subproblem(Workspace& workspace, const Iterate& at, double penalty, double last_work)
      : workspace_(workspace),
        form_(workspace.form),
        penalty_(penalty),
        last_work_(last_work),
        shift_(form_.b) {
    axpy(-1 / penalty, at.y, shift_);
    now_ = evaluate(at.x);
  }

  [[nodiscard]] Iterate iterate() const { return make_iterate(now_.x, now_.parts, penalty_); }
  [[nodiscard]] int cg_steps() const { return cg_steps_; }

  /// √(∇φᵀ M⁻¹ ∇φ)
  double gradient_size() {
    Vector solved = now_.gradient;
    workspace_.solve(solved);
    return std::sqrt(std::max(0.0, dot(solved, now_.gradient)));
  }

  /// False if it found no lower point, and then no other step may follow.
  bool newton_step(double forcing, double& damping) {
    const Vector step = direction(forcing, damping);
    form_.times(step, rows_);
    const double share = damping * penalty_ * dot(rows_, rows_) / -dot(step, now_.gradient);
    const double length = line_search(step);
    if (length < 1) {
      damping = std::min(1.0, damping * damping_rise);
    } else if (share > restraining_share) {
      damping = std::max(least_damping, damping * damping_fall);
    }
    return length > 0;
  }

 private:
  struct Trial {
    Vector x;
    Parts parts{};
    Vector gradient{};
    double value = 0;
    double rounding = 0;  // of the value
  };

  Trial evaluate(Vector x) {
    Trial trial{std::move(x)};
    workspace_.progress();
    form_.times(trial.x, rows_);
    axpy(1.0, shift_, rows_);
    workspace_.split(rows_, penalty_, trial.parts);
    form_.gradient(trial.x, -penalty_, trial.parts.u, trial.gradient);
    axpy(1.0, form_.c, trial.gradient);
    const double quadratic = dot(trial.x, form_.curvature(trial.x)) / 2;
    const double linear = dot(form_.c, trial.x);
    const double barrier = trial.parts.barrier;
    const double size = norm(trial.parts.u);
    trial.value = quadratic + linear + barrier + penalty_ * size * size / 2;
    const double terms =
        quadratic + std::abs(linear) + std::abs(barrier) + penalty_ * size * norm(rows_);
    trial.rounding = 100 * epsilon<double>() * terms;
    workspace_.work += 2 * form_.product_work() + 16 * form_.pass_work();
    return trial;
  }

  /// Solves (P + σAᵀ(D + damping · I)A) d = −∇φ, until the residual has fallen by `forcing`.
  Vector direction(double forcing, double damping) {
    Vector step(form_.variables(), 0);
    Vector residual = now_.gradient;
    Vector search = step;
    Vector preconditioned;
    Vector bent;
    Vector product;
    double square = 1;
    const double enough = forcing * norm(residual);
    for (int k = 0; k < most_cg_steps && norm(residual) > enough; ++k, ++cg_steps_) {
      if (k > 0 && workspace_.work >= last_work_) break;
      workspace_.progress();
      preconditioned = residual;
      workspace_.solve(preconditioned);
      const double before = std::exchange(square, dot(residual, preconditioned));
      const double beta = square / before;
      for_each_index<double>(form_.variables(),
                             [&](Index j) { search[j] = beta * search[j] - preconditioned[j]; });
      form_.times(search, rows_);
      workspace_.derivative(rows_, bent);
      axpy(damping, rows_, bent);
      form_.gradient(search, penalty_, bent, product);
      workspace_.work += form_.product_work() + 4 * form_.pass_work();
      const double curvature = dot(search, product);
      if (!(curvature > 0)) break;
      axpy(square / curvature, search, step);
      axpy(square / curvature, product, residual);
    }
    return step;
  }

  /// Returns the length that it took; 0 if none lowers φ.
  double line_search(const Vector& step) {
    const double slope = dot(now_.gradient, step);
    double length = 1;
    for (int k = 0; k < most_trials && slope < 0; ++k) {
      Vector x = now_.x;
      axpy(length, step, x);
      Trial trial = evaluate(std::move(x));
      // Where rounding hides the change of φ, the trapezoidal rule on its slopes gives it.
      const double end_slope = dot(trial.gradient, step);
      double change = trial.value - now_.value;
      if (std::abs(change) <= now_.rounding) change = length * (slope + end_slope) / 2;
      if (change <= armijo * length * slope) {
        now_ = std::move(trial);
        return length;
      }
      const double secant = slope / (slope - end_slope);
      length *= secant > shortest_cut ? std::min(secant, longest_cut) : shortest_cut;
    }
    return 0;
  }

  Workspace& workspace_;
  const ScaledForm& form_;
  double penalty_;
  double last_work_;
  Vector shift_;  // b − y/σ
  Vector rows_;
  Trial now_;
  int cg_steps_ = 0;
};

}  // namespace

void newton_round(Workspace& workspace, Iterate& at, NewtonState& state, double last_work,
                  double goal) {
  const double penalty = state.stiffness * workspace.penalty();
  Subproblem subproblem(workspace, at, penalty, last_work);
  Iterate next;
  Errors errors;
  bool solved = false;
  int steps = 0;
  for (;; ++steps) {
    next = subproblem.iterate();
    errors = workspace.form.errors(next);
    // Rockafellar's criterion is φ − min φ ≤ ‖Δy‖² / 2σ. M stands in for the Hessian.
    const double size = subproblem.gradient_size();
    const double target = distance(next.y, at.y) / std::sqrt(penalty);
    solved = errors.worst <= goal || (steps > 0 && size <= target);
    if (solved || steps == most_newton_steps || workspace.work >= last_work) break;
    const double forcing = std::clamp(target / (2 * size), least_forcing, largest_forcing);
    if (!subproblem.newton_step(forcing, state.damping)) break;
  }
  at = std::move(next);

  const Sides<double>& infeasibility = errors.estimate.infeasibility;
  const bool dual_lags = infeasibility[dual] > lag * infeasibility[primal];
  const bool easy =
      steps <= easy_newton_steps && (!dual_lags || subproblem.cg_steps() < very_easy_cg_steps);
  const double change = solved ? (easy ? stiffness_rise : 1) : stiffness_fall;
  const double stiffness = std::clamp(state.stiffness * change, 1.0, largest_stiffness);
  state = {stiffness, state.damping * state.stiffness / stiffness};
}

}  // namespace symcone::splitting
