// Sparse-times-dense products, and the sparse Schur formulas on several columns at once.
// clang-format off
#include "linalg/simd/dispatch.hpp"
#include "linalg/simd/kernels.hpp"
#include "linalg/simd/sampled.hpp"
#include <cmath>
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/simd/sparse.cpp"
#include <hwy/foreach_target.h>
#include "linalg/simd/rows-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace symcone::simd::HWY_NAMESPACE {

void combine_f64(In<double> source, const SparseColumns<double>& columns, bool accumulate,
                 const double* scale, View<double> target) {
  const bool descending = columns.first > columns.last;
  const Index step = descending ? -1 : 1;
  const Index begin = descending ? columns.first - 1 : columns.first;
  const Index end = descending ? columns.last - 1 : columns.last;
  const Index* start = columns.start;
  const std::int32_t* index = columns.index;
  const double* value = columns.value;
  // A strip of a large matrix is a few cache lines from each column, which no prefetcher foresees.
  constexpr Index prefetch_distance = 8;
  const bool scattered = source.stride > target.stride && !descending;
  const Index prefetch_end = scattered ? start[end] - prefetch_distance : 0;
  for_rows<double, many_registers ? 4 : 8>(target.rows, [=](Index i, auto rows) HWY_ATTR {
    constexpr int count = decltype(rows)::count;
    for (Index j = begin; j != end; j += step) {
      double* out = &target(i, j);
      Vector<double> sum[count];
      SYMCONE_UNROLL for (int v = 0; v < count; ++v) {
        sum[v] = accumulate ? rows.load(out, v) : hn::Zero(Tag<double>());
      }
      for (Index e = start[j], stop = start[j + 1]; e < stop; ++e) {
        const double* in = &source(i, index[e]);
        if (count > 1 && e < prefetch_end) {
          const double* ahead = &source(i, index[e + prefetch_distance]);
          SYMCONE_UNROLL for (int line = 0; line < count * width<double>; line += 8) {
            __builtin_prefetch(ahead + line);
          }
        }
        const auto factor = broadcast(value[e]);
        SYMCONE_UNROLL for (int v = 0; v < count; ++v) {
          sum[v] = hn::MulAdd(rows.load(in, v), factor, sum[v]);
        }
      }
      const auto factor = broadcast(scale != nullptr ? scale[j] : 1.0);
      SYMCONE_UNROLL for (int v = 0; v < count; ++v) rows.store(hn::Mul(sum[v], factor), out, v);
    }
  });
}

constexpr int lane_vectors = lanes / width<double>;
using LaneRows = Rows<double, lane_vectors, false>;

void sample_f64(const double* factors, Index rank, const Position* positions, Index count,
                double* g) {
  const LaneRows rows{0};
  for (Index e = 0; e < count; ++e) {
    const double* first = factors + positions[e].row * rank * 2 * lanes;
    const double* second = factors + positions[e].column * rank * 2 * lanes;
    Vector<double> upper[lane_vectors];
    Vector<double> lower[lane_vectors];
    SYMCONE_UNROLL for (int v = 0; v < lane_vectors; ++v) {
      upper[v] = rows.load(g + e * lanes, v);
      lower[v] = hn::Zero(Tag<double>());
    }
    for (Index t = 0; t < 2 * rank * lanes; t += 2 * lanes) {
      SYMCONE_UNROLL for (int v = 0; v < lane_vectors; ++v) {
        upper[v] = hn::MulAdd(rows.load(first + t, v), rows.load(second + t + lanes, v), upper[v]);
        lower[v] = hn::MulAdd(rows.load(second + t, v), rows.load(first + t + lanes, v), lower[v]);
      }
    }
    SYMCONE_UNROLL for (int v = 0; v < lane_vectors; ++v) {
      rows.store(hn::Add(upper[v], lower[v]), g + e * lanes, v);
    }
  }
}

#if HWY_TARGET != HWY_SCALAR
/// Writes the sums of the even and of the odd lanes.
template <class D>
HWY_INLINE void store_pair_sums(D d, hn::Vec<D> v, double* out) {
  if constexpr (hn::MaxLanes(D()) == 2) {
    hn::StoreU(v, d, out);
  } else {
    const hn::Half<D> h;
    store_pair_sums(h, hn::Add(hn::LowerHalf(h, v), hn::UpperHalf(h, v)), out);
  }
}
#endif

HWY_INLINE void store_totals(Vector<double> a, Vector<double> b, double* out) {
#if HWY_TARGET != HWY_SCALAR
  const Tag<double> d;
  store_pair_sums(d, hn::Add(hn::InterleaveLower(d, a, b), hn::InterleaveUpper(d, a, b)), out);
#else
  out[0] = total<double>(a);
  out[1] = total<double>(b);
#endif
}

