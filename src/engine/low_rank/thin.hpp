// A matrix with many rows and few columns, stored row by row.
#pragma once

#include <numeric>

#include "base/parallel.hpp"
#include "linalg/simd/thin.hpp"

namespace symcone::low_rank {

class Thin {
 public:
  Thin() = default;
  /// Zeros. `width` is a multiple of simd::thin_step.
  Thin(Index rows, Index width) : rows_(rows), width_(width), data_(rows * width) {}

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index width() const { return width_; }
  [[nodiscard]] double* row(Index i) { return data_.data() + i * width_; }
  [[nodiscard]] const double* row(Index i) const { return data_.data() + i * width_; }

  /// The transpose of the rows [first, last).
  [[nodiscard]] View<double> view(Index first, Index last) {
    return {row(first), width_, last - first, width_};
  }
  [[nodiscard]] View<const double> view(Index first, Index last) const {
    return {row(first), width_, last - first, width_};
  }
  [[nodiscard]] View<double> view() { return view(0, rows_); }
  [[nodiscard]] View<const double> view() const { return view(0, rows_); }

  /// With more columns, which are zero.
  [[nodiscard]] Thin widened(Index width) const {
    Thin wider(rows_, width);
    for (Index i = 0; i < rows_; ++i) std::copy_n(row(i), width_, wider.row(i));
    return wider;
  }

 private:
  Index rows_ = 0;
  Index width_ = 0;
  AlignedVector<double> data_;
};

/// The least width that holds this many columns. Beyond four steps the kernels prefer pairs.
inline Index width_for(Index columns) {
  const Index unit = (columns > 4 * simd::thin_step ? 2 : 1) * simd::thin_step;
  return std::max<Index>(1, (columns + unit - 1) / unit) * unit;
}

/// Σ part(first, last) over ranges that cover [0, count), where `terms` multiply-adds are done in
/// all. There is one range per thread, so that a row tends to stay in one core's cache.
template <class Part>
double sum_over_threads(Index count, Index terms, const Part& part) {
  const double work = static_cast<double>(terms) / 2;  // they are in vector code
  const Index tasks = work < least_parallel_work ? 1 : available_threads();
  if (tasks == 1) return part(0, count);
  std::vector<double> parts(tasks);
  parallel_for(tasks, work, [&](Index task, int /*worker*/) {
    parts[task] = part(count * task / tasks, count * (task + 1) / tasks);
  });
  return std::accumulate(parts.begin(), parts.end(), 0.0);
}

template <class Part>
void split_over_threads(Index count, Index terms, const Part& part) {
  sum_over_threads(count, terms, [&](Index first, Index last) {
    part(first, last);
    return 0.0;
  });
}

/// Fills the first `rows` rows with numbers in (−1, 1) that depend only on the seed (SplitMix64).
inline void fill_random(Thin& a, Index rows, std::uint64_t seed) {
  std::uint64_t state = seed << 40U;
  std::generate(a.row(0), a.row(rows), [&] {
    std::uint64_t z = state += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27U)) * 0x94d049bb133111eb;
    return static_cast<double>(static_cast<std::int64_t>(z ^ (z >> 31U))) * 0x1p-63;
  });
}

}  // namespace symcone::low_rank
