// The same LPs and QPs with and without centrality correctors.
#include <gtest/gtest.h>

#include "engine/interior_point/path_following.hpp"
#include "linalg/flat.hpp"
#include "support/random_form.hpp"

namespace symcone::test {
namespace {

struct Counter final : Supervisor<double> {
  bool report(const Estimate& now) override {
    ++iterations;
    last = now;
    return true;
  }
  bool offer(Claim claim, Point<double> /*point*/) override { return claim == Claim::solution; }
  void note(std::string /*text*/) override {}
  [[nodiscard]] bool saves() const override { return false; }
  void save(Point<double> /*point*/, std::string /*state*/) override {}

  int iterations = 0;
  Estimate last;
};

/// Both sides have an interior point, whose entries spread over several orders of magnitude.
ConicForm<double> feasible_form(bool quadratic, std::uint64_t seed) {
  RandomForm source({{ConeKind::zero, 8}, {ConeKind::nonnegative, 90}}, 40, Shape::dense, quadratic,
                    seed);
  ConicForm<double> form = source.form;
  Point<double> point = source.interior_point();
  std::lognormal_distribution<> spread(0, 2);
  for (Vec* side : {&point.s, &point.y}) {
    for (double& entry : *side) entry *= spread(source.random);
  }
  form.b.value = sum(point.s, -1, multiply(form, point.x));
  form.c = sum(multiply_adjoint(form, point.y), -1, multiply_quadratic(form, point.x));
  return form;
}

Counter solved(ConicForm<double> form, int correctors) {
  Prepared<double> problem(std::move(form), Direction::nt, 1e12);
  for (Rung& rung : problem.plan.ladder) rung.correctors = correctors;
  Watch watch;
  NewtonSystem<double> newton(problem.program, problem.rows, problem.plan, problem.weights, watch);
  Counter counter;
  const Outcome<double> outcome = follow_path<double>(
      problem, newton, Formulation::infeasible_start, {}, {1e-8}, counter, watch);
  EXPECT_EQ(outcome.ending, Ending::accepted);
  return counter;
}

TEST(CentralityCorrectors, ReachTheSameOptimumInFewerIterations) {
  for (const bool quadratic : {false, true}) {
    int without = 0;
    int with = 0;
    for (std::uint64_t seed = 0; seed < 6; ++seed) {
      const Counter plain = solved(feasible_form(quadratic, seed), 0);
      const Counter corrected = solved(feasible_form(quadratic, seed), 2);
      const double optimum = plain.last.objective[primal];
      EXPECT_NEAR(corrected.last.objective[primal], optimum, 1e-7 * (1 + std::abs(optimum)));
      without += plain.iterations;
      with += corrected.iterations;
    }
    EXPECT_LT(with, without);
  }
}

}  // namespace
}  // namespace symcone::test
