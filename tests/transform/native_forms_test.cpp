#include "transform/native_forms.hpp"

#include <gtest/gtest.h>

#include "transform/judge.hpp"
#include "transform/planted.hpp"
#include "transform/rules.hpp"

namespace symcone::test {
namespace {

using Rule = StepPointer<double> (*)(Reduction<double>&);
using Rows = std::vector<std::vector<double>>;

constexpr Claim all_claims[] = {Claim::solution, Claim::primal_infeasible, Claim::dual_infeasible};
constexpr double exact = 1e-9;

/// Carries the point through the rule and back, and returns the changed form if there is one.
std::optional<ConicForm<double>> round_trip(Rule rule, Planted planted, Claim claim) {
  auto& [original, point] = planted;
  const Judgement before = judge(original, point, claim);
  EXPECT_LT(before.error, exact);
  ConicForm<double> form = original;
  Reduction<double> reduction(form, {});
  reduction.form_is_chosen = true;
  const StepPointer<double> step = rule(reduction);
  if (!step) return std::nullopt;
  EXPECT_TRUE(is_well_formed(form));
  step->forward(point);
  const Judgement after = judge(form, point, claim);
  EXPECT_LT(after.error, exact);
  EXPECT_NEAR(after.objective, before.objective, exact);
  EXPECT_EQ(step->undo(claim, point), claim);
  EXPECT_LT(judge(original, point, claim).error, exact);
  return form;
}

/// `disguise` returns false if it has nothing to work on.
void test_disguised(Rule rule, bool (*disguise)(Planted&)) {
  for (const Claim claim : all_claims) {
    int trips = 0;
    for (int seed = 0; seed < 200; ++seed) {
      SCOPED_TRACE(testing::Message() << "claim " << static_cast<int>(claim) << ", seed " << seed);
      Planted planted = Planter(seed, claim).plant();
      const Index rows = planted.form.rows();
      if (!disguise(planted)) continue;
      const auto form = round_trip(rule, planted, claim);
      ASSERT_TRUE(form);
      ASSERT_LE(form->rows(), rows);
      ++trips;
    }
    EXPECT_GE(trips, 10);
  }
}

/// The form with this optimum.
Planted form_with(std::vector<ConeBlock<double>> cones, const Rows& a, Point<double> point,
                  const std::vector<double>& squares = {}) {
  const Index n = std::ssize(point.x);
  const std::vector<std::uint8_t> multiplicity = multiplicities(cones);
  ConicForm<double> form{std::move(cones), {}, std::vector<double>(n), 0, {}, {}};
  form.a = gather_columns<double>(std::ssize(a), n, [&](const auto& emit) {
    for (Index i = 0; i < std::ssize(a); ++i) {
      for (Index k = 0; k < n; ++k) emit(i, k, a[i][k]);
    }
  });
  form.p = gather_columns<double>(n, n, [&](const auto& emit) {
    for (Index k = 0; k < std::ssize(squares); ++k) emit(k, k, squares[k]);
  });
  tidy_columns(form.a);
  tidy_columns(form.p);
  std::vector<double> b = point.s;
  for_each_entry(form.a, [&](Index i, Index k, double value) {
    b[i] -= value * point.x[k];
    form.c[k] += multiplicity[i] * value * point.y[i];
  });
  for_each_entry(form.p, [&](Index i, Index k, double value) { form.c[k] -= value * point.x[i]; });
  for (Index i = 0; i < std::ssize(b); ++i) {
    if (b[i] == 0) continue;
    form.b.index.push_back(i);
    form.b.value.push_back(b[i]);
  }
  return {form, std::move(point)};
}

TEST(NativeForms, FoldsTheEmbeddingOfAHermitianBlock) {
  test_disguised(fold_real_embeddings<double>, [](Planted& planted) {
    const auto& cones = planted.form.cones;
    const auto block = std::ranges::find_if(cones, [](const auto& cone) {
      return cone.kind == ConeKind::hermitian_psd && cone.size > 1;
    });
    if (block == cones.end()) return false;
    embed_hermitian_blocks(planted.form, {block - cones.begin()})->forward(planted.point);
    return true;
  });
}

TEST(NativeForms, FoldsAnEmbeddingInHalvesButNotANearMiss) {
  // S = [2, i; −i, 2] has the weight 6, so Y = 6 S⁻¹, and its embedding has half of both.
  const Point<double> point{{1}, {2, 0, 2, 0, 1, 2, -1, 0, 0, 2}, {2, 0, 2, 0, -1, 2, 1, 0, 0, 2}};
  Rows a{{1}, {0}, {3}, {0}, {5}, {1}, {-5}, {0}, {0}, {3}};
  const auto fold = [&] {
    return round_trip(fold_real_embeddings<double>, form_with({{ConeKind::psd, 4, 3}}, a, point),
                      Claim::solution);
  };
  const auto folded = fold();
  ASSERT_TRUE(folded);
  EXPECT_EQ(folded->cones[0].kind, ConeKind::hermitian_psd);
  EXPECT_EQ(folded->cones[0].weight, 6);
  for (std::vector<double>& row : a) {
    row[0] += 1e-9;
    EXPECT_FALSE(fold());
    row[0] = std::round(row[0]);
  }
}

TEST(NativeForms, MakesAHermitianBlockWithRealDataReal) {
  const std::vector<ConeBlock<double>> cones{{ConeKind::hermitian_psd, 2, 0}};
  const Point<double> point{{1}, {1, 1, 1, 0}, {1, -1, 1, 0}};
  const auto drop = [&](double imaginary) {
    return round_trip(drop_imaginary_parts<double>,
                      form_with(cones, {{1}, {2}, {3}, {imaginary}}, point), Claim::solution);
  };
  EXPECT_EQ(drop(0).value().rows(), 3);
  EXPECT_FALSE(drop(1));
}

TEST(NativeForms, RemovesARepeatedBlock) {
  test_disguised(remove_repeated_blocks<double>, [](Planted& planted) {
    ConicForm<double>& form = planted.form;
    if (!is_matrix(form.cones.empty() ? ConeKind::zero : form.cones[0].kind)) return false;
    const Index rows = form.rows();
    const Index count = form.cones[0].dimension();
    form.cones.push_back({form.cones[0].kind, form.cones[0].size, 0});
    const auto repeated = [&](const SparseMatrix<double>& data) {
      auto both = gather_columns<double>(rows + count, data.cols(), [&](const auto& emit) {
        for_each_entry(data, [&](Index i, Index k, double value) {
          emit(i, k, value);
          if (i < count) emit(rows + i, k, value);
        });
      });
      tidy_columns(both);
      return both;
    };
    form.a = repeated(form.a);
    form.b =
        only_column(repeated({{rows, {0, std::ssize(form.b.index)}, form.b.index}, form.b.value}));
    for (Index i = 0; i < count; ++i) {
      planted.point.s.push_back(planted.point.s[i]);
      planted.point.y.push_back(0);
    }
    return true;
  });
}

TEST(NativeForms, RecognizesALogDeterminantOnlyWithAWholeTriangle) {
  // S = [4, 2; 2, 2] = RᵀR with R = [2, 1; 0, 1], and Y = 4 S⁻¹. x holds Z₀₀, Z₀₁, Z₁₁ and S₀₀.
  const std::vector<ConeBlock<double>> cones{{ConeKind::nonnegative, 2, 4}, {ConeKind::psd, 4, 0}};
  const Point<double> point{
      {4, 2, 1, 4}, {4, 1, 4, 0, 1, 4, 0, 4, 2, 1, 2, 2}, {1, 4, 1, 0, 4, -1, 2, 2, 0, -4, -2, 4}};
  Rows a(12, std::vector<double>(4));
  a[0][0] = a[2][0] = a[5][0] = a[8][1] = a[1][2] = a[4][2] = a[9][2] = a[7][3] = 1;
  const auto recognize = [&] {
    return round_trip(recognize_log_determinants<double>, form_with(cones, a, point),
                      Claim::solution);
  };
  const auto form = recognize();
  ASSERT_TRUE(form);
  EXPECT_EQ(form->rows(), 3);
  EXPECT_EQ(form->cones[0].weight, 4);
  for (const Index row : {0, 3, 6, 8}) {
    a[row][3] = 1;
    EXPECT_FALSE(recognize()) << row;
    a[row][3] = 0;
  }
}

TEST(NativeForms, CondensesSquaresUnlessThatLosesDigits) {
  constexpr Index n = 20, residuals = 120;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  Rows a(residuals, std::vector<double>(n + residuals));
  Point<double> point{std::vector<double>(n, 0.5), std::vector<double>(residuals), {}};
  std::vector<double> squares(n, 1);
  for (Index r = 0; r < residuals; ++r) {
    for (Index k = 0; k < n; ++k) a[r][k] = uniform(random);
    a[r][n + r] = uniform(random) - 2;
    squares.push_back(uniform(random) + 2);
    point.x.push_back(uniform(random));
    point.y.push_back(uniform(random));
  }
  const auto condense = [&] {
    return round_trip(condense_squares<double>,
                      form_with({{ConeKind::zero, residuals, 0}}, a, point, squares),
                      Claim::solution);
  };
  EXPECT_EQ(condense().value().variables(), n);
  for (std::vector<double>& row : a) row[1] = row[0] + 1e-5 * row[1];
  EXPECT_FALSE(condense());
}

TEST(NativeForms, SubstitutesTheSlackOfAMatrixInequality) {
  // S = B + x₀F₀ + x₁F₁, as three equalities and a matrix variable.
  const std::vector<ConeBlock<double>> cones{{ConeKind::zero, 3, 0}, {ConeKind::psd, 2, 0}};
  const Rows a{{300, 1, -1, 0, 0}, {200, 2, 0, -1, 0}, {700, 4, 0, 0, -1},
               {0, 0, 1, 0, 0},    {0, 0, 0, 1, 0},    {0, 0, 0, 0, 1}};
  const Point<double> point{{1, 2, 1, 1, 1}, {0, 0, 0, 1, 1, 1}, {1, -2, 1, 1, -1, 1}};
  const auto form =
      round_trip(substitute_variables<double>, form_with(cones, a, point), Claim::solution);
  EXPECT_EQ(form.value().variables(), 2);
}

}  // namespace
}  // namespace symcone::test
