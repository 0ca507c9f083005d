#include "api/witness/barrier_metric.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "base/stop.hpp"
#include "linalg/compress.hpp"
#include "linalg/dense.hpp"
#include "linalg/scratch.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone::proof {
namespace {

/// W is Y plus this share of its diagonal. The Schur complement's condition then stays within
/// about its inverse square, and `regularization` of its unit diagonal covers the rounding.
constexpr double lift = 1e-7;
constexpr double regularization = 1e-14;
constexpr int refinements = 3;
/// With more equalities than this, a solve is likely to find a sparser way.
constexpr Index most_equalities = 10'000;

}  // namespace

BarrierMetric::BarrierMetric(const Program& program, const Doubles& slack, const Doubles& diagonal,
                             const Doubles& freedom, double memory) {
  for (const double value : freedom) weight_.push_back(value * value);
  Index next = 0;
  for_each_cone(program.cones, [&](const Cone& cone, Index first) {
    if (cone.kind != ConeKind::psd || cone.size < 2 || !holds_unknowns(program, cone, first))
      return;
    const Index unknown = program.rows[first][0].unknown;
    const Index last = program.rows[first + cone.dimension() - 1][0].unknown;
    if (unknown < next || last - unknown + 1 != cone.dimension()) return;
    next = last + 1;
    std::fill_n(&weight_[unknown], cone.dimension(), -1);
    Matrix<double> w(cone.size, cone.size);
    for_each_place(ConeBlock<double>{cone.kind, cone.size}, [&](Index k, MatrixPlace at) {
      w(at.i, at.j) = w(at.j, at.i) = slack[first + k] + lift * diagonal[first + k];
    });
    blocks_.push_back({unknown, std::move(w)});
  });
  const std::vector<Index> rows = equality_rows(program);
  const Index m = std::ssize(rows);
  const auto bytes = static_cast<double>(sizeof(double) * m * m);
  if (blocks_.empty() || m > most_equalities || 2 * bytes > memory) return;
  constants_.resize(m);
  equalities_.rows = program.unknowns;
  for (Index k = 0; k < m; ++k) {
    for (const Term& term : program.rows[rows[k]]) {
      if (term.unknown == constant) {
        constants_[k] += coefficient(term);
        continue;
      }
      equalities_.index.push_back(term.unknown);
      equalities_.value.push_back(coefficient(term));
    }
    equalities_.start.push_back(std::ssize(equalities_.index));
  }
  tidy_columns(equalities_);
  factor();
}

void BarrierMetric::add_step(std::span<const Index> unknowns, const double* values,
                             Doubles& step) const {
  for (std::size_t e = 0; e < unknowns.size();) {
    if (!(weight_[unknowns[e]] < 0)) {
      step[unknowns[e]] += weight_[unknowns[e]] * values[e];
      ++e;
      continue;
    }
    const auto after = std::ranges::upper_bound(blocks_, unknowns[e], {}, &Block::first);
    const Index first = (after - 1)->first;
    const Matrix<double>& w = (after - 1)->w;
    const Index n = w.rows();
    // W F W is the product of the columns of W F that are not 0 with the same rows of W.
    const auto end = static_cast<std::size_t>(
        std::ranges::lower_bound(unknowns, first + packed_index(0, n)) - unknowns.begin());
    const Index widest = std::min(n, static_cast<Index>(2 * (end - e)));
    Matrix<double> product(n, widest);
    Matrix<double> chosen(n, widest);
    std::vector<Index> place(n, -1);
    Index width = 0;
    const auto add_half = [&](Index i, Index j, double value) {
      if (place[j] < 0) std::copy_n(&w(0, j), n, &chosen(0, place[j] = width++));
      axpy(n, value / 2, &w(0, i), &product(0, place[j]));
    };
    for (; e < end; ++e) {
      const auto [i, j] = unpack_index(unknowns[e] - first);
      add_half(i, j, values[e]);
      add_half(j, i, values[e]);
    }
    const Scratch<double> full(n, n);
    gemm<double>(1, product.view().block(0, 0, n, width), Op::plain,
                 chosen.view().block(0, 0, n, width), Op::adjoint, 0, full.view());
    for (Index j = 0; j < n; ++j) axpy(j + 1, 1.0, &full(0, j), &step[first + packed_index(0, j)]);
  }
}

void BarrierMetric::factor() {
  const Index m = equalities_.cols();
  const std::vector<Index>& start = equalities_.start;
  const Index* const index = equalities_.index.data();
  Matrix<double> schur(m, m);
  const auto work = static_cast<double>(m) * static_cast<double>(equalities_.nonzeros());
  constexpr Index grain = 16;
  parallel_ranges(m, grain, work, [&](Index begin, Index end) {
    Doubles step;
    for (Index k = begin; k < end; ++k) {
      step.assign(weight_.size(), 0);
      add_step({index + start[k], index + start[k + 1]}, equalities_.value.data() + start[k], step);
      for (Index i = k; i < m; ++i) schur(i, k) = column_times(i, step);
    }
  });
  poll_stop();
  for (Index k = 0; k < m; ++k) scale_.push_back(schur(k, k) > 0 ? 1 / std::sqrt(schur(k, k)) : 0);
  for (Index k = 0; k < m; ++k) {
    for (Index i = k + 1; i < m; ++i) schur(i, k) *= scale_[i] * scale_[k];
    schur(k, k) = 1 + regularization;
  }
  if (cholesky<double>(schur.view())) factor_ = std::move(schur);
}

double BarrierMetric::column_times(Index k, const Doubles& point) const {
  const Index first = equalities_.start[k];
  return sparse_dot(equalities_.start[k + 1] - first, equalities_.index.data() + first,
                    equalities_.value.data() + first, point.data());
}

Doubles BarrierMetric::project(Doubles point) const {
  std::vector<Index> all(point.size());
  std::iota(all.begin(), all.end(), 0);
  Doubles lambda(constants_.size());
  for (int round = 0; round < refinements; ++round) {
    for (Index k = 0; k < std::ssize(lambda); ++k) {
      lambda[k] = -scale_[k] * (constants_[k] + column_times(k, point));
    }
    solve_triangular<double>(factor_, Op::plain, lambda.data());
    solve_triangular<double>(factor_, Op::adjoint, lambda.data());
    Doubles gradient(point.size());
    for_each_entry(equalities_, [&](Index j, Index k, double value) {
      gradient[j] += value * scale_[k] * lambda[k];
    });
    add_step(all, gradient.data(), point);
  }
  return point;
}

}  // namespace symcone::proof
