// solve() and analyze(), with all that can surround them.
#pragma once

#include "driver/driver.hpp"

namespace symcone {

Result solve_in(const Setting& setting, const Problem& problem, const Options& options,
                const Callbacks& callbacks);
PlanSummary analyze_in(const Setting& setting, const Problem& problem, const Options& options);

}  // namespace symcone
