// The fast paths for moment problems, against the cones that they stand in for.
#include <gtest/gtest.h>

#include "engine/interior_point/cones/program.hpp"
#include "engine/interior_point/cones/psd/entry_classes.hpp"
#include "engine/interior_point/cones/small_matrices.hpp"
#include "linalg/flat.hpp"
#include "support/random_form.hpp"

namespace symcone::test {
namespace {

struct Scaled {
  Scaled(const ConicForm<double>& form, const Point<double>& point,
         std::optional<Formula> formula = {})
      : program(lay_out(form, Direction::hkm, formula)),
        at(form.variables(), program.coordinates()) {
    program.load(&point, {0, 0}, at);
    const Sides<bool> inside = program.cones.try_steps(at, at, {0, 0});
    EXPECT_TRUE(inside[primal] && inside[dual]);
    for (const auto& cone : program.cones.all()) EXPECT_TRUE(cone->scale(at, program.terms));
  }

  [[nodiscard]] Vec multiplier_rows(const Vec& y) const {
    Vectors<double> v = at;
    v.y = y;
    return program.store(v).y;
  }

  Program<double> program;
  Vectors<double> at;
};

/// Entry by entry, sym(ABC) of three packed matrices.
Vec plain_product(Index n, const double* a, const double* b, const double* c) {
  Vec out(packed_index(0, n));
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) {
      for (Index k = 0; k < n * n; ++k) {
        out[packed_index(i, j)] += (i == j ? 1 : 0.5) * a[packed_index(i, k / n)] *
                                   b[packed_index(k / n, k % n)] * c[packed_index(k % n, j)];
      }
    }
  }
  return out;
}

TEST(ManySmallBlocks, HaveTheirVariablesSideBySide) {
  constexpr Index blocks = 120;
  const ConeBlock<double> cone{ConeKind::psd, 5};
  ConicForm<double> form;
  form.cones.assign(blocks, cone);
  form.a.rows = blocks * cone.dimension();
  form.p.rows = 2 * blocks;
  form.p.start.assign(2 * blocks + 1, 0);
  form.c.assign(2 * blocks, 1);
  for (Index j = 0; j < 2 * blocks;
       ++j) {  // first the sparse variable of each block, then the full
    for (Index k = 0; k < (j < blocks ? 1 : cone.dimension()); ++k) {
      form.a.index.push_back(j % blocks * cone.dimension() + k);
      form.a.value.push_back(1 + static_cast<double>(k));
    }
    form.a.start.push_back(std::ssize(form.a.index));
  }
  const Program<double> program = lay_out(form, Direction::hkm);
  for (Index k = 0; k < blocks; ++k) {
    EXPECT_EQ(program.source_variable[2 * k], blocks + k);
    EXPECT_EQ(program.source_variable[2 * k + 1], k);
  }
}

class SmallMatrices : public testing::TestWithParam<Index> {};
INSTANTIATE_TEST_SUITE_P(Orders, SmallMatrices, testing::Values(2, 3, 4));