void sampled_dots_f64(In<double> factors, std::span<const RowEntries> groups, double* g) {
  constexpr int size = RowEntries::size;
  const Tag<double> d;
  const Index rank = factors.rows / 2;
  for (const RowEntries& group : groups) {
    const double* first = factors.column(group.row);
    const double* second[size];
    Vector<double> upper[size];
    Vector<double> lower[size];
    SYMCONE_UNROLL for (int k = 0; k < size; ++k) {
      second[k] = factors.column(group.columns[k]);
      upper[k] = lower[k] = hn::Zero(d);
    }
    for (Index t = 0; t < rank; t += width<double>) {
      const auto p = hn::LoadU(d, first + t);
      const auto q = hn::LoadU(d, first + rank + t);
      SYMCONE_UNROLL for (int k = 0; k < size; ++k) {
        upper[k] = hn::MulAdd(p, hn::LoadU(d, second[k] + rank + t), upper[k]);
        lower[k] = hn::MulAdd(q, hn::LoadU(d, second[k] + t), lower[k]);
      }
    }
    SYMCONE_UNROLL for (int k = 0; k < size; k += 2) {
      store_totals(hn::Add(upper[k], lower[k]), hn::Add(upper[k + 1], lower[k + 1]), g + k);
    }
    g += size;
  }
}

void dot_lanes_f64(const SparseColumns<double>& columns, const double* g, double* out) {
  const LaneRows rows{0};
  constexpr int ways = lane_vectors > 2 ? 1 : 4;  // independent sums, to hide an FMA's latency
  const std::int32_t* index = columns.index;
  const double* value = columns.value;
  for (Index k = columns.first; k < columns.last; ++k, out += lanes) {
    Vector<double> sum[ways][lane_vectors];
    SYMCONE_UNROLL for (auto& way : sum) {
      SYMCONE_UNROLL for (auto& part : way) part = hn::Zero(Tag<double>());
    }
    const auto add = [&](Index e, int way) HWY_ATTR {
      SYMCONE_UNROLL for (int v = 0; v < lane_vectors; ++v) {
        sum[way][v] =
            hn::MulAdd(rows.load(g + index[e] * lanes, v), broadcast(value[e]), sum[way][v]);
      }
    };
    Index e = columns.start[k];
    const Index stop = columns.start[k + 1];
    for (; e + ways <= stop; e += ways) {
      SYMCONE_UNROLL for (int way = 0; way < ways; ++way) add(e + way, way);
    }
    for (; e < stop; ++e) add(e, 0);
    SYMCONE_UNROLL for (int v = 0; v < lane_vectors; ++v) {
      SYMCONE_UNROLL for (int way = 1; way < ways; ++way) {
        sum[0][v] = hn::Add(sum[0][v], sum[way][v]);
      }
      rows.store(sum[0][v], out, v);
    }
  }
}

void transpose_f64(In<double> from, View<double> to) {
  Index rows = 0;
  Index cols = 0;
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
  const hn::FixedTag<double, 4> d;
  rows = from.rows / 4 * 4;
  cols = from.cols / 4 * 4;
  for (Index j = 0; j < cols; j += 4) {
    for (Index i = 0; i < rows; i += 4) {
      const auto c0 = hn::LoadU(d, &from(i, j));
      const auto c1 = hn::LoadU(d, &from(i, j + 1));
      const auto c2 = hn::LoadU(d, &from(i, j + 2));
      const auto c3 = hn::LoadU(d, &from(i, j + 3));
      const auto even_left = hn::InterleaveLower(d, c0, c1);
      const auto odd_left = hn::InterleaveUpper(d, c0, c1);
      const auto even_right = hn::InterleaveLower(d, c2, c3);
      const auto odd_right = hn::InterleaveUpper(d, c2, c3);
      hn::StoreU(hn::ConcatLowerLower(d, even_right, even_left), d, &to(j, i));
      hn::StoreU(hn::ConcatLowerLower(d, odd_right, odd_left), d, &to(j, i + 1));
      hn::StoreU(hn::ConcatUpperUpper(d, even_right, even_left), d, &to(j, i + 2));
      hn::StoreU(hn::ConcatUpperUpper(d, odd_right, odd_left), d, &to(j, i + 3));
    }
  }
#endif
  for (Index i = rows; i < from.rows; ++i) {
    for (Index j = 0; j < cols; ++j) to(j, i) = from(i, j);
  }
  for (Index j = cols; j < from.cols; ++j) {
    for (Index i = 0; i < from.rows; ++i) to(j, i) = from(i, j);
  }
}

}  // namespace symcone::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace symcone::simd {

void combine_columns(In<double> source, const SparseColumns<double>& columns, bool accumulate,
                     const double* scale, View<double> target) {
  SYMCONE_DISPATCH(combine_f64)(source, columns, accumulate, scale, target);
}
void sample_lanes(const double* factors, Index rank, const Position* positions, Index count,
                  double* g) {
  SYMCONE_DISPATCH(sample_f64)(factors, rank, positions, count, g);
}
void sampled_dots(In<double> factors, std::span<const RowEntries> groups, double* g) {
  SYMCONE_DISPATCH(sampled_dots_f64)(factors, groups, g);
}
void dot_lanes(const SparseColumns<double>& columns, const double* g, double* out) {
  SYMCONE_DISPATCH(dot_lanes_f64)(columns, g, out);
}
void transpose(In<double> from, View<double> to) { SYMCONE_DISPATCH(transpose_f64)(from, to); }

}  // namespace symcone::simd
#endif
