// The Newton direction. With r_p = Ax + b − s, r_d = Px + c − Aᵀy and each cone's g,
//
//     ds = A dx + r_p,     dy = g − H A dx − U z,     P dx − Aᵀdy = −r_d,
//     B dx − D z = −Uᵀr_p     (B = UᵀA: the terms; see engine/interior_point/cones/cone.hpp).
//
// Eliminating dy and the folded z leaves [M, Eᵀ; E, −D]. It is solved on the lowest rung of the
// plan's ladder that still converges, and refined until the recovered dy is accurate enough.
#pragma once

#include "engine/interior_point/kkt/backend.hpp"
#include "engine/interior_point/kkt/krylov.hpp"

namespace symcone {

/// A direction whose error is this many times the allowance does more harm than good.
constexpr double harmful_error = 10;

template <class Real>
struct Residuals {
  std::vector<Real> primal;  // per coordinate
  std::vector<Real> dual;    // per variable
};

/// The weights under which a residual's norm is the one that the user's tolerance speaks of.
struct ResidualWeights {
  std::vector<double> primal;
  std::vector<double> dual;
};

/// Makes `schur` ready to be formed at the iterate. False on a numerical failure.
template <class Real>
[[nodiscard]] bool scale_system(Program<Real>& program, TermRows<Real>& rows,
                                SchurComplement<Real>& schur, const Vectors<Real>& at);

template <class Real>
class NewtonSystem {
 public:
  NewtonSystem(Program<Real>& program, TermRows<Real>& rows, const Plan& plan,
               const ResidualWeights& weights, Watch& watch, Backend<Real>* backend = nullptr);

  /// For a new run, perhaps on a program and rows with other values in the same places. Keeps the
  /// buffers and the symbolic factor. If `may_widen`, a sparse factor that fails gives way to one
  /// in a wider scalar.
  void restart(bool may_widen);

  /// Scales the cones at the iterate, and factors. False on a numerical failure.
  [[nodiscard]] bool prepare(const Vectors<Real>& at);

  /// A full step may add `allowed` to the norm of each residual. Returns the error as a multiple
  /// of that. A `rough` direction is refined only if it is far off.
  double solve(const Target<Real>& target, const Vectors<Real>& at,
               const Residuals<Real>& residuals, const Sides<Real>& allowed, bool rough,
               Vectors<Real>& step);

  [[nodiscard]] LinearMethod solver() const { return plan_.ladder[rung_].solver; }
  [[nodiscard]] bool widened() const { return widened_; }
  [[nodiscard]] int further_correctors() const { return plan_.ladder[rung_].correctors; }

 private:
  using Vector = std::vector<Real>;

  bool factor();
  bool climb();
  bool widen();
  template <class Border>
  void subtract_terms(const Vector& v, const Border& border, Vector& y);
  void set_right_hand_side(const Residuals<Real>& residuals);
  void multiply(const Vector& v, Vector& out);
  void solve_reduced(bool checked);
  void add_to_step(const Real& length, Vectors<Real>& step);
  double measure_error(const Residuals<Real>& residuals, const Vectors<Real>& step);
  double refine(const Residuals<Real>& residuals, double error, Vectors<Real>& step);

  Program<Real>& program_;
  TermRows<Real>& rows_;
  const Plan& plan_;
  const ResidualWeights& weights_;
  Watch& watch_;
  Backend<Real>* backend_;
  std::optional<SchurComplement<Real>> schur_;
  std::unique_ptr<LinearSolver<Real>> solver_;
  Krylov<Real> krylov_;
  std::size_t rung_ = 0;
  bool outgrown_ = false;  // the rung took so many steps that the next iteration should climb
  bool may_widen_ = false;
  bool widened_ = false;
  bool trusted_ = true;  // the factor alone was accurate enough last time

  Vector right_, solution_, weight_;  // over the variables, then the border
  Vector g_, change_, image_;         // per coordinate
  std::array<Vector, 2> scratch_;
  Real mu_{1};
  Vector z_;                    // per term of a curved cone
  Vector border_h_, border_z_;  // Uᵀr_p and z on the border
};

}  // namespace symcone
