#include "engine/catalogue.hpp"

#include "engine/interior_point/interior_point.hpp"
#include "engine/splitting/choice.hpp"
#include "engine/splitting/splitting.hpp"

namespace symcone {
namespace {

template <class Real>
EngineChoice<Real> forced_splitting([[maybe_unused]] ConicForm<Real> form) {
  std::string obstacle = "it works in double precision only";
  if constexpr (std::is_same_v<Real, double>) {
    obstacle = splitting_obstacle(form);
    if (obstacle.empty()) return {EngineKind::splitting, make_splitting_engine(std::move(form))};
  }
  throw Error("the splitting engine does not fit this problem: " + obstacle);
}

EngineChoice<double> splitting_or_interior_point(ConicForm<double> form,
                                                 const EngineSettings& settings) {
  auto splitting = make_splitting_engine(form);
  EngineChoice<double> choice{EngineKind::interior_point, nullptr};
  SplittingVerdict verdict;
  if (const std::optional<EnginePlan> least = least_interior_point_plan(form)) {
    verdict = weigh_splitting(splitting->plan(), *least, settings.memory);
  }
  if (!verdict.chosen) {
    choice.engine = make_interior_point(std::move(form), settings);
    verdict = weigh_splitting(splitting->plan(), choice.engine->plan(), settings.memory);
  }
  const auto& [chosen, budget, reason] = verdict;
  if (chosen) choice = {EngineKind::splitting, std::move(splitting), budget};
  choice.reasons = {"Engine: " + std::string(engine_name(choice.kind)) + "; " + reason};
  return choice;
}

}  // namespace

template <class Real>
EngineChoice<Real> choose_engine(ConicForm<Real> form, EngineKind asked,
                                 const EngineSettings& settings) {
  switch (asked) {
    case EngineKind::low_rank:  // it needs another form; see driver/low_rank_route.hpp
    case EngineKind::automatic:
      if constexpr (std::is_same_v<Real, double>) {
        if (splitting_may_win(form, settings)) {
          return splitting_or_interior_point(std::move(form), settings);
        }
      }
      break;
    case EngineKind::interior_point:
      break;
    case EngineKind::splitting:
      return forced_splitting(std::move(form));
  }
  return {EngineKind::interior_point, make_interior_point(std::move(form), settings)};
}

std::string_view engine_name(EngineKind kind) {
  switch (kind) {
    case EngineKind::automatic:
      return "auto";
    case EngineKind::interior_point:
      return "interior-point";
    case EngineKind::low_rank:
      return "low-rank";
    case EngineKind::splitting:
      return "splitting";
  }
  return {};
}

std::string_view formulation_name(Formulation formulation) {
  constexpr std::array<std::string_view, 3> names{"auto", "infeasible-start", "embedding"};
  return names[static_cast<int>(formulation)];
}

#define INSTANTIATE(Real) \
  template EngineChoice<Real> choose_engine(ConicForm<Real>, EngineKind, const EngineSettings&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
