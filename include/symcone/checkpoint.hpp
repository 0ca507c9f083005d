// Solving so that the work survives the process.
#pragma once

#include <filesystem>

#include "symcone/solve.hpp"

namespace symcone {

/// Like solve(), but replaces `checkpoint` with the solver's state after every iteration, and
/// resumes from it if it exists. `initial` may be null, and counts only if there is nothing to
/// resume. Throws Error, and leaves the file as it is, if that is damaged or was written for
/// another problem, tolerance, precision, engine, formulation, direction, structure, presolve or
/// symmetry.
Result solve_with_checkpoint(const Problem& problem, const std::filesystem::path& checkpoint,
                             const Solution* initial = nullptr, const Options& options = {},
                             const Callbacks& callbacks = {});

}  // namespace symcone
