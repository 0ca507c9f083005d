#include "engine/low_rank/staircase.hpp"

#include <fmt/format.h>

#include "engine/low_rank/points.hpp"
#include "engine/low_rank/progress.hpp"
#include "linalg/flat.hpp"

namespace symcone::low_rank {
namespace {

// An iteration.
constexpr double gain_per_iteration = 0.1;
constexpr Index most_steps = 12;
constexpr double cg_reduction = 0.2;
/// The caller is asked whether to go on after about this much work.
constexpr double work_between_polls = 2e8;

// With ω = 2 − γ, no error falls faster than by 1 − γ in a sweep, and all fall at that rate if γ is
// small enough. So γ times the sweeps is fixed, and they grow until an iteration gains its digit.
constexpr double damping_per_iteration = 2.5;
constexpr double first_sweeps = 20;
constexpr double sweeps_beyond_rows = 500;
constexpr double sweep_growth = 1.7;

// The multipliers take their next values when the gradient is below this share of the change that
// this makes. If the residual has not fallen to `wanted_fall` since the last time, σ grows.
constexpr double update_share = 0.5;
constexpr double wanted_fall = 0.5;
constexpr double penalty_growth = 2;

// A larger σ trades errors of the constraints for errors of the slack. These bound their ratio.
constexpr double least_balance_to_grow = 0.1;
constexpr double least_balance = 0.01;

// The filter's degree follows the steps of CG, since both grow with the root of the condition.
constexpr double least_degree = 24;
constexpr double most_degree = 2000;
/// Curvature counts if it is this many times what the gradient would explain.
constexpr double curvature_over_gradient = 0.5;

// The slack is tested once the gradient error is below `testing_error`, or below 1 if a test is
// cheap beside the work so far. It is tested again when that error has fallen to `retesting_share`,
// or after twice the work of a test.
constexpr double cheap_test_share = 0.1;
constexpr double testing_error = 0.15;
constexpr double retesting_share = 0.1;
/// A refused point makes the tolerance this much smaller, down to the least share.
constexpr double tightening = 0.2;
constexpr double least_tolerance_share = 5e-3;

}  // namespace

Staircase::Staircase(const Model& model, const DefinitenessTest& test, Index widest, State state,
                     const Goal<double>& goal, Supervisor<double>& supervisor, Watch& watch)
    : model_(model),
      test_(test),
      widest_(widest),
      goal_(goal),
      supervisor_(supervisor),
      watch_(watch),
      lagrangian_(model),
      trust_region_(lagrangian_, [this] { return may_go_on(); }),
      course_(std::move(state.course)) {
  lagrangian_.multipliers = std::move(state.multipliers);
  lagrangian_.work = state.work;
  at_.r = std::move(state.r);
  if (OverRelaxation::suits(model)) relaxation_.emplace(model);
}

Outcome<double> Staircase::run() {
  Outcome<double> outcome;
  try {
    outcome.ending = iterate();
  } catch (const Stop&) {
    outcome.ending = Ending::stopped;
  }
  const Uninterrupted handing_over;
  if (outcome.ending == Ending::stopped) lagrangian_.evaluate(at_);  // it may have been cut short
  take_measures();
  if (outcome.ending != Ending::accepted && std::isfinite(now_.error())) outcome.best = point();
  outcome.work = lagrangian_.work;
  outcome.infeasibility = now_.estimate.infeasibility;
  return outcome;
}

Ending Staircase::iterate() {
  while (true) {
    // From here on all follows from state(), so that a run can go on from its bytes.
    const std::string saved = supervisor_.saves() ? state_bytes(state()) : "";
    lagrangian_.evaluate(at_);
    take_measures();
    if (!std::isfinite(now_.error() + at_.value)) return Ending::stalled;
    if (supervisor_.saves()) supervisor_.save(point(), saved);
    if (!supervisor_.report(now_.estimate)) return Ending::stopped;
    if (is_worth_a_test() && test_and_offer()) return Ending::accepted;
    if (course_.tolerance_share < least_tolerance_share) return Ending::inaccurate;

    std::vector<Milestone>& history = course_.history;
    const double error = now_.error() * course_.tolerance_share;
    history.push_back(
        {lagrangian_.work, history.empty() ? error : std::min(error, history.back().error)});
    if (const auto ending = reason_to_give_up(history, goal_.budget)) return *ending;
    if (history.size() > 1) look_for_curvature();
    relaxation_ ? relax() : descend();
  }
}

void Staircase::look_for_curvature() {
  // Sweeps never let a spare column die, so they find negative curvature by themselves.
  const bool doubted = course_.tested_error != Course::none && now_.gradient_error < testing_error;
  if (relaxation_ && !doubted && spare_columns(model_, at_.r) > 0) return;
  const Timed timed(watch_, Phase::step);
  const double degree = std::fmin(most_degree, std::fmax(least_degree, course_.recent_products));
  const Curvatures found =
      lowest_curvatures(lagrangian_, at_, static_cast<Index>(degree), course_.history.size(),
                        [this] { return may_go_on(); });
  const double explained = curvature_over_gradient * at_.gradient_norm / now_.size;
  const double bound = -std::max(now_.least_shift / 2, explained);
  if (!(found.values.front() < bound)) return;
  const Index width = at_.r.width();
  if (escape(lagrangian_, at_, found, widest_)) course_.tested_error = Course::none;
  if (at_.r.width() > width) {
    supervisor_.note(fmt::format("The factor grows to {} columns.", at_.r.width()));
  }
  take_measures();
}

void Staircase::descend() {
  const Timed timed(watch_, Phase::solve);
  const auto distance = [&] { return std::max(at_.gradient_norm, at_.update_norm); };
  const double wanted = gain_per_iteration * distance();
  course_.recent_products = 0;
  for (int step = 0; step < most_steps && lagrangian_.work < goal_.budget; ++step) {
    if (at_.gradient_norm < update_share * at_.update_norm) update_multipliers();
    const auto products = trust_region_.step(at_, cg_reduction, course_.radius);
    course_.recent_products = std::max(course_.recent_products, static_cast<double>(products));
    take_measures();
    if (distance() <= wanted || is_worth_a_test()) return;
  }
}

void Staircase::relax() {
  const Timed timed(watch_, Phase::solve);
  const double before = at_.gradient_norm;
  // A path is the slowest graph, and needs about as many sweeps as it has vertices.
  const double most_sweeps = sweeps_beyond_rows + static_cast<double>(model_.rows);
  course_.sweeps = std::fmin(std::fmax(course_.sweeps, first_sweeps), most_sweeps);
  const auto sweep = [&](double damping) {
    relaxation_->sweep(at_.r, 2 - damping);
    lagrangian_.work += OverRelaxation::sweep_work(model_, at_.r.width());
  };
  double damping = damping_per_iteration / course_.sweeps;
  for (int k = 0; k < course_.sweeps && may_go_on(); ++k) sweep(damping);
  // Near ω = 2 even the steepest directions ring on. Lowering ω to 1 brings them to rest.
  while (damping < 1 && may_go_on()) sweep(damping = std::min(1.0, damping * (1 + damping)));
  lagrangian_.evaluate(at_);
  course_.recent_products = course_.sweeps;
  if (at_.gradient_norm > gain_per_iteration * before) course_.sweeps *= sweep_growth;
}

void Staircase::update_multipliers() {
  auto& [x, mu, sigma, tau] = lagrangian_.multipliers;
  x = at_.x;
  mu = at_.mu;
  const double update_error = at_.update_norm / (now_.size * now_.least_shift);
  const double residual = std::sqrt(dot(at_.residual, at_.residual));
  const bool slow = residual > wanted_fall * std::exchange(course_.last_residual, residual);
  if (slow && now_.known_error > least_balance_to_grow * update_error) sigma *= penalty_growth;
  if (now_.known_error < least_balance * update_error) sigma /= penalty_growth;
  lagrangian_.evaluate(at_);
}

bool Staircase::is_worth_a_test() const {
  const bool cheap = test_.work() < cheap_test_share * lagrangian_.work;
  if (now_.known_error > 1 || now_.gradient_error > (cheap ? 1 : testing_error)) return false;
  return now_.gradient_error <= retesting_share * course_.tested_error ||
         lagrangian_.work - course_.tested_work >= 2 * test_.work();
}

bool Staircase::test_and_offer() {
  bool definite = false;
  {
    const Timed timed(watch_, Phase::factor, test_.work());
    watch_.progress(Phase::factor, 0);
    definite = test_.passes(at_.slack, now_.shift);
  }
  course_.tested_work = lagrangian_.work += test_.work();
  course_.tested_error = now_.gradient_error;
  if (!definite) return false;
  if (goal_.handover > 0) {
    course_.tolerance_share = 0;
    return false;
  }
  if (supervisor_.offer(Claim::solution, point())) return true;
  course_.tolerance_share *= tightening;
  course_.tested_error = Course::none;
  take_measures();
  return false;
}

Point<double> Staircase::point() {
  factors_ = factors_of(model_, at_);
  return point_of(model_, at_, now_.shift, factors_);
}

void Staircase::take_measures() {
  const double share = std::max(course_.tolerance_share, least_tolerance_share);
  now_ = measure(model_, at_, share * std::max(goal_.tolerance, goal_.handover));
}

bool Staircase::may_go_on() {
  if (lagrangian_.work - polled_work_ >= work_between_polls) {
    polled_work_ = lagrangian_.work;
    watch_.progress(Phase::solve, 0);
  }
  return lagrangian_.work < goal_.budget;
}

}  // namespace symcone::low_rank
