// The problem that symcone solves:
//
//     minimise    ½ xᵀPx + cᵀx + c₀ − Σⱼ wⱼ log det sⱼ
//     subject to  s = Ax + b ∈ K₁ × … × Kₚ   (constraint_cones)
//                 x ∈ C₁ × … × C_q           (variable_cones)
#pragma once

#include <string>
#include <tuple>
#include <vector>

#include "symcone/number.hpp"

namespace symcone {

enum class ConeKind {
  free,
  zero,
  nonnegative,
  second_order,          ///< v₀ ≥ ‖(v₁, v₂, …)‖
  rotated_second_order,  ///< 2 v₀ v₁ ≥ ‖(v₂, …)‖² with v₀, v₁ ≥ 0
  psd,                   ///< entry (i, j) of a symmetric matrix is coordinate packed_index(i, j)
  hermitian_psd,         ///< real parts as for psd, then imaginary_index(n, i, j)
  // These four have size 3, and are the closures of the sets given. a is Cone::exponent.
  exponential,       ///< v₁ exp(v₀/v₁) ≤ v₂ with v₁ > 0
  dual_exponential,  ///< −v₀ exp(v₁/v₀ − 1) ≤ v₂ with v₀ < 0
  power,             ///< v₀ᵃ v₁¹⁻ᵃ ≥ |v₂| with v₀, v₁ ≥ 0
  dual_power,        ///< (v₀/a)ᵃ (v₁/(1 − a))¹⁻ᵃ ≥ |v₂| with v₀, v₁ ≥ 0
};

/// The upper triangle, column by column, from 0. Entries are not scaled by √2.
constexpr Index packed_index(Index i, Index j) {
  return i <= j ? j * (j + 1) / 2 + i : i * (i + 1) / 2 + j;
}

/// The imaginary part of entry (i, j), i < j, of a Hermitian matrix of order n.
constexpr Index imaginary_index(Index n, Index i, Index j) {
  return n * (n + 1) / 2 + j * (j - 1) / 2 + i;
}

struct Cone {
  ConeKind kind = ConeKind::free;
  Index size = 0;        ///< the length of a vector, or the order of a matrix
  Number logdet_weight;  ///< w ≥ 0, on a nonnegative, psd or hermitian_psd cone
  Number exponent;       ///< 0 < a < 1 on a power or dual_power cone, and 0 on any other

  Cone() = default;
  Cone(ConeKind cone_kind, Index cone_size) : kind(cone_kind), size(cone_size) {}

  /// The number of coordinates.
  [[nodiscard]] Index dimension() const {
    if (kind == ConeKind::psd) return size * (size + 1) / 2;
    return kind == ConeKind::hermitian_psd ? size * size : size;
  }

  /// For `auto [kind, size, logdet_weight] = cone`.
  template <std::size_t I>
  [[nodiscard]] auto& get() & {
    return std::get<I>(std::tie(kind, size, logdet_weight));
  }
  template <std::size_t I>
  [[nodiscard]] auto&& get() && {
    return std::move(get<I>());
  }
  template <std::size_t I>
  [[nodiscard]] const auto& get() const& {
    return std::get<I>(std::tie(kind, size, logdet_weight));
  }
};

/// A sparse matrix as a list of entries in any order. Repeated entries are summed.
struct MatrixEntries {
  std::vector<Index> rows;
  std::vector<Index> columns;
  Numbers values;

  void add(Index row, Index column, const Number& value) {
    rows.push_back(row);
    columns.push_back(column);
    values.push_back(value);
  }
};

/// A sparse vector as a list of entries in any order. Repeated entries are summed.
struct VectorEntries {
  std::vector<Index> indices;
  Numbers values;

  void add(Index index, const Number& value) {
    indices.push_back(index);
    values.push_back(value);
  }
};

enum class Sense {
  minimize,
  maximize,  ///< of ½ xᵀPx + cᵀx + c₀ + Σⱼ wⱼ log det sⱼ, with P negative semidefinite
};

struct Problem {
  std::vector<Cone> variable_cones;    ///< they cover x in order; use ConeKind::free for no limit
  std::vector<Cone> constraint_cones;  ///< they cover the rows of A and b in order

  Sense sense = Sense::minimize;
  MatrixEntries p;  ///< the upper triangle of P
  VectorEntries c;
  Number c0;
  MatrixEntries a;
  VectorEntries b;

  std::vector<std::string> variable_names;    ///< none, or one per variable
  std::vector<std::string> constraint_names;  ///< none, or one per row

  [[nodiscard]] Index variable_count() const;
  [[nodiscard]] Index row_count() const;
};

/// The multiplier of a matrix cone as y = R Rᴴ, where R has a row for each index of the cone.
struct LowRankFactor {
  Index cone = 0;                   ///< its place among the constraint cones
  Index rank = 0;                   ///< the columns of R
  std::vector<double> real{};       ///< R, row by row
  std::vector<double> imaginary{};  ///< empty unless the cone is Hermitian
};

/// A primal and dual point, or a certificate of infeasibility.
///
/// At an optimum y and z lie in the dual cones, and ±(Px + c) = A*y + z*, with − for
/// Sense::maximize. The star is the adjoint under the trace inner product: a coordinate of y or z
/// that is off the diagonal of a matrix counts twice.
struct Solution {
  Numbers x;  ///< per variable
  Numbers s;  ///< per row: the slack Ax + b
  Numbers y;  ///< per row: the multiplier of its cone
  Numbers z;  ///< per variable: the multiplier of its cone, 0 if it is free

  /// Empty, except that Multiplier::pattern leaves out most rows of a huge sparse psd cone. Then s,
  /// y and `factor` have one value for each row listed here. In the other rows s is 0, and y is
  /// that of (C Cᵀ)⁻¹, where `factor` holds C. Of the indices of an entry, C's column is the one
  /// whose diagonal entry is listed first.
  std::vector<Index> rows{};
  Numbers factor{};
  /// Empty, except with Multiplier::factor after the low-rank engine; by ascending cone. All of y
  /// in such a cone is R Rᴴ, in the rows that are listed and in the others.
  std::vector<LowRankFactor> low_rank{};

  /// For `auto [x, s, y, z] = solution`.
  template <std::size_t I>
  [[nodiscard]] Numbers& get() & {
    return std::get<I>(std::tie(x, s, y, z));
  }
  template <std::size_t I>
  [[nodiscard]] Numbers&& get() && {
    return std::move(get<I>());
  }
  template <std::size_t I>
  [[nodiscard]] const Numbers& get() const& {
    return std::get<I>(std::tie(x, s, y, z));
  }
};

}  // namespace symcone

template <>
struct std::tuple_size<symcone::Cone> : std::integral_constant<std::size_t, 3> {};
template <std::size_t I>
struct std::tuple_element<I, symcone::Cone>
    : std::tuple_element<I, std::tuple<symcone::ConeKind, symcone::Index, symcone::Number>> {};

template <>
struct std::tuple_size<symcone::Solution> : std::integral_constant<std::size_t, 4> {};
template <std::size_t I>
struct std::tuple_element<I, symcone::Solution> {
  using type = symcone::Numbers;
};
