// The s̃ with −f'(s̃) = y. The conjugate barriers have no closed form: each needs the root ω > 0 of
// an equation F(ω) = excess, where the excess says how far y lies inside its cone.
//
//     exponential   F = ω + log(1 + ω)                                    excess = ψ(y) / y₂
//     power         F = (1 + Aω)²ᵅ (1 + Bω)²ᵝ / (1 + 2ω) − 1              excess = χ(y)² / y₂² − 1
//
// with A = 1 + 1/α and B = 1 + 1/β. The slope F(ω)/ω lies between 1 and 5 however small ω is, and
// the scaling needs only a few digits of it, so it is found in double for every scalar.
#pragma once

#include "engine/interior_point/cones/nonsymmetric/barrier.hpp"

namespace symcone::nonsymmetric {

/// These replace each excess by its slope.
void exponential_slopes(Index count, double* excess);
void power_slopes(Index count, const double* beta, double* excess);

/// y has the coordinates of the slack's arrangement; its `margin` is ψ in its own cone.
template <class Real>
Triple<Real> exponential_shadow(const Triple<Real>& y, const Real& margin, double slope) {
  const Real first = slope / margin;
  const Real t = first * y[2];  // 1/ω
  return {first, (1 + t) / y[1], (2 - t - first * y[0]) / y[2]};
}

template <class Real>
Triple<Real> power_shadow(const Triple<Real>& y, const Real& height, const Real& beta,
                          double slope) {
  const Real tail = -slope * y[2] / ((height - y[2]) * (height + y[2]));
  const Real more = 1 - tail * y[2];  // 1 + 1/ω
  return {(1 + (1 - beta) * more) / y[0], (1 + beta * more) / y[1], tail};
}

}  // namespace symcone::nonsymmetric
