// Unsigned arithmetic on a few limbs, least significant first.
#pragma once

#include <array>
#include <bit>

#include "base/wide/big_float.hpp"

namespace symcone {

__extension__ using DoubleLimb = unsigned __int128;

// Each assembly statement does what the portable code beside it does, in a third to a half of the
// instructions that compilers spend on it.

/// The high limb of (high, low) << shift, for a shift below limb_bits.
inline Limb shifted_up(Limb high, Limb low, unsigned shift) {
#ifdef __x86_64__
  asm("shldq %%cl, %1, %0" : "+r"(high) : "r"(low), "c"(shift) : "cc");
  return high;
#else
  return high << shift | low >> 1 >> (limb_bits - 1 - shift);
#endif
}

/// The low limb of (high, low) >> shift, for a shift below limb_bits.
inline Limb shifted_down(Limb high, Limb low, unsigned shift) {
#ifdef __x86_64__
  asm("shrdq %%cl, %1, %0" : "+r"(low) : "r"(high), "c"(shift) : "cc");
  return low;
#else
  return low >> shift | high << 1 << (limb_bits - 1 - shift);
#endif
}

/// Zero outside the limbs.
inline Limb limb_at(std::span<const Limb> limbs, std::ptrdiff_t i) {
  return static_cast<std::size_t>(i) < limbs.size() ? limbs[i] : 0;
}

/// The limb's worth of bits that starts at `bit`, which may be before or after the limbs.
inline Limb bits_from(std::span<const Limb> limbs, std::int64_t bit) {
  const std::int64_t first = bit >> std::countr_zero(unsigned{limb_bits});
  return shifted_down(limb_at(limbs, first + 1), limb_at(limbs, first), bit & (limb_bits - 1));
}

/// sum += addend + carry, for five or more limbs. Returns the carry out.
template <std::size_t N>
[[gnu::always_inline]] inline Limb add_with_carry(std::array<Limb, N>& sum,
                                                  const std::array<Limb, N>& addend, Limb carry) {
#ifdef __x86_64__
  asm("negq %5\n adcq %6, %0\n adcq %7, %1\n adcq %8, %2\n adcq %9, %3\n adcq %10, %4\n setc %b5\n"
      "movzbl %b5, %k5"
      : "+&r"(sum[0]), "+&r"(sum[1]), "+&r"(sum[2]), "+&r"(sum[3]), "+&r"(sum[4]), "+&r"(carry)
      : "rm"(addend[0]), "rm"(addend[1]), "rm"(addend[2]), "rm"(addend[3]), "rm"(addend[4])
      : "cc");
  constexpr std::size_t done = 5;
#else
  constexpr std::size_t done = 0;
#endif
  for (std::size_t i = done; i < N; ++i) {
    const DoubleLimb column = DoubleLimb{sum[i]} + addend[i] + carry;
    sum[i] = static_cast<Limb>(column);
    carry = static_cast<Limb>(column >> limb_bits);
  }
  return carry;
}

/// A sum of products of limbs, three limbs wide.
struct ColumnSum {
  Limb low = 0;
  Limb middle = 0;
  Limb high = 0;

  void add_product(Limb a, Limb b) {
#ifdef __x86_64__
    asm("mulq %[b]\n addq %%rax, %[low]\n adcq %%rdx, %[middle]\n adcq $0, %[high]"
        : [low] "+r"(low), [middle] "+r"(middle), [high] "+r"(high), "+a"(a)
        : [b] "rm"(b)
        : "rdx", "cc");
#else
    const DoubleLimb product = DoubleLimb{a} * b;
    const DoubleLimb sum = (DoubleLimb{middle} << limb_bits | low) + product;
    high += sum < product;
    middle = static_cast<Limb>(sum >> limb_bits);
    low = static_cast<Limb>(sum);
#endif
  }

  /// Removes the low limb, leaving the carry into the next column.
  Limb pop() { return std::exchange(low, std::exchange(middle, std::exchange(high, 0))); }
};

/// The product of two inline mantissas, without its first Skipped columns and their carries.
template <int Skipped>
[[gnu::always_inline]] inline auto multiply_inline(const Limb* a, const Limb* b) {
  constexpr int n = BigFloat::inline_limbs;
  std::array<Limb, 2 * n - Skipped> product;
  ColumnSum sum;
#pragma GCC unroll 8
  for (int column = Skipped; column < 2 * n; ++column) {
#pragma GCC unroll 4
    for (int i = 0; i < n; ++i) {
      if (column - i >= 0 && column - i < n) sum.add_product(a[i], b[column - i]);
    }
    product[column - Skipped] = sum.pop();
  }
  return product;
}

}  // namespace symcone
