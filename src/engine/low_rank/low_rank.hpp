// The low-rank engine (Burer and Monteiro, 2003). It keeps the multiplier as y = RRᵀ with a thin R,
// minimises over R, and proves the result by a Cholesky factorisation of the slack.
#pragma once

#include <memory>

#include "engine/engine.hpp"
#include "engine/low_rank/forecast.hpp"

namespace symcone {

/// Why the engine cannot take this form, as in "the objective is quadratic". Empty if it can.
std::string low_rank_obstacle(const ConicForm<double>& form);

struct LowRankEngine {
  std::unique_ptr<Engine<double>> engine;
  low_rank::Forecast forecast;
};

/// The form must have no obstacle.
LowRankEngine make_low_rank_engine(ConicForm<double> form, const EngineSettings& settings);

}  // namespace symcone
