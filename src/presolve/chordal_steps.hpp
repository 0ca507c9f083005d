// The last two steps of presolve. No rule can follow them, since none knows a cone on a pattern.
#pragma once

#include "chordal/structure.hpp"
#include "presolve/step.hpp"
#include "problem/resized_cones.hpp"

namespace symcone {

/// Puts on a chordal pattern each matrix cone that is not to stay dense. Adds a line to `reasons`
/// for each that it looked at.
template <class Real>
StepPointer<Real> keep_patterns(ConicForm<Real>& form, const StructureRequest& request,
                                std::vector<std::string>& reasons);

/// Replaces by its cliques each cone on a pattern that is meant for conversion.
template <class Real>
StepPointer<Real> convert_to_cliques(ConicForm<Real>& form);

template <class Real>
std::vector<ChordalCone> chordal_cones(const ConicForm<Real>& form) {
  std::vector<ChordalCone> found;
  for (Index number = 0; number < std::ssize(form.cones); ++number) {
    if (form.cones[number].pattern_rows > 0) found.push_back({number, form.chordal[found.size()]});
  }
  return found;
}

}  // namespace symcone
