// Each constraint matrix as a short sum F = Σₜ uₜvₜᴴ of sparse outer products.
#pragma once

#include "engine/interior_point/cones/psd/block.hpp"

namespace symcone {

template <class T>
struct MatrixEntry {
  std::int32_t row;
  std::int32_t column;
  T value;
};

/// Both triangles of constraint k.
template <class T>
void list_entries(const Block<RealOf<T>>& block, Index k, std::vector<MatrixEntry<T>>& entries);

/// Sparse columns u₀, v₀, u₁, v₁, …
template <class T>
struct OuterProducts {
  std::vector<Index> start{0};
  std::vector<std::int32_t> index;
  std::vector<T> value;

  [[nodiscard]] Index count() const { return static_cast<Index>(start.size()) / 2; }
  void truncate(Index products) {
    start.resize(2 * products + 1);
    index.resize(start.back());
    value.resize(start.back());
  }
};

/// Appends the shortest of three sums: one product per nonzero column; two per row of a set that
/// covers every entry, which suits arrow shapes; or an elimination that finds a low rank.
/// `slot` holds −1 for each row of the block, and is left so.
template <class T>
void append_outer_products(std::span<const MatrixEntry<T>> entries, std::vector<std::int32_t>& slot,
                           OuterProducts<T>& products);

}  // namespace symcone
