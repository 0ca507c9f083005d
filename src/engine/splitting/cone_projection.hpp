// The proximal map of one cone's term g(s) = −w log det s, which without a weight is the projection
// onto the cone. Coordinates are Euclidean: an entry off a matrix's diagonal is scaled by √2.
#pragma once

#include <cmath>
#include <memory>

#include "problem/coordinates.hpp"

namespace symcone::splitting {

/// Pointers are to the cone's first coordinate. Work is in the units of linalg/cost_model.hpp.
class ConeProjection {
 public:
  virtual ~ConeProjection() = default;

  /// Moreau's decomposition v = s − u, with s in the cone, u in its dual, and s ∘ u = μe. Returns
  /// log det s if μ > 0, and otherwise 0. What cannot be decomposed gives NaN.
  virtual double split(const double* v, double mu, double* s, double* u) = 0;
  /// out = D h, where D = −∂u/∂v at the last v. It is symmetric, with eigenvalues in [0, 1].
  virtual void derivative(const double* h, double* out) = 0;
  [[nodiscard]] virtual double derivative_work() const = 0;
};

/// The cone has no pattern.
std::unique_ptr<ConeProjection> make_projection(const ConeBlock<double>& cone);
double split_work(const ConeBlock<double>& cone);
double projection_bytes(const ConeBlock<double>& cone);

/// The s ≥ 0 with s (s − v) = μ, without cancellation. Its partner u is positive_part(−v, μ).
inline double positive_part(double v, double mu) {
  if (mu == 0) return v < 0 ? 0 : v;
  const double larger = (std::abs(v) + std::sqrt(v * v + 4 * mu)) / 2;
  return v < 0 ? mu / larger : larger;
}

}  // namespace symcone::splitting
