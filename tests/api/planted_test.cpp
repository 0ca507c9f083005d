// Whole solves through the public API, on problems whose answers are known by construction.
#include <gtest/gtest.h>
#include <omp.h>

#include <thread>

#include "base/precision.hpp"
#include "support/known_problem.hpp"
#include "symcone/solve.hpp"

namespace symcone::test {
namespace {

using enum ConeKind;

void expect_optimum(const Result& result, double optimum) {
  ASSERT_EQ(result.status, Status::optimal);
  EXPECT_NEAR(result.primal_objective->value(), optimum, 2e-6 * (1 + std::abs(optimum)));
}

TEST(Library, CallbackStopsTheSolveAndItsIterateResumesIt) {
  const KnownProblem planted = known_problem(61);
  const Result cold = solve(planted.problem());
  const int stop = cold.iterations - 2;
  const Result stopped =
      solve(planted.problem(), {}, {[&](const Iteration& now) { return now.number < stop; }, {}});
  EXPECT_EQ(stopped.status, Status::interrupted);
  EXPECT_EQ(stopped.iterations, stop);
  const Result resumed = solve(planted.problem(), stopped.solution);
  expect_optimum(resumed, planted.optimum);
  EXPECT_LT(resumed.iterations, cold.iterations);
}

/// The relaxation of the largest cut of a random graph, large enough to use threads and BLAS.
Problem large_problem() {
  constexpr Index n = 150;
  Problem problem;
  problem.variable_cones = {{ConeKind::free, n}};
  problem.constraint_cones = {{psd, n}};
  for (Index j = 0; j < n; ++j) {
    problem.c.add(j, 1);
    problem.a.add(packed_index(j, j), j, 1);
    for (Index i = 0; i < j; ++i) problem.b.add(packed_index(i, j), std::sin(i * n + j * j));
  }
  return problem;
}

bool identical(const Result& a, const Result& b) {
  return std::ranges::equal(a.solution.x.values(), b.solution.x.values()) &&
         std::ranges::equal(a.solution.y.values(), b.solution.y.values());
}

TEST(Library, ExceptionsFromACallbackPassThroughAndLeaveNoTrace) {
  const Problem problem = known_problem(61).problem();
  const Result before = solve(problem);
  const int threads = omp_get_max_threads();
  for (int stop = 0; stop < before.iterations; ++stop) {
    const auto fail = [&](const Iteration& now) {
      return now.number < stop ? true : throw std::logic_error("mine");
    };
    Options options;
    options.threads = threads + 1;
    EXPECT_THROW(solve(problem, options, {fail, {}}), std::logic_error);
  }
  EXPECT_EQ(omp_get_max_threads(), threads);
  EXPECT_TRUE(identical(solve(problem), before));
}

TEST(Library, ACallbackMaySolveAnotherProblem) {
  const Problem outer = known_problem(61).problem();
  const KnownProblem inner = known_problem(60);
  const auto nested = [&](const Iteration& /*now*/) {
    expect_optimum(solve(inner.problem()), inner.optimum);
    return true;
  };
  EXPECT_TRUE(identical(solve(outer, {}, {nested, {}}), solve(outer)));
}

TEST(Library, ConcurrentSolvesRepeatBitForBit) {
  const Problem problem = large_problem();
  const auto solve_on = [&](int threads) {
    Options options;
    options.threads = threads;
    options.max_iterations = 4;
    return solve(problem, options);
  };
  constexpr std::array counts{1, 2, 2, 1};
  std::array<Result, counts.size()> results;
  {
    std::vector<std::jthread> threads;
    for (std::size_t k = 0; k < counts.size(); ++k) {
      threads.emplace_back([&, k] { results[k] = solve_on(counts[k]); });
    }
  }
  for (std::size_t k = 0; k < counts.size(); ++k) {
    EXPECT_TRUE(identical(results[k], solve_on(counts[k]))) << counts[k] << " threads";
  }
}

/// Calls visit(problem) with `value` in each kind of place.
template <class Visit>
void for_each_place(const Problem& original, double value, const Visit& visit) {
  for (int place = 0; place < 4; ++place) {
    SCOPED_TRACE(testing::Message() << value << " in place " << place);
    Problem problem = original;
    if (place == 0) problem.a.add(0, 0, value);
    if (place == 1) problem.b.add(0, value);
    if (place == 2) problem.c.add(0, value);
    if (place == 3) problem.p.add(0, 0, std::abs(value));
    visit(problem);
  }
}

TEST(Library, NumbersThatAreNotFiniteAreRefused) {
  const Problem good = known_problem(0).problem();
  for (const double bad : {std::nan(""), std::numeric_limits<double>::infinity()}) {
    for_each_place(good, bad, [](const Problem& problem) {
      EXPECT_THROW(solve(problem), Error);
      EXPECT_THROW(analyze(problem), Error);
    });
    Solution point;
    point.x = Vec(good.variable_count(), bad);
    EXPECT_THROW(solve(good, point), Error);
    EXPECT_THROW(check(good, point), Error);
  }
}

TEST(Library, ExtremeNumbersGiveAnErrorOrAStatusThatChecks) {
  Options options;
  options.precision = "double";
  options.max_iterations = 60;
  for (const std::uint64_t seed : {0, 5, 15, 20, 35}) {
    SCOPED_TRACE(seed);
    for (const double value : {1.7e308, -1e300, 1e160, 5e-324}) {
      for_each_place(known_problem(seed).problem(), value, [&](const Problem& problem) {
        Result result;
        try {
          result = solve(problem, options);
        } catch (const Error& error) {
          EXPECT_TRUE(std::string_view(error.what()).starts_with("the data is too large"))
              << error.what();
          return;
        }
        if (result.status > Status::dual_infeasible) return;
        EXPECT_EQ(check(problem, result.solution, options).status, result.status);
      });
    }
  }
}

/// Minimises the trace of X ⪰ 0 with X₀₀ = 0 and Xₖₖ + 2 X[k − 1, n − 1] = 0, but −1 for the last
/// k = n − 2. Each row of X in turn must vanish, so there is no such X, but some come arbitrarily
/// close. `hidden` changes the basis from eᵢ to eᵢ + … + eₙ₋₁.
Problem weakly_infeasible(Index n, bool hidden) {
  Problem problem;
  problem.variable_cones = {{psd, n}};
  problem.constraint_cones = {{zero, n - 1}};
  const auto add = [&](Index row, Index p, Index q, double value) {
    for (Index i = p; i < (hidden ? n : p + 1); ++i) {
      for (Index j = q; j < (hidden ? n : q + 1); ++j)
        problem.a.add(row, packed_index(i, j), value);
    }
  };
  for (Index k = 0; k < n - 1; ++k) {
    add(k, k, k, 1);
    if (k > 0) add(k, k - 1, n - 1, 2);
  }
  problem.b.add(n - 2, 1);
  for (Index i = 0; i < n; ++i) problem.c.add(packed_index(i, i), 1);
  return problem;
}

TEST(Degenerate, WeakInfeasibilityIsProvedOrNamed) {
  for (const Index n : {3, 4, 5}) {
    for (const bool hidden : {false, true}) {
      SCOPED_TRACE(testing::Message() << n << (hidden ? " hidden" : ""));
      const Problem problem = weakly_infeasible(n, hidden);
      const Result result = solve(problem);
      if ((n == 5 || most_precision_bits == double_bits) && result.status > Status::near_optimal) {
        EXPECT_NE(result.advice.find("weakly"), std::string::npos) << result.advice;
        continue;
      }
      EXPECT_EQ(result.status, Status::primal_infeasible);
      EXPECT_EQ(check(problem, result.solution).status, Status::primal_infeasible);
      if (n > 3 && hidden) {
        EXPECT_NE(result.advice.find("weakly"), std::string::npos);
      }
    }
  }
}

// min x₀ with x₀x₁ ≥ 1 has the infimum 0, which no point attains.
TEST(Degenerate, UnattainedOptimumIsApproached) {
  Problem problem;
  problem.variable_cones = {{ConeKind::free, 2}};
  problem.constraint_cones = {{psd, 2}};
  problem.a.add(packed_index(0, 0), 0, 1);
  problem.a.add(packed_index(1, 1), 1, 1);
  problem.b.add(packed_index(0, 1), 1);
  problem.c.add(0, 1);
  for (const bool presolve : {false, true}) {
    Options options;
    options.presolve = presolve;
    expect_optimum(solve(problem, options), 0);
  }
}

Cone weighted(ConeKind kind, Index size, double weight) {
  Cone cone(kind, size);
  cone.logdet_weight = weight;
  return cone;
}

// min ⟨C, X⟩ − w log det X has X = w C⁻¹.
TEST(LogDet, InverseCovariance) {
  Problem problem;
  problem.variable_cones = {weighted(psd, 2, 3)};
  problem.c.add(packed_index(0, 0), 2);
  problem.c.add(packed_index(0, 1), 2 * 1);
  problem.c.add(packed_index(1, 1), 3);
  const Result result = solve(problem);
  expect_optimum(result, 6 - 3 * std::log(9.0 / 5));
  EXPECT_NEAR(result.solution.x[packed_index(0, 1)], -3.0 / 5, 1e-3);
}

// A quadratic fitted on [−1, 1] is best measured equally at −1, 0 and 1, where det = 4/27.
TEST(LogDet, DOptimalDesign) {
  Problem problem;
  problem.variable_cones = {{nonnegative, 5}};
  problem.constraint_cones = {weighted(psd, 3, 1), {zero, 1}};
  problem.sense = Sense::maximize;
  for (Index k = 0; k < 5; ++k) {
    for (Index j = 0; j < 3; ++j) {
      for (Index i = 0; i <= j; ++i) {
        problem.a.add(packed_index(i, j), k, std::pow(0.5 * static_cast<double>(k - 2), i + j));
      }
    }
    problem.a.add(6, k, 1);
  }
  problem.b.add(6, -1);
  const Result result = solve(problem);
  expect_optimum(result, std::log(4.0 / 27));
  EXPECT_NEAR(result.solution.x[2], 1.0 / 3, 1e-3);
}

// The least ellipse ‖Bp + d‖ ≤ 1 around a rectangle has √2 times its half-sides as semi-axes.
TEST(LogDet, MinimumVolumeEllipsoid) {
  Problem problem;
  problem.variable_cones = {weighted(psd, 2, 1), {ConeKind::free, 2}};
  for (Index k = 0; k < 4; ++k) {
    const double corner[] = {k % 2 == 0 ? 1.0 : 7.0, k < 2 ? -1.0 : 3.0};
    problem.constraint_cones.emplace_back(second_order, 3);
    problem.b.add(3 * k, 1);
    for (Index i = 0; i < 2; ++i) {
      for (Index j = 0; j < 2; ++j) problem.a.add(3 * k + 1 + i, packed_index(i, j), corner[j]);
      problem.a.add(3 * k + 1 + i, 3 + i, 1);
    }
  }
  expect_optimum(solve(problem), std::log(2.0 * 3 * 2));
}

TEST(LogDet, WeightsOnAnOrthant) {
  Problem problem;  // min 2x + 8y − 4 log x − 4 log y at (2, 1/2)
  problem.variable_cones = {weighted(nonnegative, 2, 4)};
  problem.c.add(0, 2);
  problem.c.add(1, 8);
  expect_optimum(solve(problem), 8);
}

// Graph partition of a cycle of 12: min ⟨L, Y⟩ / 4 with unit diagonal and Y·1 = 0 is n λ₂ / 4.
TEST(RankOneFace, IsReducedAndRestored) {
  constexpr Index n = 12;
  Problem problem;
  problem.variable_cones = {{ConeKind::free, n + 1}};
  problem.constraint_cones = {{psd, n}};
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i <= j; ++i) problem.a.add(packed_index(i, j), n, 1);
    problem.a.add(packed_index(j, j), j, 1);
    problem.c.add(j, 1);
    problem.b.add(packed_index(j, j), 0.5);
    problem.b.add(packed_index(j, (j + 1) % n), -0.25);
  }
  Options options;
  options.symmetry = false;
  EXPECT_EQ(analyze(problem, options).newton_order, n);
  const Result result = solve(problem, options);
  expect_optimum(result, -n * (2 - std::sqrt(3.0)) / 4);
  EXPECT_EQ(result.precision, "double");
  expect_optimum(solve(problem, result.solution, options), result.primal_objective->value());
}

}  // namespace
}  // namespace symcone::test
