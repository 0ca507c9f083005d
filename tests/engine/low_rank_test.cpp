// The parts of the low-rank engine. tests/api/low_rank_test.cpp has it solve problems.
#include <gtest/gtest.h>

#include "engine/low_rank/escape.hpp"
#include "engine/low_rank/points.hpp"
#include "engine/low_rank/progress.hpp"
#include "engine/low_rank/relaxation.hpp"
#include "linalg/dense.hpp"
#include "problem/standardize.hpp"
#include "support/low_rank_problems.hpp"

namespace symcone::low_rank {
namespace {

using enum ConeKind;
using test::LowRankProblem;

struct Started {
  explicit Started(const LowRankProblem& made)
      : form(standardize<double>(made.problem())), model(form), lagrangian(model) {
    State state = initial_state(model);
    lagrangian.multipliers = std::move(state.multipliers);
    at.r = std::move(state.r);
    std::ranges::fill(lagrangian.multipliers.x, 0.3);
    fill_random(lagrangian.multipliers.mu, std::ssize(model.faces), 1);
    lagrangian.evaluate(at);
  }

  [[nodiscard]] Iterate moved(double length, const Thin& v) {
    Iterate next = at;
    axpy(model.rows * v.width(), length, v.row(0), next.r.row(0));
    lagrangian.evaluate(next);
    return next;
  }

  [[nodiscard]] double lowest_eigenvalue() const {
    Matrix<double> s(model.rows, model.rows);
    for (Index i = 0; i < model.rows; ++i) {
      for (Index e = model.pattern.start[i]; e < model.pattern.start[i + 1]; ++e) {
        s(i, model.pattern.index[e]) = at.slack[e];
      }
    }
    std::vector<double> values(model.rows);
    EXPECT_TRUE(hermitian_eigen(s.view(), std::span(values), false));
    return values.front();
  }

