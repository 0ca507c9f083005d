#include "verify/verify.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace symcone {
namespace {

using Rows = std::vector<std::vector<double>>;

Problem dense_problem(std::vector<Cone> cones, const Rows& a, const std::vector<double>& b,
                      const std::vector<double>& c) {
  Problem problem;
  problem.variable_cones = {{ConeKind::free, std::ssize(c)}};
  problem.constraint_cones = std::move(cones);
  for (Index i = 0; i < std::ssize(a); ++i) {
    for (Index k = 0; k < std::ssize(c); ++k) problem.a.add(i, k, a[i][k]);
    problem.b.add(i, b[i]);
  }
  for (Index k = 0; k < std::ssize(c); ++k) problem.c.add(k, c[k]);
  return problem;
}

Check judged(const Problem& problem, Solution solution, Claim claim = Claim::solution) {
  return (claim == Claim::solution ? verify_solution(problem, solution, 1e-7)
                                   : verify_ray(problem, solution, claim, 1e-7))
      .check;
}

/// The least x with [x 2; 2 x] ⪰ 0.
Problem small_sdp() { return dense_problem({{ConeKind::psd, 2}}, {{1}, {0}, {1}}, {0, 2, 0}, {1}); }

TEST(Verify, GivesTheSixErrors) {
  const Check check = judged(small_sdp(), {{1}, {1, 3, 1}, {1, -2, 1}, {}});
  const double expected[] = {1.0 / 2, 1.0 / 2, std::sqrt(2.0) / 3, 2.0 / 3, -7.0 / 10, -10.0 / 10};
  for (int i = 0; i < 6; ++i) EXPECT_NEAR(check.dimacs[i].value(), expected[i], 1e-14) << i;
  EXPECT_EQ(check.primal_objective->value(), 1);
  EXPECT_EQ(check.dual_objective->value(), 8);
  EXPECT_EQ(check.status, Status::stalled);
}

TEST(Verify, APointThatHasDriftedDoesNotLoosenItsOwnGap) {
  const Problem problem = dense_problem({{ConeKind::nonnegative, 1}}, {{1, -1}}, {-1e-9}, {1, -1});
  const auto status = [&](double drift, double excess) {
    return judged(problem, {{drift + 1e-9 + excess, drift}, {}, {1}, {}}).status;
  };
  for (const double drift : {0.0, 1e-3}) {
    EXPECT_EQ(status(drift, 1e-17), Status::optimal);
    EXPECT_NE(status(drift, 1e-12), Status::optimal);
  }
}

TEST(Verify, GradesByTheTolerance) {
  const auto status = [](double x) {
    return judged(small_sdp(), {{x}, {}, {0.5, -0.5, 0.5}, {}}).status;
  };
  EXPECT_EQ(status(2), Status::optimal);
  EXPECT_EQ(status(2 + 1e-5), Status::near_optimal);
  EXPECT_EQ(status(2 + 1e-2), Status::stalled);
  EXPECT_EQ(status(std::nan("")), Status::stalled);
}

TEST(Verify, DistrustsAResidualThatIsZeroByCancellation) {
  const Problem problem = dense_problem({{ConeKind::nonnegative, 1}}, {{1, -1}}, {0}, {0, 0});
  EXPECT_EQ(judged(problem, {{1e3, 1e3}, {0}, {0}, {}}).status, Status::optimal);
  EXPECT_EQ(judged(problem, {{1e10, 1e10}, {0}, {0}, {}}).status, Status::near_optimal);
}

TEST(Verify, MeasuresEveryKindOfCone) {
  const auto violation = [](ConeKind kind, Index size, const std::vector<double>& x) {
    Problem problem;
    problem.variable_cones = {{kind, size}};
    return judged(problem, {x, {}, {}, {}}).dimacs[3].value();
  };
  EXPECT_EQ(violation(ConeKind::free, 1, {-4}), 0);
  EXPECT_EQ(violation(ConeKind::zero, 2, {3, -2}), 3);
  EXPECT_EQ(violation(ConeKind::nonnegative, 2, {3, -2}), 2);
  EXPECT_NEAR(violation(ConeKind::second_order, 3, {1, 3, 4}), 4, 1e-14);
  EXPECT_NEAR(violation(ConeKind::rotated_second_order, 3, {1, 1, 2}), 2 - std::sqrt(2.0), 1e-14);
  EXPECT_NEAR(violation(ConeKind::psd, 3, {1, 0, -0.5, 3, 0, 1}), 2, 1e-14);
  EXPECT_NEAR(violation(ConeKind::psd, 3, {4, 0, -0.5, 3, 0, 4}), 0.5, 1e-14);
  EXPECT_NEAR(violation(ConeKind::hermitian_psd, 2, {1, 3, 1, 4}), 4, 1e-14);
}

// Each vector is a point of the boundary, less half of (−1, 1, 1) or of (1, 1, 0).
TEST(Verify, MeasuresTheNonsymmetricConesOnBothSides) {
  using enum ConeKind;
  const std::vector<std::pair<ConeKind, std::vector<double>>> cases{
      {exponential, {2.5, 1.5, 2 * std::exp(1.0) - 0.5}},
      {exponential, {-2.5, -0.5, 3}},
      {dual_exponential, {-1.5, 3.5, 2 * std::exp(-3.0) - 0.5}},
      {power, {15.5, 0.5, -2}},
      {dual_power, {3.5, 0.25, 2}}};
  for (auto [kind, v] : cases) {
    for (const double expected : {0.5, 0.0}) {
      Problem problem;
      problem.variable_cones = {{kind, 3}};
      problem.constraint_cones = {{traits(kind).dual, 3}};
      if (traits(kind).takes_exponent)
        problem.variable_cones[0].exponent = problem.constraint_cones[0].exponent = 0.25;
      const Check check = judged(problem, {v, {0, 0, 0}, v, {}});
      EXPECT_NEAR(check.dimacs[1].value(), expected, 1e-3 * expected) << traits(kind).name;
      EXPECT_NEAR(check.dimacs[3].value(), expected, 1e-3 * expected) << traits(kind).name;
      v[0] += traits(kind).takes_exponent ? 0.6 : -0.6;
      v[1] += 0.6;
      v[2] += traits(kind).takes_exponent ? 0 : 0.6;
    }
  }
}

// (x₀, 1, x₁) in the exponential cone has the ray (−1, 0, 1), and none along which x₀ grows.
TEST(Verify, TakesARayOnlyOnTheFlatFaceOfAnExponentialCone) {
  const auto status = [](double cost, const std::vector<double>& x) {
    const Problem problem =
        dense_problem({{ConeKind::exponential, 3}}, {{1, 0}, {0, 0}, {0, 1}}, {0, 1, 0}, {cost, 0});
    return judged(problem, {x, {}, {}, {}}, Claim::dual_infeasible).status;
  };
  EXPECT_EQ(status(1, {-1, 1}), Status::dual_infeasible);
  EXPECT_EQ(status(1, {-1, -1e-30}), Status::dual_infeasible);
  EXPECT_EQ(status(-1, {1, 1e100}), Status::stalled);
}

// The least eigenvalue of a cycle's matrix of even order is its diagonal less 2.
TEST(Verify, MeasuresALargeSparseMatrix) {
  constexpr Index n = 400;
  Problem problem;
  problem.variable_cones = {{ConeKind::psd, n}};
  for (const double least : {1e-6, -1e-6, -1.0}) {
    std::vector<double> x(packed_index(0, n), 0);
    for (Index i = 0; i < n; ++i) {
      x[packed_index(i, i)] = 2 + least;
      x[i == 0 ? packed_index(0, n - 1) : packed_index(i - 1, i)] = 1;
    }
    EXPECT_NEAR(judged(problem, {x, {}, {}, {}}).dimacs[3].value(), std::max(0.0, -least), 1e-12);
  }
}

TEST(Verify, HandlesAQuadraticMaximisationOverAVariableCone) {
  // The greatest 5 − x₀² + 4x₀ − x₁ with x ≥ 0 and x₀ ≤ 1.
  Problem problem = dense_problem({{ConeKind::nonnegative, 1}}, {{-1, 0}}, {1}, {4, -1});
  problem.variable_cones = {{ConeKind::nonnegative, 2}};
  problem.sense = Sense::maximize;
  problem.p.add(0, 0, -2);
  problem.c0 = 5;
  const Check check = judged(problem, {{1, 0}, {}, {2}, {}});
  EXPECT_EQ(check.status, Status::optimal);
  EXPECT_EQ(check.primal_objective->value(), 8);
  EXPECT_EQ(check.dual_objective->value(), 8);
}

TEST(Verify, UsesTheFenchelGapOfALogDet) {
  // The least 3x − 2 log det [x 2; 2 x] is at 3(x² − 4) = 4x, with y = 2s⁻¹.
  Problem problem = dense_problem({{ConeKind::psd, 2}}, {{1}, {0}, {1}}, {0, 2, 0}, {3});
  problem.constraint_cones[0].logdet_weight = 2;
  const double x = (2 + std::sqrt(40.0)) / 3;
  const double det = x * x - 4;
  const Solution solution{{x}, {}, {2 * x / det, -4 / det, 2 * x / det}, {}};
  const Check check = judged(problem, solution);
  EXPECT_EQ(check.status, Status::optimal);
  EXPECT_NEAR(check.primal_objective->value(), 3 * x - 2 * std::log(det), 1e-13);
  EXPECT_EQ(judged(problem, {{2}, {}, solution.y, {}}).status, Status::stalled);
}

Status as_dual_ray(const Problem& problem, const Numbers& y) {
  return judged(problem, {{}, {}, y, {}}, Claim::primal_infeasible).status;
}

Status as_primal_ray(const Problem& problem, const Numbers& x) {
  return judged(problem, {x, {}, {}, {}}, Claim::dual_infeasible).status;
}

TEST(Verify, AcceptsCertificatesAtAnyScale) {
  // x ≥ 2, x ≤ 1, and a loose bound.
  const Problem crossed =
      dense_problem({{ConeKind::nonnegative, 3}}, {{1}, {-1}, {-1}}, {-2, 1, 1e15}, {0});
  EXPECT_EQ(as_dual_ray(crossed, {1, 1 + 1e-15, 1e-20}), Status::primal_infeasible);
  EXPECT_EQ(as_dual_ray(crossed, {1e-200, 1e-200, 0}), Status::primal_infeasible);
  EXPECT_EQ(as_dual_ray(crossed, {1e-200, 0, 0}), Status::stalled);
  EXPECT_EQ(as_dual_ray(crossed, {0, 0, 0}), Status::stalled);

  Problem unbounded = small_sdp();
  EXPECT_EQ(as_primal_ray(unbounded, {1}), Status::stalled);
  unbounded.sense = Sense::maximize;
  EXPECT_EQ(as_primal_ray(unbounded, {1e200}), Status::dual_infeasible);
  unbounded.p.add(0, 0, -1e-12);
  EXPECT_EQ(as_primal_ray(unbounded, {1}), Status::stalled);
}

TEST(Verify, NeverTakesLargeCoefficientsForInfeasibility) {
  const Cone one(ConeKind::nonnegative, 1);
  EXPECT_EQ(as_dual_ray(dense_problem({one}, {{1}}, {-1e12}, {1}), {1}), Status::stalled);
  EXPECT_EQ(as_primal_ray(dense_problem({one}, {{1e-12}}, {1}, {1}), {-1}), Status::stalled);
  EXPECT_EQ(as_primal_ray(dense_problem({one}, {{1}}, {1}, {1e12}), {-1}), Status::stalled);
  const Problem chain =
      dense_problem({one, one, one}, {{1, 0}, {-1e9, 1}, {0, 1}}, {-1, 0, 0}, {0, 0});
  EXPECT_EQ(as_dual_ray(chain, {1, 1e-9, 0}), Status::stalled);
  const Problem narrow = dense_problem({{ConeKind::psd, 2}}, {{1}, {0}, {0}}, {0, 1, 1e-9}, {1});
  EXPECT_EQ(as_dual_ray(narrow, {1e-18, -1e-9, 1}), Status::stalled);
}

TEST(Verify, KnowsThatALogarithmIsUnbounded) {
  for (const double cost : {0.0, 1e-12}) {
    Problem problem = dense_problem({{ConeKind::nonnegative, 1}}, {{1}}, {0}, {cost});
    problem.constraint_cones[0].logdet_weight = 1;
    EXPECT_EQ(as_primal_ray(problem, {1}), cost == 0 ? Status::dual_infeasible : Status::stalled);
  }
}

Problem quadratic(const Rows& p) {
  Problem problem;
  problem.variable_cones = {{ConeKind::free, std::ssize(p)}};
  for (Index j = 0; j < std::ssize(p); ++j) {
    for (Index i = 0; i <= j; ++i) problem.p.add(i, j, p[i][j]);
  }
  return problem;
}

TEST(Convexity, AllowsOnlyWhatRoundingExplains) {
  EXPECT_NO_THROW(require_convex(quadratic({{0, 0}, {0, 0}})));
  EXPECT_NO_THROW(require_convex(quadratic({{1, 1, 1}, {0, 1, 1}, {0, 0, 0.999999}})));
  EXPECT_THROW(require_convex(quadratic({{1, 1, 1}, {0, 1, 0.9}, {0, 0, 1}})), Error);
  EXPECT_THROW(require_convex(quadratic({{1, 0}, {0, -1e-9}})), Error);
  EXPECT_THROW(require_convex(quadratic({{0, 1}, {0, 0}})), Error);
  Problem concave = quadratic({{-2, 1}, {0, -2}});
  EXPECT_THROW(require_convex(concave), Error);
  concave.sense = Sense::maximize;
  EXPECT_NO_THROW(require_convex(concave));
}

}  // namespace
}  // namespace symcone
