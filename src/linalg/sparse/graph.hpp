// The graph of a symmetric matrix, and the compact indices of the sparse factorisation.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "linalg/sparse_matrix.hpp"

namespace symcone {

/// The number of a row, a column or a supernode. Sparse work is bound by memory traffic, so these
/// are 32 bits wide; counts of nonzeros and offsets are Index.
using Row = std::int32_t;
constexpr Row no_row = -1;

/// Lists of items, stored one after another.
template <class Item>
struct Lists {
  std::vector<Index> start{0};
  std::vector<Item> items;

  [[nodiscard]] Row size() const { return static_cast<Row>(start.size() - 1); }
  [[nodiscard]] std::span<const Item> operator[](Index k) const {
    return {items.data() + start[k], items.data() + start[k + 1]};
  }
  /// Makes a list of the items appended since the last call.
  void end_list() { start.push_back(std::ssize(items)); }
};

/// A stable counting sort. `produce(add)` runs twice, and calls add(list, item) for every item.
template <class Item, class Produce>
Lists<Item> collect_lists(Index count, const Produce& produce) {
  Lists<Item> lists;
  lists.start.assign(count + 2, 0);
  produce([&](Index list, const Item& /*item*/) { ++lists.start[list + 2]; });
  std::partial_sum(lists.start.begin(), lists.start.end(), lists.start.begin());
  lists.items.resize(lists.start.back());
  produce([&](Index list, const Item& item) { lists.items[lists.start[list + 1]++] = item; });
  lists.start.pop_back();
  return lists;
}

/// Calls visit(row, column, position) for every entry.
template <class Visit>
void for_each_entry(const SparsePattern& pattern, const Visit& visit) {
  const Index columns = pattern.cols();
  for (Index j = 0; j < columns; ++j) {
    const Index end = pattern.start[j + 1];
    for (Index p = pattern.start[j]; p < end; ++p) {
      visit(static_cast<Row>(pattern.index[p]), static_cast<Row>(j), p);
    }
  }
}

/// The neighbours of each vertex, without itself.
using Graph = Lists<Row>;

inline Graph graph_of(const SparsePattern& lower) {
  return collect_lists<Row>(lower.cols(), [&](const auto& add) {
    for_each_entry(lower, [&](Row i, Row j, Index /*position*/) {
      if (i == j) return;
      add(i, j);
      add(j, i);
    });
  });
}

inline std::vector<Row> inverse_permutation(std::span<const Row> order) {
  std::vector<Row> position(order.size());
  for (std::size_t k = 0; k < order.size(); ++k) position[order[k]] = static_cast<Row>(k);
  return position;
}

}  // namespace symcone
