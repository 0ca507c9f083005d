#include "engine/low_rank/forecast.hpp"

#include <fmt/format.h>

#include "engine/low_rank/lagrangian.hpp"
#include "linalg/cost_model.hpp"
#include "linalg/sparse/supernodes.hpp"

namespace symcone::low_rank {
namespace {

// A model of the interior-point method that needs none of its analysis.
constexpr double typical_iterations = 15;
constexpr double dense_work_per_cube = 6;  // of a block's order, in an iteration
constexpr double clique_work_per_row = 1e6;

// The shares of that work which a try may use.
constexpr double share_on_spheres = 0.5;
constexpr double share_with_penalty = 0.15;
/// With fewer products with H than this, a try has little chance.
constexpr double least_products = 1000;
/// On spheres success is likely, so a try gets this many in any case.
constexpr double products_on_spheres = 10000;
/// With a penalty it succeeds in a few thousand, or hardly at all.
constexpr double most_products_with_penalty = 30000;

/// Where general constraints fill more of the matrix, solutions tend to have a high rank.
constexpr double densest_pattern = 0.3;

}  // namespace

Forecast forecast(const Model& model, const DefinitenessTest& test) {
  double dense = cholesky_cost(static_cast<double>(model.form.variables()));
  double squares = 0;
  for (const std::vector<Index>& rows : model.components) {
    dense += dense_work_per_cube * std::pow(rows.size(), 3);
    squares += std::pow(rows.size(), 2);
  }
  double by_cliques = std::numeric_limits<double>::infinity();
  if (const std::optional<LdlAnalysis>& analysis = test.analysis()) {
    by_cliques = clique_work_per_row * static_cast<double>(model.rows);
    for (Row s = 0; s < analysis->supernodes->size(); ++s) {
      by_cliques += cholesky_cost(std::pow(analysis->supernodes->height(s), 2) / 2);
    }
  }
  const double rival = typical_iterations * std::min(dense, by_cliques);
  const double product = Lagrangian::product_work(model, 2 * simd::thin_step);
  const auto worth = [&](std::string_view why, double budget) {
    return Forecast{budget, fmt::format("{}; it may use {:.1e} of work, where the interior-point "
                                        "method would need about {:.1e}",
                                        why, budget, rival)};
  };

  if (model.general.empty() && !model.spheres.empty()) {
    return worth("each constraint fixes a part of the diagonal, or has rank one",
                 std::max(share_on_spheres * rival, products_on_spheres * product));
  }
  const SparseMatrix<double>& a = model.form.a;
  const auto is_long = [&](const Source& source) {
    return a.start[source.variable + 1] - a.start[source.variable] > longest_simple_constraint;
  };
  if (std::ranges::any_of(model.general, is_long)) return {0, "some constraints have many entries"};
  if (static_cast<double>(model.pattern.entries()) > densest_pattern * squares) {
    return {0, "the data is dense, and not all constraints are on the diagonal"};
  }
  if (by_cliques < dense) return {0, "the cliques of the data are small"};
  if (share_with_penalty * rival < least_products * product) {
    return {0, "the interior-point method is too cheap to leave it a chance"};
  }
  return worth("the constraints are many and simple, and the data is sparse",
               std::min(share_with_penalty * rival, most_products_with_penalty * product));
}

}  // namespace symcone::low_rank
