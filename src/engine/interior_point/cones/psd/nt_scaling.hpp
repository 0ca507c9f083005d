// Nesterov-Todd scaling of a PSD block: G with GᴴSG = G⁻¹YG⁻ᴴ = Λ diagonal, and W = GGᴴ.
#pragma once

#include "engine/interior_point/cones/psd/data_matrix.hpp"

namespace symcone {

template <class T>
class NtScaling {
 public:
  explicit NtScaling(Index n) : w_(n, n), g_(n, n), g_inverse_(n, n), correction_(n, n), root_(n) {}

  /// `y_factor` holds the Cholesky factor of Y in its lower triangle.
  [[nodiscard]] bool update(const DataMatrix<T>& s, In<T> y_factor);

  /// correction = G (Λ \ (GᴴdS G ∘ G⁻¹dY G⁻ᴴ)) Gᴴ, the predictor's second-order term.
  void set_correction(const DataMatrix<T>& ds, In<T> dy);

  [[nodiscard]] In<T> w() const { return w_; }
  [[nodiscard]] In<T> correction() const { return correction_; }

 private:
  Matrix<T> w_;
  Matrix<T> g_;
  Matrix<T> g_inverse_;
  Matrix<T> correction_;
  std::vector<RealOf<T>> root_;  // Λ
};

}  // namespace symcone
