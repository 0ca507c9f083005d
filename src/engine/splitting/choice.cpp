#include "engine/splitting/choice.hpp"

#include <fmt/format.h>

#include "engine/splitting/splitting.hpp"
#include "linalg/cost_model.hpp"
#include "transform/row_index.hpp"
#include "transform/schur_cliques.hpp"

namespace symcone {
namespace {

/// Shares of what the interior-point method usually takes: the most that a wrong guess may waste,
/// and what a run that goes well must stay within. That method gains more from threads, and often
/// avoids its first factorisations, so a smaller margin is none.
constexpr double budget_share = 0.25;
constexpr double winning_share = 0.12;
constexpr double interior_point_iterations = 20;
/// Forming the Schur complement and solving with it usually add about half to its factorisation.
constexpr double iteration_per_factorisation = 1.5;
/// Degenerate as they are, moment problems take splitting this many times its usual iterations.
constexpr double moment_slowdown = 30;
/// With more of the variables in one block, that method takes its Newton matrix for dense.
constexpr double most_share_if_sparse = 0.75;
/// A feasibility problem wants an interior point, which splitting does not give. That is worth this
/// much work, some tens of seconds.
constexpr double interior_worth = 2e12;

}  // namespace

// Splitting wins by avoiding a large factorisation. Where something else makes the interior-point
// method dear, or no block is semidefinite, it seldom converges in time.
bool splitting_may_win(const ConicForm<double>& form, const EngineSettings& settings) {
  if (settings.direction != Direction::automatic) return false;
  if (settings.formulation != Formulation::automatic) return false;
  double order = static_cast<double>(form.variables());
  Index matrix_rows = 0;
  for (const ConeBlock<double>& cone : form.cones) {
    if (cone.kind == ConeKind::zero) order += static_cast<double>(cone.size);
    if (is_matrix(cone.kind)) matrix_rows += cone.dimension();
  }
  if (matrix_rows == 0 || !splitting_obstacle(form).empty()) return false;
  const double iteration = iteration_per_factorisation * cholesky_cost(order);
  if (interior_point_iterations * iteration <= interior_worth &&
      (lacks_objective(form, primal) || lacks_objective(form, dual))) {
    return false;
  }
  const double work = least_splitting_work(form) * (settings.has_moments ? moment_slowdown : 1);
  return winning_share * interior_point_iterations * iteration >= work ||
         (settings.has_moments && sizeof(double) * order * order / 2 > settings.memory);
}

std::optional<EnginePlan> least_interior_point_plan(const ConicForm<double>& form) {
  const std::vector<double> cliques = clique_orders(form.a, MatrixRows(form.cones));
  const double dense = cliques.empty() ? 0 : std::ranges::max(cliques);
  if (dense > most_share_if_sparse * static_cast<double>(form.variables())) return std::nullopt;
  EnginePlan plan;
  plan.iteration_work = iteration_per_factorisation * cholesky_cost(dense);
  return plan;
}

SplittingVerdict weigh_splitting(const EnginePlan& splitting, const EnginePlan& interior_point,
                                 double memory) {
  if (splitting.bytes > memory) return {false, 0, "splitting would not fit in memory"};
  if (interior_point.bytes > memory) {
    return {true, std::numeric_limits<double>::infinity(),
            "the interior-point method would not fit in memory"};
  }
  const double work = typical_splitting_iterations * splitting.iteration_work;
  const double other = interior_point_iterations * interior_point.iteration_work;
  const bool wins = work <= winning_share * other;
  return {wins, budget_share * other,
          fmt::format("if splitting converges it takes about {:.1e} flops, which is {} {:.0f}% of "
                      "the interior-point method's {:.1e}",
                      work, wins ? "within" : "over", 100 * winning_share, other)};
}

}  // namespace symcone
