// Proofs through the C++ API, on problems that need each step of the search.
#include "symcone/certify.hpp"

#include <gtest/gtest.h>

#include <random>

namespace symcone {
namespace {

/// Minimises C•X over a semidefinite X with dense equalities in decimals, the last of which is the
/// sum of the first two. X = I is feasible, and C is positive definite.
Problem dense_equalities(Index order, Index count) {
  std::mt19937 random(7);
  const auto decimal = [](long hundredths) {
    return Number::parse(std::to_string(hundredths) + "e-2");
  };
  Problem problem;
  problem.variable_cones = {{ConeKind::psd, order}};
  problem.constraint_cones = {{ConeKind::zero, count + 1}};
  for (Index j = 0; j < order; ++j) {
    problem.c.add(packed_index(j, j), static_cast<double>(j + 1));
    for (Index i = 0; i <= j; ++i) {
      for (Index k = 0; k < count; ++k) {
        const long value = static_cast<long>(random() % 1999) - 999;
        for (const Index row : k < 2 ? std::vector{k, count} : std::vector{k}) {
          problem.a.add(row, packed_index(i, j), decimal(value));
          if (i == j) problem.b.add(row, decimal(-value));
        }
      }
    }
  }
  return problem;
}

#ifdef SYMCONE_HAS_MPFR
TEST(Certify, MakesDenseAndDependentEqualitiesExact) {
  const Problem problem = dense_equalities(12, 40);
  const Proof proof = certify(problem);
  ASSERT_TRUE(proof.lower && proof.upper) << proof.advice;
  Options precise;
  precise.tol = Number::parse("1e-14");
  const double optimum = solve(problem, precise).primal_objective->value();
  EXPECT_LT(proof.lower->value, optimum);
  EXPECT_GT(proof.upper->value, optimum);
  EXPECT_LT(proof.upper->value - proof.lower->value, 1e-5 * optimum);

  const Witness saved = Witness::parse(proof.witness.json());
  const Proof again = check_witness(problem, saved);
  ASSERT_TRUE(again.lower && again.upper) << again.advice;
  EXPECT_EQ(again.lower->text, proof.lower->text);
  EXPECT_EQ(again.upper->text, proof.upper->text);

  Problem changed = problem;
  changed.b.add(3, Number::parse("1e-300"));
  EXPECT_FALSE(check_witness(changed, saved).upper);
}

TEST(Certify, RoundsItsDoublesOutward) {
  Problem problem;
  problem.variable_cones = {{ConeKind::nonnegative, 1}};
  problem.c.add(0, 1);
  problem.c0 = Number::parse("0.1");
  Solution origin;
  origin.x = {0.0};
  for (const Sense sense : {Sense::minimize, Sense::maximize}) {
    problem.sense = sense;
    problem.c.values.set(0, sense == Sense::minimize ? 1 : -1);
    const Proof proof = certify(problem, origin);
    ASSERT_TRUE(proof.lower && proof.upper);
    EXPECT_EQ(proof.lower->text, "1e-1");
    EXPECT_EQ(proof.upper->text, "1e-1");
    EXPECT_EQ(proof.lower->value, std::nextafter(0.1, 0));
    EXPECT_EQ(proof.upper->value, 0.1);
  }
}

TEST(Certify, KeepsToItsLimits) {
  Options options;
  options.time_limit = 0;
  const Proof proof = certify(dense_equalities(12, 40), options);
  EXPECT_FALSE(proof.proves_anything());
  EXPECT_NE(proof.advice.find("time limit"), std::string::npos);

  Problem huge;
  huge.constraint_cones = {{ConeKind::psd, 1'000'000}};
  EXPECT_THROW(certify(huge), Error);
}
#else
TEST(Certify, IsRefusedWithoutWidePrecision) {
  EXPECT_THROW(certify(dense_equalities(3, 2)), Error);
}
#endif

}  // namespace
}  // namespace symcone