  ConicForm<double> form;
  Model model;
  Lagrangian lagrangian;
  Iterate at;
};

LowRankProblem everything() {
  LowRankProblem made(1);
  made.cone(psd, 8).graph(4).fixed_diagonal().balanced();
  made.cone(psd, 6).graph(4).fixed_diagonal().balanced(2);
  made.cone(hermitian_psd, 7).graph(4).fixed_diagonal().side_constraints();
  made.cone(psd, 5).graph(4).bounded_diagonal();
  return made.cone(psd, 4).graph(4).fixed_trace();
}

TEST(LowRankModel, SortsTheConstraints) {
  const Started started(everything());
  const Model& model = started.model;
  EXPECT_EQ(model.spheres.size(), 8 + 6 + 7 + 5 + 1);
  ASSERT_EQ(model.faces.size(), 2);
  EXPECT_FALSE(model.faces[0].is_soft());
  EXPECT_TRUE(model.faces[1].is_soft());
  EXPECT_EQ(model.general.size(), 7);
}

TEST(LowRankLagrangian, DerivativesMatchDifferences) {
  Started started(everything());
  const auto& [form, model, lagrangian, at] = started;
  const Index count = model.rows * at.r.width();

  Thin v(model.bordered_rows(), at.r.width());
  fill_random(v, model.rows, 2);
  for (std::size_t g = 0; g < model.spheres.size(); ++g) {
    const Index first = model.group_start[g];
    const Index size = (model.group_start[g + 1] - first) * v.width();
    axpy(size, -dot(size, at.r.row(first), v.row(first)), at.r.row(first), v.row(first));
  }
  constexpr double h = 1e-4;
  const double ahead = started.moved(h, v).value;
  const double behind = started.moved(-h, v).value;
  const double slope = 2 * dot(count, at.gradient.row(0), v.row(0));
  EXPECT_NEAR((ahead - behind) / (2 * h), slope, 1e-5 * std::abs(slope));
  Thin product(model.bordered_rows(), v.width());
  const double curvature = 2 * started.lagrangian.hessian_times(at, v, product);
  EXPECT_NEAR((ahead + behind - 2 * at.value) / (h * h), curvature, 1e-5 * std::abs(curvature));
}

TEST(LowRankRelaxation, EverySweepDescends) {
  LowRankProblem made(2);
  made.cone(hermitian_psd, 15).graph(4).fixed_diagonal().cone(psd, 20).graph(4).bounded_diagonal();
  Started started(made.cone(psd, 3).graph(3).fixed_trace());
  ASSERT_TRUE(OverRelaxation::suits(started.model));
  const OverRelaxation relaxation(started.model);
  for (const double omega : {1.99, 1.9, 1.5, 1.0, 1.99}) {
    const double before = started.at.value;
    relaxation.sweep(started.at.r, omega);
    started.lagrangian.evaluate(started.at);
    EXPECT_LT(started.at.value, before);
  }
}

TEST(LowRankEscape, LeavesASaddleAlongTheLowestEigenvector) {
  Started started(LowRankProblem(3).cone(psd, 60).graph(5).fixed_diagonal());
  // Any R of rank one is a stationary point.
  for (Index i = 0; i < 60; ++i) std::fill(started.at.r.row(i) + 1, started.at.r.row(i + 1), 0.0);
  started.lagrangian.evaluate(started.at);
  ASSERT_LT(started.at.gradient_norm, 1e-12);
  EXPECT_EQ(spare_columns(started.model, started.at.r), simd::thin_step - 1);
  const Curvatures found =
      lowest_curvatures(started.lagrangian, started.at, 50, 1, [] { return true; });
  EXPECT_GE(found.values.front(), started.lowest_eigenvalue() - 1e-9);
  EXPECT_LT(found.values.front(), started.lowest_eigenvalue() / 2);
  const double before = started.at.value;
  EXPECT_TRUE(escape(started.lagrangian, started.at, found, simd::thin_step));
  EXPECT_LT(started.at.value, before);
}

TEST(LowRankDefiniteness, TurnsAtTheLowestEigenvalue) {
  for (const Index n : {20, 300}) {
    const Started started(LowRankProblem(4).cone(psd, n).graph(3).fixed_diagonal());
    const DefinitenessTest test(started.model);
    EXPECT_EQ(test.analysis().has_value(), n == 300);
    const double lowest = started.lowest_eigenvalue();
    EXPECT_TRUE(test.passes(started.at.slack, {-lowest + 1e-8}));
    EXPECT_FALSE(test.passes(started.at.slack, {-lowest - 1e-8}));
  }
}

TEST(LowRankPoints, LiftingAPointGivesItsMultiplierBack) {
  Started started(everything());
  const Shift shift{.on_faces = {1, 1}};
  const auto point_at = [&] {
    return point_of(started.model, started.at, shift, factors_of(started.model, started.at));
  };
  const std::vector<double> y = point_at().y;
  EXPECT_FALSE(lift(started.model, y, {}));
  started.at.r = lift(started.model, y, factors_of(started.model, started.at)).value();
  started.lagrangian.evaluate(started.at);
  const std::vector<double> again = point_at().y;
  for (std::size_t i = 0; i < y.size(); ++i) EXPECT_NEAR(again[i], y[i], 1e-11);
}

TEST(LowRankState, ReadsOnlyItsOwnBytes) {
  const Started started(everything());
  const std::string bytes = state_bytes(initial_state(started.model));
  EXPECT_EQ(state_bytes(read_state(started.model, bytes).value()), bytes);
  EXPECT_FALSE(read_state(started.model, bytes.substr(0, bytes.size() - 1)));
  EXPECT_FALSE(read_state(started.model, "another engine's"));
  const Started other(LowRankProblem(1).cone(psd, 5).fixed_diagonal());
  EXPECT_FALSE(read_state(other.model, bytes));
}

TEST(LowRankProgress, GivesUpEarlyOnlyAtAPoorRate) {
  const auto history = [](int iterations, double gain) {
    std::vector<Milestone> made;
    for (int k = 0; k < iterations; ++k) made.push_back({1.0 * k, 1e7 * std::pow(gain, k)});
    return made;
  };
  EXPECT_EQ(reason_to_give_up(history(5, 0.1), 12), std::nullopt);
  EXPECT_EQ(reason_to_give_up(history(5, 0.8), 12), Ending::over_budget);
  EXPECT_EQ(reason_to_give_up(history(5, 0.8), 1000), std::nullopt);
  EXPECT_EQ(reason_to_give_up(history(5, 0.1), 4), Ending::over_budget);
  EXPECT_EQ(reason_to_give_up(history(30, 0.99), 1e9), Ending::stalled);
}

}  // namespace
}  // namespace symcone::low_rank
