// Iterative solution of K v = r, given products with K and with an approximate inverse.
#pragma once

#include <functional>
#include <vector>

namespace symcone {

template <class Real>
class Krylov {
 public:
  using Vector = std::vector<Real>;

  struct System {
    std::function<void(const Vector&, Vector&)> multiply;
    std::function<void(Vector&)> precondition;
    const Vector& weight;  // a residual is small enough when ‖weight ∘ r‖ ≤ 1
  };

  struct Outcome {
    int steps = 0;
    bool converged = false;
  };

  // Both add to v, and keep `residual` equal to what remains of it.

  /// For a definite K and a cheap preconditioner.
  Outcome conjugate_gradients(const System& system, int most_steps, Vector& residual, Vector& v);

  /// Generalised conjugate residuals, for any K and a factorisation as the preconditioner. The
  /// weighted residual never grows, and it gives up when that stops shrinking.
  Outcome minimal_residual(const System& system, int most_steps, Vector& residual, Vector& v);

 private:
  std::vector<Vector> directions_;
  std::vector<Vector> images_;
};

}  // namespace symcone
