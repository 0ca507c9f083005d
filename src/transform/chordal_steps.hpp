// The last two steps of presolve, since the rules leave a cone on a pattern as it is.
#pragma once

#include "chordal/structure.hpp"
#include "problem/resized_cones.hpp"
#include "transform/step.hpp"

namespace symcone {

/// Puts on a chordal pattern each matrix cone that is not to stay dense. Adds a line to `reasons`
/// for each that it looked at.
template <class Real>
StepPointer<Real> keep_patterns(ConicForm<Real>& form, const StructureRequest& request,
                                std::vector<std::string>& reasons);

/// Replaces by its cliques each cone on a pattern that is meant for conversion.
template <class Real>
StepPointer<Real> convert_to_cliques(ConicForm<Real>& form);

}  // namespace symcone
