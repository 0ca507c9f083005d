// The constraints that make a problem infeasible, in the log and in the report.
#pragma once

#include <optional>

#include "symcone/conflict.hpp"

namespace symcone::app {

/// None unless the result is primal_infeasible. The search has what is left of the time limit.
std::optional<Conflict> conflict_of(const Problem& problem, const Result& result, Options options);

std::string describe_conflict(const Conflict& conflict);

}  // namespace symcone::app
