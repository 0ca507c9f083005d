// CBF's exponential and power cones, as those of a Problem.
//
// CBF reverses the coordinates of an exponential cone. Its power cones have any length: with k
// weights wᵢ, taken to sum to 1, Π vᵢ^wᵢ over the first k coordinates bounds the norm of the
// others. In the dual, Π (vᵢ/wᵢ)^wᵢ does.
#pragma once

#include <span>

#include "symcone/problem.hpp"

namespace symcone::io {

/// An entry of POWCONES or POW*CONES.
struct CbfWeights {
  std::vector<Number> values;
  Number exponent;       ///< if there are two
  Index characters = 0;  ///< that the file spent on them
};

/// first / (first + second), exactly.
Number exponent_of(const Number& first, const Number& second);

struct CbfCone {
  ConeKind kind;
  Index first;
  Index size;
  const CbfWeights* weights;  ///< of a power cone

  [[nodiscard]] bool is_long() const {
    return weights != nullptr && (weights->values.size() != 2 || size != 3);
  }
};

/// Appends the cone that stands in its place among the rows or the variables. Returns whether
/// complete() must see it too.
bool declare(const CbfCone& cone, bool of_rows, std::vector<Cone>& cones);

/// Once all data is there, reverses rows, and adds variables and rows after the others.
void complete(std::span<const CbfCone> of_variables, std::span<const CbfCone> of_rows,
              Problem& problem);

}  // namespace symcone::io
