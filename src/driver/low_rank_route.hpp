// The way to the low-rank engine. It is decided before any other analysis, because it needs none:
// presolve's faces and a chordal extension would only fill in the data that this engine multiplies.
#pragma once

#include "driver/remedy.hpp"
#include "engine/catalogue.hpp"
#include "transform/compact.hpp"
#include "transform/presolve.hpp"

namespace symcone {

struct LowRankRoute {
  std::unique_ptr<Compact> compact{};  // null if the engine is not to be tried
  std::unique_ptr<Presolved<double>> presolved{};
  Index variables = 0;  // of the presolved form, which the engine has taken
  Index rows = 0;
  EngineChoice<double> choice{};  // its reasons also say why not
};

/// If the engine is `required`, throws Error where it does not fit.
LowRankRoute find_low_rank_route(const Problem& problem, const Options& options,
                                 const Policy& policy, bool required);

/// Between the factors of a solution and those of the presolved form. Only those are kept that
/// presolve leaves as they are.
std::vector<LowRankFactor> users_factors(const Instance& problem, bool transformed,
                                         std::vector<LowRankFactor> of_form);
std::vector<LowRankFactor> form_factors(const Instance& problem, bool transformed,
                                        std::vector<LowRankFactor> of_user);

}  // namespace symcone
