// One run of the splitting engine: rounds of the two methods, and what the supervisor is told.
#pragma once

#include "engine/splitting/normal_system.hpp"

namespace symcone::splitting {

/// The modelled work of one ADMM step.
double step_work(const ScaledForm& form, const NormalPlan& plan);

Outcome<double> iterate(const ScaledForm& form, const NormalPlan& plan, Start<double> start,
                        const Goal<double>& goal, Supervisor<double>& supervisor, Watch& watch);

}  // namespace symcone::splitting
