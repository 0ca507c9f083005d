// The same identities on every cone, and every Schur formula, against support/jordan.hpp.
#include <gtest/gtest.h>

#include "engine/interior_point/cones/program.hpp"
#include "linalg/flat.hpp"
#include "support/random_form.hpp"

namespace symcone::test {
namespace {

using enum ConeKind;

struct Case {
  ConeBlock<double> cone;
  Shape shape;
};

std::vector<Case> all_cases() {
  return {{{nonnegative, 5}, Shape::dense},
          {{second_order, 2}, Shape::dense},
          {{second_order, 4}, Shape::dense},
          {{second_order, 9}, Shape::dense},
          {{psd, 3}, Shape::dense},
          {{psd, 13}, Shape::arrows},
          {{psd, 14}, Shape::low_rank},
          {{psd, 40}, Shape::sparse},
          {{psd, 90}, Shape::sparse},
          {{psd, 41}, Shape::spike_in_a},
          {{psd, 42}, Shape::spike_in_b},
          {{hermitian_psd, 4}, Shape::dense},
          {{hermitian_psd, 12}, Shape::low_rank},
          {{hermitian_psd, 37}, Shape::sparse}};
}

constexpr Index variables = 43;

/// A cone at a random interior point, scaled there.
struct Loaded {
  explicit Loaded(const Case& c, Direction direction = Direction::nt,
                  std::optional<Formula> formula = std::nullopt)
      : algebra(c.cone),
        source({c.cone}, variables, c.shape, false, 7),
        point(source.interior_point()),
        program(lay_out(source.form, direction, formula)),
        at(variables, program.coordinates()) {
    program.load(&point, {0, 0}, at);
    const Sides<bool> inside = program.cones.try_steps(at, at, {0, 0});
    EXPECT_TRUE(inside[primal] && inside[dual]);
    EXPECT_TRUE(cone().scale(at, program.terms));
  }

  [[nodiscard]] ConeState<double>& cone() const { return *program.cones.all().front(); }

  /// Column j of A in the problem's rows.
  [[nodiscard]] Vec column(Index j) const {
    Vec unit(variables);
    unit[program.source_variable[j]] = 1;
    return multiply(source.form, unit);
  }

  [[nodiscard]] Vec adjoint_of(const Vec& flat) const {
    Vec image(variables);
    for_column_dots(program.a, flat.data(),
                    [&](Index j, double sum) { image[program.source_variable[j]] = sum; });
    return image;
  }

  /// H v by its definition: under NT, the inverse of the quadratic representation of w.
  [[nodiscard]] Vec plain_h(Direction direction, const Vec& v) const {
    if (direction == Direction::nt) {
      return algebra.quadratic(algebra.power(algebra.nt_point(point.s, point.y), -1), v);
    }
    const Vec root = algebra.power(point.s, -0.5);
    const Vec scaled_y = algebra.quadratic(algebra.power(point.s, 0.5), point.y);
    return algebra.quadratic(root, algebra.product(scaled_y, algebra.quadratic(root, v)));
  }

  /// H v by the cone.
  [[nodiscard]] Vec own_h(const Vec& v) const {
    Vec image(v.size());
    for (auto* schur : program.cones.schur_cones()) schur->apply(v, image);
    const SparseMatrix<double>& u = program.terms.u;
    for_column_dots(u, v.data(), [&](Index t, double along) {
      for (Index e = u.start[t]; e < u.start[t + 1]; ++e) {
        image[u.index[e]] += u.value[e] * along / program.terms.d[t];
      }
    });
    return image;
  }

