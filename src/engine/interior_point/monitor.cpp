#include "engine/interior_point/monitor.hpp"

#include "engine/interior_point/tuning.hpp"
#include "linalg/flat.hpp"

namespace symcone {

template <class Real>
Monitor<Real>::Monitor(const Prepared<Real>& problem, const Goal<Real>& goal,
                       Supervisor<Real>& supervisor)
    : problem_(problem), goal_(goal), supervisor_(supervisor), seen_{goal.tolerance, {}} {
  // A ray is judged by its rounding, whatever the tolerance is.
  seen_.ray_goal.fill(Real(std::sqrt(epsilon<double>())));
}

template <class Real>
Real Monitor<Real>::error() const {
  return std::max<Real>(now_->worst(), now_->scaled_error / tuning::equilibrated_allowance);
}

template <class Real>
bool Monitor<Real>::offer_solution(const Vectors<Real>& at) {
  if (!(now_->worst() <= goal_.tolerance)) return false;
  if (error() > goal_.tolerance) {
    seen_.accuracy = std::min<Real>(seen_.accuracy, now_->worst() * (goal_.tolerance / error()));
    return false;
  }
  const bool had_one = seen_.outcome.best && seen_.best_error <= goal_.tolerance;
  const bool needs_small_gap =
      problem_.program.nonsymmetric || !problem_.program.cones.weighted().empty();
  if (needs_small_gap && problem_.plan.iteration_cost <= tuning::spare_step_work && !had_one &&
      error() * tuning::gap_undershoot > goal_.tolerance) {
    keep_if_best(at);
    return false;
  }
  if (supervisor_.offer(Claim::solution, problem_.point(at))) return true;
  ++seen_.rejections;
  seen_.accuracy =
      std::clamp(now_->worst(), std::min(epsilon<Real>(), seen_.accuracy), seen_.accuracy) /
      tuning::tightening;
  return false;
}

template <class Real>
bool Monitor<Real>::offer_ray(Side infeasible, const Vectors<Real>& at) {
  const Real error = now_->ray_error[infeasible];
  if (!(error <= seen_.ray_goal[infeasible])) return false;
  seen_.ray_goal[infeasible] = error / tuning::tightening;
  Point<Real> point = problem_.point(at);
  const auto clear = [](std::vector<Real>& v) { std::fill(v.begin(), v.end(), Real(0)); };
  if (infeasible == primal) {
    clear(point.x);
    clear(point.s);
  } else {
    clear(point.y);
  }
  const Claim claim = infeasible == primal ? Claim::primal_infeasible : Claim::dual_infeasible;
  if (supervisor_.offer(claim, std::move(point))) return true;
  return false;
}

template <class Real>
bool Monitor<Real>::made_progress() {
  const Measures<Real>& now = *now_;
  // A part that is already far better than the worst is no progress, unless all is going well.
  // Then even a tiny residual counts: times a huge iterate, it can be what holds the gap open.
  const auto counted = [&](const Real& value, const Real& least) {
    return std::max<Real>(value, seen_.inaccurate > 0 ? now.worst() / 10 : least);
  };
  const Real negligible = seen_.accuracy / 100;
  const Real noise = std::min(Monitor::noise(), negligible);
  const Signs signs{now.worst(),
                    counted(now.infeasibility[primal], noise),
                    counted(now.infeasibility[dual], noise),
                    counted(now.complementarity, negligible) * now.gap_scale,
                    std::min(now.ray_error[primal], Real(tuning::largest_ray_error)),
                    std::min(now.ray_error[dual], Real(tuning::largest_ray_error))};
  if (!seen_.records) seen_.records = signs;
  bool progress = false;
  for (std::size_t k = 0; k < signs.size(); ++k) {
    if (!(signs[k] < tuning::progress_ratio * (*seen_.records)[k])) continue;
    (*seen_.records)[k] = signs[k];
    progress = true;
  }
  return progress;
}

template <class Real>
std::optional<Ending> Monitor<Real>::judge(const Vectors<Real>& at, const Measures<Real>& now,
                                           const Sides<double>& lengths) {
  now_ = now;
  if (!isfinite(now.gap + now.infeasibility[primal] + now.infeasibility[dual])) {
    now_.reset();
    return Ending::inaccurate;
  }
  Estimate estimate{.gap = static_cast<double>(now.gap)};
  Outcome<Real>& outcome = seen_.outcome;
  for (const Side side : both_sides) {
    estimate.objective[side] = static_cast<double>(now.objective[side]);
    estimate.infeasibility[side] = static_cast<double>(now.infeasibility[side]);
    estimate.step[side] = std::min(lengths[side], 1.0);
    outcome.infeasibility[side] =
        std::min(outcome.infeasibility[side], estimate.infeasibility[side]);
    outcome.certificate_error =
        std::min(outcome.certificate_error, static_cast<double>(now.certificate[side]));
  }
  const bool go_on = supervisor_.report(estimate);
  if (offer_solution(at) || offer_ray(primal, at) || offer_ray(dual, at)) return Ending::accepted;
  if (!go_on) return Ending::stopped;
  if (now.worst() < goal_.handover && seen_.inaccurate == 0) return Ending::inaccurate;
  if (seen_.rejections >= tuning::most_rejections) return Ending::inaccurate;
  seen_.idle = made_progress() ? 0 : seen_.idle + 1;
  const bool at_the_end =
      seen_.inaccurate > 0 || is_turned_down() || std::ranges::min(now.ray_error) <= noise();
  if (at_the_end && seen_.idle >= tuning::most_idle_at_the_end) return Ending::inaccurate;
  if (seen_.idle >= tuning::most_idle) return Ending::stalled;
  return std::nullopt;
}

template <class Real>
void Monitor<Real>::before_step(const Vectors<Real>& at, double direction_error,
                                const Sides<double>& lengths) {
  const bool accurate = direction_error <= harmful_error;
  std::optional<Point<Real>>& centred = seen_.outcome.centred;
  seen_.inaccurate = accurate ? 0 : seen_.inaccurate + 1;
  if (!accurate && seen_.accurate >= (centred ? tuning::steps_to_recentre : 0)) {
    centred = problem_.point(at);
  }
  seen_.accurate = accurate ? seen_.accurate + 1 : 0;
  const bool near = now_->worst() < tuning::error_worth_keeping;
  const bool is_short = std::min(lengths[primal], lengths[dual]) < tuning::short_step;
  if (!accurate || (near && is_short)) keep_if_best(at);
}

template <class Real>
void Monitor<Real>::keep_if_best(const Vectors<Real>& at) {
  if (seen_.outcome.best && !(error() < seen_.best_error)) return;
  seen_.outcome.best = problem_.point(at);
  seen_.best_error = error();
}

template <class Real>
Outcome<Real> Monitor<Real>::finish(Ending ending, const Vectors<Real>& at) {
  if (now_ && ending != Ending::accepted) keep_if_best(at);
  Outcome<Real> outcome = std::move(seen_.outcome);
  outcome.ending = ending;
  if (ending == Ending::accepted) {
    outcome.best = outcome.centred = std::nullopt;
    return outcome;
  }
  const bool is_central = now_ && ending != Ending::stalled && seen_.inaccurate == 0;
  if (is_central && (!outcome.centred || seen_.accurate >= tuning::steps_to_recentre)) {
    outcome.centred = problem_.point(at);
  }
  const auto diverged = [](const std::vector<Real>& v) {
    return dot(v, v) > std::pow(tuning::divergent_entry, 2) * static_cast<double>(v.size());
  };
  outcome.diverged = {diverged(at.x), diverged(at.y)};
  return outcome;
}

template <class Archive, class Real>
void transfer(Archive& archive, Point<Real>& point) {
  archive(point.x, point.s, point.y);
}

template <class Real>
template <class Archive>
void Monitor<Real>::Memory::transfer(Archive& archive) {
  archive(accuracy, ray_goal, rejections, records, idle, accurate, inaccurate, best_error,
          outcome.best, outcome.centred, outcome.certificate_error, outcome.infeasibility);
}

template <class Real>
std::string Monitor<Real>::to_bytes() const {
  return symcone::to_bytes(seen_);
}

template <class Real>
void Monitor<Real>::read(std::string_view bytes) {
  Memory saved = seen_;
  from_bytes(bytes, saved);
  for (const int count : {saved.rejections, saved.idle, saved.accurate, saved.inaccurate}) {
    ByteReader::require(is_count(count));
  }
  const Program<Real>& program = problem_.program;
  for (const auto* point : {&saved.outcome.best, &saved.outcome.centred}) {
    if (!*point) continue;
    const auto& [x, s, y] = **point;
    ByteReader::require(std::ssize(x) == program.variables() &&
                        std::ssize(s) == program.source_rows && y.size() == s.size());
  }
  seen_ = std::move(saved);
}

#define INSTANTIATE(Real) template class Monitor<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
