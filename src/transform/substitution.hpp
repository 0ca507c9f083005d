// What the choice of form needs to know of substitution.
#pragma once

#include "transform/reduction.hpp"

namespace symcone {

/// The long equalities that only name an entry of a matrix cone, as in S = C − Σ xₖFₖ with S ⪰ 0.
/// None are counted, and none are substituted, unless they are a good part of the Newton system.
template <class Real>
Index count_slack_equalities(Reduction<Real>& reduction);

}  // namespace symcone
