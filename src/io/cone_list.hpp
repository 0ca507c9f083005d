// Positions within a list of cones.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "problem/coordinates.hpp"
#include "symcone/problem.hpp"

namespace symcone::io {

/// The cones that are products of intervals, so that neighbours of one kind can merge.
constexpr bool is_linear(ConeKind kind) {
  return kind == ConeKind::free || kind == ConeKind::zero || kind == ConeKind::nonnegative;
}

std::string_view cone_name(ConeKind kind);

/// The j of packed_index(i, j), for i ≤ j.
Index packed_column(Index coordinate);

/// Appends a cone, merged with the last where both are linear. One of size 0 is left out.
void append_cone(std::vector<Cone>& cones, ConeKind kind, Index size);
/// The same, with the exponent of a power cone.
void append_cone(std::vector<Cone>& cones, const Cone& cone);

/// A coordinate as an entry of its cone: i ≤ j in a matrix, and i = j in a vector.
struct Place {
  std::size_t cone = 0;
  Index i = 0;
  Index j = 0;
  bool imaginary = false;
};

class ConeLayout {
 public:
  explicit ConeLayout(std::span<const Cone> cones);

  [[nodiscard]] Index offset(std::size_t cone) const { return offsets_[cone]; }
  [[nodiscard]] Index dimension() const { return offsets_.back(); }
  [[nodiscard]] Place place(Index coordinate) const;
  /// Of the real part of an entry, in either triangle.
  [[nodiscard]] Index coordinate(std::size_t cone, Index i, Index j) const {
    return offsets_[cone] + (is_matrix(cones_[cone].kind) ? packed_index(i, j) : i);
  }
  /// Whether the coordinate counts twice in the trace inner product.
  [[nodiscard]] bool off_diagonal(Index coordinate) const;

 private:
  std::span<const Cone> cones_;
  std::vector<Index> offsets_;
};

}  // namespace symcone::io
