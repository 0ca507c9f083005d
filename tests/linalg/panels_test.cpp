// Kernels that are cut into panels, so that they can be stopped, against their definitions.
#include <gtest/gtest.h>

#include <random>

#include "base/parallel.hpp"
#include "linalg/dense.hpp"
#include "linalg/reflections.hpp"
#include "linalg/scratch.hpp"

namespace symcone {
namespace {

template <class T>
Matrix<T> random_matrix(Index rows, Index cols) {
  std::minstd_rand random(rows + 7 * cols);
  std::vector<double> values(1009);
  for (double& value : values) value = std::uniform_real_distribution<>(-1, 1)(random);
  Matrix<T> a(rows, cols);
  for (Index j = 0; j < cols; ++j) {
    T* column = a.view().column(j);
    const double* from = values.data();
    for (Index i = 0; i < rows; ++i) {
      column[i] = T(from[(i * j + i + j) % 1009]);
      if constexpr (is_complex<T>) column[i].im = from[(i + 5 * j) % 1009];
    }
  }
  return a;
}

/// Rows and columns that meet every part of a large matrix.
std::vector<Index> samples(Index n) { return {0, n / 4, n / 2 - 1, n / 2 + 64, 3 * n / 4, n - 1}; }

class Panels : public testing::Test {
 protected:
  int checks_ = 0;

 private:
  ThreadScope threads_{1};
  StopCheck check_ = [this] { ++checks_; };
  StopScope scope_{&check_};
};

TEST_F(Panels, ALongProductIsCutInEachDimension) {
  for (const auto& [m, n, k] :
       {std::array<Index, 3>{1700, 1600, 1500}, {1600, 1700, 1500}, {1000, 1000, 4100}}) {
    const Op op = m > n ? Op::plain : Op::adjoint;
    const auto a = op == Op::plain ? random_matrix<float>(m, k) : random_matrix<float>(k, m);
    const auto b = op == Op::plain ? random_matrix<float>(k, n) : random_matrix<float>(n, k);
    const auto before = random_matrix<float>(m, n);
    Matrix<float> c(m, n);
    copy_matrix<float>(before, c.view());
    checks_ = 0;
    gemm<float>(2, a, op, b, op, 3, c.view());
    EXPECT_GE(checks_, 3);
    for (const Index i : samples(m)) {
      for (const Index j : samples(n)) {
        double sum = 0;
        for (Index l = 0; l < k; ++l)
          sum += op == Op::plain ? a(i, l) * b(l, j) : a(l, i) * b(j, l);
        EXPECT_NEAR(c(i, j), 2 * sum + 3 * before(i, j), 1e-2);
      }
    }
  }
}

TEST_F(Panels, ALongUpdateKeepsToTheLowerTriangle) {
  for (const auto& [n, k] : {std::array<Index, 2>{2400, 1400}, {1500, 3600}}) {
    const auto a = random_matrix<float>(n, k);
    Matrix<float> c(n, n);
    checks_ = 0;
    rank_update<float>(-1, a, c.view());
    EXPECT_GE(checks_, 3);
    for (const Index i : samples(n)) {
      for (const Index j : samples(n)) {
        double sum = 0;
        for (Index l = 0; l < k && i >= j; ++l) sum -= a(i, l) * a(j, l);
        EXPECT_NEAR(c(i, j), sum, 1e-2);
      }
    }
  }
}

template <class T>
void expect_eigenpairs(const Matrix<T>& a, const std::vector<double>& values, const Matrix<T>& v) {
  const Index n = a.rows();
  std::vector<T> image(n);
  EXPECT_TRUE(std::ranges::is_sorted(values));
  for (const Index j : samples(n)) {
    hermitian_times<T>(a, &v(0, j), image.data());
    double error = 0;
    double length = 0;
    for (Index i = 0; i < n; ++i) {
      error += squared_modulus<T>(image[i] - v(i, j) * values[j]);
      length += squared_modulus(v(i, j));
    }
    EXPECT_LT(error, 1e-20);
    EXPECT_NEAR(length, 1, 1e-12);
  }
}

TEST_F(Panels, ReflectionsOfAHermitianMatrix) {
  using T = Complex<double>;
  const Index n = 150;
  Matrix<T> a = random_matrix<T>(n, n);
  for (Index j = 0; j < n; ++j) a(j, j).im = 0;
  Matrix<T> reflections = a;
  Matrix<T> vectors(n, n);
  std::vector<double> values(n);
  std::vector<double> beside(n);
  std::vector<T> scales(n);
  reduce_to_tridiagonal(reflections.view(), values.data(), beside.data(), scales.data(), 40);
  ASSERT_TRUE(solve_tridiagonal(values.data(), beside.data(), vectors.view()));
  apply_reflections(reflections.view(), scales.data(), vectors.view(), 1);
  expect_eigenpairs(a, values, vectors);
}

TEST_F(Panels, ALargeEigenproblem) {
  const Index n = largest_whole_eigenproblem + 70;
  const Matrix<double> a = random_matrix<double>(n, n);
  Matrix<double> vectors(n, n);
  std::vector<double> alone(n);
  std::vector<double> values(n);
  copy_matrix<double>(a, vectors.view());
  ASSERT_TRUE(hermitian_eigen<double>(vectors.view(), alone, false));
  EXPECT_GE(checks_, 4);
  copy_matrix<double>(a, vectors.view());
  ASSERT_TRUE(hermitian_eigen<double>(vectors.view(), values, true));
  expect_eigenpairs(a, values, vectors);
  for (Index j = 0; j < n; ++j) EXPECT_NEAR(alone[j], values[j], 1e-10);
}

}  // namespace
}  // namespace symcone
