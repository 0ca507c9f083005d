// A limit that comes before an engine has a point.
#include <gtest/gtest.h>

#include "symcone/solve.hpp"
#include "symcone/solver.hpp"

namespace symcone {
namespace {

/// Minimises ½ xᵀ(sign · P)x + 3 over free x, for a dense and definite P. The origin is stationary.
Problem quadratic(Index n, double sign) {
  Problem problem;
  problem.variable_cones = {{ConeKind::free, n}};
  problem.constraint_cones = {{ConeKind::nonnegative, 1}};
  problem.a.add(0, 0, 1.0);
  problem.b.add(0, 1.0);
  problem.c0 = 3;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i <= j; ++i) problem.p.add(i, j, i == j ? 2.0 : sign);
  }
  return problem;
}

TEST(Stop, TheOriginIsNoAnswerWhileConvexityIsUnknown) {
  Options options;
  options.time_limit = 0;
  const Problem saddle = quadratic(400, -1);
  EXPECT_THROW(solve(saddle), Error);
  const Result result = solve(saddle, options);
  EXPECT_EQ(result.status, Status::time_limit);
  EXPECT_FALSE(result.dimacs);
  EXPECT_EQ(result.primal_objective->value(), 3);
  EXPECT_EQ(result.solution.x.size(), 400);
  EXPECT_EQ(result.solution.y.size(), 1);
}

TEST(Stop, ASolverThatWasStoppedInItsSetUpCanBeUsedAgain) {
  Options options;
  options.time_limit = 0;
  Solver solver(quadratic(400, 1), options);
  for (int run = 0; run < 2; ++run) {
    const Result result = solver.solve();
    EXPECT_EQ(result.status, Status::time_limit);
    EXPECT_EQ(result.solution.x.size(), 400);
  }
}

}  // namespace
}  // namespace symcone
