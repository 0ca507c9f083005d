// The connected components of a graph that grows edge by edge.
#pragma once

#include <numeric>
#include <vector>

#include "transform/row_index.hpp"

namespace symcone {

/// Each component is named by its least node.
class Components {
 public:
  explicit Components(Index nodes) : parent_(nodes), count_(nodes) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  Index root(Index node) {
    while (parent_[node] != node) node = parent_[node] = parent_[parent_[node]];
    return node;
  }
  void link(Index a, Index b) {
    a = root(a);
    b = root(b);
    if (a == b) return;
    parent_[std::max(a, b)] = std::min(a, b);
    --count_;
  }
  [[nodiscard]] Index count() const { return count_; }

  /// The indices of a block, component by component.
  std::vector<std::vector<Index>> parts_of(const MatrixBlock& block) {
    std::vector<std::vector<Index>> parts(block.order);
    for (Index i = 0; i < block.order; ++i) {
      parts[root(block.first_node + i) - block.first_node].push_back(i);
    }
    std::erase_if(parts, [](const std::vector<Index>& part) { return part.empty(); });
    return parts;
  }

 private:
  std::vector<Index> parent_;
  Index count_;
};

}  // namespace symcone
