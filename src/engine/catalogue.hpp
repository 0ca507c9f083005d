// The engines that there are, and the choice among them.
#pragma once

#include <memory>
#include <span>

#include "engine/engine.hpp"

namespace symcone {

template <class Real>
struct EngineChoice {
  EngineKind kind = EngineKind::interior_point;
  std::unique_ptr<Engine<Real>> engine;
  double budget = std::numeric_limits<double>::infinity();  // see Goal
  std::vector<std::string> reasons{};                       // for people
};

/// Throws Error, with the reason, if the engine that was asked for does not fit the problem.
template <class Real>
EngineChoice<Real> choose_engine(ConicForm<Real> form, EngineKind asked,
                                 const EngineSettings& settings);

/// As in the option and the report.
std::string_view engine_name(EngineKind kind);
std::string_view formulation_name(Formulation formulation);

}  // namespace symcone
