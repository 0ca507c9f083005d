// solve() and analyze(), with all that can surround them.
#pragma once

#include <filesystem>

#include "symcone/solve.hpp"

namespace symcone {

class Backends;

/// Each part may be absent.
struct Setting {
  const Solution* initial = nullptr;
  std::filesystem::path checkpoint{};
  Backends* backends = nullptr;  // see engine/interior_point/kkt/backend.hpp
};

Result solve_in(const Setting& setting, const Problem& problem, const Options& options,
                const Callbacks& callbacks);
PlanSummary analyze_in(const Setting& setting, const Problem& problem, const Options& options);

}  // namespace symcone
