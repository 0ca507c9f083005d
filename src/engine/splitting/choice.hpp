// When the splitting engine goes before the interior-point method, and for how long.
#pragma once

#include "engine/engine.hpp"

namespace symcone {

/// A test of the sizes alone, which spares most problems the cost of a second plan.
bool splitting_may_win(const ConicForm<double>& form, const EngineSettings& settings);

/// What the interior-point method costs at least, if its own plan would first order a sparse matrix
/// around a large dense block. That can take longer than splitting does to finish.
std::optional<EnginePlan> least_interior_point_plan(const ConicForm<double>& form);

struct SplittingVerdict {
  bool chosen = false;
  double budget = 0;   // see Goal
  std::string reason;  // for people
};

SplittingVerdict weigh_splitting(const EnginePlan& splitting, const EnginePlan& interior_point,
                                 double memory);

}  // namespace symcone
