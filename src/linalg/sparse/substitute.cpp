#include "linalg/sparse/substitute.hpp"

#include <algorithm>
#include <array>

#include "base/parallel.hpp"
#include "base/real.hpp"
#include "linalg/sparse/strips.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone {
namespace {

/// Permuting is shared among threads in ranges of this many entries.
constexpr Index permutation_grain = Index{1} << 15;

/// x = L⁻¹ x on the unit triangle at the top of a strip. Returns the new x.
template <Index width, class Real>
std::array<Real, width> forward_triangle(const Real* l, Index stride, const Real* x) {
  std::array<Real, width> solved;
  for (Index j = 0; j < width; ++j) {
    solved[j] = x[j];
    for (Index k = 0; k < j; ++k) solved[j] -= l[j + k * stride] * solved[k];
  }
  return solved;
}

/// x = L⁻ᵀ x on the unit triangle at the top of a strip.
template <Index width, class Real>
void backward_triangle(const Real* l, Index stride, Real* x) {
  for (Index j = width - 2; j >= 0; --j) {
    for (Index i = width - 1; i > j; --i) x[j] -= l[i + j * stride] * x[i];
  }
}

/// One range per thread, of a whole number of strips.
Index grain_for(Index count) {
  const Index unit = strip_width * available_threads();
  return (count + unit - 1) / unit * strip_width;
}

template <class Real>
[[gnu::noinline]] void forward_wide(In<Real> l, const Row* rows, Real* x, Real* y, Real* scratch) {
  const Index w = l.cols;
  for_each_strip(w, [&](Index first, auto width) {
    const auto solved = forward_triangle<width>(&l(first, first), l.stride, x + first);
    std::copy(solved.begin(), solved.end(), x + first);
    const Index next = first + width;
    add_product<Real>(-1, l.block(next, first, w - next, width), x + first, x + next);
  });
  if (const Index below = l.rows - w; below > 0) {
    const double work = flop_weight<Real> * sweep_work(below, w);
    parallel_ranges(below, grain_for(below), work, [&](Index first, Index last) {
      std::fill(scratch + first, scratch + last, Real(0));
      add_product<Real>(-1, l.block(w + first, 0, last - first, w), x, scratch + first);
      for (Index i = first; i < last; ++i) y[rows[i]] += scratch[i];
    });
  }
  for (Index j = 0; j < w; ++j) x[j] /= l(j, j);
}

template <class Real>
[[gnu::noinline]] void backward_wide(In<Real> l, const Row* rows, Real* x, const Real* y,
                                     Real* scratch) {
  const Index w = l.cols;
  const Index below = l.rows - w;
  for (Index i = 0; i < below; ++i) scratch[i] = y[rows[i]];
  const double work = flop_weight<Real> * sweep_work(below, w);
  parallel_ranges(w, grain_for(w), work, [&](Index first, Index last) {
    add_adjoint_product<Real>(-1, l.block(w, first, below, last - first), scratch, x + first);
  });
  for_each_strip_backward(w, [&](Index first, auto width) {
    const Index next = first + width;
    add_adjoint_product<Real>(-1, l.block(next, first, w - next, width), x + next, x + first);
    backward_triangle<width>(&l(first, first), l.stride, x + first);
  });
}

template <class Real>
void forward_narrow(In<Real> l, const Row* rows, Real* x, Real* y) {
  for_each_strip(l.cols, [&](Index first, auto width) {
    const Real* strip = l.column(first);
    const auto solved = forward_triangle<width>(strip + first, l.stride, x + first);
    for (Index i = first + width; i < l.cols; ++i) x[i] -= row_times(strip + i, l.stride, solved);
    for (Index i = l.cols; i < l.rows; ++i) {
      y[rows[i - l.cols]] -= row_times(strip + i, l.stride, solved);
    }
    for (Index j = 0; j < width; ++j) x[first + j] = solved[j] / l(first + j, first + j);
  });
}

template <class Real>
void backward_narrow(In<Real> l, const Row* rows, Real* x, const Real* y) {
  for_each_strip_backward(l.cols, [&](Index first, auto width) {
    std::array<Real, width> sums;
    for (Index j = 0; j < width; ++j) sums[j] = x[first + j];
    const auto subtract_row = [&](Index i, const Real& solved) {
      for (Index j = 0; j < width; ++j) sums[j] -= l(i, first + j) * solved;
    };
    // The nearest rows were solved last, so they are needed last.
    for (Index i = l.rows - 1; i >= l.cols; --i) subtract_row(i, y[rows[i - l.cols]]);
    for (Index i = l.cols - 1; i >= first + width; --i) subtract_row(i, x[i]);
    backward_triangle<width>(&l(first, first), l.stride, sums.data());
    for (Index j = 0; j < width; ++j) x[first + j] = sums[j];
  });
}

/// The numbers of a tall supernode.
template <class Real>
View<const Real> view_of(const Piece& piece, std::span<const Row> rows, const Real* numbers) {
  const Index width = piece.columns.end - piece.columns.first;
  const Index height = width + std::ssize(rows);
  return {numbers + piece.values, height, width, height};
}

}  // namespace

