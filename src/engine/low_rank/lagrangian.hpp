// The augmented Lagrangian of a Model on its spheres. With ρₖ = ⟨Aₖ, RRᵀ⟩ − cₖ and t = Rᵀu,
//
//     L(R) = ⟨B, RRᵀ⟩ + Σₖ (xₖ ρₖ + ½ σ ρₖ²) + Σ_faces (2 μᵀt + τ ‖t‖²).
//
// Its slack is S = B + Σₖ (xₖ + σ ρₖ) Aₖ + Λ, where Λ is the multiple of I on each sphere that
// makes the gradient a tangent. With P the projection on the tangents, half of each derivative is
//
//     G = S R + Σ u (μ + τ t)ᵀ,      H V = P (S V + Σ τ uuᵀV + Σₖ 2σ ⟨Aₖ, RVᵀ⟩ Aₖ R).
//
// A soft face has W ‖t‖² = max_m (2 mᵀt − ‖m‖² / W), with the proximal term −‖m − μ‖² / τ. That
// multiplies its terms above by W / (W + τ).
#pragma once

#include "engine/low_rank/model.hpp"
#include "engine/low_rank/thin.hpp"

namespace symcone::low_rank {

struct Multipliers {
  std::vector<double> x;
  Thin mu;  // a row for each face
  double sigma = 1;
  double tau = 1;
};

/// R, and all that follows from it and the multipliers.
struct Iterate {
  Thin r;  // its row `rows + f` is scratch space for face f, as in each matrix that S multiplies
  Thin gradient;
  std::vector<double> slack;     // on Model::pattern
  std::vector<double> lambda;    // per group; 0 off the spheres
  std::vector<double> residual;  // ρ
  std::vector<double> x;         // x + σρ
  Thin t;
  Thin mu;               // μ + τt
  double objective = 0;  // ⟨B, RRᵀ⟩ + Σ W ‖t‖²
  double value = 0;      // L
  double value_rounding = 0;
  double gradient_norm = 0;
  /// About how much G would change if the multipliers took their next values.
  double update_norm = 0;
};

class Lagrangian {
 public:
  explicit Lagrangian(const Model& source) : model(source) {}

  /// Scales each sphere of at.r to norm 1, and computes the rest of `at`.
  void evaluate(Iterate& at);
  /// out = H V, for a tangent V. Returns ⟨V, H V⟩.
  double hessian_times(const Iterate& at, Thin& v, Thin& out);
  /// For each row, the inverse of about the diagonal of H. The rows of a group share one value, so
  /// that tangents stay tangents.
  [[nodiscard]] std::vector<double> preconditioner(const Iterate& at) const;

  /// The modelled work of a product with H, and of the step of CG around it.
  [[nodiscard]] static double product_work(const Model& model, Index width);

  const Model& model;
  Multipliers multipliers;
  double work = 0;  // all so far

 private:
  /// out[k] = ⟨Aₖ, RVᵀ⟩
  void sample(const Thin& r, const Thin& v, std::vector<double>& out);
  /// on_entries_ = Σ weight[k] Aₖ
  void combine(const std::vector<double>& weight);
  /// Sets the row of each face to Vᵀu.
  void fill_border(Thin& v) const;
  double tangent_product(const Iterate& at, const Thin& v, bool accumulate, Thin& out);

  std::vector<double> on_entries_;
  std::vector<double> on_constraints_;
  std::vector<double> normal_;
};

}  // namespace symcone::low_rank
