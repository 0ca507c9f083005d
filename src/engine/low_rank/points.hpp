// Between an iterate of the Model and a point of its ConicForm.
#pragma once

#include "engine/low_rank/definiteness.hpp"
#include "engine/low_rank/lagrangian.hpp"
#include "problem/low_rank_factor.hpp"

namespace symcone::low_rank {

/// The multipliers of all constraints, with the shift.
std::vector<double> variables_of(const Model& model, const Iterate& at, const Shift& shift);

/// One for each matrix cone, on its principal axes and without the columns that vanish.
std::vector<LowRankFactor> factors_of(const Model& model, const Iterate& at);

Point<double> point_of(const Model& model, const Iterate& at, const Shift& shift,
                       const std::vector<LowRankFactor>& factors);

/// R for a multiplier y whose matrix cones have these factors. None if a factor is missing.
std::optional<Thin> lift(const Model& model, const std::vector<double>& y,
                         const std::vector<LowRankFactor>& factors);

}  // namespace symcone::low_rank
