// The entries on a chordal pattern of A⁻¹ V B⁻¹ and of A⁻¹ V B⁻¹ W C⁻¹, where all of these matrices
// have that pattern. The products are dense, but they are blocks of the inverse of
//
//     [A, −V, 0; 0, B, −W; 0, 0, C],
//
// so one sweep up the clique tree and one down find those entries at the cost of a factorisation.
// With A = B this is the barrier Hessian of Andersen, Dahl and Vandenberghe (2013).
#pragma once

#include <atomic>

#include "chordal/factor.hpp"

namespace symcone {

template <class Real>
struct Inverse {
  const ChordalFactor<Real>& factor;
  const Real* entries;  // of the inverse, on the pattern
};

/// What is kept of one product.
template <class Real>
struct ProductParts {
  Halves<const Real> eliminated;  // the middle matrix after the sweep up
  Halves<const Real> value;

  [[nodiscard]] ProductParts transposed() const {
    return {eliminated.transposed(), value.transposed()};
  }
};

template <class Real>
class InverseProduct {
 public:
  explicit InverseProduct(const CliqueTree& tree)
      : tree_(tree), work_(clique_work(tree)), numbers_(4 * tree.entries()) {}

  /// A⁻¹ V B⁻¹ for a symmetric V. The result is valid until the next call.
  ProductParts<Real> of_two(const Inverse<Real>& a, const Real* v, const Inverse<Real>& b);

  /// A⁻¹ V B⁻¹ W C⁻¹, given the parts of A⁻¹ V B⁻¹ and of B⁻¹ W C⁻¹.
  Halves<const Real> of_three(const Inverse<Real>& a, const ProductParts<Real>& left,
                              const Inverse<Real>& b, const ProductParts<Real>& right,
                              const Inverse<Real>& c);

 private:
  using Flags = std::vector<std::atomic<bool>>;
  struct Inner {
    const ProductParts<Real>& left;
    const Inverse<Real>& b;
    const ProductParts<Real>& right;
  };

  [[nodiscard]] Halves<Real> halves(Index number) {
    Real* lower = numbers_.data() + 2 * number * tree_.entries();
    return {lower, lower + tree_.entries()};
  }
  void sweep(const Inverse<Real>& a, const Inner* inner, const Inverse<Real>& c);
  void eliminate(Row k, const Inverse<Real>& a, const Inner* inner, const Inverse<Real>& c);
  void substitute(Row k, const Inverse<Real>& a, const Inner* inner, const Inverse<Real>& c,
                  const Flags& finished);

  const CliqueTree& tree_;
  double work_;
  std::vector<Real> numbers_;
};

}  // namespace symcone
