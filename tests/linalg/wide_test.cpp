// The wide kernels against plain loops in a higher precision.
#ifdef SYMCONE_HAS_MPFR
#include <gtest/gtest.h>

#include <random>

#include "base/parallel.hpp"
#include "linalg/dense.hpp"
#include "linalg/wide/kernels.hpp"
#include "linalg/wide/residue_product.hpp"

namespace symcone {
namespace {

using wide::Part;
using Exact = Complex<BigFloat>;
constexpr int reference_extra_bits = 50;

/// How far, in bits, the exponents spread, and how many entries are zero.
struct Grading {
  int by_line = 0;
  int by_entry = 0;
  int zeros_in_ten = 0;
};
constexpr Grading gradings[] = {{}, {120, 0, 0}, {0, 150, 5}, {60, 30, 9}};

template <class T>
T draw(std::mt19937_64& random, int exponent) {
  if constexpr (is_complex<T>) {
    return {draw<RealOf<T>>(random, exponent), draw<RealOf<T>>(random, exponent)};
  } else {
    std::vector<Limb> limbs(random() % 8 == 0 ? 1 : BigFloat::limbs_for(WorkingBits::current()));
    for (Limb& limb : limbs) limb = random();
    BigFloat x;
    x.assign(random() % 2 == 0, exponent, limbs);
    return static_cast<T>(x);
  }
}

template <class T>
Matrix<T> draw_matrix(std::mt19937_64& random, Index rows, Index cols, const Grading& grading) {
  const auto spread = [&](int bits) { return static_cast<int>(random() % (bits + 1)) - bits / 2; };
  std::vector<int> lines(rows + cols);
  for (int& line : lines) line = spread(grading.by_line);
  Matrix<T> a(rows, cols);
  for (Index j = 0; j < cols; ++j) {
    for (Index i = 0; i < rows; ++i) {
      if (random() % 10 < grading.zeros_in_ten) continue;
      a(i, j) = draw<T>(random, lines[i] + lines[rows + j] + spread(grading.by_entry));
    }
  }
  return a;
}

template <class T>
Exact exact(const T& a) {
  if constexpr (is_complex<T>) {
    return {BigFloat(a.re), BigFloat(a.im)};
  } else {
    return {BigFloat(a), 0};
  }
}

/// A plain sum with extra bits, and the sum of the magnitudes of its terms.
template <class T>
class Reference {
 public:
  void add(double factor, const T& a, const T& b) {
    const WorkingBits ample(WorkingBits::current() + reference_extra_bits);
    const Exact term = exact(a) * exact(b) * BigFloat(factor);
    sum_ += term;
    size_ += abs(term.re) + abs(term.im);
  }

  [[nodiscard]] bool matches(const T& value) const {
    constexpr int allowed_epsilons = 8;
    const BigFloat allowed = allowed_epsilons * BigFloat(epsilon<RealOf<T>>()) * size_;
    const Exact error = exact(value) - sum_;
    return abs(error.re) <= allowed && abs(error.im) <= allowed;
  }

 private:
  Exact sum_;
  BigFloat size_;
};

template <class T>
T entry(const Matrix<T>& a, Op op, Index i, Index j) {
  return op == Op::plain ? a(i, j) : T(conjugate(a(j, i)));
}

/// A lower part is that of a rank update. Of a large result, a sample of the entries is checked.
template <class T>
void check_gemm(Index m, Index n, Index k, int variant, Part part = Part::all) {
  SCOPED_TRACE(testing::Message() << m << "×" << n << "×" << k << " variant " << variant << " at "
                                  << WorkingBits::current());
  std::mt19937_64 random(m + n + k + variant);
  const Grading& grading = gradings[variant % 4];
  const bool lower = part == Part::lower;
  const Op op_a = lower || random() % 2 == 0 ? Op::plain : Op::adjoint;
  const Op op_b = lower || random() % 2 == 0 ? Op::adjoint : Op::plain;
  const double alpha = std::array{1.0, -1.0, 0.3}[random() % 3];
  const double beta = std::array{0.0, 0.0, 1.0, -0.7}[random() % 4];
  const auto a =
      draw_matrix<T>(random, op_a == Op::plain ? m : k, op_a == Op::plain ? k : m, grading);
  const auto other =
      draw_matrix<T>(random, op_b == Op::plain ? k : n, op_b == Op::plain ? n : k, grading);
  const Matrix<T>& b = lower ? a : other;
  const auto before = draw_matrix<T>(random, m + 1, n, grading);
  Matrix<T> c = before;
  wide::gemm<T>(alpha, a, op_a, b, op_b, beta, c.view().block(0, 0, m, n), part);
  constexpr Index most_terms_checked = 6000;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i <= m; ++i) {
      if (i == m || (lower && i < j)) {
        ASSERT_TRUE(c(i, j) == before(i, j));
      } else if (random() % (m * n * k + 1) < most_terms_checked) {
        Reference<T> sum;
        sum.add(beta, before(i, j), T(1));
        for (Index l = 0; l < k; ++l) sum.add(alpha, entry(a, op_a, i, l), entry(b, op_b, l, j));
        ASSERT_TRUE(sum.matches(c(i, j))) << i << ", " << j;
      }
    }
  }
}

