// The errors of a solution on the problem as the user gave it. Every status comes from here.
#pragma once

#include "chordal/structure.hpp"
#include "problem/conic_form.hpp"
#include "symcone/result.hpp"

namespace symcone {

/// Judges `solution` as what it claims to be, in Real arithmetic, and fills in only the parts of
/// Check that concern that claim. The status is stalled where it proves nothing. `patterns` are
/// those of transform/compact.hpp.
template <class Real>
Check verify(const Problem& problem, const Solution& solution, Claim claim, const Real& tolerance,
             std::span<const ChordalCone> patterns = {});

/// Throws Error if the objective is not convex.
void require_convex(const Problem& problem);

}  // namespace symcone
