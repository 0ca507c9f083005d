// Appends variables and cones of affine expressions to a Problem, and reads their multipliers back.
#pragma once

#include <map>

#include "model/expression.hpp"

namespace symcone::detail {

/// Rows that hold the nonzero entries of a real or an imaginary part.
struct EntryRows {
  Index first = 0;
  Index count = 0;
  bool mirrored = false;  ///< only the upper triangle is there, since the lower repeats it
};

/// Where a constraint went.
struct Placement {
  ConeKind kind = ConeKind::zero;
  bool on_variables = false;  ///< a matrix cone that is among the variable cones
  Index order = 0;            ///< of a matrix cone, which starts at real.first
  EntryRows real{};
  EntryRows imag{};
};

class Builder {
 public:
  [[nodiscard]] const Owner& owner() const { return owner_; }
  [[nodiscard]] Index variable_count() const { return variables_; }
  [[nodiscard]] Problem& problem() { return problem_; }

  Expression variable(Index rows = 1, Index cols = 1);
  Expression self_adjoint_variable(Index n, bool complex);

  /// x = 0 or x ≥ 0.
  Placement add_entrywise(ConeKind kind, const Expression& x);
  /// x ⪰ 0, from its upper triangle.
  Placement add_semidefinite(const Expression& x, double logdet_weight = 0);
  /// ‖x‖ ≤ t.
  void add_second_order(const Expression& t, const Expression& x);
  /// ‖x‖² ≤ yz with y, z ≥ 0.
  void add_rotated(const Expression& y, const Expression& z, const Expression& x);
  /// (uᵢ, vᵢ, wᵢ) in the cone, for each entry of three real columns.
  void add_triples(const Cone& cone, const Expression& u, const Expression& v, const Expression& w);

  /// The leading rows × cols part of a constraint's multiplier.
  [[nodiscard]] Values multiplier(const Placement& placement, Index rows, Index cols,
                                  const Solution& solution) const;

 private:
  void add_term(Index row, const Term& term);
  void add_vector_cone(ConeKind kind, const Expression& column);
  EntryRows add_entries(const ExpressionData& x, const Terms& part, double sign);
  std::optional<Index> restrict_variable(const Expression& x, const Cone& cone);

  Owner owner_ = std::make_shared<char>();
  Problem problem_;
  Index variables_ = 0;
  Index rows_ = 0;
  std::vector<Index> entry_of_row_;             // for the rows of add_entrywise()
  std::map<Index, std::size_t> free_matrices_;  // first variable → its cone, while that is free
  bool last_cone_is_matrix_ = false;
};

}  // namespace symcone::detail
