#include "linalg/wide/big_float_sums.hpp"

#include <gmp.h>

#include <limits>
#include <vector>

#include "base/wide/limbs.hpp"

namespace symcone::wide {
namespace {

using Kind = BigFloat::Kind;
/// Terms are cut off at least this far beneath the last working bit of the largest.
constexpr int guard_bits = 24;
constexpr std::int64_t no_exponent = std::numeric_limits<std::int64_t>::min();

struct Strided {
  const BigFloat* data;
  Index step;
  const BigFloat& operator[](Index i) const { return data[i * step]; }
};

template <class Integer>
struct Gathered {
  const BigFloat* data;
  const Integer* index;
  Index step;
  const BigFloat& operator[](Index i) const { return data[index[i] * step]; }
};

/// Alternately from two rows of a matrix.
struct Interleaved {
  const BigFloat* rows[2];
  Index step;
  const BigFloat& operator[](Index i) const { return rows[i & 1][(i >> 1) * step]; }
};

bool both_regular(const BigFloat& a, const BigFloat& b) {
  return a.kind() == Kind::regular && b.kind() == Kind::regular;
}

/// The last limb is the integer part.
BigFloat from_signed(std::span<Limb> limbs, std::int64_t exponent) {
  BigFloat sum;
  assign_signed(sum, exponent + limb_bits, limbs);
  return sum;
}

/// For inline operands, with Kept limbs beneath 2^top, in two's complement.
template <int Kept, class Left, class Right>
BigFloat sum_inline(Index n, Left x, Right y, std::int64_t top) {
  constexpr int skipped = 2 * BigFloat::inline_limbs - Kept - 1;
  std::array<Limb, Kept + 1> sum{};
  for (Index e = 0; e < n; ++e) {
    const BigFloat& a = x[e];
    const BigFloat& b = y[e];
    if (!both_regular(a, b)) continue;
    std::int64_t distance = top - a.exponent() - b.exponent();
    if (distance >= Kept * limb_bits) continue;
    auto p = multiply_inline<skipped>(a.inline_mantissa(), b.inline_mantissa());
    for (; distance >= limb_bits; distance -= limb_bits) {
#pragma GCC unroll 8
      for (int i = 1; i <= Kept; ++i) p[i] = i < Kept ? p[i + 1] : 0;
    }
    const Limb flip = -static_cast<Limb>(a.negative() != b.negative());
    std::array<Limb, Kept + 1> term;
#pragma GCC unroll 8
    for (int i = 1; i < Kept; ++i) term[i - 1] = shifted_down(p[i + 1], p[i], distance) ^ flip;
    term[Kept - 1] = p[Kept] >> distance ^ flip;
    term[Kept] = flip;
    add_with_carry(sum, term, flip & 1);
  }
  std::array<Limb, Kept + 1> limbs = sum;  // the sum itself stays in registers
  return from_signed(limbs, top);
}

/// The limbs that can matter when `kept` are wanted, without the zeros that end a short mantissa.
std::span<const Limb> significant_limbs(const BigFloat& a, Index kept) {
  std::span<const Limb> limbs = a.limbs();
  if (std::ssize(limbs) > kept) limbs = limbs.last(kept);
  while (limbs.front() == 0) limbs = limbs.subspan(1);
  return limbs;
}

/// sum += a b / 2^top, on the limbs of `sum`, of which the last is the integer part.
void add_term(std::span<Limb> sum, const BigFloat& a, const BigFloat& b, std::int64_t top,
              Limb* product) {
  const std::int64_t distance = top - a.exponent() - b.exponent();
  const Index room = std::ssize(sum) - 1 - distance / limb_bits;
  if (room <= 0) return;
  auto u = significant_limbs(a, room);
  auto v = significant_limbs(b, room);
  if (u.size() < v.size()) std::swap(u, v);
  product[0] = 0;  // takes the bits that the shift pushes out
  mpn_mul(product + 1, u.data(), std::ssize(u), v.data(), std::ssize(v));
  const Index length = std::ssize(u) + std::ssize(v) + 1;
  const Index used = std::min(length, room);
  Limb* term = product + length - used;
  if (distance % limb_bits != 0) mpn_rshift(term, term, used, distance % limb_bits);
  const std::span<Limb> target = sum.subspan(room - used);
  const auto combine = a.negative() != b.negative() ? mpn_sub : mpn_add;
  combine(target.data(), target.data(), std::ssize(target), term, used);
}

template <class Left, class Right>
BigFloat sum_products(Index n, Left x, Right y) {
  if (n == 1) return x[0] * y[0];
  const int bits = WorkingBits::current();
  std::int64_t top = no_exponent;
  int widest = bits;
  for (Index e = 0; e < n; ++e) {
    const BigFloat& a = x[e];
    const BigFloat& b = y[e];
    if (both_regular(a, b)) {
      top = std::max(top, std::int64_t{a.exponent()} + b.exponent());
      widest = std::max({widest, a.bits(), b.bits()});
    } else if (!isfinite(a) || !isfinite(b)) {
      return std::numeric_limits<double>::quiet_NaN();
    }
  }
  if (top == no_exponent) return {};
  const Index kept = BigFloat::limbs_for(bits + guard_bits);
  if (widest <= BigFloat::inline_bits) {
    constexpr int fewest = BigFloat::inline_limbs;
    return kept <= fewest ? sum_inline<fewest>(n, x, y, top) : sum_inline<fewest + 1>(n, x, y, top);
  }
  std::vector<Limb> storage(3 * kept + 2);
  const std::span<Limb> sum(storage.data(), kept + 1);
  for (Index e = 0; e < n; ++e) {
    if (both_regular(x[e], y[e])) add_term(sum, x[e], y[e], top, &storage[kept + 1]);
  }
  return from_signed(sum, top);
}

}  // namespace

void assign_signed(BigFloat& x, std::int64_t exponent, std::span<Limb> fraction) {
  const Limb negative = fraction.back() >> (limb_bits - 1);
  Limb carry = negative;
  for (Limb& limb : fraction) {
    limb = (limb ^ -negative) + carry;
    carry = limb < carry;
  }
  x.assign(negative != 0, exponent, fraction);
}

void add_to_entry(const Product<BigFloat>& product, Index i, Index j, const BigFloat& sum) {
  BigFloat& entry = product.c(i, j);
  if (product.alpha == -1) {
    entry -= sum;
  } else if (product.alpha != 1) {
    entry += sum * product.alpha;
  } else if (entry.kind() == Kind::zero) {
    entry = sum;
  } else {
    entry += sum;
  }
}

void accumulate_entry(const Product<BigFloat>& product, Index i, Index j) {
  const auto& [alpha, a, b, c, part] = product;
  add_to_entry(
      product, i, j,
      sum_products(a.depth, Strided{&a(i, 0), a.entry_step}, Strided{&b(j, 0), b.entry_step}));
}

template <>
BigFloat dot(Index n, const BigFloat* x, const BigFloat* y) {
  return sum_products(n, Strided{x, 1}, Strided{y, 1});
}

template <>
void axpy(Index n, const BigFloat& alpha, const BigFloat* x, BigFloat* y) {
  for (Index i = 0; i < n; ++i) {
    if (both_regular(alpha, x[i]) || !isfinite(alpha) || !isfinite(x[i])) y[i] += alpha * x[i];
  }
}

template <>
BigFloat sparse_dot(Index n, const std::int32_t* index, const BigFloat* value, const BigFloat* x,
                    Index step) {
  return sum_products(n, Strided{value, 1}, Gathered<std::int32_t>{x, index, step});
}

template <>
BigFloat sparse_dot(Index n, const Index* index, const BigFloat* value, const BigFloat* x,
                    Index step) {
  return sum_products(n, Strided{value, 1}, Gathered<Index>{x, index, step});
}

template <>
void add_samples(const BigFloat& scale, In<BigFloat> p, In<BigFloat> q,
                 std::span<const Position> positions, BigFloat* g) {
  const bool scaled = scale != 1;
  for (const auto [i, j] : positions) {
    BigFloat sum = sum_products(2 * p.cols, Interleaved{{&p(i, 0), &p(j, 0)}, p.stride},
                                Interleaved{{&q(j, 0), &q(i, 0)}, q.stride});
    if (scaled) sum *= scale;
    *g++ += sum;
  }
}

}  // namespace symcone::wide
