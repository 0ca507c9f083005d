// Binary floating point of any precision, correctly rounded to nearest as MPFR defines it.
#pragma once

#include <compare>
#include <concepts>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>

#include "base/wide/double_double.hpp"

namespace symcone {

using Limb = std::uint64_t;
constexpr int limb_bits = 64;

/// Every result is rounded to WorkingBits::current(); a copy keeps the bits of its source.
class BigFloat {
 public:
  /// Up to this precision a value needs no heap.
  static constexpr int inline_limbs = 4;
  static constexpr int inline_bits = inline_limbs * limb_bits;
  /// Nearly 5000 digits.
  static constexpr int most_bits = 16384;

  enum class Kind : std::uint8_t { zero, regular, infinite, nan };

  BigFloat() = default;
  BigFloat(double value);  // NOLINT(google-explicit-constructor)
  template <std::integral Integer>
  BigFloat(Integer value) {  // NOLINT(google-explicit-constructor)
    if (value == 0) return;
    const auto limb = static_cast<Limb>(value);
    const Limb magnitude = value > 0 ? limb : -limb;
    assign(!(value > 0), limb_bits, {&magnitude, 1});
  }
  explicit BigFloat(DoubleDouble value);

  BigFloat(const BigFloat& other) : head_(other.head_), store_(other.store_) {
    if (on_heap()) unshare();
  }
  BigFloat(BigFloat&& other) noexcept
      : head_(std::exchange(other.head_, {})), store_(other.store_) {}
  BigFloat& operator=(const BigFloat& other);
  BigFloat& operator=(BigFloat&& other) noexcept;
  ~BigFloat() {
    if (on_heap()) delete[] store_.heap;
  }

  template <std::floating_point Float>
  explicit operator Float() const {
    return static_cast<Float>(nearest_double());
  }
  explicit operator DoubleDouble() const;

  friend BigFloat operator-(const BigFloat& a);
  friend BigFloat operator+(const BigFloat& a, const BigFloat& b);
  friend BigFloat operator-(const BigFloat& a, const BigFloat& b);
  friend BigFloat operator*(const BigFloat& a, const BigFloat& b);
  friend BigFloat operator/(const BigFloat& a, const BigFloat& b);
  BigFloat& operator+=(const BigFloat& b);
  BigFloat& operator-=(const BigFloat& b);
  BigFloat& operator*=(const BigFloat& b);
  BigFloat& operator/=(const BigFloat& b);

  friend bool operator==(const BigFloat& a, const BigFloat& b);
  friend std::partial_ordering operator<=>(const BigFloat& a, const BigFloat& b);

  friend bool isfinite(const BigFloat& a) { return a.kind() <= Kind::regular; }
  friend BigFloat abs(const BigFloat& a);
  friend BigFloat ldexp(const BigFloat& a, int exponent);
  friend BigFloat sqrt(const BigFloat& a);
  friend BigFloat exp(const BigFloat& a);
  friend BigFloat log(const BigFloat& a);

  // For kernels. A regular value is ± 0.limbs · 2^exponent, where the last limb is the most
  // significant and has its top bit set. There are at least inline_limbs of them.
  [[nodiscard]] Kind kind() const { return head_.kind; }
  [[nodiscard]] bool negative() const { return head_.negative; }
  [[nodiscard]] int exponent() const { return head_.exponent; }
  [[nodiscard]] int bits() const { return head_.bits; }
  [[nodiscard]] bool on_heap() const { return head_.bits > inline_bits; }
  [[nodiscard]] std::span<const Limb> limbs() const {
    if (on_heap()) return {store_.heap, static_cast<std::size_t>(limbs_for(head_.bits))};
    return store_.local;
  }
  /// limbs(), where it is known that the value is not on the heap.
  [[nodiscard]] const Limb* inline_mantissa() const { return store_.local; }
  static constexpr int limbs_for(int bits) { return (bits + limb_bits - 1) / limb_bits; }

  /// Becomes ± 0.fraction · 2^exponent, rounded. The fraction may have leading zeros.
  void assign(bool negative, std::int64_t exponent, std::span<const Limb> fraction);

 private:
  friend class MpfrResult;
  friend struct LimbArithmetic;

  struct Head {
    std::int32_t exponent = 0;
    std::uint16_t bits = 0;
    Kind kind = Kind::zero;
    bool negative = false;
  };
  union Store {
    Limb local[inline_limbs];
    Limb* heap;
  };

  /// Makes room for a value of `bits`, and returns its limbs.
  std::span<Limb> reserve(int bits);
  void unshare();
  [[nodiscard]] double nearest_double() const;

  Head head_;
  Store store_{};
};

}  // namespace symcone

/// The primary template would answer every question with zero.
template <>
struct std::numeric_limits<symcone::BigFloat> {
  static symcone::BigFloat infinity() { return numeric_limits<double>::infinity(); }
};
