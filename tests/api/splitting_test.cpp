// The splitting engine through the public API: its answers, its choice, and its hand-over.
#include <gtest/gtest.h>
#include <unistd.h>

#include "support/known_problem.hpp"
#include "symcone/checkpoint.hpp"
#include "symcone/solve.hpp"
#include "symcone/solver.hpp"

namespace symcone::test {
namespace {

using enum ConeKind;

Options with(std::string_view name, std::string_view value, Options options = {}) {
  options.set(name, value);
  return options;
}

const Options splitting = with("engine", "splitting");
const Options interior_point = with("engine", "interior-point");

void expect_same_optimum(const Result& result, const Result& reference) {
  ASSERT_EQ(result.status, Status::optimal);
  ASSERT_EQ(reference.status, Status::optimal);
  const double optimum = reference.primal_objective->value();
  EXPECT_NEAR(result.primal_objective->value(), optimum, 4e-6 * (1 + std::abs(optimum)));
}

/// Minimise ½‖X − G‖² over the X ⪰ 0 of order n with a unit diagonal.
Problem nearest_correlation(Index n) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<> uniform(-1, 1);
  Problem problem;
  problem.variable_cones = {{psd, n}};
  problem.constraint_cones = {{zero, n}};
  for (Index j = 0; j < n; ++j) {
    problem.a.add(j, packed_index(j, j), 1);
    problem.b.add(j, -1);
    for (Index i = 0; i < j; ++i) {
      problem.p.add(packed_index(i, j), packed_index(i, j), 1);
      problem.c.add(packed_index(i, j), uniform(random));
    }
  }
  return problem;
}

/// The Lovász number of a random graph: the least t with tI + Σ xₑEₑ ⪰ 11ᵀ.
Problem theta(Index n, double density) {
  std::mt19937_64 random(2);
  Problem problem;
  problem.constraint_cones = {{psd, n}};
  problem.c.add(0, 1);
  Index variables = 1;
  for (Index j = 0; j < n; ++j) {
    problem.a.add(packed_index(j, j), 0, 1);
    for (Index i = 0; i <= j; ++i) {
      problem.b.add(packed_index(i, j), -1);
      if (i < j && std::bernoulli_distribution(density)(random)) {
        problem.a.add(packed_index(i, j), variables++, 1);
      }
    }
  }
  problem.variable_cones = {{ConeKind::free, variables}};
  return problem;
}

TEST(SplittingEngine, AgreesWithTheInteriorPointMethodOnEveryMixOfCones) {
  for (std::uint64_t trial = 0; trial < 126 + 75; ++trial) {
    const std::uint64_t seed = trial < 126 ? trial : nonsymmetric_seeds + trial;
    SCOPED_TRACE(seed);
    const KnownProblem known = known_problem(seed);
    const bool dualise = seed % 2 == 1 && known.status == Status::optimal && !known.is_quadratic();
    const Problem problem = dualise ? known.dual() : known.problem();
    const Result result = solve(problem, splitting);
    EXPECT_EQ(result.status, known.status);
    EXPECT_EQ(check(problem, result.solution).status, known.status);
    if (known.status != Status::optimal) continue;  // another engine may have to confirm the ray
    EXPECT_EQ(result.method.engine, "splitting");
    expect_same_optimum(result, solve(problem, interior_point));
  }
}

TEST(SplittingEngine, TakesALogDetWeight) {
  Problem problem = nearest_correlation(8);
  problem.variable_cones[0].logdet_weight = 0.1;
  const Result result = solve(problem, splitting);
  EXPECT_EQ(result.method.engine, "splitting");
  expect_same_optimum(result, solve(problem, interior_point));
}

TEST(SplittingEngine, IsChosenOnlyWhereTheFactorisationIsFarDearer) {
  for (const Problem& problem : {nearest_correlation(70), theta(96, 0.5)}) {
    const Result result = solve(problem);
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(result.method.engine, "splitting");
    EXPECT_TRUE(std::ranges::any_of(analyze(problem).details, [](const std::string& line) {
      return line.starts_with("Engine: splitting; ");
    }));
    EXPECT_EQ(analyze(problem, with("direction", "nt")).method.engine, "interior-point");
    EXPECT_EQ(analyze(problem, with("formulation", "embedding")).method.engine, "interior-point");
  }
  EXPECT_EQ(analyze(theta(96, 0.1)).method.engine, "interior-point");
}

TEST(SplittingEngine, HandsOverWhenItFallsBehind) {
  // One entry that dwarfs the others of its matrix slows a first-order method down.
  Problem problem = theta(96, 0.5);
  problem.a.add(0, 0, 1e4);
  ASSERT_EQ(analyze(problem).method.engine, "splitting");
  const Result result = solve(problem);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.method.engine, "interior-point");
}

TEST(SplittingEngine, IsRefusedWithTheReasonWhereItDoesNotFit) {
  const auto refusal = [](const Problem& problem, const Options& options) -> std::string {
    try {
      solve(problem, options);
    } catch (const Error& error) {
      return error.what();
    }
    return {};
  };
  const Problem banded = known_problem(0, true).problem();
  EXPECT_TRUE(refusal(banded, with("structure", "completion", splitting)).ends_with("pattern"));
  EXPECT_NE(analyze(banded, splitting).method.structure, "completion");
#ifdef SYMCONE_HAS_MPFR
  EXPECT_TRUE(refusal(banded, with("precision", "dd", splitting)).ends_with("precision only"));
#endif
}

#ifdef SYMCONE_HAS_MPFR
TEST(SplittingEngine, LeavesAToleranceBeyondDoubleToTheInteriorPointMethod) {
  const Result result = solve(theta(12, 0.5), with("tol", "1e-20", splitting));
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.method.engine, "interior-point");
}
#endif

TEST(SplittingEngine, ResumesExactlyFromACheckpoint) {
  const Problem problem = theta(40, 0.2);
  const Result whole = solve(problem, splitting);
  const auto path =
      std::filesystem::temp_directory_path() / ("symcone-splitting-" + std::to_string(getpid()));
  for (int stop = 1; stop < whole.iterations; ++stop) {
    const Options limited = with("max_iterations", std::to_string(stop), splitting);
    EXPECT_EQ(solve_with_checkpoint(problem, path, nullptr, limited).iterations, stop);
  }
  const Result resumed = solve_with_checkpoint(problem, path, nullptr, splitting);
  std::filesystem::remove(path);
  EXPECT_EQ(resumed.status, Status::optimal);
  EXPECT_EQ(resumed.iterations, whole.iterations);
  EXPECT_TRUE(std::ranges::equal(resumed.solution.y.values(), whole.solution.y.values()));
}

TEST(SplittingEngine, StartsFromTheLastSolutionAfterAnUpdate) {
  Solver solver(nearest_correlation(20), splitting);
  const Result first = solver.solve();
  VectorEntries c = solver.problem().c;
  c.add(1, 1e-4);
  solver.update({.c = c});
  const Result second = solver.solve();
  expect_same_optimum(second, solve(solver.problem(), interior_point));
  EXPECT_LT(second.iterations, first.iterations);
}

}  // namespace
}  // namespace symcone::test
