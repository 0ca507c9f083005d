#include "engine/catalogue.hpp"

#include "engine/interior_point/interior_point.hpp"

namespace symcone {

template <class Real>
EngineChoice<Real> choose_engine(ConicForm<Real> form, EngineKind asked,
                                 const EngineSettings& settings) {
  switch (asked) {
    case EngineKind::low_rank:  // it needs another form; see driver/low_rank_route.hpp
    case EngineKind::automatic:
    case EngineKind::interior_point:
      break;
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
