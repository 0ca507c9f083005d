#include "engine/splitting/iteration.hpp"

#include "base/bytes.hpp"
#include "engine/splitting/admm.hpp"
#include "engine/splitting/newton_cg.hpp"
#include "engine/splitting/rays.hpp"
#include "engine/splitting/schedule.hpp"
#include "linalg/flat.hpp"

namespace symcone::splitting {
namespace {

/// A reported iteration is as many rounds as add this share to the work, so that even the longest
/// run leaves most of the iteration limit to another engine.
constexpr double iteration_share = 0.15;
/// Whatever the budget, a run that needs more ADMM steps' worth of work than this has stalled.
constexpr double most_steps = 20000;
/// After the supervisor refuses a point, the next must be better by a factor.
constexpr double tightening = 4;
constexpr int most_refusals = 10;
/// Begins a saved state, and changes with its layout.
constexpr std::string_view state_tag = "splitting 1";

/// All that a run needs to go on exactly.
struct State {
  Iterate at;
  Iterate best;
  Schedule schedule;
  double penalty = 1;   // for the next ADMM round
  double factored = 1;  // that of the last
  NewtonState newton;
  double work = 0;
  double goal = 0;
  Sides<double> ray_goal{};
  int refusals = 0;

  void transfer(auto& archive) {
    archive(at, best, schedule, penalty, factored, newton, work, goal, ray_goal, refusals);
  }
};

std::optional<State> read_state(const ScaledForm& form, std::string_view bytes) {
  if (!bytes.starts_with(state_tag)) return std::nullopt;
  State state;
  try {
    from_bytes(bytes.substr(state_tag.size()), state);
  } catch (const Malformed&) {
    return std::nullopt;
  }
  const auto fits = [&](const Iterate& at) {
    return std::ssize(at.x) == form.variables() && std::ssize(at.s) == form.rows() &&
           at.y.size() == at.s.size();
  };
  const auto positive = [](double value) { return std::isfinite(value) && value > 0; };
  const bool sound = fits(state.at) && fits(state.best) && is_count(state.refusals) &&
                     std::ranges::all_of(std::array{state.penalty, state.factored, state.work,
                                                    state.schedule.work(), state.newton.stiffness,
                                                    state.newton.damping},
                                         positive);
  return sound ? std::optional(std::move(state)) : std::nullopt;
}

class Run {
 public:
  Run(const ScaledForm& form, const NormalPlan& plan, const Goal<double>& goal,
      Supervisor<double>& supervisor, Watch& watch)
      : form_(form),
        goal_(goal),
        supervisor_(supervisor),
        workspace_(form, plan, watch),
        admm_(workspace_),
        step_work_(step_work(form, plan)) {}

  Outcome<double> from(Start<double> start) {
    begin(std::move(start));
    try {
      std::optional<Ending> ending = judge();
      while (!ending) {
        const Iterate before = state_.at;
        advance();
        ending = proves_infeasible(before) ? Ending::accepted : judge();
      }
      outcome_.ending = *ending;
    } catch (const Stop&) {
      outcome_.ending = Ending::stopped;
    }
    const Uninterrupted handing_over;
    if (outcome_.ending != Ending::accepted) outcome_.best = form_.unscaled(state_.best);
    outcome_.work = workspace_.work;
    return std::move(outcome_);
  }

 private:
  void begin(Start<double> start) {
    if (std::optional<State> saved = read_state(form_, start.state)) {
      state_ = std::move(*saved);
      workspace_.set_penalty(state_.factored);
      workspace_.work = state_.work;
      errors_ = form_.errors(state_.at);
      return;
    }
    Point<double> point{Vector(form_.variables()), Vector(form_.rows()), Vector(form_.rows())};
    if (start.point) point = form_.scaled(std::move(*start.point));
    const Sides<double> size{norm(point.s), norm(point.y)};
    const double penalty = size[primal] > 0 && size[dual] > 0
                               ? balanced_penalty(size[dual], size[primal])
                               : balanced_penalty(norm(form_.c), norm(form_.b));
    axpy(-1 / penalty, point.y, point.s);
    Parts parts;
    workspace_.split(point.s, penalty, parts);
    workspace_.set_penalty(penalty);
    state_.at = state_.best = make_iterate(std::move(point.x), std::move(parts), penalty);
    state_.penalty = penalty;
    state_.goal = std::max(goal_.tolerance, goal_.handover);
    state_.ray_goal.fill(goal_.tolerance);
    record();
  }

