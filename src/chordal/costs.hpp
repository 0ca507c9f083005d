// The predicted cost of an iteration on one block, under each structure. The unit is that of
// linalg/cost_model.hpp in double precision. Every precision makes the same choice, so that one can
// take over the iterate of another.
#pragma once

#include "chordal/structure.hpp"

namespace symcone {

struct Prediction {
  double cost = 0;
  double bytes = 0;
};

class StructureCosts {
 public:
  explicit StructureCosts(const BlockPattern& pattern);

  [[nodiscard]] Prediction dense(const Supernodes& maximal_cliques) const;
  [[nodiscard]] Prediction conversion(const CliqueTree& tree) const;
  [[nodiscard]] Prediction completion(const CliqueTree& tree) const;

  /// A clique's share of those, which guides the merging.
  [[nodiscard]] double converted_clique(const CliqueShape& shape) const;
  [[nodiscard]] double completed_clique(const CliqueShape& shape) const;

 private:
  [[nodiscard]] Prediction dense_schur() const;

  const BlockPattern& pattern_;
  double n_;
  double m_;
  double rank_ = 0;  // a guess at the sum of the variables' ranks
};

/// In the triangles of all separators.
double separator_entries(const Supernodes& cliques);

}  // namespace symcone
