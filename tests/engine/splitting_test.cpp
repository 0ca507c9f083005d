// The splitting engine by itself, judged by the optimality conditions in plain arithmetic.
#include "engine/splitting/splitting.hpp"

#include <gtest/gtest.h>

#include "problem/standardize.hpp"
#include "support/known_problem.hpp"
#include "support/random_form.hpp"

namespace symcone::test {
namespace {

using enum ConeKind;

struct Recorder final : Supervisor<double> {
  bool report(const Estimate& now) override {
    reports.push_back(now);
    return true;
  }
  bool offer(Claim claimed, Point<double> offered) override {
    claim = claimed;
    point = std::move(offered);
    return refusals-- <= 0;
  }
  void note(std::string text) override { notes.push_back(std::move(text)); }
  [[nodiscard]] bool saves() const override { return true; }
  void save(Point<double> /*point*/, std::string state) override {
    states.push_back(std::move(state));
  }

  int refusals = 0;
  std::vector<Estimate> reports;
  std::vector<std::string> notes;
  std::vector<std::string> states;
  Claim claim = Claim::solution;
  Point<double> point;
};

Outcome<double> run(const ConicForm<double>& form, Recorder& recorder, Start<double> start = {},
                    const Goal<double>& goal = {1e-8}) {
  Watch watch;
  return make_splitting_engine(form)->run(std::move(start), goal, recorder, watch);
}

ConicForm<double> mixed_form(bool quadratic, double weight) {
  const std::vector<ConeBlock<double>> cones{{zero, 2},
                                             {nonnegative, 8, weight},
                                             {second_order, 5},
                                             {psd, 6, 2 * weight},
                                             {hermitian_psd, 4, weight},
                                             {psd, 5}};
  RandomForm made(cones, 20, Shape::dense, quadratic, 5);
  const Point<double> inside = made.interior_point();
  ConicForm<double>& form = made.form;
  form.c = multiply_adjoint(form, inside.y);
  form.b = {std::vector<Index>(form.rows()), sum(inside.s, -1, multiply(form, inside.x))};
  std::iota(form.b.index.begin(), form.b.index.end(), 0);
  return form;
}

void expect_optimal(const ConicForm<double>& form, const Point<double>& at) {
  EXPECT_LT(largest(sum(sum(multiply(form, at.x), 1, constant(form)), -1, at.s)), 1e-6);
  const Vec gradient = sum(multiply_quadratic(form, at.x), 1, form.c);
  EXPECT_LT(largest(sum(gradient, -1, multiply_adjoint(form, at.y))), 1e-6);
  for_each_cone(form.cones, [&](const ConeBlock<double>& cone, Index first) {
    const Algebra algebra(cone);
    const Vec s = part(at.s, cone, first);
    const Vec y = part(at.y, cone, first);
    EXPECT_LT(largest(sum(algebra.product(s, y), -cone.weight, algebra.identity())), 1e-9);
    EXPECT_GT(algebra.eigenvalues(s).front(), -1e-12);
    EXPECT_GT(cone.kind == zero ? -largest(s) : algebra.eigenvalues(y).front(), -1e-12);
  });
}

TEST(Splitting, MeetsTheOptimalityConditionsWithAndWithoutWeights) {
  for (const bool quadratic : {false, true}) {
    for (const double weight : {0.0, 1e-3, 0.5}) {
      const ConicForm<double> form = mixed_form(quadratic, weight);
      Recorder recorder;
      ASSERT_EQ(run(form, recorder).ending, Ending::accepted);
      expect_optimal(form, recorder.point);
    }
  }
}

TEST(Splitting, FindsThePlantedAnswerOnEveryMixOfCones) {
  int missed_rays = 0;
  for (std::uint64_t seed = 0; seed < 315; ++seed) {
    SCOPED_TRACE(seed);
    const KnownProblem known = known_problem(seed);
    const Problem problem = known.problem();
    Recorder recorder;
    if (run(standardize<double>(problem), recorder).ending != Ending::accepted) {
      EXPECT_NE(known.status, Status::optimal);
      ++missed_rays;
      continue;
    }
    if (known.status == Status::optimal) {
      EXPECT_EQ(recorder.claim, Claim::solution);
      for (const double objective : recorder.reports.back().objective) {
        EXPECT_NEAR(objective, known.optimum, 1e-5 * (1 + std::abs(known.optimum)));
      }
    } else {
      const bool infeasible = known.status == Status::primal_infeasible;
      EXPECT_EQ(recorder.claim, infeasible ? Claim::primal_infeasible : Claim::dual_infeasible);
    }
  }
  EXPECT_LT(missed_rays, 10) << "of 126";
}

TEST(Splitting, GoesOnExactlyFromEverySavedState) {
  for (const bool quadratic : {false, true}) {
    ConicForm<double> form = mixed_form(quadratic, 0);
    // ADMM is slow where one cone's slack is far larger than the rest.
    for (Index i = 2; i < 10; ++i) form.b.value[i] += 1e4;
    Recorder whole;
    const double work = run(form, whole, {}, {1e-11}).work;
    EXPECT_TRUE(quadratic || !whole.notes.empty()) << "the Newton method has had no turn";
    for (std::size_t k = 0; k < whole.states.size(); ++k) {
      Recorder rest;
      EXPECT_EQ(run(form, rest, {.state = whole.states[k]}, {1e-11}).work, work);
      EXPECT_EQ(rest.reports.size(), whole.reports.size() - k);
      EXPECT_EQ(rest.point.y, whole.point.y);
    }
  }
}

TEST(Splitting, StartsFromThePointIfItCannotReadTheState) {
  const ConicForm<double> form = mixed_form(false, 0);
  Recorder first;
  run(form, first, {}, {1e-10});
  for (const std::string& state : {std::string("other"), first.states[1].substr(0, 100)}) {
    Recorder second;
    EXPECT_EQ(run(form, second, {.point = first.point, .state = state}).ending, Ending::accepted);
    EXPECT_EQ(second.reports.size(), 1);
  }
}

TEST(Splitting, OffersABetterPointAfterARefusal) {
  Recorder recorder;
  recorder.refusals = 3;
  EXPECT_EQ(run(mixed_form(false, 0), recorder, {}, {1e-5}).ending, Ending::accepted);
  EXPECT_LT(recorder.reports.back().infeasibility[primal], 1e-5 / 64);
}

TEST(Splitting, GivesUpWithinItsBudgetWithItsBestPoint) {
  const ConicForm<double> form = mixed_form(false, 0);
  Recorder recorder;
  const double budget = run(form, recorder).work / 2;
  const Outcome<double> outcome = run(form, recorder, {}, {.tolerance = 1e-8, .budget = budget});
  EXPECT_EQ(outcome.ending, Ending::over_budget);
  EXPECT_LT(outcome.work, 1.05 * budget);
  ASSERT_TRUE(outcome.best);
  EXPECT_LT(largest(sum(outcome.best->x, -1, recorder.point.x)), 0.1);
}

TEST(Splitting, StopsWithinAnIteration) {
  Watch watch;
  int calls = 0;
  watch.keep_going = [&](Phase /*phase*/, double /*fraction*/) { return ++calls < 15; };
  Recorder recorder;
  const auto outcome =
      make_splitting_engine(mixed_form(false, 0))->run({}, {1e-8}, recorder, watch);
  EXPECT_EQ(outcome.ending, Ending::stopped);
  EXPECT_EQ(calls, 15);
  EXPECT_TRUE(outcome.best);
}

TEST(Splitting, SolvesNewDataAfterAnUpdate) {
  ConicForm<double> form = mixed_form(true, 0);
  const auto engine = make_splitting_engine(form);
  form.c = times(3, form.c);
  form.a.value = times(0.3, form.a.value);
  engine->update(form);
  Watch watch;
  Recorder recorder;
  ASSERT_EQ(engine->run({}, {1e-8}, recorder, watch).ending, Ending::accepted);
  expect_optimal(form, recorder.point);
}

}  // namespace
}  // namespace symcone::test
