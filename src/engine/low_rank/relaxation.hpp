// Successive over-relaxation on the spheres, for a Model with nothing else. Each sphere in
// turn moves past the minimum of L over it, which lowers L for any ω below 2 (Wang, Chang and
// Kolter, 2017, for ω = 1). As for linear systems, the right ω converges like CG. But a sweep is
// one pass over R, and it follows the curved valleys in which a trust region must take short steps.
#pragma once

#include "engine/low_rank/model.hpp"
#include "engine/low_rank/thin.hpp"

namespace symcone::low_rank {

class OverRelaxation {
 public:
  /// Whether there are only small spheres.
  [[nodiscard]] static bool suits(const Model& model);
  [[nodiscard]] static double sweep_work(const Model& model, Index width);

  explicit OverRelaxation(const Model& model);

  void sweep(Thin& r, double omega) const;

 private:
  const Model& model_;
  /// Spheres of one colour share no entry, so they can move side by side.
  std::vector<std::vector<std::int32_t>> colours_;
  /// The entries of B less a multiple of I on each sphere, which makes its own block negative
  /// semidefinite. Then the linear term of L bounds its change from above.
  SymmetricPattern pattern_{{0}, {}};
  std::vector<double> values_;
};

}  // namespace symcone::low_rank
