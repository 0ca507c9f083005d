// Each kernel of the splitting engine against a plain formula.
#include <gtest/gtest.h>

#include "engine/splitting/anderson.hpp"
#include "engine/splitting/normal_system.hpp"
#include "engine/splitting/schedule.hpp"
#include "support/random_form.hpp"

namespace symcone::test {
namespace {

using enum ConeKind;
using namespace splitting;

Vec random_vector(Index size, std::mt19937_64& random) {
  return Algebra({nonnegative, size}).random(random);
}

double inner(const Vec& u, const Vec& v) {
  return std::inner_product(u.begin(), u.end(), v.begin(), 0.0);
}

/// Multiplies each coordinate by a power of its multiplicity: ½ gives Euclidean coordinates.
Vec weighted(const ConeBlock<double>& cone, Vec v, double power) {
  const auto counts = multiplicities(std::vector{cone});
  for (std::size_t i = 0; i < v.size(); ++i) v[i] *= std::pow(counts[i], power);
  return v;
}

/// The u of v = s − u, in Euclidean coordinates.
Vec plain_multiplier(const ConeBlock<double>& cone, const Vec& v, double penalty) {
  if (cone.kind == zero) return times(-1, v);
  const auto part = [&](double value) {
    return (std::sqrt(value * value + 4 * cone.weight / penalty) - value) / 2;
  };
  return weighted(cone, Algebra(cone).function(weighted(cone, v, -0.5), part), 0.5);
}

TEST(SplittingKernels, ProjectionsAndTheirDerivativesMatchTheSpectralFormula) {
  const std::vector<ConeBlock<double>> cones{
      {zero, 3},          {nonnegative, 9},    {nonnegative, 5, 0.7},
      {second_order, 1},  {second_order, 6},   {psd, 1},
      {psd, 7},           {psd, 40},           {psd, 6, 1.5},
      {hermitian_psd, 1}, {hermitian_psd, 30}, {hermitian_psd, 5, 0.3}};
  std::mt19937_64 random(1);
  Projection projection(cones);
  // The shifts give either part the lower rank, and also no rank at all.
  for (const double shift : {-40.0, -3.0, -0.5, 0.5, 3.0, 40.0}) {
    constexpr double penalty = 2.5;
    Vec v;
    for (const auto& cone : cones) {
      const Algebra algebra(cone);
      for (const double value : sum(algebra.random(random), shift, algebra.identity())) {
        v.push_back(value);
      }
    }
    const Vec h = random_vector(std::ssize(v), random);
    Parts parts;
    Vec bent;
    projection.split(v, penalty, parts);
    projection.derivative(h, bent);
    EXPECT_LT(largest(sum(sum(parts.s, -1, parts.u), -1, v)), 1e-12);
    double barrier = 0;
    for_each_cone(cones, [&](const ConeBlock<double>& cone, Index first) {
      SCOPED_TRACE(testing::Message() << traits(cone.kind).name << cone.size << " at " << shift);
      const auto plain = [&](double step) {
        return plain_multiplier(cone, part(sum(v, step, h), cone, first), penalty);
      };
      EXPECT_LT(largest(sum(part(parts.u, cone, first), -1, plain(0))), 1e-11);
      const Vec difference = times(0.5e6, sum(plain(-1e-6), -1, plain(1e-6)));
      EXPECT_LT(largest(sum(part(bent, cone, first), -1, difference)), 1e-6);
      if (cone.weight == 0) return;
      const Vec slack = weighted(cone, part(parts.s, cone, first), -0.5);
      for (const double value : Algebra(cone).eigenvalues(slack)) {
        barrier -= cone.weight * std::log(value);
      }
    });
    EXPECT_NEAR(parts.barrier, barrier, 1e-8);
  }
}

TEST(SplittingKernels, ANaNComesOutOfEveryProjection) {
  for (const ConeKind kind : {zero, nonnegative, second_order, psd, hermitian_psd}) {
    const ConeBlock<double> cone{kind, 3};
    Vec v(cone.dimension(), 1);
    v[1] = std::nan("");
    Parts parts;
    Projection({cone}).split(v, 1, parts);
    EXPECT_TRUE(std::isnan(inner(parts.s, parts.u))) << traits(kind).name;
  }
}

TEST(SplittingKernels, TheNormalSystemInvertsItsOperator) {
  const std::vector<ConeBlock<double>> cones{{zero, 2}, {nonnegative, 30}, {psd, 6}};
  for (const Shape shape : {Shape::dense, Shape::sparse}) {
    for (const bool quadratic : {false, true}) {
      RandomForm made(cones, 12, shape, quadratic, 3);
      const ScaledForm form(made.form);
      const NormalPlan plan(form);
      NormalSystem system(form, plan);
      for (const double penalty : {1.0, 0.01, 30.0}) {
        system.set_penalty(penalty);
        const Vec x = random_vector(form.variables(), made.random);
        Vec image;
        Vec solved;
        form.times(x, image);
        form.gradient(x, penalty, image, solved);
        system.solve(solved);
        EXPECT_LT(largest(sum(solved, -1, x)), 1e-4);
      }
    }
  }
}

TEST(SplittingKernels, AndersonTakesTheLeastSquaresStepOverItsLastDifferences) {
  std::mt19937_64 random(2);
  Anderson anderson(2);
  std::vector<Vec> f;
  std::vector<Vec> plain;
  for (std::size_t k = 0; k < 7; ++k) {
    Vec v = random_vector(10, random);
    f.push_back(random_vector(10, random));
    plain.push_back(sum(v, 1, f[k]));
    EXPECT_EQ(anderson.step(v, f[k]), k > 0);
    if (k < 2) continue;
    const Vec a = sum(f[k], -1, f[k - 1]);
    const Vec b = sum(f[k - 1], -1, f[k - 2]);
    const double det = inner(a, a) * inner(b, b) - inner(a, b) * inner(a, b);
    const double first = (inner(b, b) * inner(a, f[k]) - inner(a, b) * inner(b, f[k])) / det;
    const double second = (inner(a, a) * inner(b, f[k]) - inner(a, b) * inner(a, f[k])) / det;
    const Vec expected = sum(sum(plain[k], -first, sum(plain[k], -1, plain[k - 1])), -second,
                             sum(plain[k - 1], -1, plain[k - 2]));
    EXPECT_LT(largest(sum(v, -1, expected)), 1e-6);
  }
  Vec v;
  anderson.retreat(v);
  EXPECT_EQ(v, plain.back());
  EXPECT_FALSE(anderson.step(v, f[0]));
}

/// After rounds of 40 steps up to `work`, each of which divides the error by `gain`.
Schedule steady(double gain, int work, double cg_work = 0.1) {
  Schedule schedule;
  for (int round = 0; 40 * round <= work; ++round) {
    schedule.record(1 + 40 * round, std::pow(gain, -round), 1e-7, cg_work);
  }
  return schedule;
}

TEST(SplittingSchedule, NewtonTakesOverOnlyFromASlowAdmm) {
  EXPECT_EQ(steady(3, 40).method(), Method::admm);
  EXPECT_EQ(steady(3, 80).method(), Method::newton);
  EXPECT_EQ(steady(10, 80).method(), Method::newton);
  EXPECT_EQ(steady(10, 80, 0.5).method(), Method::admm);
  EXPECT_EQ(steady(100, 120).method(), Method::admm);
}

TEST(SplittingSchedule, AMethodThatGainsNothingLosesItsTurn) {
  EXPECT_EQ(steady(2, 400).method(), Method::newton);
  EXPECT_EQ(steady(1.01, 400).method(), Method::admm);
  EXPECT_EQ(steady(1.01, 520).method(), Method::newton);
}

TEST(SplittingSchedule, ItGivesUpEarlyOnlyAtAHopelessRate) {
  EXPECT_FALSE(steady(1.1, 200).exceeds(1000, 1e-7));
  EXPECT_TRUE(steady(1.1, 280).exceeds(1000, 1e-7));
  EXPECT_FALSE(steady(2, 280).exceeds(1000, 1e-7));
  EXPECT_TRUE(steady(2, 280).exceeds(280, 1e-7));
}

}  // namespace
}  // namespace symcone::test
