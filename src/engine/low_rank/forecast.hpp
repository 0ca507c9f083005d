// Whether the engine is worth a try, and how much work the try deserves.
#pragma once

#include <string>

#include "engine/low_rank/definiteness.hpp"

namespace symcone::low_rank {

/// A general constraint is simple with this many coordinates, as one on an entry or a distance is.
constexpr Index longest_simple_constraint = 4;

struct Forecast {
  double budget = 0;   // 0 if it is not worth a try
  std::string reason;  // for people
};

Forecast forecast(const Model& model, const DefinitenessTest& test);

}  // namespace symcone::low_rank