template <class T>
void check_products() {
  for (int variant = 0; variant < 4; ++variant) {
    check_gemm<T>(3, 2, variant, variant);
    check_gemm<T>(13, 1, 9, variant);
    check_gemm<T>(37, 27, 43, variant);
    check_gemm<T>(35, 35, 29, variant, Part::lower);
  }
}

template <class Real>
void check_vectors() {
  std::mt19937_64 random(7);
  for (const Grading& grading : gradings) {
    for (const Index n : {0, 1, 2, 3, 7, 8, 13, 300}) {
      const auto data = draw_matrix<Real>(random, 2 * n + 1, 2, grading);
      const Real* x = &data(0, 0);
      const Real* y = &data(0, 1);
      std::vector<Index> index(n);
      std::vector<Real> updated(y, y + n + 1);
      wide::axpy(n, x[n], x, updated.data());
      Reference<Real> dense;
      Reference<Real> sparse;
      for (Index i = 0; i < n; ++i) {
        index[i] = static_cast<Index>(random() % n);
        dense.add(1, x[i], y[i]);
        sparse.add(1, x[i], y[2 * index[i]]);
        Reference<Real> sum;
        sum.add(1, y[i], 1);
        sum.add(1, x[n], x[i]);
        ASSERT_TRUE(sum.matches(updated[i])) << n;
      }
      const std::vector<std::int32_t> narrow(index.begin(), index.end());
      EXPECT_TRUE(updated[n] == y[n]) << n;
      EXPECT_TRUE(dense.matches(wide::dot(n, x, y))) << n;
      EXPECT_TRUE(sparse.matches(wide::sparse_dot(n, index.data(), x, y, 2))) << n;
      EXPECT_TRUE(sparse.matches(wide::sparse_dot(n, narrow.data(), x, y, 2))) << n;
    }
  }
}

template <class Real>
void check_samples() {
  std::mt19937_64 random(8);
  constexpr int order = 9;
  std::vector<Position> positions(21);
  for (auto& [i, j] : positions) {
    i = static_cast<int>(random() % order);
    j = static_cast<int>(random() % order);
  }
  for (const Index rank : {1, 2, 7}) {
    const auto p = draw_matrix<Real>(random, order, rank, gradings[rank % 4]);
    const auto q = draw_matrix<Real>(random, order, rank, {});
    const auto before = draw_matrix<Real>(random, std::ssize(positions), 1, {});
    Matrix<Real> g = before;
    wide::add_samples<Real>(-0.3, p, q, positions, &g(0, 0));
    for (Index e = 0; e < g.rows(); ++e) {
      const auto [i, j] = positions[e];
      Reference<Real> sum;
      sum.add(1, before(e, 0), 1);
      for (Index t = 0; t < rank; ++t) {
        sum.add(-0.3, p(i, t), q(j, t));
        sum.add(-0.3, p(j, t), q(i, t));
      }
      ASSERT_TRUE(sum.matches(g(e, 0))) << rank << ' ' << e;
    }
  }
}

