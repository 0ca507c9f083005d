// The exact tests on which proofs rest, beside plain references and at their thresholds.
#ifdef SYMCONE_HAS_MPFR
#include <gtest/gtest.h>

#include <cfenv>
#include <numeric>
#include <random>

#include "verify/proof/feasible.hpp"

namespace symcone::proof {
namespace {

Rational power_of_two(long exponent) { return times_power_of_two(1, exponent); }

TEST(ProofArithmetic, ASumEqualsThePlainOne) {
  std::mt19937_64 random(1);
  const auto fraction = [&] {
    const auto top = static_cast<long>(random()) >> (random() % 64);
    const unsigned long bottom = random() % 2 == 0 ? 1 : (random() >> (random() % 64)) | 1;
    return Rational(Rational(top) / bottom * power_of_two(-static_cast<long>(random() % 80)));
  };
  Sum sum;
  for (int trial = 0; trial < 3000; ++trial) {
    Rational plain;
    for (int k = 0; k < trial % 12; ++k) {
      const long factor = static_cast<long>(random()) >> (k % 2 == 0 ? 61 : random() % 64);
      const Rational a = fraction();
      const Rational b = fraction();
      sum.add(factor, a, b);
      plain += factor * a * b;
    }
    Rational result;
    sum.take(result);
    ASSERT_TRUE(result == plain) << trial;
  }
}

TEST(ProofArithmetic, NumbersAreReadExactly) {
  EXPECT_EQ(exact(Number::parse("-1.25D-3")).get_str(), "-1/800");
  EXPECT_EQ(exact(Number::parse("0.1/3e2")).get_str(), "1/3000");
  EXPECT_EQ(exact(Number::parse("1234567890123456789")).get_str(), "1234567890123456789");
  EXPECT_EQ(exact(Number::parse("1e23")).get_str(), "1" + std::string(23, '0'));
  EXPECT_EQ(exact(0.1).get_str(), "3602879701896397/36028797018963968");
  for (const char* bad : {"", "-", "1e", "1.2.3", "--1", " 1", "1/0", "1/2/3", "1e30000"}) {
    EXPECT_THROW(parse_rational(bad), Error) << bad;
  }
}

TEST(ProofArithmetic, BoundsAreRoundedUp) {
  EXPECT_EQ(decimal_above(Rational(-1200), 17), "-1200");
  for (const char* text : {"1/3", "-1/3", "1e-400/7", "-1e400/7", "99999999999999999999.5"}) {
    const Rational value = parse_rational(text);
    const Rational above = parse_rational(decimal_above(value, 17));
    EXPECT_TRUE(value < above && above - value < abs(value) / 1e15) << text;
    EXPECT_TRUE(value < double_above(value)) << text;
  }
  EXPECT_EQ(double_above(Rational(1, 3)), std::nextafter(1.0 / 3, 1));
  EXPECT_EQ(double_above(Rational(-1, 3)), -1.0 / 3);
}

/// D (G + shift × I) D, for a singular Gram matrix G and a badly scaled diagonal D.
bool shifted_gram_is_semidefinite(Index n, const Rational& shift) {
  std::mt19937 random(n);
  std::vector<Point> matrix(n, Point(n));
  for (Index rank = 0; rank < std::min<Index>(n - 1, 5); ++rank) {
    Point v(n);
    for (Rational& value : v) value = Rational(static_cast<long>(random() % 19) - 9) / 7;
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j < n; ++j) matrix[i][j] += v[i] * v[j];
    }
  }
  for (Index i = 0; i < n; ++i) {
    matrix[i][i] += shift;
    for (Index j = 0; j < n; ++j) matrix[i][j] *= power_of_two(700 * (i % 3 + j % 3 - 2));
  }
  std::vector<Index> all(n);
  std::iota(all.begin(), all.end(), 0);
  return is_semidefinite([&](Index i, Index j) -> const Rational& { return matrix[i][j]; }, all);
}

TEST(ProofSemidefinite, DecidesOnEitherSideOfZeroInAnyRoundingMode) {
  for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TONEAREST}) {
    std::fesetround(mode);
    for (const Index n : {1, 2, 3, 9}) {
      EXPECT_TRUE(shifted_gram_is_semidefinite(n, 0)) << n;
      for (long bits = 0; bits < 260; bits += 3) {
        EXPECT_TRUE(shifted_gram_is_semidefinite(n, power_of_two(-bits))) << n << ' ' << bits;
        EXPECT_FALSE(shifted_gram_is_semidefinite(n, -power_of_two(-bits))) << n << ' ' << bits;
      }
    }
  }
}

TEST(ProofSemidefinite, DecidesForAMatrixThatThreadsShare) {
  EXPECT_TRUE(shifted_gram_is_semidefinite(160, power_of_two(-30)));
  EXPECT_FALSE(shifted_gram_is_semidefinite(160, -power_of_two(-52)));
}

TEST(ProofFeasible, AFalseNullVectorProvesNothing) {
  Problem problem;
  problem.variable_cones = {{ConeKind::psd, 2}};
  const ExactProblem exact(problem);
  const Program program = exact.program(Claim::primal);
  const auto accepts = [&](const Point& point, std::vector<NullVector> vectors) {
    return is_feasible(program, point, {{0, std::move(vectors)}});
  };
  EXPECT_TRUE(accepts({4, 2, 1}, {{{0, 1}, {1, -2}}}));
  EXPECT_FALSE(accepts({4, 3, 1}, {{{0, 1}, {1, -2}}}));
  EXPECT_FALSE(accepts({-1, 0, 0}, {{{0, 0}, {1, 1}}}));
  EXPECT_FALSE(accepts({-1, 0, 1}, {{{0, 1}, {0, -1}}}));
  EXPECT_FALSE(accepts({-1, -1, -1}, {{{0, 1}, {1, -1}}, {{1, 1}, {0, -1}}}));
  EXPECT_FALSE(accepts({1, 0, 1}, {{{2, 1}}}));
  EXPECT_FALSE(accepts({1, 0, 1}, {{}}));
}

}  // namespace
}  // namespace symcone::proof
#endif
