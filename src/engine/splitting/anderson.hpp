// Anderson acceleration, of type II, of an iteration v ← v + f(v) (Walker and Ni, 2011).
#pragma once

#include "engine/splitting/projection.hpp"
#include "linalg/matrix.hpp"

namespace symcone::splitting {

class Anderson {
 public:
  /// Keeps the last `memory` differences.
  explicit Anderson(Index memory);

  /// Replaces v by v + f − (ΔV + ΔF) γ, where γ minimises ‖f − ΔF γ‖. Returns whether γ ≠ 0.
  bool step(Vector& v, const Vector& f);
  /// Replaces v by the plain step from the last point that step() was given, and forgets the rest.
  void retreat(Vector& v);
  void forget();

 private:
  void remember(const Vector& plain, const Vector& f);

  Index memory_;
  Index count_ = -1;  // of differences since forget()
  Vector last_plain_;
  Vector last_f_;
  std::vector<Vector> plain_changes_;  // ΔV + ΔF
  std::vector<Vector> f_changes_;      // ΔF
  Matrix<double> gram_;                // ΔFᵀΔF
  Vector products_;                    // ΔFᵀf
};

}  // namespace symcone::splitting
