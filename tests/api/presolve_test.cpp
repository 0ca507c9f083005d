// Whole solves of the planted problems on which presolve has most to do.
#include <gtest/gtest.h>

#include "symcone/solve.hpp"
#include "transform/planted.hpp"

namespace symcone::test {
namespace {

Problem to_problem(const ConicForm<double>& form) {
  Problem problem;
  problem.variable_cones = {{ConeKind::free, form.variables()}};
  for (const ConeBlock<double>& cone : form.cones) {
    problem.constraint_cones.emplace_back(cone.kind, cone.size).logdet_weight = cone.weight;
  }
  for_each_entry(form.a, [&](Index i, Index k, double a) { problem.a.add(i, k, a); });
  for_each_entry(form.p, [&](Index i, Index j, double p) { problem.p.add(i, j, p); });
  problem.b = {form.b.index, form.b.value};
  for (Index k = 0; k < form.variables(); ++k) problem.c.add(k, form.c[k]);
  problem.c0 = form.c0;
  return problem;
}

bool is_infeasible(Status status) {
  return status == Status::primal_infeasible || status == Status::dual_infeasible;
}

TEST(PresolvedSolves, AreNeverWrongAndSeldomOpen) {
  Options options;
  options.precision = "double";
  options.threads = 1;
  for (const Claim claim : {Claim::solution, Claim::primal_infeasible, Claim::dual_infeasible}) {
    const auto is_right = [&](Status status) {
      return claim == Claim::solution ? status == Status::optimal : is_infeasible(status);
    };
    constexpr int seeds = 300;
    int right = 0;
    for (int seed = 0; seed < seeds; ++seed) {
      SCOPED_TRACE(testing::Message() << "claim " << static_cast<int>(claim) << ", seed " << seed);
      const Problem problem = to_problem(Planter(seed, claim).plant().form);
      const Status status = solve(problem, options).status;
      if (is_right(status)) {
        ++right;
        continue;
      }
      EXPECT_TRUE(status != Status::optimal && !is_infeasible(status)) << to_string(status);
    }
    EXPECT_GE(right, 0.97 * seeds);
  }
}

}  // namespace
}  // namespace symcone::test
