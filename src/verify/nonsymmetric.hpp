// Membership in the exponential and power cones and their duals.
#pragma once

#include <array>

#include "verify/membership.hpp"

namespace symcone {

/// Two nonnegative heads, which bound a tail:
///
///     exponential        v₁ log(v₂/v₁) ≥ v₀                 power        v₀ᵃ v₁¹⁻ᵃ ≥ |v₂|
///     dual_exponential   −v₀ (log(−v₂/v₀) + 1) ≥ −v₁        dual_power   the same of v₀/a, v₁/(1 −
///     a)
template <class Real>
class NonsymmetricCone {
 public:
  using Triple = std::array<Real, 3>;

  NonsymmetricCone(const UserCone& cone, Side side);

  /// The least t ≥ 0, to three digits, for which v + te lies in the cone. The point e is interior
  /// to the cone and to its dual: (−1, 1, 1) for an exponential and (1, 1, 0) for a power cone.
  [[nodiscard]] Measured<Real> violation(std::span<const Real> v) const;

  /// The coordinate that is most to blame if v is outside, although each may move by its allowance.
  /// It is −1 if v is inside. Negative allowances ask for a margin.
  [[nodiscard]] int offender(std::span<const Real> v, const Triple& allowances) const;

  /// As coordinate_sizes() defines them. A size is 0 where the others force the coordinate to be.
  [[nodiscard]] std::array<double, 3> sizes(std::span<const Real> v) const;

 private:
  /// As (head, head, tail), signed so that the tail is at most the bound.
  [[nodiscard]] Triple arranged(std::span<const Real> v) const;
  [[nodiscard]] Real bound(const Real& first, const Real& second) const;
  [[nodiscard]] bool contains(const Triple& v) const;

  ConeKind kind_;
  bool power_;
  Real exponent_;
  std::array<int, 3> place_{0, 1, 2};
};

}  // namespace symcone
