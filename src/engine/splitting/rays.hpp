// On an infeasible problem the iterates run off in a direction that proves it (Banjac and others,
// 2019).
#pragma once

#include "engine/splitting/workspace.hpp"

namespace symcone::splitting {

struct Ray {
  Iterate direction;                                       // empty unless the error is small enough
  double error = std::numeric_limits<double>::infinity();  // its residual over its objective
};

/// The move from `before` to `after`, as a proof that this side is infeasible. If its error is
/// small, it is also brought into its cone and measured again.
Ray find_ray(Workspace& workspace, Side infeasible, const Iterate& before, const Iterate& after);

}  // namespace symcone::splitting
