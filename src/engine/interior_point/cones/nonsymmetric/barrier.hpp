// The barriers of the exponential and the power cone, and their derivatives.
//
// Each of the four kinds is two positive heads v₀, v₁, whose concave height χ bounds a tail v₂:
//
//     exponential   χ = v₀ (log(v₁/v₀) + offset)     ψ = χ + v₂
//                   f = −log ψ − log v₀ − log v₁
//     power         χ = v₀ᵅ v₁ᵝ exp(offset)          ψ = χ − |v₂|,   ψ₊ = χ + |v₂|
//                   f = −log ψ − log ψ₊ − β log v₀ − α log v₁        (Chares, 2009)
//
// with α + β = 1. Both have degree 3. A direction d is measured by the relative changes that it
// makes: a of ψ, a₊ of ψ₊, b of v₀ and c of v₁. With r = ψ/ψ₊ and k = αβχ/ψ,
//
//     a₊ = (1 + r)(αb + βc) − ra,
//     −f'[d]     = a + a₊ + βb + αc,
//     f''[d, d]  = a² + a₊² + βb² + αc² + k (1 + r)(b − c)²,
//     −f'''[d³]  = 2 (a³ + a₊³ + βb³ + αc³) + (b − c)² ℓ,
//     ℓ = k (3a + 3ra₊ + (1 + r)((1 + β) b + (1 + α) c)).
//
// The exponential cone obeys the same formulas with β = r = 0 and k = v₀/ψ. Only k grows towards
// the boundary, so nothing here loses more digits than ψ itself has lost.
#pragma once

#include <array>

#include "base/real.hpp"

