#include "mpi/shares.hpp"

#include <numeric>
#include <queue>

#include "linalg/cost_model.hpp"

namespace symcone::mpi {

// A cone's cost falls on its columns as the three formulas have it: each column pays for its own
// entries against those of the constraints from it on.
template <class Real>
std::vector<double> column_costs(const SystemParts<Real>& parts) {
  const Program<Real>& program = parts.program;
  const Index m = program.variables();
  const SparsePattern& pattern = parts.plan.pattern;
  std::vector<double> costs(m);
  for (Index j = 0; j < m; ++j) {
    Index entries = pattern.cols() > 0 ? pattern.start[j + 1] - pattern.start[j] : m - j;
    parts.rows.for_column(j, [&](Index t, Index place) {
      if (parts.plan.roles[t] != Role::border) entries += parts.rows.rows().start[t + 1] - place;
    });
    costs[j] = Rates<Real>::plain * static_cast<double>(entries);
  }
  std::vector<double> weights;
  for (const SchurCone<Real>* cone : program.cones.schur_cones()) {
    const std::span<const Index> variables = cone->variables();
    weights.resize(variables.size());
    double later = 0;
    for (Index k = std::ssize(variables) - 1; k >= 0; --k) {
      const Index j = variables[k];
      const auto entries = static_cast<double>(program.a.start[j + 1] - program.a.start[j]);
      later += entries;
      weights[k] = 1 + std::min(entries, static_cast<double>(cone->range.degree)) * later;
    }
    const double unit = cone->costs.schur / std::accumulate(weights.begin(), weights.end(), 0.0);
    for (std::size_t k = 0; k < weights.size(); ++k) costs[variables[k]] += unit * weights[k];
  }
  return costs;
}

std::vector<int> deal_tasks(std::span<const double> costs, int ranks, Index most_each) {
  std::vector<Index> order(costs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](Index k) { return costs[k]; });
  using Load = std::tuple<double, Index, int>;  // cost, tasks, rank
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  for (int rank = 0; rank < ranks; ++rank) loads.emplace(0, 0, rank);
  std::vector<int> dealt(costs.size());
  for (const Index k : order) {
    const auto [cost, tasks, rank] = loads.top();
    loads.pop();
    dealt[k] = rank;
    if (tasks + 1 < most_each) loads.emplace(cost + costs[k], tasks + 1, rank);
  }
  return dealt;
}

std::vector<Index> split_tasks(std::span<const double> costs, int ranks) {
  std::vector<double> sums(costs.size() + 1);
  std::partial_sum(costs.begin(), costs.end(), sums.begin() + 1);
  std::vector<Index> bounds;
  for (int rank = 0; rank < ranks; ++rank) {
    bounds.push_back(std::ranges::lower_bound(sums, sums.back() * rank / ranks) - sums.begin());
  }
  bounds.push_back(std::ssize(costs));
  return bounds;
}

#define INSTANTIATE(Real) template std::vector<double> column_costs(const SystemParts<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone::mpi
