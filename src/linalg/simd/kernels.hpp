// Kernels for machine numbers, vectorised with Highway and dispatched at run time. Each runs on one
// thread and has a plain counterpart for the other scalars, where its meaning is written down.
#pragma once

#include <cstdint>

#include "linalg/matrix.hpp"
#include "linalg/sparse_matrix.hpp"

namespace symcone {

/// The columns [first, last) of a sparse matrix, taken in descending order if first > last (then
/// they are first − 1 down to last).
template <class T>
struct SparseColumns {
  const Index* start;
  const std::int32_t* index;
  const T* value;
  Index first;
  Index last;
};

/// Entry (row, column) of a matrix.
}  // namespace symcone

namespace symcone::simd {

/// How many Schur columns travel together, interleaved, through sample_lanes and dot_lanes.
constexpr Index lanes = 8;

double dot(Index n, const double* x, const double* y);
float dot(Index n, const float* x, const float* y);
/// Σ x[2i] y[2i + 1] − x[2i + 1] y[2i]: the imaginary part of a complex dot product.
double cross_dot(Index n, const double* x, const double* y);
void axpy(Index n, double alpha, const double* x, double* y);
void axpy(Index n, float alpha, const float* x, float* y);
void add_products(Index n, double alpha, const double* x, const double* y, double* sum);

/// y += alpha · a x
void add_product(double alpha, In<double> a, const double* x, double* y);
void add_product(float alpha, In<float> a, const float* x, float* y);
/// y += alpha · aᵀ x
void add_adjoint_product(double alpha, In<double> a, const double* x, double* y);
void add_adjoint_product(float alpha, In<float> a, const float* x, float* y);
/// y += a x, for the columns [first, last) of a symmetric a in its lower triangle and their mirror.
void add_symmetric_product(In<double> a, Index first, Index last, const double* x, double* y);

/// c = alpha · a b + beta · c, or with bᵀ. Nothing is packed, so a or b should fit in cache.
void small_gemm(double alpha, In<double> a, In<double> b, bool transpose_b, double beta,
                View<double> c);
void small_gemm(float alpha, In<float> a, In<float> b, bool transpose_b, float beta, View<float> c);

constexpr Index largest_leaf = 64;
/// b = b L⁻ᵀ, for L of order at most largest_leaf.
void solve_leaf(In<double> lower, View<double> b);
void solve_leaf(In<float> lower, View<float> b);
bool cholesky_leaf(View<double> a);
bool cholesky_leaf(View<float> a);

/// to = fromᵀ
void transpose(In<double> from, View<double> to);

/// See combine_columns in linalg/vector_ops.hpp.
void combine_columns(In<double> source, const SparseColumns<double>& columns, bool accumulate,
                     const double* scale, View<double> target);

/// g[e] += Σₜ p[i][t] q[j][t] + p[j][t] q[i][t] for each position e = (i, j), in every lane.
/// `factors` is indexed [i][t][p or q][lane], and g is indexed [e][lane].
void sample_lanes(const double* factors, Index rank, const Position* positions, Index count,
                  double* g);
/// out[k − first] = Σ value · g[index] over column k, in every lane.
void dot_lanes(const SparseColumns<double>& columns, const double* g, double* out);

}  // namespace symcone::simd
