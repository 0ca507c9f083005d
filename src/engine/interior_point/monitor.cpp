#include "engine/interior_point/monitor.hpp"

#include "linalg/flat.hpp"

namespace symcone {
namespace {

/// Iterations without progress before giving up, with accurate directions and without.
constexpr int most_idle = 20;
constexpr int most_idle_inaccurate = 4;
constexpr int most_refusals = 8;
/// A certificate this far within the tolerance does not fail because of the data's units.
constexpr double worst_scaling = 1e-20;
/// What a sign of progress must fall to, of its record.
constexpr double progress_ratio = 0.8;
/// The DIMACS errors are absolute where data is small: with costs of 10⁻⁹, any feasible point
/// passes. So the scaled problem's errors must be within this multiple of the tolerance too.
constexpr double scaled_allowance = 100;
/// A loop that can do no better is allowed this much more.
constexpr double last_resort = 10;
/// A row that is missed by this share of its own terms has played no part in the point.
constexpr double overlooked = 1e-2;

}  // namespace

template <class Real>
bool Monitor<Real>::offer_solution(const Vectors<Real>& at, const Measures<Real>& now) {
  const Real scaled_error = std::max(now.scaled_error, entrywise_error(problem_.program, at));
  if (scaled_error > scaled_allowance * tolerance_) {
    keep_if_best(at);
    goal_ = now.worst() * (scaled_allowance * tolerance_ / scaled_error);
    return false;
  }
  if (caller_.accept(Claim::solution, problem_.point(at))) return true;
  ++refusals_;
  goal_ = std::max<Real>(now.worst(), goal_ / 100) / 2;
  return false;
}

template <class Real>
bool Monitor<Real>::offer_certificate(Side infeasible, const Vectors<Real>& at, const Real& error) {
  if (!(error <= certificate_goal_[infeasible])) return false;
  // Badly scaled data asks for more digits, which cost little while each iteration adds some.
  const bool racing = error < outcome_.certificate_error / 2 &&
                      error > std::max<Real>(epsilon<Real>(), tolerance_ * worst_scaling);
  if (refusals_ == 0 || !racing) ++refusals_;
  certificate_goal_[infeasible] = error / 4;
  Point<Real> point = problem_.point(at);
  const auto clear = [](std::vector<Real>& v) { std::fill(v.begin(), v.end(), Real(0)); };
  if (infeasible == primal) {
    clear(point.x);
    clear(point.s);
  } else {
    clear(point.y);
  }
  if (caller_.accept(infeasible == primal ? Claim::primal_infeasible : Claim::dual_infeasible,
                     std::move(point))) {
    outcome_.infeasible = infeasible;
    return true;
  }
  outcome_.refuted = true;
  // A weak certificate grows slowly, so a higher precision should not have to start again.
  if (!racing && inaccurate_ == 0) outcome_.centred = problem_.point(at);
  return false;
}

template <class Real>
bool Monitor<Real>::made_progress(const Measures<Real>& now) {
  // A part that is already far better than the worst is no progress, unless all is going well.
  // Then even a tiny residual counts: times a huge iterate, it can be what holds the gap open.
  const auto counted = [&](const Real& value, const Real& least) {
    return std::max<Real>(value, inaccurate_ > 0 ? now.worst() / 10 : least);
  };
  const Real noise = std::min<Real>(1e3 * epsilon<Real>(), goal_ / 100);
  const Real worst_certificate(1e-2);  // a larger error says nothing
  const Signs signs{now.worst(),
                    counted(now.infeasibility[primal], noise),
                    counted(now.infeasibility[dual], noise),
                    counted(now.complementarity, goal_ / 100) * now.gap_scale,
                    std::min(now.certificate[primal], worst_certificate),
                    std::min(now.certificate[dual], worst_certificate)};
  if (!records_) records_ = signs;
  bool progress = false;
  for (std::size_t k = 0; k < signs.size(); ++k) {
    if (!(signs[k] < progress_ratio * (*records_)[k])) continue;
    (*records_)[k] = signs[k];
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
  const bool go_on = caller_.report(now, lengths);
  if (now.worst() <= goal_ && offer_solution(at, now)) return Ending::accepted;
  for (const Side side : both_sides) {
    if (offer_certificate(side, at, now.certificate[side])) return Ending::accepted;
    const auto lower = [](double& least, const Real& value) {
      least = std::min(least, static_cast<double>(value));
    };
    lower(outcome_.certificate_error, now.certificate[side]);
    lower(outcome_.infeasibility[side], now.infeasibility[side]);
  }
  if (!go_on) return Ending::stopped;
  if (now.worst() < caller_.handover && inaccurate_ == 0) {
    outcome_.centred = problem_.point(at);
    return Ending::inaccurate;
  }
  if (refusals_ >= most_refusals) return Ending::unverified;
  idle_ = made_progress(now) ? 0 : idle_ + 1;
  if (inaccurate_ > 0 && idle_ >= most_idle_inaccurate) return Ending::inaccurate;
  if (idle_ >= most_idle) return Ending::stalled;
  return std::nullopt;
}

template <class Real>
void Monitor<Real>::before_step(const Vectors<Real>& at, double direction_error,
                                const Sides<double>& lengths) {
  const bool accurate = direction_error <= harmful_error;
  inaccurate_ = accurate ? 0 : inaccurate_ + 1;
  // After one accurate step among bad ones, an iterate is still off centre.
  if (!accurate && accurate_ >= (outcome_.centred ? 3 : 0)) outcome_.centred = problem_.point(at);
  accurate_ = accurate ? accurate_ + 1 : 0;
  const bool near = now_->worst() < 1e-3;
  const bool risky = !accurate || (near && std::min(lengths[primal], lengths[dual]) < 0.5);
  if (risky) keep_if_best(at);
}

template <class Real>
void Monitor<Real>::keep_if_best(const Vectors<Real>& at) {
  if (outcome_.best && !(now_->worst() < best_error_)) return;
  const Real allowed = scaled_allowance * tolerance_;
  const bool hollow = now_->worst() <= allowed &&
                      (now_->scaled_error > last_resort * allowed ||
                       entrywise_error(problem_.program, at) > std::max(Real(overlooked), allowed));
  if (hollow && outcome_.best && best_error_ < allowed) return;
  outcome_.best = problem_.point(at);
  outcome_.best_is_hollow = hollow;
  best_error_ = hollow ? allowed : now_->worst();
}

template <class Real>
Outcome<Real> Monitor<Real>::finish(Ending ending, const Vectors<Real>& at) {
  const bool failed = ending == Ending::stalled || ending == Ending::inaccurate;
  outcome_.ending = failed && refusals_ > 0 ? Ending::unverified : ending;
  if (ending == Ending::accepted) {
    outcome_.best = outcome_.centred = std::nullopt;
    return std::move(outcome_);
  }
  if (now_) keep_if_best(at);
  // The data is equilibrated, so an ordinary solution has entries far below this.
  const Real huge(1e6);
  outcome_.diverged = {dot(at.x, at.x) > huge * huge * static_cast<double>(at.x.size()),
                       dot(at.y, at.y) > huge * huge * static_cast<double>(at.y.size())};
  return std::move(outcome_);
}

template <class Archive, class Real>
void transfer(Archive& archive, Point<Real>& point) {
  archive(point.x, point.s, point.y);
}

template <class Real>
template <class Archive>
void Monitor<Real>::remembered(Archive& archive) {
  archive(goal_, certificate_goal_, refusals_, records_, idle_, accurate_, inaccurate_, best_error_,
          outcome_.best, outcome_.best_is_hollow, outcome_.centred, outcome_.refuted,
          outcome_.certificate_error, outcome_.infeasibility);
}

template <class Real>
void Monitor<Real>::write(ByteWriter& out) {
  remembered(out);
}

template <class Real>
void Monitor<Real>::read(ByteReader& in) {
  remembered(in);
  for (const int count : {refusals_, idle_, accurate_, inaccurate_}) in.require(is_count(count));
  const Program<Real>& program = problem_.program;
  for (const auto* point : {&outcome_.best, &outcome_.centred}) {
    if (!*point) continue;
    const auto& [x, s, y] = **point;
    in.require(std::ssize(x) == program.variables() && std::ssize(s) == program.source_rows &&
               y.size() == s.size());
  }
}

#define INSTANTIATE(Real) template class Monitor<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
