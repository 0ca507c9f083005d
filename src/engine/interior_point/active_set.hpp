// After a small change of a QP's data, its active set is nearly the old one. The primal-dual active
// set method (Hintermüller, Ito and Kunisch, 2002) then needs fewer steps than the central path
// does, each with one solve. It may fail, and then the path is followed from where it stands.
#pragma once

#include "engine/interior_point/formulation.hpp"

namespace symcone {

/// Whether the program is a QP with inequalities and equalities alone.
template <class Real>
bool suits_active_set(const Program<Real>& program);

/// Makes each s or y, whichever is less, all but zero. Keeps s − y.
template <class Real>
void guess_active_set(const Program<Real>& program, const Real& tolerance, Vectors<Real>& at);

/// Solves the equations of the present guess, and guesses again. False on a numerical failure.
template <class Real>
[[nodiscard]] bool take_active_set_step(Stepper<Real>& stepper);

}  // namespace symcone
