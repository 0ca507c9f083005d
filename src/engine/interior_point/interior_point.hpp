// The primal-dual interior-point method as an engine. It takes every problem, in every precision.
#pragma once

#include <memory>

#include "engine/engine.hpp"

namespace symcone {

template <class Real>
std::unique_ptr<Engine<Real>> make_interior_point(ConicForm<Real> form,
                                                  const EngineSettings& settings);

}  // namespace symcone
