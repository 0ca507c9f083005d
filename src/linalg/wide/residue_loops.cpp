// clang-format off
#include "linalg/simd/dispatch.hpp"
#include "linalg/wide/residue_loops.hpp"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/wide/residue_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace symcone::wide::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, residue_alignment> reals;
constexpr hn::CappedTag<Limb, residue_alignment> words;
constexpr Index width = hn::MaxLanes(reals);
constexpr Limb digit_mask = (Limb{1} << digit_bits) - 1;
/// Added to this, an integer below it is the low bits of a double.
constexpr double integer_bias = 0x1p52;

void split(In<Limb> limbs, const double* signs, View<double> digits) {
  const auto bias = hn::Set(reals, integer_bias);
  for (Index d = 0; d < digits.cols; ++d) {
    const Index limb = d * digit_bits / limb_bits;
    const int shift = d * digit_bits % limb_bits;
    const bool straddles = shift + digit_bits > limb_bits && limb + 1 < limbs.cols;
    for (Index e = 0; e < digits.rows; e += width) {
      auto bits = hn::ShiftRightSame(hn::LoadU(words, &limbs(e, limb)), shift);
      if (straddles) {
        bits = bits | hn::ShiftLeftSame(hn::LoadU(words, &limbs(e, limb + 1)), limb_bits - shift);
      }
      const auto biased = hn::Or(hn::BitCast(reals, bits & hn::Set(words, digit_mask)), bias);
      hn::StoreU((biased - bias) * hn::LoadU(reals, signs + e), reals, &digits(e, d));
    }
  }
}

void reduce(double prime, Index count, double* x) {
  const auto modulus = hn::Set(reals, prime);
  const auto reciprocal = hn::Set(reals, 1 / prime);
  const auto rounder = hn::Set(reals, 1.5 * integer_bias);
  for (Index e = 0; e < count; e += width) {
    const auto value = hn::LoadU(reals, x + e);
    const auto quotient = hn::MulAdd(value, reciprocal, rounder) - rounder;
    hn::StoreU(hn::NegMulAdd(quotient, modulus, value), reals, x + e);
  }
}

void join(In<double> sums, const double* modulus, View<Limb> limbs) {
  const auto base = hn::Set(reals, digit_mask + 1);
  const auto reciprocal = hn::Set(reals, 1.0 / (digit_mask + 1));
  double carries[residue_batch] = {};
  for (Index limb = 0; limb < limbs.cols; ++limb) std::fill_n(limbs.column(limb), limbs.rows, 0);
  for (Index d = 0; d + 1 < sums.cols; ++d) {
    const Index limb = d * digit_bits / limb_bits;
    const int shift = d * digit_bits % limb_bits;
    const bool straddles = shift + digit_bits > limb_bits && limb + 1 < limbs.cols;
    for (Index e = 0; e < sums.rows; e += width) {
      const auto wraps = hn::Round(hn::LoadU(reals, &sums(e, sums.cols - 1)));
      const auto value =
          hn::NegMulAdd(wraps, hn::Set(reals, modulus[d]), hn::LoadU(reals, &sums(e, d))) +
          hn::LoadU(reals, carries + e);
      const auto carry = hn::Floor(value * reciprocal);
      hn::StoreU(carry, reals, carries + e);
      const auto biased = hn::NegMulAdd(carry, base, value) + hn::Set(reals, integer_bias);
      const auto digit = hn::BitCast(words, biased) & hn::Set(words, digit_mask);
      Limb* out = &limbs(e, limb);
      hn::StoreU(hn::LoadU(words, out) | hn::ShiftLeftSame(digit, shift), words, out);
      if (straddles) {
        hn::StoreU(hn::ShiftRightSame(digit, limb_bits - shift), words, &limbs(e, limb + 1));
      }
    }
  }
}

}  // namespace symcone::wide::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace symcone::wide {

void split_digits(In<Limb> limbs, const double* signs, View<double> digits) {
  SYMCONE_DISPATCH(split)(limbs, signs, digits);
}

void reduce_modulo(double prime, Index count, double* x) {
  SYMCONE_DISPATCH(reduce)(prime, count, x);
}

void join_digits(In<double> sums, const double* modulus, View<Limb> limbs) {
  SYMCONE_DISPATCH(join)(sums, modulus, limbs);
}

}  // namespace symcone::wide
#endif
