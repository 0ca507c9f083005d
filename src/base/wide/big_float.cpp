#include "base/wide/big_float.hpp"

#include <algorithm>
#include <bit>

#include "base/wide/limbs.hpp"
#include "base/wide/mpfr_bridge.hpp"

namespace symcone {
namespace {

constexpr int double_digits = std::numeric_limits<double>::digits;

/// Whether two doubles hold its leading bits with no risk of overflow or underflow.
bool is_moderate(const BigFloat& x) {
  constexpr int largest_exponent = 900;
  return x.kind() == BigFloat::Kind::regular && std::abs(x.exponent()) < largest_exponent;
}

/// ±2^exponent, in the range of normal doubles.
double signed_power(bool negative, int exponent) {
  const Limb field = exponent + std::numeric_limits<double>::max_exponent - 1;
  return std::bit_cast<double>(Limb{negative} << (limb_bits - 1) | field << (double_digits - 1));
}

}  // namespace

BigFloat::BigFloat(double value) {
  head_.negative = std::signbit(value);
  if (!std::isfinite(value)) {
    head_.kind = std::isnan(value) ? Kind::nan : Kind::infinite;
  } else if (value != 0) {
    int exponent = 0;
    const auto limb = static_cast<Limb>(std::frexp(std::abs(value), &exponent) * 0x1p63);
    assign(head_.negative, exponent + 1, {&limb, 1});
  }
}

BigFloat::BigFloat(DoubleDouble value) : BigFloat(value.hi) {
  if (value.lo != 0) *this += value.lo;
}

BigFloat& BigFloat::operator=(const BigFloat& other) {
  if (!on_heap() && !other.on_heap()) {
    store_ = other.store_;
  } else if (this != &other) {
    std::ranges::copy(other.limbs(), reserve(other.bits()).begin());
  }
  head_ = other.head_;
  return *this;
}

BigFloat& BigFloat::operator=(BigFloat&& other) noexcept {
  std::swap(head_, other.head_);
  std::swap(store_, other.store_);
  return *this;
}

void BigFloat::unshare() {
  const std::span<const Limb> shared = limbs();
  store_.heap = new Limb[shared.size()];
  std::ranges::copy(shared, store_.heap);
}

double BigFloat::nearest_double() const {
  if (kind() == Kind::zero) return negative() ? -0.0 : 0.0;
  if (!is_moderate(*this)) return mpfr_get_d(MpfrOperand(*this), MPFR_RNDN);
  const std::span<const Limb> all = limbs();
  Limb rest = all.back() & 1;
  for (const Limb limb : all.first(all.size() - 1)) rest |= limb;
  const auto leading = static_cast<std::int64_t>(all.back() >> 1 | (rest != 0));
  return static_cast<double>(leading) * signed_power(negative(), exponent() - (limb_bits - 1));
}

BigFloat::operator DoubleDouble() const {
  if (!is_moderate(*this)) {
    const double high = nearest_double();
    if (high == 0 || !std::isfinite(high)) return high;
    return DoubleDouble::exact_sum(high, (*this - high).nearest_double());
  }
  // The limb after the first 53 bits, read as signed, is what remains once they are rounded.
  const std::span<const Limb> top = limbs().last(2);
  const auto rest = static_cast<std::int64_t>(shifted_up(top[1], top[0], double_digits));
  const auto leading =
      static_cast<std::int64_t>(top[1] >> (limb_bits - double_digits)) + (rest < 0);
  const double unit = signed_power(negative(), exponent() - double_digits);
  return DoubleDouble::exact_sum(static_cast<double>(leading) * unit,
                                 static_cast<double>(rest) * 0x1p-64 * unit);
}

BigFloat operator-(const BigFloat& a) {
  BigFloat result = a;
  result.head_.negative = !a.negative();
  return result;
}

BigFloat abs(const BigFloat& a) {
  BigFloat result = a;
  result.head_.negative = false;
  return result;
}

BigFloat operator/(const BigFloat& a, const BigFloat& b) {
  MpfrResult result;
  mpfr_div(result, MpfrOperand(a), MpfrOperand(b), MPFR_RNDN);
  return result.take();
}

BigFloat& BigFloat::operator/=(const BigFloat& b) { return *this = *this / b; }

bool operator==(const BigFloat& a, const BigFloat& b) { return std::is_eq(a <=> b); }

std::partial_ordering operator<=>(const BigFloat& a, const BigFloat& b) {
  using Kind = BigFloat::Kind;
  if (a.kind() == Kind::nan || b.kind() == Kind::nan) return std::partial_ordering::unordered;
  const auto rank = [](const BigFloat& x) {
    return static_cast<int>(x.kind()) * (x.negative() ? -1 : 1);
  };
  if (rank(a) != rank(b) || a.kind() != Kind::regular) return rank(a) <=> rank(b);
  if (a.exponent() != b.exponent()) return rank(a) * a.exponent() <=> rank(b) * b.exponent();
  return mpfr_cmp(MpfrOperand(a), MpfrOperand(b)) <=> 0;
}

BigFloat ldexp(const BigFloat& a, int exponent) {
  if (a.kind() != BigFloat::Kind::regular) return a;
  BigFloat result;
  result.assign(a.negative(), std::int64_t{a.exponent()} + exponent, a.limbs());
  return result;
}

BigFloat sqrt(const BigFloat& a) {
  MpfrResult result;
  mpfr_sqrt(result, MpfrOperand(a), MPFR_RNDN);
  return result.take();
}

BigFloat exp(const BigFloat& a) {
  free_mpfr_caches_at_thread_exit();
  MpfrResult result;
  mpfr_exp(result, MpfrOperand(a), MPFR_RNDN);
  return result.take();
}

BigFloat log(const BigFloat& a) {
  free_mpfr_caches_at_thread_exit();
  MpfrResult result;
  mpfr_log(result, MpfrOperand(a), MPFR_RNDN);
  return result.take();
}

}  // namespace symcone
