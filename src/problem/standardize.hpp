// Between the user's Problem and the ConicForm.
#pragma once

#include "problem/conic_form.hpp"
#include "problem/instance.hpp"

namespace symcone {

/// Throws Error for an index out of range, a NaN, a bad cone and the like.
void validate(const Problem& problem);
/// Throws Error unless each vector is finite, and empty or of the right length.
void validate(const Problem& problem, const Solution& solution);

/// Whether the cone has rows in the ConicForm.
inline bool has_rows(const UserCone& cone) { return cone.kind != ConeKind::free && cone.size > 0; }

/// The constraint cones in order, then an identity block for each variable cone. Free cones are
/// dropped, and a maximisation is negated. The data is rounded once, from its exact values.
template <class Real>
ConicForm<Real> standardize(const Instance& problem);

/// The user's view of a point of standardize(problem).
template <class Real>
Solution to_solution(const Instance& problem, Point<Real> point, Claim claim);

/// The reverse. An empty x or y is zero; an empty s or z is derived from them.
template <class Real>
Point<Real> to_point(const Instance& problem, const Solution& solution);

}  // namespace symcone
