// The memory and the work that a solve needs outside the loop, in a precision of `bits`.
#pragma once

#include "transform/compact.hpp"

namespace symcone {

/// The program itself, the user's problem, and a solution while it is verified and returned.
double verification_bytes(const Instance& problem, int bits);

/// The work of undoing and verifying a solution: some factorisations of each matrix.
double verification_work(const Instance& problem);

/// The completed matrices of a compact problem's solution. They come after the loop's memory is
/// free.
double completion_bytes(const Compact& compact, Multiplier multiplier, int bits);

}  // namespace symcone
