// Writes the multipliers of all cones as entries of one real symmetric matrix Z = RRᵀ.
//
//     psd          yᵢⱼ = Rᵢ·Rⱼ
//     Hermitian    yᵢⱼ = (Rᵢ + i Rₙ₊ᵢ)·(Rⱼ − i Rₙ₊ⱼ), so a cone of order n has 2n rows
//     nonnegative  yᵢ = Rᵢ·Rᵢ
//     zero         yᵢ = Rᵢ·Rᵢ − Rₙ₊ᵢ·Rₙ₊ᵢ, which is free
#pragma once

#include "problem/conic_form.hpp"

namespace symcone::low_rank {

class Lifting {
 public:
  /// The cones must outlive it.
  explicit Lifting(const std::vector<ConeBlock<double>>& cones) : cones_(&cones) {
    for (const ConeBlock<double>& cone : cones) {
      const bool doubled = cone.kind == ConeKind::zero || traits(cone.kind).complex;
      first_coordinate_.push_back(first_coordinate_.back() + cone.dimension());
      first_row_.push_back(first_row_.back() + (doubled ? 2 : 1) * cone.size);
    }
  }

  [[nodiscard]] Index rows() const { return first_row_.back(); }
  [[nodiscard]] Index first_row(Index cone) const { return first_row_[cone]; }
  [[nodiscard]] Index first_coordinate(Index cone) const { return first_coordinate_[cone]; }
  [[nodiscard]] Index cone_of(Index coordinate) const {
    return std::ranges::upper_bound(first_coordinate_, coordinate) - first_coordinate_.begin() - 1;
  }

  /// What a coordinate of a cone stands for. One of a vector cone is on the diagonal.
  [[nodiscard]] MatrixPlace place(Index number, Index coordinate) const {
    const ConeBlock<double>& cone = (*cones_)[number];
    const Index k = coordinate - first_coordinate_[number];
    if (!is_matrix(cone.kind)) return {k, k, false};
    if (!cone.pattern) return matrix_entry(cone.size, k);
    const Index reals = std::ssize(cone.pattern->entries);
    const auto [i, j] = cone.pattern->entries[k % reals];
    return {i, j, k >= reals};
  }

  /// Calls visit(p, q, sign) for the terms of y[coordinate] = Σ sign · Z(p, q).
  template <class Visit>
  void for_each_term(Index coordinate, const Visit& visit) const {
    const Index number = cone_of(coordinate);
    const ConeBlock<double>& cone = (*cones_)[number];
    const auto [row, column, imaginary] = place(number, coordinate);
    const Index i = first_row_[number] + row;
    const Index j = first_row_[number] + column;
    const Index n = cone.size;
    if (imaginary) {
      if (i == j) return;
      visit(n + i, j, 1.0);
      return visit(i, n + j, -1.0);
    }
    visit(i, j, 1.0);
    if (traits(cone.kind).complex) visit(n + i, n + j, 1.0);
    if (cone.kind == ConeKind::zero) visit(n + i, n + j, -1.0);
  }

 private:
  const std::vector<ConeBlock<double>>* cones_;
  std::vector<Index> first_coordinate_{0};
  std::vector<Index> first_row_{0};
};

}  // namespace symcone::low_rank
