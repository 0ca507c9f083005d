// Measured errors that know their own rounding, and the distance of a vector from its cones.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "base/real.hpp"
#include "chordal/structure.hpp"
#include "symcone/problem.hpp"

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

/// The dual of the free cone is the zero cone, and the reverse. The others are their own duals.
enum class ConeSide { primal, dual };

template <class Real>
struct ConeReport {
  Measured<Real> violation;  // how far the least eigenvalue lies below 0; |v| in the zero cone
  Real weighted_log_det{0};  // Σ w log det; −∞ if a weighted cone's part is not interior
};

/// Cones of a list that stand in for a psd cone's rows on a chordal pattern. There the slack must
/// be semidefinite, and the multiplier must have a semidefinite completion.
using Patterns = std::span<const ChordalCone>;

/// The tree of the cone with this number, or null. Ask for the cones in order.
inline const CliqueTree* take_pattern(Patterns& patterns, Index number) {
  if (patterns.empty() || patterns.front().number != number) return nullptr;
  return &std::exchange(patterns, patterns.subspan(1)).front().block->tree;
}

std::vector<std::uint8_t> multiplicities(const std::vector<Cone>& cones, Patterns patterns);

template <class Real>
ConeReport<Real> examine_cones(const std::vector<Cone>& cones, std::span<const Real> v,
                               ConeSide side, Patterns patterns = {});

}  // namespace symcone
