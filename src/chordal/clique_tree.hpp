// A chordal extension of a symmetric pattern, as a tree of its cliques.
#pragma once

#include <algorithm>
#include <functional>

#include "linalg/sparse/supernodes.hpp"

namespace symcone {

/// Vertices are numbered in a perfect elimination order, and cliques in a postorder. A clique's
/// members are its own vertices, which are consecutive, and then its separator: those that it
/// shares with its parent. The entries of the lower triangle are numbered column by column.
class CliqueTree {
 public:
  /// `cliques` must come from maximal_cliques() of the same pattern, merged or not.
  CliqueTree(const SparsePattern& lower, Supernodes cliques);

  [[nodiscard]] Row vertices() const { return static_cast<Row>(position_.size()); }
  [[nodiscard]] Row cliques() const { return nodes_.size(); }
  [[nodiscard]] Index entries() const { return column_start_.back(); }
  [[nodiscard]] Index largest_clique() const;

  /// Between a vertex and its index in the pattern that was given.
  [[nodiscard]] Row original(Row vertex) const { return nodes_.order[vertex]; }
  [[nodiscard]] Row vertex(Index original) const { return position_[original]; }

  [[nodiscard]] Row parent(Row k) const { return nodes_.parent[k]; }
  [[nodiscard]] Row owner(Row vertex) const { return owner_[vertex]; }
  [[nodiscard]] Row first(Row k) const { return nodes_.first[k]; }
  [[nodiscard]] Row width(Row k) const { return nodes_.width(k); }
  [[nodiscard]] Index height(Row k) const { return nodes_.height(k); }
  [[nodiscard]] std::span<const Row> separator(Row k) const { return separators_[k]; }
  [[nodiscard]] Row member(Row k, Index place) const {
    return place < width(k) ? first(k) + static_cast<Row>(place) : separator(k)[place - width(k)];
  }
  /// The place of a vertex among the members of clique k, or −1.
  [[nodiscard]] Index place(Row k, Row vertex) const;

  /// A column's entries follow its diagonal entry, in the order of its owner's members.
  [[nodiscard]] Index diagonal(Row vertex) const { return column_start_[vertex]; }
  [[nodiscard]] Row column_of(Index entry) const {
    return static_cast<Row>(std::ranges::upper_bound(column_start_, entry) - column_start_.begin() -
                            1);
  }
  /// The entry that joins two vertices, or −1.
  [[nodiscard]] Index entry(Row a, Row b) const;
  /// The lower triangle among the separator of clique k, column by column.
  [[nodiscard]] std::span<const Row> separator_entries(Row k) const {
    return separator_entries_[k];
  }
  /// The entry between the members of clique k at the places i ≥ j.
  [[nodiscard]] Index clique_entry(Row k, Index i, Index j) const;

  /// Calls visit(entry, row, column) in the order of the entries.
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    for (Row j = 0; j < vertices(); ++j) {
      const Row k = owner(j);
      for (Index i = j - first(k), e = diagonal(j); i < height(k); ++i) visit(e++, member(k, i), j);
    }
  }

 private:
  void index_separators();

  Supernodes nodes_;
  std::vector<Row> position_;
  std::vector<Row> owner_;
  Lists<Row> separators_;
  std::vector<Index> column_start_{0};
  Lists<Row> separator_entries_;
};

/// The maximal cliques of the extension that eliminating in this order makes.
Supernodes maximal_cliques(const SparsePattern& lower, std::span<const Index> order);

struct CliqueShape {
  double width = 0;
  double separator = 0;
  double child_entries = 0;  // in the triangles of its children's separators
};

/// Joins each clique to its parent wherever that lowers the sum of their costs.
Supernodes merge_cliques(const Supernodes& cliques,
                         const std::function<double(const CliqueShape&)>& cost);

/// The entries of a triangle of order n.
constexpr double triangle(double n) { return n * (n + 1) / 2; }

}  // namespace symcone
