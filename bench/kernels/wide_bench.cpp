// The wide kernels beside the plain loops that they replace. The arguments are the order and the
// bits, and an item is one multiply-add.
#include <benchmark/benchmark.h>

#ifdef SYMCONE_HAS_MPFR
#include <random>

#include "base/wide/mpfr_bridge.hpp"
#include "linalg/wide/kernels.hpp"

namespace symcone {
namespace {

template <class Real>
Matrix<Real> random_matrix(Index rows, Index cols) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  Matrix<Real> a(rows, cols);
  for (Index j = 0; j < cols; ++j) {
    for (Index i = 0; i < rows; ++i) a(i, j) = Real(normal(random)) / 7;  // fills the mantissa
  }
  return a;
}

template <class Real>
void wide_gemm(benchmark::State& state) {
  const Index n = state.range(0);
  const WorkingBits working(static_cast<int>(state.range(1)));
  const auto a = random_matrix<Real>(n, n);
  Matrix<Real> c(n, n);
  for (auto _ : state)
    wide::gemm<Real>(1, a, Op::plain, a, Op::plain, 0, c.view(), wide::Part::all);
  state.SetItemsProcessed(state.iterations() * n * n * n);
}

template <class Real>
void wide_cholesky(benchmark::State& state) {
  const Index n = state.range(0);
  const WorkingBits working(static_cast<int>(state.range(1)));
  auto a = random_matrix<Real>(n, n);
  for (Index i = 0; i < n; ++i) a(i, i) = n;
  for (auto _ : state) {
    Matrix<Real> factor = a;
    benchmark::DoNotOptimize(cholesky(factor.view()));
  }
  state.SetItemsProcessed(state.iterations() * n * n * n / 6);
}

/// Times body(n, x, y), which does n multiply-adds.
template <class Real, class Body>
void time_vectors(benchmark::State& state, const Body& body) {
  const Index n = state.range(0);
  const WorkingBits working(static_cast<int>(state.range(1)));
  auto a = random_matrix<Real>(n, 2);
  for (auto _ : state) benchmark::DoNotOptimize(body(n, &a(0, 0), &a(0, 1)));
  state.SetItemsProcessed(state.iterations() * n);
}

template <class Real>
void wide_dot(benchmark::State& state) {
  time_vectors<Real>(state, wide::dot<Real>);
}

template <class Real>
void wide_axpy(benchmark::State& state) {
  time_vectors<Real>(state, [](Index n, const Real* x, Real* y) {
    wide::axpy(n, x[0], x, y);
    return y;
  });
}

template <class Real>
void operator_dot(benchmark::State& state) {
  time_vectors<Real>(state, [](Index n, const Real* x, const Real* y) {
    Real sum;
    for (Index i = 0; i < n; ++i) sum += x[i] * y[i];
    return sum;
  });
}

void mpfr_loop_dot(benchmark::State& state) {
  time_vectors<BigFloat>(state, [](Index n, const BigFloat* x, const BigFloat* y) {
    MpfrResult sum;
    MpfrResult term;
    for (Index i = 0; i < n; ++i) {
      mpfr_mul(term, MpfrOperand(x[i]), MpfrOperand(y[i]), MPFR_RNDN);
      mpfr_add(sum, sum, term, MPFR_RNDN);
    }
    return sum.take();
  });
}

void double_double_sizes(benchmark::internal::Benchmark* run) {
  run->ArgsProduct({{10, 30, 100, 500}, {106}})->UseRealTime();
}

void big_float_sizes(benchmark::internal::Benchmark* run) {
  run->ArgsProduct({{10, 30, 100, 500}, {200, 1400}})->UseRealTime();
}

#define BENCHMARK_WIDE(kernel)                                          \
  BENCHMARK_TEMPLATE(kernel, DoubleDouble)->Apply(double_double_sizes); \
  BENCHMARK_TEMPLATE(kernel, BigFloat)->Apply(big_float_sizes)
BENCHMARK_WIDE(wide_gemm);
BENCHMARK_WIDE(wide_cholesky);
BENCHMARK_WIDE(wide_dot);
BENCHMARK_WIDE(wide_axpy);
BENCHMARK_WIDE(operator_dot);
BENCHMARK(mpfr_loop_dot)->Apply(big_float_sizes);

}  // namespace
}  // namespace symcone
#endif
