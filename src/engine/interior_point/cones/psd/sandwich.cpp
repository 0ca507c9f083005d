#include "engine/interior_point/cones/psd/sandwich.hpp"

#include "base/parallel.hpp"

namespace symcone {

template <class T>
void Sandwich<T>::inner_rows(Index first, View<T> rows) const {
  const bool skip_first = extra_middle != nullptr && middle.is_zero();
  if (!skip_first) middle.multiply_rows(left.block(first, 0, rows.rows, block.n), false, rows);
  if (extra_middle == nullptr) return;
  extra_middle->multiply_rows(extra_left.block(first, 0, rows.rows, block.n), !skip_first, rows);
}

template <class T>
void Sandwich<T>::subtract_from(double keep, View<T> out) const {
  const Index n = block.n;
  const double work = flop_weight<T> * static_cast<double>(n * n * n) / 8;
  if (right_factor != nullptr) {
    parallel_ranges(n, strip_height, work, [&](Index first, Index last) {
      const Index height = last - first;
      const Scratch<T> strip(height, n, strip_height);
      inner_rows(first, strip.view());
      right_factor->solve_rows(strip.view());
      for (Index j = 0; j < n; ++j) {
        T* to = &out(first, j);
        const T* from = &strip(0, j);
        for (Index i = 0; j + 8 < n && i < height; i += 8)
          __builtin_prefetch(&out(first + i, j + 8));
        if (keep == 0) {
          for (Index i = 0; i < height; ++i) to[i] = -from[i];
        } else {
          for (Index i = 0; i < height; ++i) to[i] -= from[i];
        }
      }
    });
    return;
  }
  // Each strip makes gemm pack `right` again, so these strips are tall.
  constexpr Index tallest = 512;
  const Index threads = work < least_parallel_work ? 1 : available_threads();
  const Index strips = (n + tallest * threads - 1) / (tallest * threads) * threads;
  parallel_ranges(n, ((n + strips - 1) / strips + 7) / 8 * 8, work, [&](Index first, Index last) {
    const Scratch<T> strip(last - first, n);
    inner_rows(first, strip.view());
    gemm<T>(-1, strip.view(), Op::plain, right, Op::plain, keep,
            out.block(first, 0, last - first, n));
  });
}

template <class T>
void Sandwich<T>::sample(RealOf<T>* coordinates) const {
  using Real = RealOf<T>;
  const Index n = block.n;
  const Index count = block.reach.front();
  if (block.dense) {
    const Scratch<T> whole(n, n);
    subtract_from(0, whole.view());
    project<T>(block, whole.view(), count, coordinates);
    for (Index e = 0; e < count; ++e) coordinates[e] = -coordinates[e];
    if (!block.spike.empty()) coordinates[block.entries()] = -coordinates[block.entries()];
    return;
  }

  const bool with_spike = block.spike_owner >= 0;
  const Scratch<T> right_spike(with_spike ? n : 0);
  const Scratch<T> spike_image(with_spike ? n : 0);  // U u
  if constexpr (!is_complex<T>) {
    if (with_spike) hermitian_times<T>(right, block.spike.data(), right_spike.data());
  }
  const Scratch<T> entries(std::ssize(block.neighbour));  // U(i, j) for each neighbour j of i
  const double work = flop_weight<T> * static_cast<double>(n * (n + count));
  parallel_ranges(n, strip_height, work, [&](Index first, Index last) {
    const Scratch<T> strip(last - first, n, strip_height);
    const Scratch<T> columns(n, last - first);
    inner_rows(first, strip.view());
    adjoint<T>(strip.view(), columns.view());
    for (Index i = first; i < last; ++i) {
      const T* row = &columns(0, i - first);
      for (Index k = block.neighbour_start[i]; k < block.neighbour_start[i + 1]; ++k) {
        if (block.neighbour_position[k] >= count) break;
        entries[k] = dot(n, row, right.column(block.neighbour[k]));
      }
      if (with_spike) spike_image[i] = dot(n, row, right_spike.data());
    }
  });
  std::fill_n(coordinates, count, Real(0));
  for (Index i = 0; i < n; ++i) {
    for (Index k = block.neighbour_start[i]; k < block.neighbour_start[i + 1]; ++k) {
      const Index e = block.neighbour_position[k];
      if (e >= count) break;
      if constexpr (is_complex<T>) {
        const bool upper = block.positions[e].row == i;
        coordinates[e] += upper ? block.pair(e, entries[k], T(0)) : block.pair(e, T(0), entries[k]);
      } else {
        coordinates[e] += entries[k];
      }
    }
  }
  if constexpr (!is_complex<T>) {
    if (with_spike) coordinates[block.entries()] = dot(n, block.spike.data(), spike_image.data());
  }
}

template <class T>
void symmetrize(View<T> a, std::span<const RealOf<T>> weights,
                std::span<const View<const T>> terms) {
  constexpr Index width = 32;
  const Index n = a.rows;
  const RealOf<T> half(0.5);
  const double work = flop_weight<T> * static_cast<double>(n * n);
  parallel_ranges(n, width, work, [&](Index first, Index last) {
    const auto below = a.block(first, first, n - first, last - first);
    const auto beside = a.block(first, first, last - first, n - first);
    const Scratch<T> sum(below.rows, below.cols);
    adjoint<T>(beside, sum.view());
    for (Index j = 0; j < below.cols; ++j) {
      T* total = &sum(0, j);
      T* column = below.column(j);
      for (Index i = 0; i < below.rows; ++i) total[i] = (total[i] + column[i]) * half;
      for (std::size_t k = 0; k < terms.size(); ++k) {
        if (weights[k] == 0) continue;
        axpy(below.rows, T(weights[k]), &terms[k](first, first + j), total);
      }
      std::copy_n(total, below.rows, column);
    }
    for (Index j = 0; j < below.cols; ++j) {  // a term may be symmetric only to rounding
      for (Index i = j + 1; i < below.cols; ++i) below(j, i) = conjugate(below(i, j));
    }
    adjoint<T>(sum.view().block(below.cols, 0, n - last, below.cols),
               a.block(first, last, below.cols, n - last));
  });
}

#define INSTANTIATE_ENTRY(T)   \
  template struct Sandwich<T>; \
  template void symmetrize<T>(View<T>, std::span<const RealOf<T>>, std::span<const View<const T>>);
#define INSTANTIATE(Real) INSTANTIATE_ENTRY(Real) INSTANTIATE_ENTRY(Complex<Real>)
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
