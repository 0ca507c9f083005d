#include "engine/interior_point/start.hpp"

#include <gtest/gtest.h>

namespace symcone {
namespace {

/// The first diagonal entry of the starting multiplier of order 3. The equations set its first
/// `fixed` diagonal entries to 2, and the sum of all its entries to 1.
double starting_multiplier(Index fixed) {
  ConicForm<double> form;
  form.cones = {{ConeKind::psd, 3}};
  form.a.rows = form.cones[0].dimension();
  const auto add_variable = [&](const std::vector<Index>& rows, double cost) {
    form.a.index.insert(form.a.index.end(), rows.begin(), rows.end());
    form.a.value.resize(form.a.index.size(), 1);
    form.a.start.push_back(std::ssize(form.a.index));
    form.p.start.push_back(0);
    form.c.push_back(cost);
  };
  for (Index i = 0; i < fixed; ++i) add_variable({packed_index(i, i)}, 2);
  add_variable({0, 1, 2, 3, 4, 5}, 1);
  form.p.rows = form.variables();

  Prepared<double> problem(std::move(form), Direction::hkm, 1e9);
  Watch watch;
  NewtonSystem<double> newton(problem.program, problem.rows, problem.plan, problem.weights, watch);
  State<double> state(problem.program);
  cold_start(problem, newton, Formulation::infeasible_start, state);
  return problem.point(state.at).y[0];
}

TEST(Start, TakesTheMultipliersDiagonalFromTheEquationsOnlyIfTheyFixAllOfIt) {
  EXPECT_DOUBLE_EQ(starting_multiplier(3), 2);
  EXPECT_GT(starting_multiplier(2), 5);
}

}  // namespace
}  // namespace symcone
