// After any sequence of updates, a Solver agrees with a fresh solve.
#include "symcone/solver.hpp"

#include <gtest/gtest.h>

#include <set>

#include "support/known_problem.hpp"

namespace symcone::test {
namespace {

/// Adds two rows that hold the first variable between −100 and 100.
KnownProblem with_bounds(KnownProblem known) {
  known.cones.emplace_back(ConeKind::nonnegative, 2);
  for (Vec& column : known.a) column.resize(column.size() + 2);
  known.a[0].end()[-2] = 1;
  known.a[0].end()[-1] = -1;
  known.b.resize(known.b.size() + 2, 100);
  return known;
}

/// Changes one part of the data, and returns that part.
Update change(KnownProblem& known, std::mt19937_64& random) {
  const auto shake = [&](Vec& values) {
    for (double& value : values) value *= 1 + std::normal_distribution(0.0, 0.01)(random);
  };
  const auto bound = [&](double lower, double upper) {
    known.b.end()[-2] = -lower;
    known.b.end()[-1] = upper;
  };
  switch (random() % 8) {
    case 0:
      shake(known.c);
      return {.c = known.problem().c};
    case 1:
      shake(known.p);
      return {.p = known.problem().p};
    case 2:
      shake(known.a[0]);
      return {.a = known.problem().a};
    case 3:
      known.a.back()[0] = known.a.back()[0] == 0 ? 1 : 0;
      return {.a = known.problem().a};
    case 4:
      bound(1, 1);
      break;
    case 5:
      bound(2, 1);
      break;
    default:
      bound(-100, 100);
  }
  return {.b = known.problem().b};
}

TEST(Solver, AgreesWithAFreshSolveAfterAnyUpdates) {
  std::set<Status> seen;
  for (std::uint64_t trial = 0; trial < 126 + 30; ++trial) {
    const std::uint64_t seed = trial < 126 ? trial : nonsymmetric_seeds + 3 * trial;
    std::mt19937_64 random(seed);
    KnownProblem known = with_bounds(ProblemPlanter(seed, false).optimal(seed % 2 == 0));
    Solver solver(known.problem());
    for (int step = 0; step < 8; ++step) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", step " << step);
      const Result kept = solver.solve();
      const Result fresh = solve(known.problem());
      seen.insert(kept.status);
      ASSERT_LE(kept.status, Status::dual_infeasible);
      EXPECT_EQ(check(known.problem(), kept.solution).status, kept.status);
      // A problem can be infeasible on both sides, and then either certificate is right.
      ASSERT_EQ(kept.status == Status::optimal, fresh.status == Status::optimal);
      if (kept.primal_objective && fresh.primal_objective) {
        const double optimum = fresh.primal_objective->value();
        EXPECT_NEAR(kept.primal_objective->value(), optimum, 1e-5 * (1 + std::abs(optimum)));
      }
      solver.update(change(known, random));
    }
  }
  EXPECT_EQ(seen, (std::set{Status::optimal, Status::primal_infeasible, Status::dual_infeasible}));
}

TEST(Solver, ABadUpdateChangesNothing) {
  const KnownProblem known = known_problem(0);
  Solver solver(known.problem());
  VectorEntries outside;
  outside.add(known.variables(), 1.0);
  EXPECT_THROW(solver.update({.c = outside, .b = VectorEntries{}}), Error);
  EXPECT_THROW(
      {
        VectorEntries nan;
        nan.add(0, std::numeric_limits<double>::quiet_NaN());
        solver.update({.c = VectorEntries{}, .b = nan});
      },
      Error);
  EXPECT_NEAR(solver.solve().primal_objective.value_or(1e9).value(), known.optimum, 1e-5);
}

}  // namespace
}  // namespace symcone::test