  void record() {
    errors_ = form_.errors(state_.at);
    if (errors_.worst < state_.schedule.least_error()) state_.best = state_.at;
    state_.schedule.record(workspace_.work / step_work_, errors_.worst, state_.goal,
                           workspace_.cg_step_work() / step_work_);
  }

  void advance() {
    const Schedule& schedule = state_.schedule;
    const double last_work = std::min(goal_.budget, (1 + iteration_share) * workspace_.work);
    const double round_work = schedule.admm_steps() * step_work_;
    workspace_.begin_iteration(std::max(last_work, workspace_.work + round_work));
    do {
      const Method method = schedule.method();
      const double left = goal_.budget - workspace_.work;
      if (method == Method::admm) {
        const double steps = std::min(schedule.admm_steps(), left / step_work_);
        admm_.round(state_.at, state_.penalty, steps, state_.goal);
        state_.newton = {};
      } else {
        const double work = std::min(schedule.newton_work() * step_work_, left);
        newton_round(workspace_, state_.at, state_.newton, workspace_.work + work, state_.goal);
      }
      record();
      if (schedule.method() != method) {
        supervisor_.note(method == Method::admm ? "Going on with Newton-CG."
                                                : "Going on with ADMM.");
      }
    } while (workspace_.work < last_work && errors_.worst > state_.goal &&
             std::isfinite(errors_.worst));
  }

  std::optional<Ending> judge() {
    if (!std::isfinite(errors_.worst)) return Ending::inaccurate;
    if (supervisor_.saves()) {
      state_.factored = workspace_.penalty();
      state_.work = workspace_.work;
      supervisor_.save(form_.unscaled(state_.at), std::string(state_tag) + to_bytes(state_));
    }
    const bool go_on = supervisor_.report(errors_.estimate);
    for (const Side side : both_sides) {
      double& least = outcome_.infeasibility[side];
      least = std::min(least, errors_.estimate.infeasibility[side]);
    }
    if (errors_.worst <= state_.goal) {
      if (errors_.worst > goal_.tolerance) return Ending::inaccurate;  // the hand-over
      if (supervisor_.offer(Claim::solution, form_.unscaled(state_.at))) return Ending::accepted;
      state_.goal = std::min(state_.goal, errors_.worst) / tightening;
      ++state_.refusals;
    }
    if (!go_on) return Ending::stopped;
    if (state_.refusals >= most_refusals) return Ending::inaccurate;
    if (state_.schedule.exceeds(most_steps, state_.goal)) return Ending::stalled;
    if (state_.schedule.exceeds(goal_.budget / step_work_, state_.goal)) return Ending::over_budget;
    return std::nullopt;
  }

  bool proves_infeasible(const Iterate& before) {
    for (const Side side : both_sides) {
      double& goal = state_.ray_goal[side];
      const Ray ray = find_ray(workspace_, side, before, state_.at);
      outcome_.certificate_error = std::min(outcome_.certificate_error, ray.error);
      if (ray.direction.y.empty() || !(ray.error <= goal)) continue;
      const Claim claim = side == primal ? Claim::primal_infeasible : Claim::dual_infeasible;
      if (supervisor_.offer(claim, form_.unscaled(ray.direction))) return true;
      goal = ray.error / tightening;
      ++state_.refusals;
    }
    return false;
  }

  const ScaledForm& form_;
  const Goal<double>& goal_;
  Supervisor<double>& supervisor_;
  Workspace workspace_;
  Admm admm_;
  double step_work_;
  State state_;
  Errors errors_;  // of state_.at
  Outcome<double> outcome_;
};

}  // namespace

double step_work(const ScaledForm& form, const NormalPlan& plan) {
  double work = form.product_work() + Admm::passes * form.pass_work() + plan.solve_work();
  for (const ConeBlock<double>& cone : form.cones) work += split_work(cone);
  return work;
}

Outcome<double> iterate(const ScaledForm& form, const NormalPlan& plan, Start<double> start,
                        const Goal<double>& goal, Supervisor<double>& supervisor, Watch& watch) {
  return Run(form, plan, goal, supervisor, watch).from(std::move(start));
}

}  // namespace symcone::splitting
