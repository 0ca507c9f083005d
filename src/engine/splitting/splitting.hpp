// The splitting engine: accelerated ADMM, and a semismooth Newton method to finish. It needs no
// Schur complement, and works in double only.
#pragma once

#include <memory>

#include "engine/engine.hpp"

namespace symcone {

/// Those of a run that goes well. EnginePlan::iteration_work is their mean.
constexpr double typical_splitting_iterations = 10;

/// Why the engine cannot take this form; empty if it can.
std::string splitting_obstacle(const ConicForm<double>& form);

/// The modelled work of a run that goes well, without its linear system. It takes no analysis.
double least_splitting_work(const ConicForm<double>& form);

/// The form has no obstacle.
std::unique_ptr<Engine<double>> make_splitting_engine(ConicForm<double> form);

}  // namespace symcone
