#include "engine/splitting/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace symcone::splitting {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Early rounds are short, to find the penalty. Later ones let the acceleration fill its memory.
constexpr double shortest_round = 10;
constexpr double longest_round = 40;
/// ADMM finds the ranks in about so many steps, and Newton's method is of no use before.
constexpr double warm_up = 70;
/// What Newton's method takes at best. ADMM goes on if it is closer to the goal than this.
constexpr double fewest_projections = 25;
constexpr double fewest_cg_steps = 500;
/// Later, a method has turns in which the total work grows by a factor. It keeps the next turn if
/// it has divided the error by enough.
constexpr double newton_turn = 4;
constexpr double admm_turn = 1.3;
constexpr double enough_gain = 3;
/// The rate is judged from this share of the budget on, but not before a good run would end, and
/// over the latter half of the work. It often improves, so the forecast may exceed the budget by a
/// factor.
constexpr double probation = 0.25;
constexpr double optimism = 2;

}  // namespace

double Schedule::least_error_at(double work) const {
  const auto after = std::ranges::upper_bound(history_, work, {}, &Entry::work);
  if (history_.empty()) return infinity;
  return (after == history_.begin() ? after : after - 1)->least_error;
}

double Schedule::remaining_work(double since, double goal) const {
  const double gain = std::log(least_error_at(since) / least_error());
  if (!(gain > 0)) return infinity;
  return (work() - since) * std::log(std::max(1.0, least_error() / goal)) / gain;
}

void Schedule::record(double work, double error, double goal, double cg_work) {
  const double before = this->work();
  history_.push_back({work, std::min(error, least_error())});
  if (turn_start_ == 0) {
    const double shortest_newton_phase = fewest_projections + fewest_cg_steps * cg_work;
    if (work < warm_up || remaining_work(before, goal) < shortest_newton_phase) return;
  } else {
    if (work < turn_start_ * (method_ == Method::admm ? admm_turn : newton_turn)) return;
    if (least_error() * enough_gain <= least_error_at(turn_start_)) {
      turn_start_ = work;
      return;
    }
  }
  method_ = method_ == Method::admm ? Method::newton : Method::admm;
  turn_start_ = work;
}

double Schedule::admm_steps() const { return std::min(longest_round, shortest_round + work() / 2); }

double Schedule::newton_work() const { return work() / 2; }

bool Schedule::exceeds(double budget, double goal) const {
  if (work() >= budget) return true;
  return work() >= std::max(probation * budget, typical_steps) &&
         work() + remaining_work(work() / 2, goal) > optimism * budget;
}

}  // namespace symcone::splitting
