// Step lengths, on directions made from their eigenvalues.
#include "engine/interior_point/cones/psd/dense_step.hpp"

#include <gtest/gtest.h>

#include <random>

#include "linalg/dense.hpp"

namespace symcone {
namespace {

/// dV = L Λ Lᵀ, where half of the pivots of L are 2^−small_bits and Λ starts at −4.
template <class Real>
void check_step(Index n, int small_bits) {
  constexpr double accuracy = 0.02;
  std::mt19937_64 random(n + small_bits);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int trial = 0; trial < 20; ++trial) {
    Matrix<Real> lower(n, n);
    Matrix<Real> scaled(n, n);
    Matrix<Real> direction(n, n);
    for (Index j = 0; j < n; ++j) {
      const double eigenvalue = j == trial % n ? -4 : uniform(random);
      for (Index i = j; i < n; ++i) {
        lower(i, j) = ldexp(Real(i == j ? 2 : uniform(random)) / 3, 2 * j < n ? 0 : -small_bits);
        scaled(i, j) = lower(i, j) * eigenvalue;
      }
    }
    gemm<Real>(1, scaled, Op::plain, lower, Op::adjoint, 0, direction.view());
    ASSERT_NEAR(dense_step<Real>(lower, direction, 1, accuracy), 0.25, 0.25 * accuracy)
        << "order " << n << ", " << small_bits << " bits, trial " << trial;
  }
}

TEST(DenseStep, InDouble) {
  for (const Index n : {1, 2, 3, 12}) check_step<double>(n, 10);
}

#ifdef SYMCONE_HAS_MPFR
TEST(DenseStep, WhicheverScalarResolvesIt) {
  const WorkingBits working(1400);
  for (const Index n : {2, 12}) {
    for (const int small_bits : {0, 18, 24, 40}) check_step<DoubleDouble>(n, small_bits);
    for (const int small_bits : {0, 24, 44, 52, 600}) check_step<BigFloat>(n, small_bits);
  }
}
#endif

}  // namespace
}  // namespace symcone
