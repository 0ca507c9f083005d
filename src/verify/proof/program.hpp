// A problem in exact numbers, and the four programs whose feasible points prove something of it.
//
// With the signs of P, c and c₀ changed for a maximum, the problem is to minimise
// f(x) = ½ xᵀPx + cᵀx + c₀ subject to Ax + b ∈ K and x ∈ C. Let P ⪰ 0, y ∈ K*, and
// z ∈ C* with z* = Pw + c − A*y for some w. Then for every feasible x
//
//     f(x) ≥ (Pw + c)ᵀx − ½ wᵀPw + c₀ = ⟨z, x⟩ + ⟨y, Ax⟩ − ½ wᵀPw + c₀ ≥ −(½ wᵀPw + ⟨y, b⟩ − c₀).
//
// With P, c and c₀ taken as 0 this says that ⟨y, b⟩ ≥ 0 if any x is feasible.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "symcone/problem.hpp"
#include "verify/proof/rational.hpp"

namespace symcone::proof {

/// In place of an unknown, the number 1.
constexpr Index constant = -1;

/// factor × value × unknown. The value belongs to an ExactProblem.
struct Term {
  Index unknown;
  long factor;
  const Rational* value;
};
using Form = std::vector<Term>;

/// value × uᵢ × uⱼ × factor, and half of that if i = j.
struct Product {
  Index i;
  Index j;
  long factor;
  const Rational* value;
};

/// Minimise the objective over free unknowns u, such that the rows lie in the cones.
struct Program {
  Index unknowns = 0;
  std::vector<Cone> cones;
  std::vector<Form> rows;
  Form linear;
  std::vector<Product> quadratic;
};

enum class Claim {
  primal,             ///< u = x. The minimum is at most the objective
  dual,               ///< u = (y, w), without w if P is empty. It is at least minus the objective
  primal_infeasible,  ///< u = y, with −A*y ∈ C* and ⟨y, b⟩ ≤ −1
  dual_infeasible,    ///< u = x, with Ax ∈ K, x ∈ C, cᵀx ≤ −1 and Px = 0
};

/// Throws Error, with its name, for a cone or a term that is not proved here.
void require_provable(const Problem& problem);

class ExactProblem {
 public:
  /// The problem must be valid, and outlive this. This must outlive its programs.
  explicit ExactProblem(const Problem& problem);
  ExactProblem(const ExactProblem&) = delete;
  ExactProblem& operator=(const ExactProblem&) = delete;

  /// Its cones are those of the constraints and then those of the variables, or their duals.
  [[nodiscard]] Program program(Claim claim) const;

 private:
  using Values = std::vector<const Rational*>;
  Values read(const Numbers& numbers);
  [[nodiscard]] Program primal(bool ray) const;
  [[nodiscard]] Program dual(bool ray) const;
  void require_descent(Program& program) const;

  const Problem& problem_;
  long sign_;
  std::deque<Rational> pool_;
  Rational one_ = 1;
  Rational c0_;
  Values a_, b_, c_, p_;
};

void evaluate(const Form& form, const Point& point, Sum& sum, Rational& result);
/// The values of the rows from `first` on.
void evaluate_rows(const Program& program, Index first, const Point& point, Point& values);
/// The value of every row.
Point slack(const Program& program, const Point& point);
Rational objective(const Program& program, const Point& point);

}  // namespace symcone::proof
