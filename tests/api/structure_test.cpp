// Conversion and completion give the answers of the dense method.
#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <random>

#include "symcone/io.hpp"
#include "symcone/solve.hpp"

namespace symcone {
namespace {

/// Max-cut on a ladder-like graph of order n, with some variables on its edges and a budget on
/// them, between cones of other kinds.
Problem banded(Index n, ConeKind kind = ConeKind::psd) {
  std::mt19937_64 random(n);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const Index edges = n / 10;
  Problem problem;
  problem.variable_cones = {{ConeKind::free, n}, {ConeKind::nonnegative, edges}};
  problem.constraint_cones = {{ConeKind::free, 1}, {kind, n}, {ConeKind::nonnegative, 1}};
  const auto shuffled = [n](Index i) { return i * 7 % n; };
  const auto row = [&](Index i, Index j) { return 1 + packed_index(shuffled(i), shuffled(j)); };
  for (Index i = 0; i < n; ++i) {
    problem.c.add(i, 1);
    problem.a.add(row(i, i), i, 1);
    for (const Index j : {i + 1, i + 3}) {
      if (j >= n) continue;
      problem.b.add(row(i, j), uniform(random));
      const auto [low, high] = std::minmax({shuffled(i), shuffled(j)});
      if (kind == ConeKind::hermitian_psd) {
        problem.b.add(1 + imaginary_index(n, low, high), uniform(random));
      }
    }
  }
  const Index budget = problem.row_count() - 1;
  problem.b.add(budget, 2);
  for (Index k = 0; k < edges; ++k) {
    problem.a.add(row(9 * k, 9 * k + 1), n + k, uniform(random));
    problem.a.add(row(5 * k + 2, 5 * k + 5), n + k, uniform(random));
    problem.a.add(budget, n + k, -1);
  }
  return problem;
}

Options with(std::initializer_list<std::pair<const char*, const char*>> settings) {
  Options options;
  for (const auto& [name, value] : settings) options.set(name, value);
  return options;
}

double dense_optimum(const Problem& problem) {
  const Result result = solve(problem, with({{"structure", "dense"}}));
  EXPECT_EQ(result.status, Status::optimal);
  return result.primal_objective.value_or(0).value();
}

class Structures : public testing::TestWithParam<const char*> {
 protected:
  /// A limit under which a block of order 900 counts as huge, while its completion still fits.
  static constexpr const char* tight = "48M";

