// Solves with P + ρAᵀA. Short rows of A are folded into the product. The long ones, B, would fill
// it and so border it:
//
//     [ P/ρ + Σ aᵢaᵢᵀ + δI   Bᵀ ]
//     [ B                    −I ]
//
// Without P, one factorisation serves every ρ.
#pragma once

#include "engine/splitting/scaled_form.hpp"
#include "linalg/sparse_ldl.hpp"

namespace symcone::splitting {

/// All that depends only on where the nonzeros are.
struct NormalPlan {
  explicit NormalPlan(const ScaledForm& form);

  [[nodiscard]] bool is_diagonal() const { return lower.nonzeros() == lower.cols(); }
  [[nodiscard]] double factor_work() const;
  [[nodiscard]] double solve_work() const;
  [[nodiscard]] double bytes() const;

  SparsePattern lower;
  LdlAnalysis analysis;  // empty if the matrix is diagonal
};

class NormalSystem {
 public:
  NormalSystem(const ScaledForm& form, const NormalPlan& plan);

  /// Returns the work that it took.
  double set_penalty(double penalty);
  /// v = (P + ρAᵀA + ρδI)⁻¹ v. Callers solve for a correction, so that δ leaves no error.
  void solve(Vector& v);
  [[nodiscard]] double penalty() const { return penalty_; }
  [[nodiscard]] double solve_work() const { return plan_.solve_work(); }

 private:
  const ScaledForm& form_;
  const NormalPlan& plan_;
  double penalty_ = 0;
  Vector diagonal_;  // if that is all
  std::unique_ptr<SparseLdl<double>> ldl_;
};

}  // namespace symcone::splitting
