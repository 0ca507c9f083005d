// The cone of real symmetric or complex Hermitian PSD matrices, with a dense multiplier.
#pragma once

#include <memory>

#include "engine/interior_point/cones/cone.hpp"
#include "engine/interior_point/cones/psd/schur.hpp"
#include "symcone/options.hpp"

namespace symcone {

/// How the PSD blocks are handled, added up for the plan.
struct PsdCensus {
  Index completions = 0;
  Index blocks = 0;  // with a dense multiplier; the counts below are of these
  Index sparse_slacks = 0;
  Index spikes = 0;
  Index batched = 0;
  Index by_classes = 0;             // see entry_classes.hpp
  std::array<Index, 3> formulas{};  // by Formula
};

template <class Real>
struct PsdSettings {
  Index offset = 0;
  Real weight{0};
  Direction direction = Direction::hkm;
  std::optional<Formula> forced_formula;
};

/// Allocates nothing of size n × n until it is loaded.
template <class Real>
std::unique_ptr<SchurCone<Real>> make_psd_cone(Block<Real> block, const PsdSettings<Real>& settings,
                                               PsdCensus& census);

}  // namespace symcone