template <class Real>
Substituter<Real>::Substituter(const Layout& layout, const Real* numbers, int threads)
    : layout_(layout),
      numbers_(numbers),
      plan_(layout, flop_weight<Real>, threads),
      y_(layout.supernodes->order.size() + plan_.copied_row.size()),
      scratch_(layout.tallest, threads) {}

template <class Real>
void Substituter<Real>::solve(std::span<Real> x) {
  const std::vector<Row>& order = layout_.supernodes->order;
  const Index n = std::ssize(order);
  if (n == 0) return;
  const std::vector<Stretch>& subtrees = plan_.schedule.subtrees;
  const std::vector<Stretch>& top = plan_.schedule.top;
  // With no subtrees, one thread does the sweeps, and the vector had better stay in its cache.
  const double permuting_work = subtrees.empty() ? 0 : static_cast<double>(n);

  parallel_ranges(n, permutation_grain, permuting_work, [&](Index first, Index last) {
    for (Index k = first; k < last; ++k) y_[k] = x[order[k]];
  });
  std::fill(y_.begin() + n, y_.end(), Real(0));
  parallel_for(std::ssize(subtrees), least_parallel_work,
               [&](Index task, int worker) { forward(subtrees[task], worker); });
  for (Index k = 0; k < std::ssize(plan_.copied_row); ++k) y_[plan_.copied_row[k]] += y_[n + k];
  for (const Stretch stretch : top) forward(stretch, 0);

  std::for_each(top.rbegin(), top.rend(), [&](Stretch stretch) { backward(stretch, 0); });
  for (Index k = 0; k < std::ssize(plan_.copied_row); ++k) y_[n + k] = y_[plan_.copied_row[k]];
  parallel_for(std::ssize(subtrees), least_parallel_work,
               [&](Index task, int worker) { backward(subtrees[task], worker); });
  parallel_ranges(n, permutation_grain, permuting_work, [&](Index first, Index last) {
    for (Index k = first; k < last; ++k) x[order[k]] = y_[k];
  });
}

/// y = D⁻¹ L⁻¹ y, in the columns of the stretch.
template <class Real>
void Substituter<Real>::forward(Stretch stretch, int worker) {
  Real* const y = y_.data();
  for (Row p = stretch.first; p < stretch.end; ++p) {
    const Piece& piece = plan_.pieces[p];
    Real* x = y + piece.columns.first;
    if (piece.is_run) {
      const Real* const l = numbers_ + piece.values;
      for (const ShortEntry& entry : plan_.entries[p]) {
        y[entry.row] -= l[entry.place] * x[entry.column];
      }
      for (const std::uint16_t place : plan_.pivots[p]) *x++ /= l[place];
    } else if (const auto l = view_of(piece, plan_.rows[p], numbers_); is_narrow(l.rows, l.cols)) {
      forward_narrow(l, plan_.rows[p].data(), x, y);
    } else {
      forward_wide(l, plan_.rows[p].data(), x, y, scratch_.view().column(worker));
    }
  }
}

/// y = L⁻ᵀ y, in the columns of the stretch.
template <class Real>
void Substituter<Real>::backward(Stretch stretch, int worker) {
  Real* const y = y_.data();
  for (Row p = stretch.end - 1; p >= stretch.first; --p) {
    const Piece& piece = plan_.pieces[p];
    Real* const x = y + piece.columns.first;
    if (piece.is_run) {
      const Real* const l = numbers_ + piece.values;
      const std::span<const ShortEntry> entries = plan_.entries[p];
      std::for_each(entries.rbegin(), entries.rend(), [&](const ShortEntry& entry) {
        x[entry.column] -= l[entry.place] * y[entry.row];
      });
    } else if (const auto l = view_of(piece, plan_.rows[p], numbers_); is_narrow(l.rows, l.cols)) {
      backward_narrow(l, plan_.rows[p].data(), x, y);
    } else {
      backward_wide(l, plan_.rows[p].data(), x, y, scratch_.view().column(worker));
    }
  }
}

#define INSTANTIATE(Real) template class Substituter<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
