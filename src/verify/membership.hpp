// Measured errors that know their own rounding, and the distance of a vector from its cones.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "base/real.hpp"
#include "problem/conic_form.hpp"
#include "problem/instance.hpp"

namespace symcone {

/// The larger of the two, and NaN if either is.
template <class Real>
Real worse(const Real& a, const Real& b) {
  return a >= b || !(a == a) ? a : b;  // NOLINT(misc-redundant-expression)
}

template <class Real>
struct Measured {
  Real value{0};
  Real rounding{0};  // by how much another order of the same operations is likely to differ

  /// The rounding of a sum is about epsilon times the root of the sum of its terms' squares.
  static Measured sum(const Real& total, const Real& squared_terms) {
    return {total, epsilon<Real>() * sqrt(squared_terms)};
  }

  Measured operator/(const Real& scale) const { return {value / scale, rounding / scale}; }

  void take_worse(const Measured& other) {
    const Real reach = worse<Real>(value + rounding, other.value + other.rounding);
    value = worse(value, other.value);
    rounding = worse<Real>(Real(0), reach - value);
  }

  /// Whether any checker in this precision would find it within the tolerance. False for NaN.
  [[nodiscard]] bool within(const Real& tolerance) const {
    constexpr double negligible_share = 0.02;
    if (rounding <= negligible_share * tolerance) return abs(value) <= tolerance;
    return abs(value) + rounding <= tolerance;
  }
};

/// The cone that a vector of this side must lie in.
constexpr ConeKind kind_on(Side side, ConeKind kind) {
  return side == primal ? kind : traits(kind).dual;
}

template <class Real>
struct ConeReport {
  Measured<Real> violation;  // how far the least eigenvalue lies below 0; |v| in the zero cone
  Real weighted_log_det{0};  // Σ w log det; −∞ if a weighted cone's part is not interior
  Real hidden_gap{0};        // by how much the violations can lower ⟨v, partner⟩

  void add(const ConeReport& more) {
    violation.take_worse(more.violation);
    weighted_log_det += more.weighted_log_det;
    hidden_gap += more.hidden_gap;
  }
};

/// On a pattern, a slack must be semidefinite, and a multiplier must have a semidefinite
/// completion. `partner`, the other side's vector, may be empty.
template <class Real>
ConeReport<Real> examine_cone(const UserCone& cone, std::span<const Real> v, Side side,
                              std::span<const Real> partner = {});

template <class Real>
ConeReport<Real> examine_cones(const std::vector<UserCone>& cones, std::span<const Real> v,
                               Side side, std::span<const Real> partner = {});

}  // namespace symcone
