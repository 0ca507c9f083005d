#include "chordal/clique_tree.hpp"

#include <algorithm>
#include <limits>

#include "symcone/problem.hpp"

namespace symcone {

CliqueTree::CliqueTree(const SparsePattern& lower, Supernodes cliques)
    : nodes_(std::move(cliques)),
      position_(inverse_permutation(nodes_.order)),
      owner_(nodes_.owners()),
      separators_(rows_below(lower, nodes_)) {
  for (Row j = 0; j < vertices(); ++j) {
    column_start_.push_back(column_start_.back() + height(owner(j)) - (j - first(owner(j))));
  }
  if (entries() > std::numeric_limits<Row>::max()) {
    throw Error("the chordal extension of a semidefinite block has more than 2^31 entries");
  }
  index_separators();
}

// A separator lies within the parent, whose entries are known by then.
void CliqueTree::index_separators() {
  for (Row k = 0; k < cliques(); ++k) {
    separator_entries_.start.push_back(separator_entries_.start.back() +
                                       packed_index(0, std::ssize(separator(k))));
  }
  separator_entries_.items.resize(separator_entries_.start.back());
  std::vector<Index> places;
  for (Row k = cliques() - 1; k >= 0; --k) {
    places.clear();
    for (const Row member : separator(k)) places.push_back(place(parent(k), member));
    Row* out = separator_entries_.items.data() + separator_entries_.start[k];
    for (std::size_t j = 0; j < places.size(); ++j) {
      for (std::size_t i = j; i < places.size(); ++i) {
        *out++ = static_cast<Row>(clique_entry(parent(k), places[i], places[j]));
      }
    }
  }
}

Index CliqueTree::largest_clique() const {
  Index largest = 0;
  for (Row k = 0; k < cliques(); ++k) largest = std::max(largest, height(k));
  return largest;
}

Index CliqueTree::place(Row k, Row vertex) const {
  if (owner(vertex) == k) return vertex - first(k);
  const std::span<const Row> shared = separator(k);
  const auto found = std::ranges::lower_bound(shared, vertex);
  return found != shared.end() && *found == vertex ? width(k) + (found - shared.begin()) : -1;
}

Index CliqueTree::entry(Row a, Row b) const {
  const auto [column, row] = std::minmax(a, b);
  const Row k = owner(column);
  const Index i = place(k, row);
  return i < 0 ? -1 : clique_entry(k, i, column - first(k));
}

Index CliqueTree::clique_entry(Row k, Index i, Index j) const {
  if (j < width(k)) return diagonal(first(k) + static_cast<Row>(j)) + i - j;
  const Index size = std::ssize(separator(k));
  const Index column = j - width(k);
  return separator_entries(k)[column * size - column * (column - 1) / 2 + i - j];
}

Supernodes maximal_cliques(const SparsePattern& lower, std::span<const Index> order) {
  EliminationTree tree = elimination_tree(graph_of(lower), {order.begin(), order.end()});
  const auto n = static_cast<Row>(order.size());
  Supernodes cliques;
  for (Row j = 0; j < n; ++j) {
    if (tree.parent[j] == j + 1 && tree.count[j] == tree.count[j + 1] + 1) continue;
    cliques.first.push_back(j + 1);
    cliques.below.push_back(tree.count[j] - 1);
    cliques.parent.push_back(tree.parent[j]);
  }
  cliques.order = std::move(tree.order);
  const std::vector<Row> owner = cliques.owners();
  for (Row& parent : cliques.parent) parent = parent == no_row ? no_row : owner[parent];
  return cliques;
}

Supernodes merge_cliques(const Supernodes& cliques,
                         const std::function<double(const CliqueShape&)>& cost) {
  const Row count = cliques.size();
  std::vector<CliqueShape> shapes(count);
  std::vector<std::vector<Row>> children(count);
  std::vector<Row> top(count);  // the clique that each becomes part of
  for (Row k = 0; k < count; ++k) {
    CliqueShape& shape = shapes[k];
    shape.width = cliques.width(k);
    shape.separator = cliques.below[k];
    top[k] = k;
    // The child that shares the most goes first: it adds the least, and saves the most.
    std::ranges::stable_sort(children[k], std::greater(), [&](Row c) { return cliques.below[c]; });
    for (const Row c : children[k]) {
      const CliqueShape joined{
          shape.width + shapes[c].width, shape.separator,
          shape.child_entries + shapes[c].child_entries - triangle(shapes[c].separator)};
      if (cost(joined) > cost(shape) + cost(shapes[c])) continue;
      shape = joined;
      top[c] = k;
    }
    if (const Row parent = cliques.parent[k]; parent != no_row) {
      children[parent].push_back(k);
      shapes[parent].child_entries += triangle(shape.separator);
    }
  }

  for (Row k = count - 1; k >= 0; --k) top[k] = top[top[k]];
  const Lists<Row> parts = collect_lists<Row>(count, [&](const auto& add) {
    for (Row k = 0; k < count; ++k) add(top[k], k);
  });
  Supernodes merged;
  std::vector<Row> number(count);
  for (Row k = 0; k < count; ++k) {
    if (top[k] != k) continue;
    for (const Row part : parts[k]) {
      merged.order.insert(merged.order.end(), cliques.order.begin() + cliques.first[part],
                          cliques.order.begin() + cliques.first[part + 1]);
    }
    number[k] = merged.size();
    merged.first.push_back(static_cast<Row>(merged.order.size()));
    merged.below.push_back(cliques.below[k]);
    merged.parent.push_back(cliques.parent[k]);
  }
  for (Row& parent : merged.parent) parent = parent == no_row ? no_row : number[top[parent]];
  return merged;
}

}  // namespace symcone
