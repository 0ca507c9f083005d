// Error-free transformations on vectors. Highway includes this once per target.
#if defined(SYMCONE_DOUBLE_DOUBLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SYMCONE_DOUBLE_DOUBLE_INL
#undef SYMCONE_DOUBLE_DOUBLE_INL
#else
#define SYMCONE_DOUBLE_DOUBLE_INL
#endif

#include <hwy/highway.h>

#include <algorithm>

#include "base/real.hpp"
#include "linalg/simd/rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace symcone::wide::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::ScalableTag<double> tag;
using Doubles = hn::Vec<hn::ScalableTag<double>>;
constexpr Index lanes = hn::MaxLanes(tag);

/// hi + lo in each lane, not necessarily normalised.
struct Pairs {
  // GCC would compile an implicit constructor without this target's instructions.
  HWY_INLINE Pairs() {}
  HWY_INLINE Pairs(Doubles high, Doubles low) : hi(high), lo(low) {}

  Doubles hi;
  Doubles lo;
};

HWY_INLINE Pairs broadcast(DoubleDouble a) { return {hn::Set(tag, a.hi), hn::Set(tag, a.lo)}; }

/// The lanes from `count` on are zero, and their memory is not touched.
HWY_INLINE Pairs load(const DoubleDouble* from, Index count = lanes) {
  Pairs a;
  if (count >= lanes) {
    hn::LoadInterleaved2(tag, &from->hi, a.hi, a.lo);
    return a;
  }
#if HWY_TARGET == HWY_SCALAR
  a = broadcast(DoubleDouble());
#else
  const auto part = [&](Index first) HWY_ATTR {
    const Index left = std::min(2 * count - first, lanes);
    return left > 0 ? simd::HWY_NAMESPACE::load_first(tag, &from->hi + first, left) : hn::Zero(tag);
  };
  const Doubles first = part(0);
  const Doubles second = part(lanes);
  a = {hn::ConcatEven(tag, second, first), hn::ConcatOdd(tag, second, first)};
#endif
  return a;
}

/// Writes the lanes [first, last).
HWY_INLINE void store(const Pairs& a, DoubleDouble* to, Index first = 0, Index last = lanes) {
  if (first <= 0 && last >= lanes) return hn::StoreInterleaved2(a.hi, a.lo, tag, &to->hi);
  double all[2 * lanes];
  hn::StoreInterleaved2(a.hi, a.lo, tag, all);
  for (Index i = 0; i < lanes; ++i) {
    if (i >= first && i < last) to[i] = {all[2 * i], all[2 * i + 1]};
  }
}

/// a b + c, rounded once, where c cancels the leading bits of the product.
HWY_INLINE Doubles product_residual(Doubles a, Doubles b, Doubles c) {
#if HWY_NATIVE_FMA
  return hn::MulAdd(a, b, c);
#else
  // Dekker's product, from halves of 26 bits.
  const Doubles splitter = hn::Set(tag, 0x1p27 + 1);
  const Doubles a1 = a * splitter - (a * splitter - a);
  const Doubles b1 = b * splitter - (b * splitter - b);
  const Doubles a2 = a - a1;
  const Doubles b2 = b - b1;
  return (a * b + c) + (a1 * b1 - a * b + a1 * b2 + a2 * b1 + a2 * b2);
#endif
}

HWY_INLINE Doubles plus_cross_terms(Doubles sum, const Pairs& a, const Pairs& b) {
  return hn::MulAdd(a.lo, b.hi, hn::MulAdd(a.hi, b.lo, sum));
}

HWY_INLINE Pairs times(const Pairs& a, const Pairs& b) {
  const Doubles high = a.hi * b.hi;
  return {high, plus_cross_terms(product_residual(a.hi, b.hi, hn::Neg(high)), a, b)};
}

/// The high parts add without error.
HWY_INLINE Pairs plus(const Pairs& a, const Pairs& b) {
  const Doubles sum = a.hi + b.hi;
  const Doubles from_b = sum - a.hi;
  return {sum, a.lo + ((a.hi - (sum - from_b)) + (b.hi - from_b) + b.lo)};
}

/// If cancellation has left lo the larger, this errs by an ulp of lo, which lo carries already.
HWY_INLINE Pairs normalised(const Pairs& a) {
  const Doubles sum = a.hi + a.lo;
  return {sum, a.lo - (sum - a.hi)};
}

}  // namespace symcone::wide::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
