// The numeric factorisation of one piece, left-looking: it gathers its descendants' updates.
// Most updates cost only tens of instructions, so the steps are here to be inlined.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "linalg/dense.hpp"
#include "linalg/sparse/factor_plan.hpp"
#include "linalg/sparse/strips.hpp"
#include "linalg/sparse_ldl.hpp"

namespace symcone {

/// One thread's scratch space, and the steps that use it.
template <class Real>
class alignas(cache_line) PanelFactor {
 public:
  PanelFactor(const Layout& layout, Real* numbers)
      : layout_(&layout),
        numbers_(numbers),
        local_row_(layout.supernodes->order.size()),
        places_(layout.tallest),
        scaled_(layout.widest * layout.widest),
        product_(batch_columns * layout.tallest),
        batch_(batch_columns * layout.tallest),
        batch_scaled_(batch_columns * layout.widest) {}

  /// Starts a piece from the matrix's entries.
  void assemble(const Piece& piece, std::span<const PieceEntry> entries,
                std::span<const Real> values) {
    Real* const first = numbers_ + piece.values;
    std::fill(first, numbers_ + layout_->panels[piece.supernodes.end - 1].values_end(), Real(0));
    for (const PieceEntry entry : entries) first[entry.place] = values[entry.source];
    numbered_ = no_row;
    batched_ = 0;
  }

  /// Subtracts L D Lᵀ of a finished descendant.
  void subtract(Update update) {
    if (update.target != numbered_) {
      numbered_ = update.target;
      aim_at(layout_->panels[update.target]);
      layout_->number_rows(layout_->panels[update.target], local_row_.data());
    }
    const Panel& panel = layout_->panels[update.source];
    const Real* diagonal = numbers_ + panel.values;
    const Index m = panel.below - update.offset;
    const Index k = panel.width;
    const Row* rows = layout_->rows.data() + panel.rows + update.offset;
    const Index n = update.columns;
    const Source source{{diagonal + k + update.offset, m, k, panel.height()}, diagonal, rows, n};

    if (n >= strip_width && k <= batch_columns / 4 && !is_short(target_.rows) &&
        gemm_pays(target_.rows, target_.cols, strip_width) &&
        padding_pays(m, n, k, target_.rows, target_.cols)) {
      add_to_batch(source);
    } else if (gemm_pays(m, n, k)) {
      subtract_by_gemm(source);
    } else {
      subtract_by_loops(source);
    }
  }

  /// Factors a tall supernode. Returns how many pivots were replaced.
  Index finish(const Panel& panel, const PivotRule<Real>& rule) {
    aim_at(panel);
    if (batched_ > 0) subtract_batch();
    const Index w = target_.cols;
    if (is_narrow(target_.rows - w, w)) return factor_columns(target_, first_column_, rule);
    // Beneath the square, A = L (L₁₁ D)ᵀ is one triangular solve, which has vector kernels.
    const View<Real> square = target_.block(0, 0, w, w);
    const Index replaced = factor_columns(square, first_column_, rule);
    const View<Real> scaled = times_pivots({square, square.data, nullptr, w});
    for (Index j = 0; j < w; ++j) scaled(j, j) = square(j, j);
    solve_right_adjoint<Real>(scaled, target_.block(w, 0, target_.rows - w, w));
    return replaced;
  }

  /// Factors a run, right-looking. Returns how many pivots were replaced.
  Index finish(const Piece& run, std::span<const ShortColumn> columns, const std::uint16_t* target,
               const PivotRule<Real>& rule) {
    Real* const numbers = numbers_ + run.values;
    const Row* order = layout_->supernodes->order.data() + run.columns.first;
    Index replaced = 0;
    for (const ShortColumn column : columns) {
      replaced += settle_pivot(numbers[column.pivot], *order++, rule);
      const Real inverse = Real(1) / numbers[column.pivot];
      Real* const l = numbers + column.pivot + 1;
      for (Index j = 0; j < column.below; ++j) {
        const Real multiplier = l[j] * inverse;
        if (j < column.inside) {
          for (Index i = j; i < column.below; ++i) numbers[*target++] -= l[i] * multiplier;
        }
        l[j] = multiplier;
      }
    }
    return replaced;
  }

