#include "base/wide/mpfr_bridge.hpp"

#include <algorithm>

#include "base/working_bits.hpp"

namespace symcone {
namespace {

static_assert(GMP_NUMB_BITS == limb_bits);

/// MPFR's kinds, in the order of BigFloat::Kind.
constexpr int mpfr_kinds[] = {MPFR_ZERO_KIND, MPFR_REGULAR_KIND, MPFR_INF_KIND, MPFR_NAN_KIND};

}  // namespace

MpfrOperand::MpfrOperand(const BigFloat& value) {
  const int bits = std::max(value.bits(), 1);
  const int kind = mpfr_kinds[static_cast<int>(value.kind())];
  Limb* limbs = const_cast<Limb*>(value.limbs().last(BigFloat::limbs_for(bits)).data());
  mpfr_custom_init_set(number_, value.negative() ? -kind : kind, value.exponent(), bits, limbs);
}

MpfrResult::MpfrResult() {
  const int bits = WorkingBits::current();
  Limb* limbs = value_.reserve(bits).last(BigFloat::limbs_for(bits)).data();
  mpfr_custom_init_set(number_, MPFR_ZERO_KIND, 0, bits, limbs);
}

BigFloat MpfrResult::take() {
  const int kind = mpfr_custom_get_kind(number_);
  value_.head_.kind =
      static_cast<BigFloat::Kind>(std::ranges::find(mpfr_kinds, std::abs(kind)) - mpfr_kinds);
  value_.head_.negative = kind < 0;
  if (value_.kind() == BigFloat::Kind::regular) {
    value_.head_.exponent = static_cast<std::int32_t>(mpfr_custom_get_exp(number_));
  }
  return std::move(value_);
}

void free_mpfr_caches_at_thread_exit() {
  struct Sweeper {
    ~Sweeper() { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }
  };
  thread_local const Sweeper sweeper;
}

}  // namespace symcone
