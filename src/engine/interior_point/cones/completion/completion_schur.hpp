// A completion cone's part of the Schur complement. With Fⱼ = Σ u vᵀ, Mᵢⱼ = Σ (Z u)ᵀ Fᵢ (Y v), and
// Z u and Y v come from sparse solves on a strip of vectors at a time.
#pragma once

#include "chordal/inverse_product.hpp"
#include "engine/interior_point/cones/psd/outer_products.hpp"

namespace symcone {

template <class Real>
class CompletionSchur {
 public:
  explicit CompletionSchur(const Block<Real>& block);

  [[nodiscard]] double cost() const;
  [[nodiscard]] double flops() const;
  [[nodiscard]] double bytes() const;

  /// What z and y refer to must outlive the calls below.
  void set_scaling(const Inverse<Real>& z, const Inverse<Real>& y) {
    z_.emplace(z);
    y_.emplace(y);
  }
  void add_columns(Index first, View<Real> panel) const;
  /// Leaves out the products of two different entries, most of which lie off the pattern.
  void add_diagonal(std::span<Real> diagonal) const;

 private:
  void add_strip(Index first_product, Index count, Index first, View<Real> panel) const;

  const Block<Real>& block_;
  OuterProducts<Real> products_;
  std::vector<Index> first_product_{0};  // per constraint
  std::vector<Index> constraint_;        // per product
  std::vector<Row> first_vertex_;        // that a constraint or a later one touches
  double terms_ = 0;                     // in all the sums
  std::optional<Inverse<Real>> z_;
  std::optional<Inverse<Real>> y_;
};

}  // namespace symcone
