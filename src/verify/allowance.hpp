// Membership in cones where each coordinate may be off by an allowance of its own.
#pragma once

#include <functional>
#include <optional>

#include "verify/membership.hpp"

namespace symcone {

/// The size against which each coordinate is rounded: its own, except that a Lorentz cone's tail
/// has that of its head, and entry (i, j) of a matrix the geometric mean of its diagonal's i and j.
/// A power cone's tail has the mean of its heads, and an exponential cone's at least its first
/// head.
template <class Real>
std::vector<double> coordinate_sizes(const std::vector<UserCone>& cones, Side side,
                                     std::span<const Real> v);

/// Of a coordinate, counted over all the cones. A negative one asks for a margin.
template <class Real>
using Allowance = std::function<Real(Index)>;

/// The coordinates that keep v out of its cones, within their allowances; empty if it is inside.
/// Where no single entry or 2 × 2 minor is to blame, all of the cone is. `distance`, if known,
/// bounds how far v is outside, which spares most matrices a factorisation.
template <class Real>
std::vector<Index> offending_coordinates(const std::vector<UserCone>& cones, Side side,
                                         std::span<const Real> v, const Allowance<Real>& allowance,
                                         const std::optional<Real>& distance = std::nullopt);

}  // namespace symcone
