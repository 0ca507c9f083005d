// The step length of a dense block. It needs two digits, so it seldom needs the iterate's scalar.
#pragma once

#include "linalg/matrix.hpp"

namespace symcone {

/// lanczos_step for L⁻¹ dV L⁻ᴴ, from the lower triangles of L and dV, in the narrowest scalar that
/// resolves it.
template <class T>
double dense_step(In<T> lower, In<T> direction, double bound, double accuracy);

}  // namespace symcone
