// K = L D Lᵀ for a definite matrix on a chordal pattern, where L has the same pattern and is block
// unit triangular. K is either given, or is the inverse of the max-determinant completion of given
// entries, which is zero off the pattern (Grone, Johnson, Sá and Wolkowicz, 1984).
#pragma once

#include "chordal/fronts.hpp"
#include "linalg/dense.hpp"

namespace symcone {

template <class Real>
struct StripEntry {
  Index row;
  Row column;
  Real value;
};

template <class Real>
class ChordalFactor {
 public:
  explicit ChordalFactor(const CliqueTree& tree);

  /// False unless the matrix with these entries is definite.
  [[nodiscard]] bool factor(const Real* entries);
  /// False unless these entries have a definite completion.
  [[nodiscard]] bool factor_completion(const Real* entries);

  /// The entries of K⁻¹ that lie on the pattern.
  void invert(Real* entries) const;
  /// rows = R K⁻¹ for a sparse R, in the columns from `first` on. R must have none before those.
  void solve_rows(std::span<const StripEntry<Real>> r, Row first, View<Real> rows) const;
  /// x = C⁻¹x or C⁻ᵀx, for a C with K = C Cᵀ.
  void solve_half(Op op, Real* x) const;

  /// The clique's block of D⁻¹, and its block of −L beneath the diagonal.
  [[nodiscard]] View<const Real> pivot_inverse(Row k) const { return part(k, 1, tree_.width(k)); }
  [[nodiscard]] View<const Real> elimination(Row k) const {
    return part(k, 2, std::ssize(tree_.separator(k)));
  }

 private:
  /// A clique's panel holds R with D⁻¹ = R Rᵀ, then D⁻¹, then −L.
  [[nodiscard]] View<const Real> part(Row k, Index squares_above, Index rows) const {
    const Index w = tree_.width(k);
    return {panels_.data() + start_[k] + squares_above * w, rows, w, w + tree_.height(k)};
  }
  [[nodiscard]] View<Real> writable(View<const Real> view) {
    return {panels_.data() + (view.data - panels_.data()), view.rows, view.cols, view.stride};
  }
  [[nodiscard]] View<const Real> root(Row k) const { return part(k, 0, tree_.width(k)); }
  void square_the_root(Row k);

  const CliqueTree& tree_;
  std::vector<Index> start_{0};
  std::vector<Real> panels_;
};

}  // namespace symcone
