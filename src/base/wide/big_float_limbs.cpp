// Rounding, sums and products. For inline values these work on the limbs directly, because there
// MPFR's generality costs more than the arithmetic. The results are MPFR's, bit for bit.
#include <algorithm>
#include <bit>

#include "base/wide/limbs.hpp"
#include "base/wide/mpfr_bridge.hpp"
#include "base/working_bits.hpp"

namespace symcone {

struct LimbArithmetic {
  using Kind = BigFloat::Kind;
  static constexpr int n = BigFloat::inline_limbs;
  static constexpr Limb top_bit = Limb{1} << (limb_bits - 1);

  /// An inline mantissa above a tail limb, whose last bit is set if anything further down is.
  using Tailed = std::array<Limb, n + 1>;

  static void set_head(BigFloat& x, bool negative, std::int64_t exponent, int bits) {
    Kind kind = Kind::regular;
    if (exponent > MPFR_EMAX_DEFAULT) kind = Kind::infinite;
    if (exponent < MPFR_EMIN_DEFAULT) kind = Kind::zero;
    x.head_ = {static_cast<std::int32_t>(exponent), static_cast<std::uint16_t>(bits), kind,
               negative};
  }

  /// Rounds off the last `spare` bits of the limb, ties to even. Returns whether it overflows.
  static bool round_limb(Limb& limb, Limb tail, unsigned spare) {
    tail = shifted_down(limb, tail, spare) | (tail != 0 && spare != 0);
    const Limb kept = limb >> spare;
    const bool up = tail > top_bit - (kept & 1);
    limb = (kept + up) << spare;
    return limb == 0 && up;
  }

  /// Rounds the normalised limbs of x, and sets the rest of x.
  [[gnu::noinline]] static void round(BigFloat& x, std::span<Limb> limbs, Limb tail, bool negative,
                                      std::int64_t exponent, int bits) {
    const unsigned spare = limbs.size() * limb_bits - bits;
    std::size_t i = 0;
    for (; i < spare / limb_bits; ++i) tail = std::exchange(limbs[i], 0) | (tail != 0);
    bool carry = round_limb(limbs[i], tail, spare % limb_bits);
    while (carry && ++i < limbs.size()) carry = ++limbs[i] == 0;
    if (carry) limbs.back() = top_bit;
    set_head(x, negative, exponent + carry, bits);
  }

  /// x = ± 0.w · 2^exponent, where `lower` is the limb beneath w, and the top of w is not zero.
  [[gnu::always_inline]] static void finish(BigFloat& x, const Tailed& w, Limb lower, bool negative,
                                            std::int64_t exponent, int bits) {
    const unsigned shift = std::countl_zero(w[n]);
    Limb* m = x.store_.local;
#pragma GCC unroll 4
    for (int i = 0; i < n; ++i) m[i] = shifted_up(w[i + 1], w[i], shift);
    const Limb tail = shifted_up(w[0], lower, shift) | (lower << shift != 0);
    const unsigned spare = BigFloat::inline_bits - bits;
    if (Limb last = m[0]; spare < limb_bits && !round_limb(last, tail, spare)) {
      m[0] = last;
      return set_head(x, negative, exponent - shift, bits);
    }
    round(x, x.store_.local, tail, negative, exponent - shift, bits);
  }

  static bool all_inline(const BigFloat& x, const BigFloat& a, const BigFloat& b, int bits) {
    return bits <= BigFloat::inline_bits && !x.on_heap() && !a.on_heap() && !b.on_heap() &&
           isfinite(a) && isfinite(b);
  }

  template <class Operation>
  [[gnu::noinline]] static void by_mpfr(BigFloat& x, const BigFloat& a, const BigFloat& b,
                                        Operation operation) {
    MpfrResult result;
    operation(result, MpfrOperand(a), MpfrOperand(b), MPFR_RNDN);
    x = result.take();
  }

  /// x = a b. It may be either operand.
  static void multiply(BigFloat& x, const BigFloat& a, const BigFloat& b) {
    const int bits = WorkingBits::current();
    if (!all_inline(x, a, b, bits)) return by_mpfr(x, a, b, mpfr_mul);
    const bool negative = a.negative() != b.negative();
    if (a.kind() == Kind::zero || b.kind() == Kind::zero) {
      x.head_ = {.negative = negative};
      return;
    }
    if (is_power_of_two(a)) return copy_rounded(x, b, negative, a.exponent() - 1, bits);
    if (is_power_of_two(b)) return copy_rounded(x, a, negative, b.exponent() - 1, bits);
    const auto p = multiply_inline<0>(a.store_.local, b.store_.local);
    finish(x, {p[3], p[4], p[5], p[6], p[7]}, (p[2] | p[1] | p[0]) != 0, negative,
           std::int64_t{a.exponent()} + b.exponent(), bits);
  }