 private:
  /// The rows of a descendant that reach the target. The first `columns` are columns of it.
  struct Source {
    View<const Real> l;
    const Real* diagonal;
    const Row* rows;
    Index columns;

    [[nodiscard]] const Real& pivot(Index k) const { return diagonal[k * (l.stride + 1)]; }
  };

  /// Applies the rule, which a NaN fails too. Returns 1 if it replaced the pivot, and 0 if not.
  static Index settle_pivot(Real& pivot, Row column, const PivotRule<Real>& rule) {
    const auto sign = static_cast<double>(rule.sign[column]);
    if (pivot * sign > rule.least[column]) return 0;
    pivot = rule.replacement[column] * sign;
    return 1;
  }

  void aim_at(const Panel& panel) {
    target_ = {numbers_ + panel.values, panel.height(), panel.width, panel.height()};
    first_column_ = panel.first;
  }

  void subtract_by_loops(const Source& source) {
    const View<const Real> l = source.l;
    const Row* local = local_row_.data();
    for_each_strip(l.cols, [&](Index first, auto width) {
      const Real* strip = l.column(first);
      for (Index j = 0; j < source.columns; ++j) {
        std::array<Real, width> factors;
        for (Index k = 0; k < width; ++k) factors[k] = l(j, first + k) * source.pivot(first + k);
        Real* column = target_.column(source.rows[j] - first_column_);
        for (Index i = j; i < l.rows; ++i) {
          column[local[source.rows[i]]] -= row_times(strip + i, l.stride, factors);
        }
      }
    });
  }

  [[gnu::noinline]] void subtract_by_gemm(const Source& source) {
    const Index m = source.l.rows;
    const Index n = source.columns;
    const View<const Real> scaled = times_pivots(source);
    Row* places = places_.data();
    for (Index i = 0; i < m; ++i) places[i] = local_row_[source.rows[i]];
    if (places[m - 1] - places[0] == m - 1) {
      subtract_trapezoid(source.l, scaled, target_.block(places[0], places[0], m, n));
      return;
    }
    const Index most_rows = std::min<Index>(product_.size(), cached_numbers) / n;
    for (Index top = 0; top < m; top += most_rows) {
      const Index height = std::min(most_rows, m - top);
      const View<Real> product{product_.data(), height, n, height};
      gemm<Real>(1, source.l.block(top, 0, height, scaled.cols), Op::plain, scaled, Op::adjoint, 0,
                 product);
      for (Index j = 0; j < n; ++j) {
        Real* column = target_.column(places[j]);
        for (Index i = std::max<Index>(j - top, 0); i < height; ++i) {
          column[places[top + i]] -= product(i, j);
        }
      }
    }
  }

  [[gnu::noinline]] void add_to_batch(const Source& source) {
    if (batched_ + source.l.cols > batch_columns) subtract_batch();
    for (Index k = 0; k < source.l.cols; ++k, ++batched_) {
      Real* column = batch_.data() + batched_ * target_.rows;
      Real* scaled = batch_scaled_.data() + batched_ * target_.cols;
      std::fill_n(column, target_.rows, Real(0));
      for (Index i = 0; i < source.l.rows; ++i) column[local_row_[source.rows[i]]] = source.l(i, k);
      for (Index j = 0; j < target_.cols; ++j) scaled[j] = column[j] * source.pivot(k);
    }
  }

  void subtract_batch() {
    subtract_trapezoid({batch_.data(), target_.rows, batched_, target_.rows},
                       {batch_scaled_.data(), target_.cols, batched_, target_.cols}, target_);
    batched_ = 0;
  }

