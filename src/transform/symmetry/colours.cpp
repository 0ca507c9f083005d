#include "transform/symmetry/colours.hpp"

namespace symcone::symmetry {
namespace {

/// The share of a solve that may go into a search of which nothing is known yet.
constexpr double search_share = 0.005;

/// The vertices that a row joins: two indices of a matrix, or the row's own vertex twice.
struct Ends {
  Index i;
  Index j;
};

class Vertices {
 public:
  explicit Vertices(const KeyedForm& form) : matrices_(form.matrices) {
    for (const KeyedCone& cone : form.cones) {
      if (cone.role == Role::matrix) colours.insert(colours.end(), cone.size, cone.kind);
    }
    for (const KeyedCone& cone : form.cones) {
      if (cone.role == Role::matrix) continue;
      others_.ranges.push_back({cone.first, cone.first + cone.rows, std::ssize(colours)});
      for (Index row = cone.first; row < cone.first + cone.rows; ++row)
        colours.push_back(cone.role == Role::fixed ? mix(row) : cone.kind);
    }
  }

  [[nodiscard]] Ends ends(Index row) const {
    const BlockEntry entry = matrices_.locate(row);
    if (entry.block != nullptr) return {entry.node_i(), entry.node_j()};
    const Run& run = *others_.find(row);
    return {run.first_vertex + row - run.first, run.first_vertex + row - run.first};
  }

  std::vector<Key> colours;

 private:
  struct Run {
    Index first;
    Index end;
    Index first_vertex;
  };
  const MatrixRows& matrices_;
  RangeFinder<Run> others_;
};

void refine(const KeyedForm& form, Vertices& vertices, std::vector<Key>& variables) {
  const std::vector<Key> old = vertices.colours;
  std::vector<Key>& next = vertices.colours;
  // Returns what the entry adds to its variable.
  const auto add_entry = [&](Index row, Key value, Key variable) {
    const auto [i, j] = vertices.ends(row);
    const Key entry = mix(unsigned_part(value) + variable + (i == j ? 1 : 0) + old[i] + old[j]);
    next[i] += entry;
    if (i != j) next[j] += entry;
    return entry;
  };
  for (std::size_t e = 0; e < form.b.size(); ++e) add_entry(form.b[e], form.b_keys[e], 0);
  std::vector<Key> sums = variables;
  for (Index k = 0; k < form.a.cols(); ++k) {
    for (Index e = form.a.start[k]; e < form.a.start[k + 1]; ++e)
      sums[k] += add_entry(form.a.index[e], form.a_keys[e], variables[k]);
    for (Index e = form.p.start[k]; e < form.p.start[k + 1]; ++e) {
      const Index other = form.p.index[e];
      const Key entry = mix(unsigned_part(form.p_keys[e]) + variables[k] + variables[other]);
      sums[k] += entry;
      sums[other] += entry;
    }
  }
  std::ranges::transform(sums, variables.begin(), mix);
  std::ranges::transform(next, next.begin(), mix);
}

Index count_classes(std::span<const Key> colours) {
  Classes classes;
  for (const Key colour : colours) classes.label(colour);
  return classes.count();
}

}  // namespace

std::optional<std::vector<Key>> stable_colours(const KeyedForm& form, const Prospect& prospect) {
  Vertices vertices(form);
  std::vector<Key> variables;
  for (const Key cost : form.c_keys) variables.push_back(mix(unsigned_part(cost)));
  const double work =
      hashing_work * static_cast<double>(form.a_keys.size() + form.p_keys.size() + form.b.size()) +
      lookup_work * static_cast<double>(variables.size() + 2 * vertices.colours.size());
  Index classes = 0;
  for (Index round = prospect.rounds(work, search_share); round > 0; --round) {
    refine(form, vertices, variables);
    const Index variable_classes = count_classes(variables);
    if (!prospect.pays(vertices.colours, variable_classes)) break;
    const Index now = variable_classes + count_classes(vertices.colours);
    if (std::exchange(classes, now) == now) return std::move(vertices.colours);
  }
  return std::nullopt;
}

}  // namespace symcone::symmetry
