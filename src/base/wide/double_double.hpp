// About 106 bits as the unevaluated sum of two doubles. The algorithms and their error bounds are
// those of Joldes, Muller and Popescu (2017).
#pragma once

#include <cmath>
#include <compare>
#include <concepts>
#include <limits>

namespace symcone {

/// hi is the double nearest hi + lo. An infinity or a NaN is in hi, with lo = 0.
struct DoubleDouble {
  double hi = 0;
  double lo = 0;

  DoubleDouble() = default;
  constexpr DoubleDouble(double high, double low) : hi(high), lo(low) {}
  constexpr DoubleDouble(double value) : hi(value) {}  // NOLINT(google-explicit-constructor)
  template <std::integral Integer>
  constexpr DoubleDouble(Integer value)  // NOLINT(google-explicit-constructor)
      : hi(static_cast<double>(value)) {
    if constexpr (sizeof(Integer) > sizeof(int)) {
      const Integer last_bits = value % 2048;  // the rest has at most 53
      *this = exact_sum(static_cast<double>(value - last_bits), static_cast<double>(last_bits));
    }
  }

  template <std::floating_point Float>
  constexpr explicit operator Float() const {
    return static_cast<Float>(hi);
  }

  static constexpr DoubleDouble exact_sum(double a, double b) {
    const double sum = a + b;
    const double from_b = sum - a;
    return {sum, (a - (sum - from_b)) + (b - from_b)};
  }

  /// The rounded product is an operand of the fused operation, which keeps a compiler from
  /// contracting it into a later sum.
  static DoubleDouble exact_product(double a, double b) {
    const double product = a * b;
#if defined(__x86_64__) && !defined(__FMA__)
    // A portable build turns std::fma into a call, which costs more than the whole product.
    if (__builtin_cpu_supports("fma")) [[likely]] {
      double error = product;
      asm volatile("vfmsub231sd %2, %1, %0" : "+x"(error) : "x"(a), "x"(b));
      return {product, error};
    }
#endif
    return {product, std::fma(a, b, -product)};
  }

  friend DoubleDouble operator-(DoubleDouble a) { return {-a.hi, -a.lo}; }
  friend DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    const DoubleDouble high = exact_sum(a.hi, b.hi);
    const DoubleDouble low = exact_sum(a.lo, b.lo);
    const DoubleDouble most = ordered_sum(high.hi, high.lo + low.hi);
    return finite_or(ordered_sum(most.hi, most.lo + low.lo), high.hi);
  }
  friend DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }
  friend DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
    const DoubleDouble high = exact_product(a.hi, b.hi);
    return finite_or(ordered_sum(high.hi, high.lo + (a.hi * b.lo + a.lo * b.hi)), high.hi);
  }
  friend DoubleDouble operator/(DoubleDouble a, DoubleDouble b);

  DoubleDouble& operator+=(DoubleDouble b) { return *this = *this + b; }
  DoubleDouble& operator-=(DoubleDouble b) { return *this = *this - b; }
  DoubleDouble& operator*=(DoubleDouble b) { return *this = *this * b; }
  DoubleDouble& operator/=(DoubleDouble b) { return *this = *this / b; }

  friend bool operator==(DoubleDouble a, DoubleDouble b) { return a.hi == b.hi && a.lo == b.lo; }
  friend std::partial_ordering operator<=>(DoubleDouble a, DoubleDouble b) {
    return a.hi == b.hi ? a.lo <=> b.lo : a.hi <=> b.hi;
  }

  friend bool isfinite(DoubleDouble a) { return std::isfinite(a.hi); }
  friend DoubleDouble abs(DoubleDouble a) { return std::signbit(a.hi) ? -a : a; }
  friend DoubleDouble ldexp(DoubleDouble a, int exponent);
  friend DoubleDouble sqrt(DoubleDouble a);
  friend DoubleDouble exp(DoubleDouble a);
  friend DoubleDouble log(DoubleDouble a);

 private:
  /// exact_sum, given |a| ≥ |b|.
  static DoubleDouble ordered_sum(double a, double b) {
    const double sum = a + b;
    return {sum, b - (sum - a)};
  }

  /// Error terms turn an infinity into NaN, so there the result in plain doubles stands.
  static DoubleDouble finite_or(DoubleDouble result, double plain) {
    if (std::isnan(result.lo)) [[unlikely]] {
      return plain;
    }
    return result;
  }
};

}  // namespace symcone

/// The primary template would answer every question with zero.
template <>
struct std::numeric_limits<symcone::DoubleDouble> {
  static symcone::DoubleDouble infinity() { return numeric_limits<double>::infinity(); }
};
