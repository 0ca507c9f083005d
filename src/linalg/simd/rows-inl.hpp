// Walking down a column in groups of vectors. Highway compiles this file once per target.
#if defined(SYMCONE_SIMD_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SYMCONE_SIMD_ROWS_INL
#undef SYMCONE_SIMD_ROWS_INL
#else
#define SYMCONE_SIMD_ROWS_INL
#endif

#include <hwy/highway.h>

#include "symcone/number.hpp"

#define SYMCONE_UNROLL _Pragma("GCC unroll 16")

HWY_BEFORE_NAMESPACE();
namespace symcone::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class T>
using Tag = hn::ScalableTag<T>;
template <class T>
using Vector = hn::Vec<Tag<T>>;
template <class T>
constexpr Index width = hn::MaxLanes(Tag<T>());

/// With 32 registers a product keeps 4 × 6 sums in them, and with 16 it keeps 3 × 4.
constexpr bool many_registers = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64;
constexpr int tile_vectors = many_registers ? 4 : 3;
constexpr int tile_columns = many_registers ? 6 : 4;

/// The first `count` ≥ 1 numbers, then zeros. Where a masked load might fault, it goes by halves: a
/// padded copy would stall every load until its stores had reached the cache.
template <class D>
HWY_INLINE hn::Vec<D> load_first(D d, const hn::TFromD<D>* from, [[maybe_unused]] Index count) {
#if !HWY_MEM_OPS_MIGHT_FAULT
  return hn::MaskedLoad(hn::FirstN(d, count), d, from);
#else
#if HWY_TARGET != HWY_SCALAR
  if constexpr (constexpr Index half = hn::MaxLanes(D()) / 2; half > 0) {
    const hn::Half<D> h;
    if (count <= half) return hn::ZeroExtendVector(d, load_first(h, from, count));
    if (count < 2 * half) {
      return hn::Combine(d, load_first(h, from + half, count - half), hn::LoadU(h, from));
    }
  }
#endif
  return hn::LoadU(d, from);
#endif
}

template <class D>
HWY_INLINE void store_first(hn::Vec<D> value, D d, hn::TFromD<D>* to,
                            [[maybe_unused]] Index count) {
#if !HWY_MEM_OPS_MIGHT_FAULT
  hn::BlendedStore(value, hn::FirstN(d, count), d, to);
#else
#if HWY_TARGET != HWY_SCALAR
  if constexpr (constexpr Index half = hn::MaxLanes(D()) / 2; half > 0) {
    const hn::Half<D> h;
    if (count <= half) return store_first(hn::LowerHalf(h, value), h, to, count);
    if (count < 2 * half) {
      hn::StoreU(hn::LowerHalf(h, value), h, to);
      return store_first(hn::UpperHalf(h, value), h, to + half, count - half);
    }
  }
#endif
  hn::StoreU(value, d, to);
#endif
}

/// `Count` consecutive vectors of a column. If `Ragged`, the last holds only `tail` numbers.
template <class T, int Count, bool Ragged>
struct Rows {
  static constexpr int count = Count;
  Index tail;

  HWY_INLINE Vector<T> load(const T* column, int v) const {
    const T* from = column + v * width<T>;
    return Ragged && v + 1 == Count ? load_first(Tag<T>(), from, tail) : hn::LoadU(Tag<T>(), from);
  }

  HWY_INLINE void store(Vector<T> value, T* column, int v) const {
    T* to = column + v * width<T>;
    if (Ragged && v + 1 == Count) return store_first(value, Tag<T>(), to, tail);
    hn::StoreU(value, Tag<T>(), to);
  }
};

template <class T, int Count, class Body>
HWY_INLINE void last_rows(Index first, Index left, const Body& body) {
  if constexpr (Count > 1) {
    if (left <= (Count - 1) * width<T>) return last_rows<T, Count - 1>(first, left, body);
  }
  body(first, Rows<T, Count, true>{left - (Count - 1) * width<T>});
}

/// Calls body(first row, Rows) on groups of at most `Count` vectors that cover `rows` rows.
template <class T, int Count, class Body>
HWY_INLINE void for_rows(Index rows, const Body& body) {
  Index i = 0;
  for (; i + Count * width<T> <= rows; i += Count * width<T>) body(i, Rows<T, Count, false>{0});
  if (i < rows) last_rows<T, Count>(i, rows - i, body);
}

template <class T>
HWY_INLINE Vector<T> broadcast(T value) {
  return hn::Set(Tag<T>(), value);
}

template <class T>
HWY_INLINE T total(Vector<T> value) {
  return hn::GetLane(hn::SumOfLanes(Tag<T>(), value));
}

}  // namespace symcone::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
