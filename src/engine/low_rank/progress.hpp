// When to give up, from the history of a run.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "engine/engine.hpp"
#include "engine/low_rank/state.hpp"

namespace symcone::low_rank {

/// The error must halve within this many iterations.
constexpr std::size_t patience = 20;
constexpr std::size_t most_iterations = 200;
/// The rate is judged once this share of the budget is spent. Before that, changes of rank hide it.
constexpr double trial_share = 0.25;
/// Convergence speeds up at the end, so the rate must promise this many budgets before it gives up.
constexpr double forecast_slack = 2;

/// Errors are multiples of the tolerance. None while the run should go on.
inline std::optional<Ending> reason_to_give_up(std::span<const Milestone> history, double budget) {
  const Milestone& now = history.back();
  if (now.work >= budget) return Ending::over_budget;
  if (history.size() > most_iterations) return Ending::stalled;
  if (history.size() > patience &&
      !(now.error < history[history.size() - 1 - patience].error / 2)) {
    return Ending::stalled;
  }
  if (now.work < trial_share * budget || now.error <= 1) return std::nullopt;
  // The rate is that of the last three quarters of the work, or more.
  const Milestone* then = history.data();
  while (then != &now && (then + 1)->work <= now.work / 4) ++then;
  const double digits_gained = std::log(then->error / now.error);
  const bool hopeless =
      (now.work - then->work) * std::log(now.error) > digits_gained * forecast_slack * budget;
  return hopeless ? std::optional(Ending::over_budget) : std::nullopt;
}

}  // namespace symcone::low_rank
