// Each dense kernel against plain loops, which CTest runs once per instruction set.
#include "linalg/dense.hpp"

#include <gtest/gtest.h>

#include <random>

#include "linalg/simd/sampled.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone {
namespace {

template <class T>
Matrix<T> random_matrix(Index rows, Index cols) {
  std::mt19937_64 random(rows * 1000 + cols);
  std::uniform_real_distribution<RealOf<T>> uniform(-1, 1);
  Matrix<T> a(rows, cols);
  for (Index k = 0; k < rows * cols; ++k) {
    a(k % rows, k / rows) = T(uniform(random));
    if constexpr (is_complex<T>) a(k % rows, k / rows).im = uniform(random);
  }
  return a;
}

template <class T>
Matrix<T> plain_adjoint(const Matrix<T>& a) {
  Matrix<T> b(a.cols(), a.rows());
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) b(j, i) = conjugate(a(i, j));
  }
  return b;
}

template <class T>
Matrix<T> plain_product(const Matrix<T>& a, const Matrix<T>& b) {
  Matrix<T> c(a.rows(), b.cols());
  for (Index j = 0; j < b.cols(); ++j) {
    T* out = c.view().column(j);
    for (Index k = 0; k < a.cols(); ++k) {
      const T* in = a.view().column(k);
      const T factor = b(k, j);
      for (Index i = 0, n = a.rows(); i < n; ++i) out[i] += in[i] * factor;
    }
  }
  return c;
}

template <class T>
void expect_equal(const Matrix<T>& a, const Matrix<T>& b) {
  const double tolerance = std::is_same_v<T, float> ? 1e-3 : 1e-11;
  for (Index j = 0; j < a.cols(); ++j) {
    for (Index i = 0; i < a.rows(); ++i) {
      ASSERT_LT(std::sqrt(squared_modulus<T>(a(i, j) - b(i, j))), tolerance) << i << ", " << j;
    }
  }
}

template <class T>
class Dense : public testing::Test {};
using Entries = testing::Types<float, double, Complex<double>>;
TYPED_TEST_SUITE(Dense, Entries);

TYPED_TEST(Dense, Products) {
  using T = TypeParam;
  for (const auto& [m, n, k] :
       {std::array<Index, 3>{1, 1, 1}, {7, 9, 3}, {77, 15, 21}, {130, 110, 90}}) {
    const Matrix<T> a = random_matrix<T>(m, k);
    const Matrix<T> b = random_matrix<T>(k, n);
    const Matrix<T> expected = plain_product(a, b);
    Matrix<T> c = random_matrix<T>(expected.rows(), expected.cols());
    gemm<T>(2, a, Op::plain, b, Op::plain, 0, c.view());
    gemm<T>(1, a, Op::plain, plain_adjoint(b), Op::adjoint, 0.5, c.view());
    gemm<T>(-1, plain_adjoint(a), Op::adjoint, b, Op::plain, 1, c.view());
    expect_equal(c, expected);
    Matrix<T> flipped(a.cols(), a.rows());
    adjoint<T>(a, flipped.view());
    expect_equal(flipped, plain_adjoint(a));
  }
}

TYPED_TEST(Dense, FactorsSolvesAndInverses) {
  using T = TypeParam;
  for (const Index n : {1, 5, 33, 70, 300}) {
    Matrix<T> lower = random_matrix<T>(n, n);
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < n; ++i)
        lower(i, j) = i > j ? lower(i, j) / RealOf<T>(4) : T(i == j ? 3 : 0);
    }
    const Matrix<T> a = plain_product(lower, plain_adjoint(lower));
    const Matrix<T> x = random_matrix<T>(n, 1);
    const Matrix<T> ax = plain_product(a, x);
    Matrix<T> factor(n, n);
    rank_update<T>(1, lower, factor.view());
    Matrix<T> y(n, 1);
    hermitian_times<T>(factor, &x(0, 0), &y(0, 0));
    expect_equal(y, ax);
    ASSERT_TRUE(cholesky(factor.view()));
    expect_equal(factor, lower);
    solve_triangular<T>(factor, Op::plain, &y(0, 0));
    solve_triangular<T>(factor, Op::adjoint, &y(0, 0));
    expect_equal(y, x);
    Matrix<T> right = a;
    solve_right_adjoint<T>(factor, right.view());
    expect_equal(right, lower);
    cholesky_inverse<T>(factor, factor.view());
    expect_equal(plain_product(factor, ax), x);

    Matrix<T> indefinite = a;
    indefinite(n - 1, n - 1) = indefinite(n - 1, n - 1) - T(9.5);
    EXPECT_FALSE(cholesky(indefinite.view()));
  }
}

TEST(SparseKernels, MatchTheirDefinitions) {
  const std::vector<Index> start{0, 0, 1, 8};
  const std::vector<std::int32_t> index{2, 0, 1, 2, 3, 4, 1, 0};
  const Matrix<double> values = random_matrix<double>(8, 1);
  const SparseColumns<double> columns{start.data(), index.data(), &values(0, 0), 0, 3};
  Matrix<double> sparse(5, 3);
  for (Index e = 0; e < 8; ++e) sparse(index[e], e == 0 ? 1 : 2) += values(e, 0);
  const Matrix<double> tall = random_matrix<double>(45, 5);
  Matrix<double> combined = random_matrix<double>(45, 3);
  combine_columns<double>(tall, columns, false, nullptr, combined.view());
  expect_equal(combined, plain_product(tall, sparse));

  const Matrix<double> g = random_matrix<double>(simd::lanes, 5);
  Matrix<double> dots(simd::lanes, 3);
  simd::dot_lanes(columns, &g(0, 0), &dots(0, 0));
  expect_equal(dots, plain_product(g, sparse));

  const Matrix<double> f = random_matrix<double>(simd::lanes, 12);  // 3 rows of rank 2
  const Position position{0, 2};
  Matrix<double> sampled(simd::lanes, 1);
  simd::sample_lanes(&f(0, 0), 2, &position, 1, &sampled(0, 0));
  for (Index l = 0; l < simd::lanes; ++l) {
    const double expected =
        f(l, 0) * f(l, 9) + f(l, 8) * f(l, 1) + f(l, 2) * f(l, 11) + f(l, 10) * f(l, 3);
    EXPECT_NEAR(sampled(l, 0), expected, 1e-14);
  }

  constexpr Index rank = 2 * simd::lanes;
  const Matrix<double> pq = random_matrix<double>(2 * rank, 5);
  const simd::RowEntries group{1, {4, 1, 0, 2}};
  std::array<double, simd::RowEntries::size> entries{};
  simd::sampled_dots(pq, {&group, 1}, entries.data());
  for (std::size_t k = 0; k < entries.size(); ++k) {
    double expected = 0;
    for (Index t = 0; t < 2 * rank; ++t)
      expected += pq(t, 1) * pq((t + rank) % (2 * rank), group.columns[k]);
    EXPECT_NEAR(entries[k], expected, 1e-13);
  }
}

}  // namespace
}  // namespace symcone
