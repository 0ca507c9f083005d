// Step lengths by the Lanczos iteration (Toh, 2002).
#pragma once

#include <functional>

#include "symcone/number.hpp"

namespace symcone {

/// The relative accuracy that a step length needs. Near the solution the spectrum is a large
/// cluster with a few eigenvalues just below it, which a looser test overlooks.
constexpr double step_accuracy(bool rough) { return rough ? 0.08 : 0.005; }

/// Estimates the largest α ≤ bound with I + αB ⪰ 0, a little low, where apply(x, y) sets y = Bx and
/// may overwrite x. `accuracy` is relative. The estimate can be high, so callers must confirm it.
template <class T>
double lanczos_step(Index n, const std::function<void(T*, T*)>& apply, double bound,
                    double accuracy);

}  // namespace symcone
