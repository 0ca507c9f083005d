#include "linalg/sparse/schedule.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "base/parallel.hpp"

namespace symcone {
namespace {

/// Below this, moving the data between the cores' caches costs what a second thread gains.
constexpr double least_divided_work = 10 * least_parallel_work;

/// Threads that share heavy supernodes wait for each other about this share of the time.
constexpr double waiting_share = 0.2;

bool is_heavy(double work) { return work >= least_parallel_work; }

/// The bound on a subtree's work that minimises the time of the top plus Graham's bound on the
/// time of the subtrees, which is their sum / threads + the largest · (1 − 1 / threads).
double best_subtree_bound(std::span<const double> work, std::span<const double> subtree_work,
                          double total, int threads) {
  constexpr int steps = 1024;
  const double idle = 1 - 1.0 / threads;
  std::array<double, steps + 1> lost_in_top{};
  for (std::size_t s = 0; s < work.size(); ++s) {
    const auto step = static_cast<int>(steps * subtree_work[s] / total);
    lost_in_top[std::min(step, steps)] += work[s] * idle * (is_heavy(work[s]) ? waiting_share : 1);
  }
  double best_bound = total;
  double least_lost = total;
  double lost = 0;
  for (int step = steps; step > 0; --step) {
    lost += lost_in_top[step];
    const double bound = total * step / steps;
    if (lost + bound * idle < least_lost) {
      least_lost = lost + bound * idle;
      best_bound = bound;
    }
  }
  return best_bound;
}

void append_to_top(std::vector<Stretch>& top, Stretch stretch, std::span<const double> work) {
  if (!top.empty() && top.back().end == stretch.first && !is_heavy(work[top.back().first]) &&
      !is_heavy(work[stretch.first])) {
    top.back().end = stretch.end;
  } else {
    top.push_back(stretch);
  }
}

}  // namespace

Schedule make_schedule(const Supernodes& supernodes, int threads,
                       const std::function<std::vector<double>()>& estimate_work) {
  const Row count = supernodes.size();
  const std::vector<double> work = threads > 1 ? estimate_work() : std::vector<double>();
  const double total = std::accumulate(work.begin(), work.end(), 0.0);
  if (total < least_divided_work) return {{}, {{0, count}}};

  std::vector<double> subtree_work = work;
  for (Row s = 0; s < count; ++s) {
    if (supernodes.parent[s] != no_row) subtree_work[supernodes.parent[s]] += subtree_work[s];
  }
  const double bound = best_subtree_bound(work, subtree_work, total, threads);
  const double enough = std::max(bound / 2, least_parallel_work);

  Schedule schedule;
  std::vector<std::pair<double, Stretch>> subtrees;
  Row first = 0;
  double gathered = 0;
  const auto close_at = [&](Row end) {
    if (is_heavy(gathered)) {
      subtrees.emplace_back(gathered, Stretch{first, end});
    } else if (first < end) {
      append_to_top(schedule.top, {first, end}, work);
    }
    first = end;
    gathered = 0;
  };
  for (Row s = 0; s < count; ++s) {
    const Row parent = supernodes.parent[s];
    if (subtree_work[s] > bound) {
      close_at(s);
      append_to_top(schedule.top, {s, s + 1}, work);
      first = s + 1;
    } else if (parent == no_row || subtree_work[parent] > bound) {
      gathered += subtree_work[s];
      if (gathered >= enough) close_at(s + 1);
    }
  }
  close_at(count);

  std::stable_sort(subtrees.begin(), subtrees.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  for (const auto& subtree : subtrees) schedule.subtrees.push_back(subtree.second);
  return schedule;
}

}  // namespace symcone