  Algebra algebra;
  RandomForm source;
  Point<double> point;
  Program<double> program;
  Vectors<double> at;
};

void expect_close(const Vec& found, const Vec& expected) {
  EXPECT_LE(largest(sum(found, -1, expected)), 1e-9 * largest(expected));
}

class EveryCone : public testing::TestWithParam<Case> {};
INSTANTIATE_TEST_SUITE_P(Cones, EveryCone, testing::ValuesIn(all_cases()));

TEST_P(EveryCone, ReferenceIsAJordanAlgebra) {
  const Algebra a(GetParam().cone);
  std::mt19937_64 random(1);
  const Vec u = a.random_interior(random);
  const Vec v = a.random_interior(random);
  const Vec square = a.product(u, u);
  expect_close(a.product(a.identity(), u), u);
  expect_close(a.product(a.product(u, v), square), a.product(u, a.product(v, square)));
  expect_close(a.product(u, a.power(u, -1)), a.identity());
  expect_close(a.quadratic(a.nt_point(u, v), v), u);
}

TEST_P(EveryCone, CoordinatesKeepThePointAndItsInnerProduct) {
  const Loaded c(GetParam());
  const Point<double> back = c.program.store(c.at);
  expect_close(back.s, c.point.s);
  expect_close(back.y, c.point.y);
  const Vec values = c.algebra.eigenvalues(c.algebra.product(c.point.s, c.point.y));
  const double trace = std::accumulate(values.begin(), values.end(), 0.0);
  const double unit = static_cast<double>(c.cone().range.degree) / values.size();
  EXPECT_NEAR(dot(c.at.s, c.at.y), unit * trace, 1e-10 * trace);
}

TEST_P(EveryCone, ScalingMapsTheSlackToTheMultiplier) {
  for (const Direction direction : {Direction::hkm, Direction::nt}) {
    const Loaded c(GetParam(), direction);
    expect_close(c.adjoint_of(c.own_h(c.at.s)), multiply_adjoint(c.source.form, c.point.y));
  }
}

TEST_P(EveryCone, RightHandSideIsMuTimesTheInverseLessTheMultiplier) {
  const Loaded c(GetParam());
  Vec g(c.at.s.size());
  c.cone().right_hand_side({0.7}, c.at, Vec(g.size()), g);
  const Vec expected = sum(times(0.7, c.algebra.power(c.point.s, -1)), -1, c.point.y);
  expect_close(c.adjoint_of(g), multiply_adjoint(c.source.form, expected));
}

TEST_P(EveryCone, LargestStepEndsAtTheBoundary) {
  Loaded c(GetParam(), Direction::hkm);
  Vectors<double> step(variables, c.program.coordinates());
  for_column_dots(c.program.a_rows, c.at.x.data(), [&](Index i, double sum) { step.s[i] = sum; });
  axpy(-5.0, c.at.s, step.s);
  const Vec ds = sum(multiply(c.source.form, c.point.x), -5, c.point.s);
  const Vec framed = c.algebra.quadratic(c.algebra.power(c.point.s, -0.5), ds);
  const double lowest = c.algebra.eigenvalues(framed).front();
  ASSERT_LT(lowest, 0);
  const double found = c.cone().largest_step(primal, c.at, step, 100, false);
  EXPECT_NEAR(-found * lowest, 1, c.algebra.is_matrix() ? 0.02 : 1e-12);
  EXPECT_TRUE(c.cone().try_step(primal, c.at, step, -0.999 / lowest));
  EXPECT_FALSE(c.cone().try_step(primal, c.at, step, -1.001 / lowest));
}

TEST_P(EveryCone, LogDetIsTheSumOverEigenvalues) {
  if (GetParam().cone.kind == second_order) return;  // it takes no weight
  const Loaded c(GetParam());
  for (const Side side : both_sides) {
    double expected = 0;
    for (const double value : c.algebra.eigenvalues(side == primal ? c.point.s : c.point.y)) {
      expected += std::log(value);
    }
    EXPECT_NEAR(c.cone().log_det(side, c.at), expected, 1e-9);
  }
}

class EveryMatrixCone : public testing::TestWithParam<Case> {};
INSTANTIATE_TEST_SUITE_P(Cones, EveryMatrixCone, testing::ValuesIn([] {
                           std::vector<Case> cases = all_cases();
                           std::erase_if(cases, [](auto& c) { return !is_matrix(c.cone.kind); });
                           return cases;
                         }()));

TEST_P(EveryMatrixCone, EachSchurFormulaGivesThePlainMatrix) {
  for (const Direction direction : {Direction::hkm, Direction::nt}) {
    const Loaded plain(GetParam(), direction);
    std::map<Index, Vec> expected;
    for (const Index j : {0, 1, 7, 8, 31, 32, 42}) {
      expected[j] = multiply_adjoint(plain.source.form, plain.plain_h(direction, plain.column(j)));
    }
    for (const auto formula : std::initializer_list<std::optional<Formula>>{
             Formula::sparse, Formula::mixed, Formula::dense, std::nullopt}) {
      const Loaded c(GetParam(), direction, formula);
      const auto& cone = *c.program.cones.schur_cones().front();
      Matrix<double> m(variables, variables);
      cone.add_schur(0, m.view().block(0, 0, variables, 32));
      cone.add_schur(32, m.view().block(0, 32, variables, variables - 32));
      Vec diagonal(variables);
      cone.add_schur_diagonal(diagonal);
      for (const auto& [j, column] : expected) {
        const double tolerance = 1e-9 * largest(column);
        EXPECT_NEAR(diagonal[j], column[c.program.source_variable[j]], tolerance);
        for (Index i = 0; i < variables; ++i) {
          ASSERT_NEAR(m(std::max(i, j), std::min(i, j)), column[c.program.source_variable[i]],
                      tolerance);
        }
      }
    }
  }
}

TEST(PsdCone, FindsTheStructureOfItsData) {
  EXPECT_EQ(Loaded({{psd, 90}, Shape::sparse}).program.census.sparse_slacks, 1);
  EXPECT_EQ(Loaded({{psd, 41}, Shape::spike_in_a}).program.census.spikes, 1);
  EXPECT_EQ(Loaded({{psd, 42}, Shape::spike_in_b}).program.census.spikes, 1);
}

TEST(OuterProducts, AreFewForArrowsAndLowRanks) {
  for (const Shape shape : {Shape::arrows, Shape::low_rank}) {
    const ConicForm<double> form = RandomForm({{psd, 20}}, 1, shape, false, 3).form;
    const Block<double> block =
        make_block<double>({20, false, 0, {{0, form.a.index, form.a.value}}, {}});
    std::vector<MatrixEntry<double>> entries;
    list_entries(block, 0, entries);
    std::vector<std::int32_t> slot(20, -1);
    OuterProducts<double> products;
    append_outer_products<double>(entries, slot, products);
    EXPECT_EQ(products.count(), 2);
  }
}

}  // namespace
}  // namespace symcone::test