template <class T>
void check_eigenvalues(int bits) {
  using Real = RealOf<T>;
  const WorkingBits working(bits);
  std::mt19937_64 random(9);
  for (const Index n : {1, 2, 3, 14}) {
    for (const Grading& grading : gradings) {
      Matrix<T> a = draw_matrix<T>(random, n, n, grading);
      for (Index j = 0; j < n; ++j) a(j, j) = T(real_part(a(j, j)));
      Matrix<T> rotated = a;
      std::vector<Real> values(n);
      std::vector<Real> by_jacobi(n);
      ASSERT_TRUE(hermitian_eigen(a.view(), std::span(values), false));
      ASSERT_TRUE(hermitian_eigen(rotated.view(), std::span(by_jacobi), true));
      const Real allowed =
          200 * epsilon<Real>() * std::max<Real>(-by_jacobi.front(), by_jacobi.back());
      for (Index j = 0; j < n; ++j) EXPECT_TRUE(abs(values[j] - by_jacobi[j]) <= allowed) << n;
    }
  }
}

TEST(WideKernels, EigenvaluesAloneMatchJacobis) {
  check_eigenvalues<DoubleDouble>(106);
  check_eigenvalues<Complex<DoubleDouble>>(106);
  check_eigenvalues<BigFloat>(400);
  check_eigenvalues<Exact>(212);
}

// CTest runs this once for each.
TEST(WideKernels, OnEveryInstructionSet) {
  const WorkingBits working(200);
  check_vectors<DoubleDouble>();
  check_samples<DoubleDouble>();
  check_products<DoubleDouble>();
  check_gemm<BigFloat>(37, 27, 43, 1);
}

TEST(WideKernels, BigFloatAtEveryWidth) {
  for (const int bits : {107, 200, 232, 256, 300, 1400}) {
    const WorkingBits working(bits);
    check_vectors<BigFloat>();
    check_samples<BigFloat>();
    check_products<BigFloat>();
  }
}

TEST(WideKernels, ComplexProducts) {
  const WorkingBits working(200);
  check_products<Complex<DoubleDouble>>();
  check_products<Complex<BigFloat>>();
}

TEST(WideKernels, ProductsInSeveralBlocksAndThreads) {
  const ThreadScope threads(2);
  const WorkingBits working(200);
  check_gemm<DoubleDouble>(110, 101, 150, 0);
  check_gemm<DoubleDouble>(201, 201, 70, 1, Part::lower);
  check_gemm<BigFloat>(20, 21, 1100, 0);
  check_gemm<BigFloat>(450, 450, 20, 1, Part::lower);
  check_gemm<BigFloat>(300, 700, 16, 0);
}

/// Equal terms of the largest size fill the range that the primes must cover.
TEST(WideKernels, ResiduesHoldTheLargestSums) {
  for (const int bits : {107, 200, 700, 3000, BigFloat::most_bits}) {
    const WorkingBits working(bits);
    for (const Index depth : {1, 256, 1024}) {
      const BigFloat x = 1 - epsilon<BigFloat>() / 2;
      const wide::Lines<BigFloat> line{&x, 1, depth, 0, 0};
      BigFloat sum;
      const wide::Product<BigFloat> product{1, line, line, {&sum, 1, 1, 1}, Part::all};
      wide::accumulate_by_residues(product, *wide::scale_product(product), 10);
      EXPECT_TRUE(abs(sum / depth - x * x) <= epsilon<BigFloat>()) << bits << ' ' << depth;
    }
  }
}

template <class Real>
void check_not_a_number() {
  std::mt19937_64 random(9);
  auto a = draw_matrix<Real>(random, 30, 30, {});
  auto c = draw_matrix<Real>(random, 30, 30, {});
  a(4, 5) = c(0, 0) = std::numeric_limits<double>::quiet_NaN();
  wide::gemm<Real>(1, a, Op::plain, a, Op::adjoint, 0, c.view(), Part::all);
  EXPECT_TRUE(isfinite(c(0, 0)));
  EXPECT_FALSE(isfinite(c(4, 0)) || isfinite(c(7, 4)));
}

TEST(WideKernels, NotANumberSpreadsAsInAPlainLoop) {
  check_not_a_number<DoubleDouble>();
  check_not_a_number<BigFloat>();
}

}  // namespace
}  // namespace symcone
#endif
