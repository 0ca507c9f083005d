#include "engine/splitting/admm.hpp"

#include "linalg/flat.hpp"

namespace symcone::splitting {
namespace {

/// α. The iteration converges for any in (0, 2).
constexpr double relaxation = 1.5;
/// A plain step never lengthens the next. An accelerated one is taken back if it does by this.
constexpr double most_growth = 2;
/// The error is measured once the step's length predicts it to be within this factor of the goal.
constexpr double near_goal = 2;

/// Of the penalty in one round; the least is what repays a new factorisation.
constexpr double largest_change = 5;
constexpr double least_refactored_change = 1.5;
/// Beyond these, rounding swamps one of s and y/ρ, or the proximal term ρδ slows x down.
constexpr double least_penalty = 1e-8;
constexpr double largest_penalty = 1e6;

/// The best penalty makes s and y/ρ equally far from the solution. Their sizes are a steady
/// estimate of that, and how far they have just moved is a recent one. It takes the mean of both.
double adapted(double penalty, const Iterate& before, const Iterate& after, bool refactors) {
  const double by_size = norm(after.y) / norm(after.s);
  const double by_movement = distance(before.y, after.y) / distance(before.s, after.s);
  const double change = std::sqrt(by_size * by_movement) / penalty;
  if (std::isnan(change)) return penalty;
  if (refactors && std::max(change, 1 / change) < least_refactored_change) return penalty;
  return std::clamp(penalty * std::clamp(change, 1 / largest_change, largest_change), least_penalty,
                    largest_penalty);
}

}  // namespace

double balanced_penalty(double multiplier_size, double slack_size) {
  const double ratio = multiplier_size / slack_size;
  return std::isnormal(ratio) ? std::clamp(ratio, least_penalty, largest_penalty) : 1;
}

/// Finds the parts of v, then x and the move. Returns the move's length.
double Admm::evaluate(double penalty) {
  const ScaledForm& form = workspace_.form;
  workspace_.progress();
  workspace_.split(v_, penalty, parts_);
  for_each_index<double>(
      form.rows(), [&](Index i) { move_[i] = image_[i] + form.b[i] - parts_.s[i] - parts_.u[i]; });
  form.gradient(x_, penalty, move_, correction_);
  axpy(1.0, form.c, correction_);
  workspace_.solve(correction_);
  axpy(-1.0, correction_, x_);
  form.times(x_, image_);
  for_each_index<double>(
      form.rows(), [&](Index i) { move_[i] = relaxation * (image_[i] + form.b[i] - parts_.s[i]); });
  workspace_.work += form.product_work() + passes * form.pass_work();
  return norm(move_);
}

void Admm::round(Iterate& at, double& penalty, double steps, double goal) {
  const ScaledForm& form = workspace_.form;
  const auto error = [&] { return form.errors(make_iterate(x_, parts_, penalty)).worst; };
  workspace_.set_penalty(penalty);
  anderson_.forget();
  x_ = at.x;
  form.times(x_, image_);
  move_.resize(form.rows());
  v_ = at.s;
  axpy(-1 / penalty, at.y, v_);

  double length = evaluate(penalty);
  double error_per_length = error() / length;
  for (int step = 1; step < steps && std::isfinite(length); ++step) {
    if (!(error_per_length * length > near_goal * goal)) {
      const double now = error();
      if (now <= goal) break;
      error_per_length = now / length;
    }
    const bool accelerated = anderson_.step(v_, move_);
    const double before = std::exchange(length, evaluate(penalty));
    if (accelerated && !(length <= most_growth * before)) {
      anderson_.retreat(v_);
      length = evaluate(penalty);
      ++step;
    }
  }
  Iterate next = make_iterate(x_, parts_, penalty);
  penalty = adapted(penalty, at, next, form.p.nonzeros() > 0);
  at = std::move(next);
}

}  // namespace symcone::splitting