  static Result expect_optimum(const Problem& problem, Options options, double optimum) {
    options.set("structure", GetParam());
    Result result = solve(problem, options);
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(result.method.structure, GetParam());
    EXPECT_NEAR(result.primal_objective.value_or(0).value(), optimum, 1e-6 * std::abs(optimum));
    EXPECT_EQ(check(problem, result.solution, options).status, Status::optimal);
    return result;
  }
};

TEST_P(Structures, AgreeWithTheDenseMethod) {
  const Problem problem = banded(120);
  const double optimum = dense_optimum(problem);
  const Result result = expect_optimum(problem, {}, optimum);
  EXPECT_EQ(std::ssize(result.solution.y), problem.row_count());
  expect_optimum(problem, with({{"presolve", "off"}, {"direction", "nt"}}), optimum);
  const Result again = solve(problem, result.solution, with({{"structure", GetParam()}}));
  EXPECT_EQ(again.status, Status::optimal);
}

#ifdef SYMCONE_HAS_MPFR
TEST_P(Structures, WorkInEveryPrecision) {
  const Problem problem = banded(120);
  const double optimum = dense_optimum(problem);
  expect_optimum(problem, with({{"tol", "1e-18"}}), optimum);
  expect_optimum(problem, with({{"precision", "200"}, {"tol", "1e-30"}}), optimum);
}
#endif

TEST_P(Structures, AHugeBlockComesBackCompletedOrOnItsPattern) {
  const Problem problem = banded(900);
  const double optimum = dense_optimum(problem);
  const Result whole = expect_optimum(problem, with({{"memory_limit", tight}}), optimum);
  EXPECT_TRUE(whole.solution.rows.empty());
  const Result result =
      expect_optimum(problem, with({{"memory_limit", tight}, {"multiplier", "pattern"}}), optimum);
  const Solution& part = result.solution;
  ASSERT_FALSE(part.rows.empty());
  EXPECT_LT(std::ssize(part.rows), problem.row_count() / 4);
  EXPECT_EQ(part.factor.size(), part.rows.size());
  for (std::size_t k = 0; k < part.rows.size(); ++k) {
    EXPECT_NEAR(part.y[k], whole.solution.y[part.rows[k]], 1e-9);
  }

  const auto path = std::filesystem::path(testing::TempDir()) /
                    (std::string("symcone-pattern-") + GetParam() + ".json");
  write_solution(path, problem, result);
  Solution stored = read_solution(path, problem);
  std::filesystem::remove(path);
  EXPECT_EQ(stored.rows, part.rows);
  EXPECT_EQ(stored.factor.size(), part.rows.size());
  EXPECT_EQ(check(problem, stored).status, Status::optimal);
  EXPECT_EQ(solve(problem, stored).status, Status::optimal);

  // The third row is off the diagonal, where a 5 leaves no semidefinite completion.
  stored.y.set(2, 5.0);
  EXPECT_GT(check(problem, stored).dimacs[1].value(), 1);
  stored.rows[2] = stored.rows[3];
  EXPECT_THROW(check(problem, stored), Error);
}

TEST_P(Structures, AHugeBlockLeavesPresolveOnForTheRest) {
  Problem problem = banded(900);
  const Index fixed = problem.variable_count();
  const Options options = with({{"structure", GetParam()}, {"memory_limit", tight}});
  const Index order = analyze(problem, options).newton_order;
  const double optimum = solve(problem, options).primal_objective.value_or(0).value();
  problem.variable_cones.emplace_back(ConeKind::free, 1);
  problem.constraint_cones.emplace_back(ConeKind::zero, 1);
  problem.a.add(problem.row_count() - 1, fixed, 1);
  problem.b.add(problem.row_count() - 1, -3);
  problem.c.add(fixed, 1);
  EXPECT_EQ(analyze(problem, options).newton_order, order);
  expect_optimum(problem, options, optimum + 3);
}

TEST_P(Structures, CertificatesHoldOnTheWholeMatrix) {
  for (const Index n : {120, 900}) {
    const Options options = with({{"structure", GetParam()}, {"memory_limit", tight}});
    Problem infeasible = banded(n);
    infeasible.b.add(infeasible.row_count() - 1, 1);
    for (Index i = 0; i < n; ++i) infeasible.a.add(infeasible.row_count() - 1, i, -1);
    Problem unbounded = banded(n);
    unbounded.c.add(n / 2, -2);
    for (const auto& [problem, status] : {std::pair(infeasible, Status::primal_infeasible),
                                          std::pair(unbounded, Status::dual_infeasible)}) {
      const Result result = solve(problem, options);
      EXPECT_EQ(result.status, status);
      EXPECT_EQ(check(problem, result.solution).status, status);
    }
  }
}

TEST_P(Structures, TakeHermitianBlocks) {
  const Problem problem = banded(120, ConeKind::hermitian_psd);
  expect_optimum(problem, {}, dense_optimum(problem));
}

INSTANTIATE_TEST_SUITE_P(Chordal, Structures, testing::Values("conversion", "completion"));

TEST(Structure, ThePlanSaysWhyAndRefusesACompletionThatCannotFit) {
  const Problem problem = banded(50'000);
  const PlanSummary plan = analyze(problem, with({{"multiplier", "pattern"}}));
  EXPECT_EQ(plan.method.structure, "conversion");
  EXPECT_LT(plan.memory_bytes, 1e9);
  EXPECT_TRUE(std::ranges::any_of(plan.details, [](const std::string& line) {
    return line.starts_with("Block of order 50000: conversion; predicted work");
  }));
  try {
    solve(problem, with({{"memory_limit", "2G"}}));
    FAIL();
  } catch (const Error& error) {
    EXPECT_NE(std::string(error.what()).find(R"(set("multiplier", "pattern"))"), std::string::npos);
  }
}

TEST(Structure, ASolutionStillUnpacksIntoFourVectors) {
  Solution solution{{1.0}, {2.0}, {3.0}, {4.0}};
  auto& [x, s, y, z] = solution;
  x = {5.0};
  const auto [a, b, c, d] = solution;
  EXPECT_EQ(a[0] + b[0] + c[0] + d[0], 14);
}

}  // namespace
}  // namespace symcone