TEST_P(SmallMatrices, FollowTheFormulasOfOneMatrix) {
  const Index n = GetParam();
  const ConeBlock<double> cone{ConeKind::psd, n};
  const Algebra algebra(cone);
  RandomForm source(std::vector(least_batched_cones + 3, cone), 3, Shape::dense, false, 5);
  const Point<double> point = source.interior_point();
  const Point<double> direction = source.interior_point();
  Scaled c(source.form, point);
  ASSERT_EQ(c.program.census.batched, least_batched_cones + 3);
  EXPECT_EQ(c.program.store(c.at).y, point.y);
  Vectors<double> step = c.at;
  c.program.load(&direction, {-3, -3}, step);
  const Point<double> d = c.program.store(step);

  Vec h(step.s.size());
  const SparseMatrix<double>& u = c.program.terms.u;
  for_column_dots(u, step.s.data(), [&](Index t, double along) {
    for (Index e = u.start[t]; e < u.start[t + 1]; ++e) h[u.index[e]] += u.value[e] * along;
  });
  Vec g(h.size());
  for (const auto& batch : c.program.cones.all())
    batch->right_hand_side({0.7, &step}, c.at, Vec(g.size()), g);
  h = c.multiplier_rows(h);
  g = c.multiplier_rows(g);

  const Index size = cone.dimension();
  Sides<double> fastest{0, 0};
  for (Index first = 0; first < source.form.rows(); first += size) {
    const auto part = [&](const Vec& v) {
      return Vec(v.begin() + first, v.begin() + first + size);
    };
    const Vec z = algebra.power(part(point.s), -1);
    const Vec plain_h = plain_product(n, &point.y[first], &d.s[first], z.data());
    const Vec second = plain_product(n, &d.y[first], &d.s[first], z.data());
    for (Index k = 0; k < size; ++k) {
      ASSERT_NEAR(h[first + k], plain_h[k], 1e-9 * largest(plain_h));
      ASSERT_NEAR(g[first + k], 0.7 * z[k] - point.y[first + k] - second[k],
                  1e-9 * (1 + largest(second)));
    }
    for (const Side side : both_sides) {
      const Vec frame = algebra.power(part(side == primal ? point.s : point.y), -0.5);
      const Vec framed = algebra.quadratic(frame, part(side == primal ? d.s : d.y));
      fastest[side] = std::max(fastest[side], -algebra.eigenvalues(framed).front());
    }
  }
  const Sides<double> lengths = c.program.cones.largest_steps(c.at, step, 1e30, false);
  for (const Side side : both_sides) EXPECT_NEAR(lengths[side] * fastest[side], 0.998, 0.002);
}

/// Entry (i, j) holds the variables from i + j on, as the localising matrix of one polynomial does.
ConicForm<double> localising_form(const ConeBlock<double>& cone, Index terms, Index variables) {
  ConicForm<double> form;
  form.cones = {cone};
  form.c.assign(variables, 0);
  form.p.start.assign(variables + 1, 0);
  form.a = gather_columns<double>(cone.dimension(), variables, [&](const auto& emit) {
    for_each_place(cone, [&](Index row, const MatrixPlace& at) {
      const Index first = at.i + at.j + (at.imaginary ? 2 * cone.size : 0);
      for (Index t = 0; t < terms; ++t)
        emit(row, (first + 7 * t) % variables,
             std::ldexp(static_cast<double>(t) - 2.5, static_cast<int>(at.i % 3)));
    });
  });
  return form;
}

TEST(EntryClasses, GiveThePlainSchurComplement) {
  constexpr Index variables = 10 * schur_panel_width;
  for (const ConeKind kind : {ConeKind::psd, ConeKind::hermitian_psd}) {
    const ConeBlock<double> cone{kind, 70};
    const ConicForm<double> form = localising_form(cone, 6, variables);
    std::mt19937_64 random(2);
    const Point<double> point{Vec(variables), Algebra(cone).random_interior(random),
                              Algebra(cone).random_interior(random)};
    std::vector<Matrix<double>> m;
    for (const auto formula : {std::optional<Formula>(), std::optional(Formula::dense)}) {
      const Scaled c(form, point, formula);
      ASSERT_EQ(c.program.census.by_classes, formula ? 0 : 1);
      const View<double> whole = m.emplace_back(variables, variables).view();
      parallel_for(variables / schur_panel_width, 1e9, [&](Index panel, int /*worker*/) {
        const Index first = panel * schur_panel_width;
        c.program.cones.schur_cones()[0]->add_schur(
            first, whole.block(0, first, variables, schur_panel_width));
      });
    }
    for (Index j = 0; j < variables; ++j) {
      for (Index i = j; i < variables; ++i)
        ASSERT_NEAR(m[0](i, j), m[1](i, j), 1e-10 * std::sqrt(m[1](i, i) * m[1](j, j)));
    }
  }
}

}  // namespace
}  // namespace symcone::test