namespace symcone::nonsymmetric {

template <class Real>
using Triple = std::array<Real, 3>;

template <class Real>
Real inner(const Triple<Real>& u, const Triple<Real>& v) {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

/// A direction modulo the point itself, as (a − b, b − c); or a linear form in these two, which
/// therefore vanishes on the point.
template <class Real>
struct Across {
  Real first;
  Real second;

  [[nodiscard]] Real dot(const Across& other) const {
    return first * other.first + second * other.second;
  }
};

/// The barrier at one interior point.
template <class Real>
class Barrier {
 public:
  static Barrier exponential(const Triple<Real>& v, const Real& height) {
    const Real psi = height + v[2];
    return {v, psi, {height - v[0], v[0], Real(1)}, Real(0), Real(0), v[0] / psi};
  }

  static Barrier power(const Triple<Real>& v, const Real& height, const Real& beta) {
    const Real psi = height - abs(v[2]);
    const Real of_first = (1 - beta) * height;
    return {v,
            psi,
            {of_first, beta * height, Real(v[2] < 0 ? 1 : -1)},
            beta,
            psi / (height + abs(v[2])),
            beta * of_first / psi};
  }

  /// −f', the multiplier that is central beside this point with μ = 1.
  [[nodiscard]] Triple<Real> shadow() const { return form(Real(1), Real(1), beta_, alpha_); }

  [[nodiscard]] Across<Real> direction_across(const Triple<Real>& d) const {
    const Change change = relative(d);
    return {change.a - change.b, change.b - change.c};
  }

  /// y + μ f', where μ = ⟨v, y⟩ / 3.
  [[nodiscard]] Across<Real> form_across(const Triple<Real>& y, const Real& mu) const {
    const Real on_psi = y[2] * slope_[2];
    return {on_psi * psi_ - mu * shadow_.first,
            on_psi * slope_[1] - y[1] * v_[1] - mu * shadow_.second};
  }

  [[nodiscard]] Triple<Real> form(const Across<Real>& across) const {
    return form(across.first, across.second - across.first, -across.second);
  }

  /// Q = f'' − f'f'ᵀ/3, which vanishes on the point, times a direction.
  [[nodiscard]] Across<Real> curvature(const Across<Real>& d) const {
    return {q11_ * d.first + q12_ * d.second, q12_ * d.first + q22_ * d.second};
  }
  [[nodiscard]] Real determinant() const { return q11_ * q22_ - q12_ * q12_; }
  [[nodiscard]] Across<Real> inverse_curvature(const Across<Real>& y) const {
    const Real inverse = 1 / determinant();
    return {(q22_ * y.first - q12_ * y.second) * inverse,
            (q11_ * y.second - q12_ * y.first) * inverse};
  }

  /// −½ f'''[ds, (f'')⁻¹ dy], which is ds ∘ dy / s on an orthant (Dahl and Andersen, 2022).
  [[nodiscard]] Triple<Real> third_order(const Triple<Real>& ds, const Triple<Real>& dy) const {
    const Real along = inner(v_, dy) / 3;
    const Across<Real> across = inverse_curvature(form_across(dy, along));
    const Real b = along - shadow_.dot(across) / 3;
    const Change u = relative(ds);
    const Change w = completed(b + across.first, b, b - across.second);
    const Real u_gap = u.b - u.c;
    const Real both = u_gap * across.second * k_ / 6;
    const Real mixed = (u_gap * ell(w) + ell(u) * across.second) / 6;
    return form(u.a * w.a + 3 * both, u.plus * w.plus + 3 * r_ * both,
                beta_ * u.b * w.b + (1 + r_) * (1 + beta_) * both + mixed,
                alpha_ * u.c * w.c + (1 + r_) * (1 + alpha_) * both - mixed);
  }

 private:
  struct Change {
    Real a, plus, b, c;
  };

  Barrier(const Triple<Real>& v, const Real& psi, const Triple<Real>& slope, const Real& beta,
          const Real& r, const Real& k)
      : v_(v),
        psi_(psi),
        inverse_{1 / v[0], 1 / v[1], 1 / psi},
        slope_(slope),
        alpha_(1 - beta),
        beta_(beta),
        r_(r),
        k_(k) {
    const Real lean = (1 + r) * beta;  // a₊ − b = −r (a − b) − lean (b − c)
    shadow_ = {1 - r, -lean - alpha_};
    q11_ = 1 + r * r - shadow_.first * shadow_.first / 3;
    q12_ = r * lean - shadow_.first * shadow_.second / 3;
    q22_ = lean * lean + alpha_ + k * (1 + r) - shadow_.second * shadow_.second / 3;
  }

  [[nodiscard]] Change completed(const Real& a, const Real& b, const Real& c) const {
    return {a, (1 + r_) * (alpha_ * b + beta_ * c) - r_ * a, b, c};
  }

  [[nodiscard]] Change relative(const Triple<Real>& d) const {
    const Real b = d[0] * inverse_[0];
    const Real c = d[1] * inverse_[1];
    return completed((slope_[0] * b + slope_[1] * c + slope_[2] * d[2]) * inverse_[2], b, c);
  }

  [[nodiscard]] Real ell(const Change& d) const {
    return k_ * (3 * (d.a + r_ * d.plus) + (1 + r_) * ((1 + beta_) * d.b + (1 + alpha_) * d.c));
  }

  /// The linear form with these coefficients of a, b and c, or of a, a₊, b and c.
  [[nodiscard]] Triple<Real> form(const Real& a, const Real& b, const Real& c) const {
    const Real on_psi = a * inverse_[2];
    return {(b + on_psi * slope_[0]) * inverse_[0], (c + on_psi * slope_[1]) * inverse_[1],
            on_psi * slope_[2]};
  }
  [[nodiscard]] Triple<Real> form(const Real& a, const Real& plus, const Real& b,
                                  const Real& c) const {
    const Real on_mean = (1 + r_) * plus;
    return form(a - r_ * plus, b + alpha_ * on_mean, c + beta_ * on_mean);
  }

  Triple<Real> v_;
  Real psi_;
  Triple<Real> inverse_;  // of v₀, v₁ and ψ
  Triple<Real> slope_;    // of ψ, by b, c and v₂
  Real alpha_, beta_, r_, k_;
  Across<Real> shadow_{};  // −f' = 3b + shadow_ · (a − b, b − c)
  Real q11_, q12_, q22_;
};

}  // namespace symcone::nonsymmetric