  /// x = a ± b. It may be either operand.
  static void add(BigFloat& x, const BigFloat& a, const BigFloat& b, bool subtract) {
    const int bits = WorkingBits::current();
    if (!all_inline(x, a, b, bits)) return by_mpfr(x, a, b, subtract ? mpfr_sub : mpfr_add);
    const bool b_negative = b.negative() != subtract;
    if (a.kind() == Kind::zero || b.kind() == Kind::zero) {
      if (a.kind() != Kind::zero) return copy_rounded(x, a, a.negative(), 0, bits);
      if (b.kind() != Kind::zero) return copy_rounded(x, b, b_negative, 0, bits);
      x.head_ = {.negative = a.negative() && b_negative};
      return;
    }
    // Signs and sizes are unpredictable, so they select operands and not branches.
    const BigFloat* const operands[] = {&a, &b};
    const bool swapped = smaller(a, b);
    const BigFloat& large = *operands[swapped];
    const BigFloat& small = *operands[!swapped];
    const bool opposite = a.negative() != b_negative;
    const bool negative = a.negative() != (swapped & opposite);
    std::int64_t exponent = large.exponent();
    Tailed w = aligned(small, exponent - small.exponent());
    const Limb flip = -static_cast<Limb>(opposite);
    w = {w[0] ^ flip, w[1] ^ flip, w[2] ^ flip, w[3] ^ flip, w[4] ^ flip};
    const Limb* m = large.store_.local;
    const Limb carry = add_with_carry(w, {0, m[0], m[1], m[2], m[3]}, opposite) + flip;
    if (carry != 0) {
      return finish(x, {w[1], w[2], w[3], w[4], carry}, w[0], negative, exponent + limb_bits, bits);
    }
    if (w[n] != 0) return finish(x, w, 0, negative, exponent, bits);
    const Tailed cancelled = w;
    x.assign(negative && cancelled != Tailed{}, exponent, cancelled);
  }

  /// As much of a problem's data is.
  static bool is_power_of_two(const BigFloat& a) {
    const Limb* m = a.store_.local;
    return m[3] == top_bit && (m[2] | m[1] | m[0]) == 0;
  }

  /// x = ±|a| · 2^power
  static void copy_rounded(BigFloat& x, const BigFloat& a, bool negative, int power, int bits) {
    const Limb* m = a.store_.local;
    const std::int64_t exponent = std::int64_t{a.exponent()} + power;
    if (a.bits() > bits) return finish(x, {0, m[0], m[1], m[2], m[3]}, 0, negative, exponent, bits);
    x.store_ = a.store_;
    set_head(x, negative, exponent, bits);
  }

  static bool smaller(const BigFloat& a, const BigFloat& b) {
    const auto leading = [](const BigFloat& x) {
      return std::int64_t{x.exponent()} << 32 |
             static_cast<std::int64_t>(x.store_.local[n - 1] >> 32);
    };
    if (leading(a) != leading(b)) return leading(a) < leading(b);
    return mpn_cmp(a.store_.local, b.store_.local, n) < 0;
  }

  /// The mantissa, shifted down.
  [[gnu::always_inline]] static Tailed aligned(const BigFloat& a, std::int64_t distance) {
    const Limb* m = a.store_.local;
    if (distance < limb_bits) {
      return {shifted_down(m[0], 0, distance), shifted_down(m[1], m[0], distance),
              shifted_down(m[2], m[1], distance), shifted_down(m[3], m[2], distance),
              m[3] >> distance};
    }
    const auto limb = [&](int i) {
      return bits_from(a.store_.local, distance + (i - 1) * limb_bits);
    };
    Limb lost = limb(-1);
    for (int i = 0; i < n && i + 1 < distance / limb_bits; ++i) lost |= m[i];
    return {limb(0) | (lost != 0), limb(1), limb(2), limb(3), 0};
  }
};

void BigFloat::assign(bool negative, std::int64_t exponent, std::span<const Limb> fraction) {
  std::ptrdiff_t top = std::ssize(fraction) - 1;
  for (; top >= 0 && fraction[top] == 0; --top) exponent -= limb_bits;
  if (top < 0) {
    head_.kind = Kind::zero;
    head_.negative = negative;
    return;
  }
  const int bits = WorkingBits::current();
  const std::span<Limb> limbs = reserve(bits);
  const auto limb = [&](std::ptrdiff_t down) { return limb_at(fraction, top - down); };
  const std::ptrdiff_t count = std::ssize(limbs);
  Limb lower = 0;  // only whether it is zero matters
  for (std::ptrdiff_t i = 0; i < top - count; ++i) lower |= fraction[i];
  if (!on_heap()) {
    return LimbArithmetic::finish(*this, {limb(4), limb(3), limb(2), limb(1), limb(0)}, lower != 0,
                                  negative, exponent, bits);
  }
  const int shift = std::countl_zero(fraction[top]);
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    limbs[count - 1 - i] = shifted_up(limb(i), limb(i + 1), shift);
  }
  LimbArithmetic::round(*this, limbs, limb(count) << shift | (lower != 0), negative,
                        exponent - shift, bits);
}

std::span<Limb> BigFloat::reserve(int bits) {
  if (bits <= inline_bits) {
    if (on_heap()) delete[] store_.heap;
    head_.bits = bits;
    return store_.local;
  }
  const std::size_t count = limbs_for(bits);
  if (count != limbs().size()) {
    Limb* room = new Limb[count];
    if (on_heap()) delete[] store_.heap;
    store_.heap = room;
  }
  head_.bits = bits;
  return {store_.heap, count};
}

BigFloat operator+(const BigFloat& a, const BigFloat& b) {
  BigFloat sum;
  LimbArithmetic::add(sum, a, b, false);
  return sum;
}

BigFloat operator-(const BigFloat& a, const BigFloat& b) {
  BigFloat difference;
  LimbArithmetic::add(difference, a, b, true);
  return difference;
}

BigFloat operator*(const BigFloat& a, const BigFloat& b) {
  BigFloat product;
  LimbArithmetic::multiply(product, a, b);
  return product;
}

BigFloat& BigFloat::operator+=(const BigFloat& b) {
  LimbArithmetic::add(*this, *this, b, false);
  return *this;
}

BigFloat& BigFloat::operator-=(const BigFloat& b) {
  LimbArithmetic::add(*this, *this, b, true);
  return *this;
}

BigFloat& BigFloat::operator*=(const BigFloat& b) {
  LimbArithmetic::multiply(*this, *this, b);
  return *this;
}

}  // namespace symcone
