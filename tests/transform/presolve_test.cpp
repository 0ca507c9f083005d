#include "transform/presolve.hpp"

#include <gtest/gtest.h>

#include "problem/standardize.hpp"
#include "transform/judge.hpp"
#include "transform/planted.hpp"
#include "transform/rules.hpp"

namespace symcone::test {
namespace {

constexpr Claim all_claims[] = {Claim::solution, Claim::primal_infeasible, Claim::dual_infeasible};
constexpr double exact = 1e-11;

Claim opposite(Claim claim) {
  if (claim == Claim::solution) return claim;
  return claim == Claim::primal_infeasible ? Claim::dual_infeasible : Claim::primal_infeasible;
}

/// Carries planted points through one rule and back. A rule that `picks_among_optima` may cut the
/// planted one off.
void test_rule(StepPointer<double> (*rule)(Reduction<double>&), bool picks_among_optima = false) {
  for (const Claim claim : all_claims) {
    int round_trips = 0;
    for (int seed = 0; seed < 800; ++seed) {
      SCOPED_TRACE(testing::Message() << "claim " << static_cast<int>(claim) << ", seed " << seed);
      auto [original, point] = Planter(seed, claim).plant();
      ConicForm<double> form = original;
      Reduction<double> reduction(form, {});
      reduction.form_is_chosen = true;
      const StepPointer<double> step = rule(reduction);
      if (!step) continue;
      ASSERT_TRUE(is_well_formed(form));
      const Effect effect = step->change().effect;
      const Judgement before = judge(original, point, claim);
      ASSERT_LT(before.error, exact);

      step->forward(point);
      if (effect == Effect::infeasible || effect == Effect::unbounded) {
        ASSERT_NE(claim, Claim::solution);
        const Claim found = step->undo(Claim::solution, point);
        ASSERT_LT(judge(original, point, found).error, exact);
        continue;
      }
      const Claim reduced_claim = effect == Effect::dual ? opposite(claim) : claim;
      const Judgement reduced = judge(form, point, reduced_claim);
      if (picks_among_optima && reduced.error > exact) continue;
      ASSERT_LT(reduced.error, exact);
      ASSERT_NEAR(reduced.objective, (effect == Effect::dual ? -1 : 1) * before.objective, 1e-10);

      ASSERT_EQ(step->undo(reduced_claim, point), claim);
      // The judge takes eigenvalues, and a lifted diagonal can be as large as 1/tolerance.
      const double lifted = std::max(largest_magnitude(point.s), largest_magnitude(point.y));
      const double allowed = effect == Effect::face ? 1e-6 + 1e-15 * lifted : exact;
      ASSERT_LT(judge(original, point, claim).error, allowed);
      ++round_trips;
    }
    EXPECT_GE(round_trips, 10) << "claim " << static_cast<int>(claim);
  }
}

TEST(Rules, ChooseForm) { test_rule(choose_form<double>); }
TEST(Rules, SplitBlocks) { test_rule(split_blocks<double>); }
TEST(Rules, ZeroDiagonals) { test_rule(reduce_zero_diagonals<double>); }
TEST(Rules, OneSidedVariables) { test_rule(remove_one_sided_variables<double>); }
TEST(Rules, ParallelVariables) { test_rule(remove_parallel_variables<double>); }
TEST(Rules, DependentVariables) { test_rule(remove_dependent_variables<double>); }
TEST(Rules, DependentEqualities) { test_rule(remove_dependent_equalities<double>); }
TEST(Rules, ParallelRows) { test_rule(merge_parallel_rows<double>); }
TEST(Rules, RowsByBounds) { test_rule(remove_rows_by_bounds<double>, true); }
TEST(Rules, DominatedVariables) { test_rule(tighten_dominated_variables<double>, true); }
TEST(Rules, Substitution) { test_rule(substitute_variables<double>); }
TEST(Rules, ConstantRows) { test_rule(remove_constant_rows<double>); }

TEST(Rules, BalanceBlocks) {
  int balanced = 0;
  for (int seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    auto [original, point] = Planter(seed, Claim::solution).plant();
    const MatrixRows matrices(original.cones);
    const auto shrink = [&](Index row) {
      const BlockEntry at = matrices.locate(row);
      return at.block == nullptr ? 1 : (at.i == 0 ? 0x1p-10 : 1) * (at.j == 0 ? 0x1p-10 : 1);
    };
    for (Index e = 0; e < original.a.nonzeros(); ++e)
      original.a.value[e] *= shrink(original.a.index[e]);
    for (Index e = 0; e < std::ssize(original.b.index); ++e)
      original.b.value[e] *= shrink(original.b.index[e]);
    for (Index row = 0; row < original.rows(); ++row) {
      point.s[row] *= shrink(row);
      point.y[row] /= shrink(row);
    }
    ConicForm<double> form = original;
    Reduction<double> reduction(form, {});
    const StepPointer<double> step = balance_blocks(reduction);
    if (!step) continue;
    ++balanced;
    Point<double> carried = point;
    step->forward(carried);
    const Judgement after = judge(form, carried, Claim::solution);
    ASSERT_LT(after.error, 1e-8);
    ASSERT_NEAR(after.objective, judge(original, point, Claim::solution).objective, 1e-7);
    step->undo(Claim::solution, carried);
    ASSERT_EQ(carried.s, point.s);
    ASSERT_EQ(carried.y, point.y);
  }
  EXPECT_GE(balanced, 10);
}

TEST(Presolved, CarriesSolutionsThroughAllSteps) {
  constexpr int seeds = 1500;
  int round_trips = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    auto [original, point] = Planter(seed, Claim::solution).plant();
    const double objective = judge(original, point, Claim::solution).objective;
    Presolved<double> presolved(original, {.facial_reduction = false});
    ASSERT_TRUE(is_well_formed(presolved.form()));
    ASSERT_FALSE(presolved.reduced_a_face());
    presolved.forward(point);
    const Judgement reduced = judge(presolved.form(), point, Claim::solution);
    if (reduced.error > exact) continue;  // a dominated variable was fixed at another optimum
    ASSERT_NEAR(reduced.objective, presolved.dualized() ? -objective : objective, 1e-9);
    ASSERT_EQ(presolved.undo(Claim::solution, point), Claim::solution);
    ASSERT_LT(judge(original, point, Claim::solution).error, 100 * exact);
    ++round_trips;
  }
  EXPECT_GT(round_trips, seeds / 2);
}

/// Least ⟨C, X⟩ with a unit diagonal, as free variables that a scaled identity puts in the cone.
Problem modelled_max_cut(Index n) {
  Problem problem;
  problem.variable_cones = {{ConeKind::free, packed_index(0, n)}};
  problem.constraint_cones = {{ConeKind::zero, n}, {ConeKind::psd, n}};
  for (Index j = 0; j < n; ++j) {
    problem.a.add(j, packed_index(j, j), 1);
    problem.b.add(j, -1);
    for (Index i = 0; i <= j; ++i) {
      problem.a.add(n + packed_index(i, j), packed_index(i, j), i == j ? 1 : std::sqrt(0.5));
      problem.c.add(packed_index(i, j), 1);
    }
  }
  return problem;
}

TEST(Presolved, DualizesAMatrixVariableAndLeavesItsDualAlone) {
  Presolved<double> presolved(standardize<double>(modelled_max_cut(6)), {});
  EXPECT_EQ(presolved.summary(), std::vector<std::string>{"took the dual form"});
  EXPECT_EQ(presolved.form().variables(), 6);
  EXPECT_EQ(presolved.form().rows(), 21);
  EXPECT_TRUE(Presolved<double>(presolved.form(), {}).summary().empty());
}

TEST(Presolved, KeepsThePrimalWhereSubstitutionMakesItTheSmaller) {
  // X ⪰ 0, Y ⪰ 0, X + Y = I and X ≥ 0. The dual has two variables for each entry of X.
  constexpr Index n = 4, entries = 10;
  Problem problem;
  problem.variable_cones = {{ConeKind::psd, n}, {ConeKind::psd, n}};
  problem.constraint_cones = {{ConeKind::zero, entries}, {ConeKind::nonnegative, entries}};
  for (Index k = 0; k < entries; ++k) {
    problem.a.add(k, k, 1);
    problem.a.add(k, entries + k, 1);
    problem.a.add(entries + k, k, 1);
    problem.c.add(entries + k, 1);
  }
  for (Index j = 0; j < n; ++j) problem.b.add(packed_index(j, j), -1);
  Presolved<double> presolved(standardize<double>(problem), {});
  EXPECT_FALSE(presolved.dualized());
  EXPECT_EQ(presolved.form().variables(), entries);
  EXPECT_TRUE(Presolved<double>(standardize<double>(problem), {.reduce = false}).dualized());
}

TEST(Presolved, DualizesAQuadraticObjectiveOfFewVariables) {
  Problem problem = modelled_max_cut(6);
  problem.p.add(1, 1, 1);
  EXPECT_TRUE(Presolved<double>(standardize<double>(problem), {}).dualized());
  for (Index k = 2; k < problem.variable_count(); ++k) problem.p.add(k, k, 1);
  EXPECT_FALSE(Presolved<double>(standardize<double>(problem), {}).dualized());
}

TEST(Presolved, UpperBoundsDoNotKeepAnLpFromItsNormalEquations) {
  constexpr Index n = 8;
  Problem problem;
  problem.variable_cones = {{ConeKind::nonnegative, n}};
  problem.constraint_cones = {{ConeKind::nonnegative, n}, {ConeKind::zero, 1}};
  for (Index k = 0; k < n; ++k) {
    problem.a.add(k, k, -1);
    problem.b.add(k, 1);
    problem.a.add(n, k, 1);
  }
  problem.b.add(n, -3);
  EXPECT_TRUE(Presolved<double>(standardize<double>(problem), {.reduce = false}).dualized());
}

TEST(Presolved, GivesAForcingRowTheLeastMultiplier) {
  // The least −3x₀ − x₁ with x₀ + 2x₁ ≤ 1, x₀ ≥ 1 and x₁ ≥ 0.
  Problem problem;
  problem.variable_cones = {{ConeKind::free, 2}};
  problem.constraint_cones = {{ConeKind::nonnegative, 3}};
  problem.a = {{0, 0, 1, 2}, {0, 1, 0, 1}, {-1, -2, 1, 1}};
  problem.b = {{0, 1}, {1, -1}};
  problem.c.add(0, -3);
  problem.c.add(1, -1);
  Presolved<double> presolved(standardize<double>(problem), {});
  ASSERT_EQ(presolved.form().rows() + presolved.form().variables(), 0);
  Point<double> point;
  presolved.undo(Claim::solution, point);
  EXPECT_EQ(point.x, (std::vector<double>{1, 0}));
  EXPECT_EQ(point.y, (std::vector<double>{3, 0, 5}));
}

TEST(Presolved, PrefersInfeasibilityToAnUnboundedDirection) {
  // x₀ is free to fall, and (1, x₁, 2) is never in the second-order cone.
  Problem problem;
  problem.variable_cones = {{ConeKind::free, 2}};
  problem.constraint_cones = {{ConeKind::second_order, 3}};
  problem.c.add(0, 1);
  problem.a.add(1, 1, 1);
  problem.b.add(0, 1);
  problem.b.add(2, 2);
  const Presolved<double> presolved(standardize<double>(problem), {});
  Point<double> point{{0}, {0, 0, 0}, {1, 0, -1}};
  EXPECT_EQ(presolved.undo(Claim::primal_infeasible, point), Claim::primal_infeasible);
  EXPECT_EQ(point.y, (std::vector<double>{1, 0, -1}));
  point.x = {0};
  EXPECT_EQ(presolved.undo(Claim::solution, point), Claim::dual_infeasible);
  EXPECT_EQ(point.x, (std::vector<double>{-1, 0}));
}

TEST(Presolved, IteratesFacialReductionToAWeakInfeasibility) {
  // [0 x; x 1] ⪰ 0 makes x zero, against x ≥ 1.
  Problem problem;
  problem.variable_cones = {{ConeKind::free, 1}};
  problem.constraint_cones = {{ConeKind::psd, 2}, {ConeKind::nonnegative, 1}};
  problem.a.add(1, 0, 1);
  problem.b.add(2, 1);
  problem.a.add(3, 0, 1);
  problem.b.add(3, -1);
  const ConicForm<double> form = standardize<double>(problem);
  const Presolved<double> presolved(form, {});
  EXPECT_TRUE(presolved.reduced_a_face());
  Point<double> point;
  ASSERT_EQ(presolved.undo(Claim::solution, point), Claim::primal_infeasible);
  EXPECT_LT(judge(form, point, Claim::primal_infeasible).error, 1e-7);
}

TEST(MatrixRows, LocatesEntriesOfHugeBlocks) {
  constexpr Index n = Index{1} << 24;
  const MatrixRows rows(std::vector<ConeBlock<double>>{{ConeKind::hermitian_psd, n, 0}});
  for (const Index j : {Index{1}, Index{46341}, n - 2, n - 1}) {
    for (const Index i : {Index{0}, j - 1}) {
      for (const Index row : {packed_index(i, j), imaginary_index(n, i, j)}) {
        EXPECT_EQ(rows.locate(row).i, i);
        EXPECT_EQ(rows.locate(row).j, j);
      }
    }
    EXPECT_EQ(rows.multiplicity(packed_index(j, j)), 1);
  }
}

}  // namespace
}  // namespace symcone::test
