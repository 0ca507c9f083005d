// The entries of [M, Eᵀ; E, −D] on the plan's pattern. With a border, both diagonal blocks are
// regularised, which makes it quasi-definite, so that any order of elimination works (Vanderbei,
// 1995).
#pragma once

#include "engine/interior_point/kkt/linear_solver.hpp"

namespace symcone {

/// Stored may be wider than Real if there are no Schur cones.
template <class Real, class Stored>
class SparseSystem {
 public:
  explicit SparseSystem(const SystemParts<Real>& parts);

  /// These two work on the columns [first, last), where the border's follow the variables'.
  void form(Index first, Index last);
  void regularise(Index first, Index last);

  /// Calls attempt(final), which forms, regularises and factors, under ever more regularisation
  /// until it returns true or is the final one. Returns what it returned last.
  bool stiffen_until(const std::function<bool(bool)>& attempt);

  [[nodiscard]] Index order() const { return lower_.cols(); }
  [[nodiscard]] std::span<Stored> values(Index first, Index last) {
    return {values_.data() + lower_.start[first], values_.data() + lower_.start[last]};
  }
  [[nodiscard]] PivotRule<Stored> pivot_rule() const { return {sign_, least_, replacement_}; }

 private:
  void gather(Index j, Stored* column);

  SystemParts<Real> parts_;
  const SparsePattern& lower_;
  Index m_;
  Index width_ = 1;
  double strength_ = 1;  // of the regularisation
  AlignedVector<Stored> values_;
  std::vector<std::int8_t> sign_;
  std::vector<Stored> least_;
  std::vector<Stored> replacement_;
  std::vector<Matrix<Stored>> panels_;  // per thread
};

}  // namespace symcone
