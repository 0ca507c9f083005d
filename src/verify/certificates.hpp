// Certificates of infeasibility. Each must hold on the user's data and on equilibrated data.
#pragma once

#include "problem/conic_form.hpp"
#include "symcone/result.hpp"
#include "verify/membership.hpp"

namespace symcone {

/// (y, z) in the dual cones, A*y + z* = 0 and ⟨b, y⟩ < 0: no x is feasible.
template <class Real>
Check verify_dual_ray(const Problem& problem, const Solution& solution, const Real& tolerance,
                      Patterns patterns);

/// x and Ax in the cones, Px = 0, and an objective that improves without end along x.
template <class Real>
Check verify_primal_ray(const Problem& problem, const Solution& solution, const Real& tolerance,
                        Patterns patterns);

/// Whether a certificate that was turned down holds beyond doubt on equilibrated data. The rounding
/// of large rows has then spoilt it, and an optimum would rest on that rounding too.
template <class Real>
bool fails_only_by_units(const Problem& problem, const Solution& solution, Claim claim,
                         const Real& tolerance, Patterns patterns);

}  // namespace symcone