  /// L D, in the rows that are columns of the target.
  View<Real> times_pivots(const Source& source) {
    const View<Real> scaled{scaled_.data(), source.columns, source.l.cols, source.columns};
    for (Index k = 0; k < scaled.cols; ++k) {
      const Real pivot = source.pivot(k);
      for (Index j = 0; j < scaled.rows; ++j) scaled(j, k) = source.l(j, k) * pivot;
    }
    return scaled;
  }

  /// c −= a bᵀ on and below the diagonal. What is above it may change too.
  static void subtract_trapezoid(In<Real> a, In<Real> b, View<Real> c) {
    constexpr Index least_halved = 96;
    if (c.cols < least_halved || c.rows > 3 * c.cols) {
      return gemm<Real>(-1, a, Op::plain, b, Op::adjoint, 1, c);
    }
    const Index h = c.cols / 16 * 8;
    subtract_trapezoid(a, b.block(0, 0, h, b.cols), c.block(0, 0, c.rows, h));
    subtract_trapezoid(a.block(h, 0, a.rows - h, a.cols), b.block(h, 0, b.rows - h, b.cols),
                       c.block(h, h, c.rows - h, c.cols - h));
  }

  /// Factors the columns of `a`, whose top left entry is the pivot of column `first`, by halves.
  Index factor_columns(View<Real> a, Row first, const PivotRule<Real>& rule) {
    if (a.cols <= strip_width) return factor_strip(a, first, rule);
    const Index left = (a.cols / 2 + strip_width - 1) / strip_width * strip_width;
    const Index replaced = factor_columns(a.block(0, 0, a.rows, left), first, rule);
    const View<Real> right = a.block(left, left, a.rows - left, a.cols - left);
    const Source source{a.block(left, 0, right.rows, left), a.data, nullptr, right.cols};
    subtract_trapezoid(source.l, times_pivots(source), right);
    return replaced + factor_columns(right, first + static_cast<Row>(left), rule);
  }

  Index factor_strip(View<Real> a, Row first, const PivotRule<Real>& rule) {
    const Row* order = layout_->supernodes->order.data() + first;
    Index replaced = 0;
    with_width(a.cols, [&](auto width) {
      std::array<Real, width> inverse;
      std::array<std::array<Real, width>, width> l;
      // Turns the first `count` entries of row i from those of A into those of L.
      const auto eliminate = [&](Index i, Index count, auto& unscaled) {
        for (Index k = 0; k < count; ++k) {
          unscaled[k] = a(i, k);
          for (Index p = 0; p < k; ++p) unscaled[k] -= unscaled[p] * l[k][p];
          a(i, k) = unscaled[k] * inverse[k];
        }
      };
      std::array<Real, width> unscaled;
      for (Index j = 0; j < width; ++j) {
        eliminate(j, j, unscaled);
        Real pivot = a(j, j);
        for (Index k = 0; k < j; ++k) {
          l[j][k] = a(j, k);
          pivot -= unscaled[k] * l[j][k];
        }
        replaced += settle_pivot(pivot, order[j], rule);
        a(j, j) = pivot;
        inverse[j] = Real(1) / pivot;
      }
      for (Index i = width; i < a.rows; ++i) eliminate(i, width, unscaled);
    });
    return replaced;
  }

  /// A product of this size is still in the second-level cache when it is scattered.
  static constexpr Index cached_numbers = Index{1} << 16;

  const Layout* layout_;
  Real* numbers_;
  View<Real> target_;
  Row first_column_ = 0;
  Row numbered_ = no_row;  // the supernode that local_row_ is for
  Index batched_ = 0;
  AlignedVector<Row> local_row_;  // for a row of L, its place in the target
  AlignedVector<Row> places_;
  AlignedVector<Real> scaled_;
  AlignedVector<Real> product_;
  AlignedVector<Real> batch_;  // thin updates, padded to the rows of the target
  AlignedVector<Real> batch_scaled_;
};

}  // namespace symcone
