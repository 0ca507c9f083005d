// Complex numbers over any Real (std::complex is specified for built-in types only), and the few
// functions that let one kernel serve real and complex entries.
#pragma once

#include <type_traits>

#include "base/real.hpp"

namespace symcone {

template <class Real>
struct Complex {
  Real re{0};
  Real im{0};

  Complex() = default;
  Complex(Real real, Real imaginary) : re(std::move(real)), im(std::move(imaginary)) {}
  template <class Other>
  requires std::is_constructible_v<Real, Other>
  explicit Complex(const Other& real) : re(real) {}

  Complex& operator+=(const Complex& b) {
    re += b.re;
    im += b.im;
    return *this;
  }
  Complex& operator-=(const Complex& b) {
    re -= b.re;
    im -= b.im;
    return *this;
  }
  friend Complex operator+(Complex a, const Complex& b) { return a += b; }
  friend Complex operator-(Complex a, const Complex& b) { return a -= b; }
  friend Complex operator-(const Complex& a) { return {-a.re, -a.im}; }
  friend Complex operator*(const Complex& a, const Complex& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  friend Complex operator*(const Complex& a, const Real& b) { return {a.re * b, a.im * b}; }
  friend Complex operator*(const Real& a, const Complex& b) { return b * a; }
  friend Complex operator/(const Complex& a, const Real& b) { return {a.re / b, a.im / b}; }
  friend bool operator==(const Complex& a, const Complex& b) {
    return a.re == b.re && a.im == b.im;
  }
};

template <class T>
struct RealPart {
  using Type = T;
};
template <class Real>
struct RealPart<Complex<Real>> {
  using Type = Real;
};
template <class T>
using RealOf = typename RealPart<T>::Type;
template <class T>
constexpr bool is_complex = !std::is_same_v<T, RealOf<T>>;

template <class T>
decltype(auto) conjugate(const T& a) {
  if constexpr (is_complex<T>) {
    return T(a.re, -a.im);
  } else {
    return (a);
  }
}

template <class T>
const RealOf<T>& real_part(const T& a) {
  if constexpr (is_complex<T>) {
    return a.re;
  } else {
    return a;
  }
}

template <class T>
RealOf<T> squared_modulus(const T& a) {
  if constexpr (is_complex<T>) {
    return a.re * a.re + a.im * a.im;
  } else {
    return a * a;
  }
}

}  // namespace symcone
