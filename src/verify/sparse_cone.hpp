// A matrix cone on a pattern that need not be chordal. Nothing here is of size n × n.
#pragma once

#include <span>

#include "problem/conic_form.hpp"
#include "problem/instance.hpp"

namespace symcone {

/// The problem, in which each cone on such a pattern also knows the factor that the solution gives
/// for its multiplier. The solution must outlive it.
Instance with_factors(const Instance& problem, const Solution& solution);

/// A bound on how far the least eigenvalue lies below 0: of a slack, which is zero off the pattern,
/// or of a multiplier, which there is RRᴴ. Without a factor, R is zero.
template <class Real>
Real sparse_violation(const UserCone& cone, std::span<const Real> v, Side side);

}  // namespace symcone
