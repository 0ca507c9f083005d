// The low-rank engine through the public interface, beside the interior-point method.
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>

#include "support/low_rank_problems.hpp"
#include "symcone/checkpoint.hpp"
#include "symcone/io.hpp"
#include "symcone/solve.hpp"
#include "symcone/solver.hpp"

namespace symcone {
namespace {

using enum ConeKind;
using test::LowRankProblem;

Options with(EngineKind engine, Multiplier multiplier = Multiplier::full) {
  Options options;
  options.engine = engine;
  options.multiplier = multiplier;
  return options;
}

Problem max_cut(Index n, ConeKind kind = psd) {
  return LowRankProblem(n).cone(kind, n).graph(5).fixed_diagonal().problem();
}

void expect_optimum(const Result& result, double optimum, std::string_view engine = "low-rank") {
  ASSERT_EQ(result.status, Status::optimal) << result.advice;
  EXPECT_EQ(result.method.engine, engine);
  EXPECT_NEAR(result.primal_objective->value(), optimum, 1e-6 * (1 + std::abs(optimum)));
}

double reference(const Problem& problem) {
  return solve(problem, with(EngineKind::interior_point)).primal_objective.value().value();
}

template <class Body>
std::string error_of(const Body& body) try {
  body();
  return "no error";
} catch (const Error& error) {
  return error.what();
}

struct ScratchFile {
  explicit ScratchFile(const std::string& name)
      : path(testing::TempDir() + std::to_string(getpid()) + name) {}
  ~ScratchFile() { std::filesystem::remove(path); }
  std::filesystem::path path;
};

TEST(LowRank, AgreesWithTheInteriorPointMethod) {
  for (const std::uint64_t seed : {1, 2}) {
    const auto block = [&](ConeKind kind, Index n) {
      return LowRankProblem(seed).cone(kind, n).graph(5);
    };
    const std::vector<std::pair<std::string, LowRankProblem>> problems{
        {"max-cut", block(psd, 110).fixed_diagonal()},
        {"bisection", block(psd, 50).fixed_diagonal().balanced()},
        {"bisection by a cost", block(psd, 50).fixed_diagonal().balanced(0.5)},
        {"box", block(psd, 50).bounded_diagonal()},
        {"phases", block(hermitian_psd, 30).fixed_diagonal()},
        {"eigenvalue", block(psd, 40).fixed_trace()},
        {"inequalities", block(psd, 30).fixed_diagonal().side_constraints()},
        {"blocks", block(psd, 20)
                       .fixed_diagonal()
                       .balanced()
                       .cone(hermitian_psd, 10)
                       .graph(4)
                       .fixed_diagonal()
                       .side_constraints()
                       .cone(psd, 3)
                       .graph(3)
                       .fixed_trace()}};
    for (const auto& [name, made] : problems) {
      SCOPED_TRACE(name + " " + std::to_string(seed));
      const Problem problem = made.problem();
      const Result result = solve(problem, with(EngineKind::low_rank));
      expect_optimum(result, reference(problem));
      EXPECT_EQ(std::ssize(result.solution.y), problem.row_count());
      EXPECT_TRUE(result.solution.low_rank.empty());
      EXPECT_EQ(check(problem, result.solution).status, Status::optimal);
    }
  }
}

TEST(LowRank, CompletesAPlantedMatrix) {
  constexpr Index n = 200;
  const Problem problem = LowRankProblem(1).cone(psd, n).completion(0.3).problem();
  const Result result = solve(problem, with(EngineKind::automatic, Multiplier::factor));
  expect_optimum(result, -LowRankProblem::nuclear_norm_twice(n));
}

TEST(LowRank, TakesAMatrixThatIsAVariable) {
  const Problem rows = max_cut(40);
  Problem problem;
  problem.variable_cones = rows.constraint_cones;
  problem.constraint_cones = {{zero, 40}};
  for (std::size_t e = 0; e < rows.b.indices.size(); ++e)
    problem.c.add(rows.b.indices[e], 2 * rows.b.values[e]);
  for (Index i = 0; i < 40; ++i) {
    problem.a.add(i, packed_index(i, i), 1);
    problem.b.add(i, -rows.c.values[i]);
  }
  expect_optimum(solve(problem, with(EngineKind::low_rank)), -reference(rows));
}

TEST(LowRank, IsChosenByStructure) {
  const auto says = [](const PlanSummary& plan, std::string_view text) {
    return std::ranges::any_of(plan.details,
                               [&](const std::string& line) { return line.starts_with(text); });
  };
  const Problem large = max_cut(250);
  EXPECT_EQ(analyze(large).method.engine, "low-rank");
  EXPECT_TRUE(says(analyze(large), "The low-rank engine goes first"));
  EXPECT_EQ(analyze(max_cut(50)).method.engine, "interior-point");
  for (const auto& [name, value] :
       {std::pair{"multiplier", "pattern"}, {"direction", "nt"}, {"tol", "1e-12"}}) {
    Options options;
    options.set(name, value);
    const PlanSummary plan = analyze(large, options);
    EXPECT_EQ(plan.method.engine, "interior-point");
    EXPECT_TRUE(says(plan, "Not the low-rank engine"));
  }
}

TEST(LowRank, RefusesWhatItCannotTake) {
  const auto refusal = [](const Problem& problem) {
    return error_of([&] { solve(problem, with(EngineKind::low_rank)); });
  };
  Problem quadratic = max_cut(5);
  quadratic.p.add(0, 0, 1);
  EXPECT_TRUE(refusal(quadratic).ends_with("the objective is quadratic"));
  EXPECT_TRUE(
      refusal(LowRankProblem(1).cone(psd, 5).fixed_diagonal().cone(second_order, 3).problem())
          .ends_with("a second_order cone"));
  EXPECT_TRUE(refusal(LowRankProblem(1).cone(nonnegative, 1).fixed_diagonal().problem())
                  .ends_with("no semidefinite cone"));
}

TEST(LowRank, HandsAnInfeasibleProblemOver) {
  for (const Index n : {10, 100}) {
    const Problem problem =
        LowRankProblem(1).cone(psd, n).graph(3).fixed_diagonal().fixed_entry(3).problem();
    const Result result = solve(problem, with(EngineKind::low_rank));
    EXPECT_EQ(result.status, Status::dual_infeasible);
    EXPECT_EQ(result.method.engine, "interior-point");
  }
  Problem unbounded = LowRankProblem(1).cone(psd, 10).graph(3).fixed_entry(1).problem();
  EXPECT_EQ(solve(unbounded, with(EngineKind::low_rank)).status, Status::primal_infeasible);
}

#ifdef SYMCONE_HAS_MPFR
TEST(LowRank, HandsOverForAToleranceBeyondDouble) {
  Options options = with(EngineKind::low_rank);
  options.set("tol", "1e-20");
  const Problem problem = max_cut(20);
  expect_optimum(solve(problem, options), reference(problem), "interior-point");
}
#endif

TEST(LowRank, ItsFactorIsSavedCheckedAndStartedFrom) {
  for (const ConeKind kind : {psd, hermitian_psd}) {
    const Problem problem = max_cut(120, kind);
    const Options options = with(EngineKind::low_rank, Multiplier::factor);
    const Result result = solve(problem, options);
    ASSERT_EQ(result.status, Status::optimal);
    EXPECT_LT(std::ssize(result.solution.y), problem.row_count() / 10);
    ASSERT_EQ(result.solution.low_rank.size(), 1);

    const ScratchFile file("factor.json");
    write_solution(file.path, problem, result);
    Solution read = read_solution(file.path, problem);
    EXPECT_EQ(read.low_rank.at(0).real, result.solution.low_rank[0].real);
    EXPECT_EQ(check(problem, read).status, Status::optimal);
    const Result again = solve(problem, read, options);
    expect_optimum(again, result.primal_objective->value());
    EXPECT_LT(again.iterations, result.iterations);
    expect_optimum(solve(problem, read, with(EngineKind::interior_point)),
                   result.primal_objective->value(), "interior-point");

    Solution indefinite = read;
    indefinite.x = Numbers(std::vector<double>(120, 0.0));
    indefinite.s = {};
    EXPECT_GT(check(problem, indefinite).dimacs[3].value(), 0.1);
    read.low_rank[0].real[0] += 0.01;
    EXPECT_NE(check(problem, read).status, Status::optimal);
    read.low_rank[0].real.pop_back();
    EXPECT_TRUE(error_of([&] { check(problem, read); }).starts_with("the low-rank factor of"));
  }
}

TEST(LowRank, GoesOnFromACheckpointExactly) {
  for (const Problem& problem :
       {max_cut(120),
        LowRankProblem(1).cone(psd, 30).graph(5).fixed_diagonal().side_constraints().problem()}) {
    const ScratchFile file("low-rank.checkpoint");
    Options options = with(EngineKind::low_rank);
    const Result whole = solve(problem, options);
    options.max_iterations = 2;
    EXPECT_NE(solve_with_checkpoint(problem, file.path, nullptr, options).status, Status::optimal);
    options.max_iterations = 500;
    const Result resumed = solve_with_checkpoint(problem, file.path, nullptr, options);
    EXPECT_EQ(resumed.iterations, whole.iterations);
    EXPECT_TRUE(std::ranges::equal(resumed.solution.x.values(), whole.solution.x.values()));
  }
}

TEST(LowRank, ASolverTakesNewData) {
  Problem problem = max_cut(200);
  Solver solver(problem);
  EXPECT_EQ(solver.solve().method.engine, "low-rank");
  problem.b.add(packed_index(0, 199), 0.01);
  solver.update({.b = problem.b});
  expect_optimum(solver.solve(), reference(problem));
}

}  // namespace
}  // namespace symcone
