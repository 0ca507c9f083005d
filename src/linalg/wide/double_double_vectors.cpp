// Vector kernels in double-double.
// clang-format off
#include "linalg/simd/dispatch.hpp"
#include "linalg/wide/kernels.hpp"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/wide/double_double_vectors.cpp"
#include <hwy/foreach_target.h>
#include "linalg/wide/double_double-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace symcone::wide::HWY_NAMESPACE {

/// Terms per lane between normalisations. The low part, and with it its rounding, grows meanwhile.
constexpr Index longest_run = 16;

/// The sum of the lanes, by folding halves together.
template <int Width = lanes>
HWY_INLINE DoubleDouble total(const Pairs& a) {
  if constexpr (Width == 1) {
    return DoubleDouble::exact_sum(hn::GetLane(a.hi), hn::GetLane(a.lo));
  } else {
    const hn::RebindToSigned<decltype(tag)> integers;
    const auto partners =
        hn::IndicesFromVec(tag, hn::Xor(hn::Iota(integers, 0), hn::Set(integers, Width / 2)));
    return total<Width / 2>(
        plus(a, {hn::TableLookupLanes(a.hi, partners), hn::TableLookupLanes(a.lo, partners)}));
  }
}

/// Σ x[i] y(i), where y(i, count) loads a vector from i on.
template <class Load>
HWY_INLINE DoubleDouble sum_products(Index n, const DoubleDouble* x, const Load& y) {
  Pairs sum = broadcast(0);
  Index i = 0;
  for (; i + lanes <= n; i += lanes) {
    sum = plus(sum, times(load(x + i), y(i, lanes)));
    if ((i + lanes) % (longest_run * lanes) == 0) sum = normalised(sum);
  }
  if (i < n) sum = plus(sum, times(load(x + i, n - i), y(i, n - i)));
  return total(sum);
}

DoubleDouble dense_dot(Index n, const DoubleDouble* x, const DoubleDouble* y) {
  return sum_products(n, x, [&](Index i, Index count) HWY_ATTR { return load(y + i, count); });
}

#if HWY_TARGET != HWY_SCALAR
/// The pairs at entry(first), entry(first + 2), …, side by side. Faster than gathering each half.
template <class Tag, class Entry>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag whole, const Entry& entry, Index first) {
  if constexpr (hn::MaxLanes(Tag()) == 2) {
    return hn::LoadU(whole, entry(first));
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(whole, load_blocks(half, entry, first + hn::MaxLanes(half)),
                       load_blocks(half, entry, first));
  }
}
#endif

/// x[place(lane)] in each lane.
template <class Place>
HWY_INLINE Pairs gather(const DoubleDouble* x, const Place& place) {
#if HWY_TARGET == HWY_SCALAR
  return broadcast(x[place(0)]);
#else
  const auto entry = [&](Index lane) { return &x[place(lane)].hi; };
  const Doubles even = load_blocks(tag, entry, 0);
  const Doubles odd = load_blocks(tag, entry, 1);
  return {hn::InterleaveLower(tag, even, odd), hn::InterleaveUpper(tag, even, odd)};
#endif
}

template <class Integer>
HWY_INLINE DoubleDouble gather_dot(Index n, const Integer* index, const DoubleDouble* value,
                                   const DoubleDouble* x, Index step) {
  return sum_products(n, value, [&](Index i, Index count) HWY_ATTR {
    // Spare lanes repeat the last entry, and meet zeros.
    return gather(x, [&](Index lane) { return step * index[i + std::min(lane, count - 1)]; });
  });
}

HWY_FLATTEN DoubleDouble gather_dot32(Index n, const std::int32_t* index, const DoubleDouble* value,
                                      const DoubleDouble* x, Index step) {
  return gather_dot(n, index, value, x, step);
}

HWY_FLATTEN DoubleDouble gather_dot64(Index n, const Index* index, const DoubleDouble* value,
                                      const DoubleDouble* x, Index step) {
  return gather_dot(n, index, value, x, step);
}

void add_multiple(Index n, DoubleDouble alpha, const DoubleDouble* x, DoubleDouble* y) {
  const Pairs factor = broadcast(alpha);
  const auto update = [&](Index i, Index count) HWY_ATTR {
    store(normalised(plus(load(y + i, count), times(factor, load(x + i, count)))), y + i, 0, count);
  };
  Index i = 0;
  for (; i + lanes <= n; i += lanes) update(i, lanes);
  if (i < n) update(i, n - i);
}

HWY_FLATTEN void sample(DoubleDouble scale, In<DoubleDouble> p, In<DoubleDouble> q,
                        std::span<const Position> positions, DoubleDouble* g) {
  for (Index e = 0; e < std::ssize(positions); e += lanes) {
    const Index count = std::min(lanes, std::ssize(positions) - e);
    Position at[lanes];
    for (Index lane = 0; lane < lanes; ++lane) at[lane] = positions[e + std::min(lane, count - 1)];
    const auto row = [&](Index lane) { return at[lane].row; };
    const auto column = [&](Index lane) { return at[lane].column; };
    Pairs sum = broadcast(0);
    for (Index t = 0; t < p.cols; ++t) {
      const Pairs upper = times(gather(p.column(t), row), gather(q.column(t), column));
      const Pairs lower = times(gather(p.column(t), column), gather(q.column(t), row));
      sum = normalised(plus(sum, plus(upper, lower)));
    }
    store(normalised(plus(load(g + e, count), times(broadcast(scale), sum))), g + e, 0, count);
  }
}

}  // namespace symcone::wide::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace symcone::wide {

template <>
DoubleDouble dot(Index n, const DoubleDouble* x, const DoubleDouble* y) {
  return SYMCONE_DISPATCH(dense_dot)(n, x, y);
}

template <>
void axpy(Index n, const DoubleDouble& alpha, const DoubleDouble* x, DoubleDouble* y) {
  SYMCONE_DISPATCH(add_multiple)(n, alpha, x, y);
}

template <>
DoubleDouble sparse_dot(Index n, const std::int32_t* index, const DoubleDouble* value,
                        const DoubleDouble* x, Index step) {
  if (n == 1) return *value * x[step * *index];
  return SYMCONE_DISPATCH(gather_dot32)(n, index, value, x, step);
}

template <>
DoubleDouble sparse_dot(Index n, const Index* index, const DoubleDouble* value,
                        const DoubleDouble* x, Index step) {
  if (n == 1) return *value * x[step * *index];
  return SYMCONE_DISPATCH(gather_dot64)(n, index, value, x, step);
}

template <>
void add_samples(const DoubleDouble& scale, In<DoubleDouble> p, In<DoubleDouble> q,
                 std::span<const Position> positions, DoubleDouble* g) {
  SYMCONE_DISPATCH(sample)(scale, p, q, positions, g);
}

}  // namespace symcone::wide
#endif
