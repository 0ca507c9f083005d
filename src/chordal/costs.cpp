#include "chordal/costs.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "linalg/cost_model.hpp"
#include "problem/coordinates.hpp"

namespace symcone {
namespace {

/// Of an entry in a pass over a dense matrix, and how many passes an iteration makes.
constexpr double pass_cost = Rates<double>::streamed;
constexpr double dense_passes = 45;
/// Of a term of a Schur complement's entry, and of a multiply-add in a blocked sparse solve.
constexpr double schur_term_cost = Rates<double>::plain;
constexpr double solve_cost = Rates<double>::cached;
/// Of all the calls that one cone, or one clique of a completion, takes in an iteration.
constexpr double cone_overhead = 4e5;
constexpr double clique_overhead = 1.5e6;
/// Of an entry of a sparse Newton matrix: forming it, and solving with its share of the factor.
constexpr double sparse_entry_cost = 350;
/// A converted problem is degenerate, so it takes more iterations, and more often stops short.
constexpr double conversion_penalty = 2.5;
/// Of the sweeps over a clique in one iteration: per s·w·c, and per entry of its separator.
constexpr double sweep_product_cost = 400;
constexpr double sweep_entry_cost = 3000;

/// Of eliminating a front of order f down to `left`, at the share of gemm's speed that f allows.
double elimination_cost(double f, double left) {
  return f > 0 ? (f * f * f - left * left * left) / 3 / factor_efficiency(f) : 0;
}

double dense_cone_cost(double n, double product) {
  return cone_overhead + elimination_cost(n, 0) + 3 * product + dense_passes * pass_cost * n * n;
}

/// A clique as a cone that `touching` variables meet, in a front of which `left` stay.
double converted_cost(double order, double touching, double front, double left) {
  return dense_cone_cost(order, 2 * order * order * order) +
         sparse_entry_cost * triangle(touching) + elimination_cost(front, left);
}

/// For each clique: the original variables that touch it, those that are in its front, and those
/// that stay for its parent's. A variable stays until it has met all its cliques.
struct Traffic {
  std::vector<double> touching, present, staying;
};

Traffic follow_variables(const BlockPattern& pattern, const CliqueTree& tree) {
  const std::vector<double> zeros(tree.cliques() + 1, 0);
  Traffic traffic{zeros, zeros, zeros};
  std::vector<double> leaving = zeros;  // for good, since other cones need them
  const auto above = [&](Row k) {
    return tree.parent(k) == no_row ? tree.cliques() : tree.parent(k);
  };
  std::vector<std::pair<Row, Row>> entries;
  std::set<Row> cliques;
  for (Row j = 0; j < pattern.variables.size(); ++j) {
    entries.clear();
    for (const Index row : pattern.variables[j]) {
      const MatrixPlace entry = matrix_entry(pattern.order, row);
      entries.emplace_back(std::minmax({tree.vertex(entry.i), tree.vertex(entry.j)}));
    }
    const Row first = std::ranges::min(entries).first;
    for (const auto& [a, b] : entries) cliques.insert(clique_for_entry(tree, first, a, b));
    for (const Row k : cliques) ++traffic.touching[k];
    while (cliques.size() > 1) {
      const Row k = cliques.extract(cliques.begin()).value();
      ++traffic.present[k];
      ++traffic.staying[k];
      cliques.insert(above(k));
    }
    ++(pattern.shared[j] ? leaving : traffic.present)[cliques.extract(cliques.begin()).value()];
  }
  for (Row k = 0; k <= tree.cliques(); ++k) {
    traffic.present[k] += leaving[k];
    traffic.staying[k] += leaving[k];
    if (k < tree.cliques()) leaving[above(k)] += leaving[k];
  }
  return traffic;
}

}  // namespace

StructureCosts::StructureCosts(const BlockPattern& pattern)
    : pattern_(pattern), n_(static_cast<double>(pattern.order)), m_(pattern.variables.size()) {
  std::vector<Row> seen(pattern.order, no_row);
  for (Row j = 0; j < pattern.variables.size(); ++j) {
    double support = 0;
    for (const Index row : pattern.variables[j]) {
      const MatrixPlace entry = matrix_entry(pattern.order, row);
      for (const Index i : {entry.i, entry.j}) support += std::exchange(seen[i], j) != j ? 1 : 0;
    }
    // A small full square is usually an element matrix of low rank.
    const auto entries = static_cast<double>(pattern.variables[j].size());
    rank_ += entries == triangle(support) ? std::sqrt(support) : support;
  }
}

/// Half of the iterations can use a single-precision factor, or none.
Prediction StructureCosts::dense_schur() const {
  const auto nonzeros = static_cast<double>(pattern_.variables.items.size());
  return {0.6 * elimination_cost(m_, 0) + schur_term_cost * m_ * (nonzeros + m_) / 2, 4 * m_ * m_};
}

Prediction StructureCosts::dense(const Supernodes& maximal_cliques) const {
  // Each clique's columns are solved as sparse ones, unless they are cheaper as dense.
  double solve = 0;
  for (Row k = 0; k < maximal_cliques.size(); ++k) {
    const double w = maximal_cliques.width(k);
    const double rest = n_ - maximal_cliques.first[k] - w / 2;
    solve += std::min(2 * solve_cost * w * (maximal_cliques.below[k] + w / 2), 5.2 * w * rest);
  }
  const double scale = pattern_.hermitian ? 4 : 1;
  const double product = pattern_.hermitian ? 2 * n_ * n_ * n_ : n_ * solve;
  const Prediction schur = dense_schur();
  return {scale * dense_cone_cost(n_, product) + schur.cost, 40 * n_ * n_ + schur.bytes};
}

double StructureCosts::converted_clique(const CliqueShape& shape) const {
  const double linking = triangle(shape.separator);
  const double variables = shape.width * m_ / n_ + linking + shape.child_entries;
  return converted_cost(shape.width + shape.separator, variables, variables, linking);
}

Prediction StructureCosts::conversion(const CliqueTree& tree) const {
  const Traffic traffic = follow_variables(pattern_, tree);
  const double copies = pattern_.hermitian ? 2 : 1;
  std::vector<double> linking(tree.cliques(), 0);
  const double last = traffic.present.back();
  Prediction total{elimination_cost(last, 0), 4 * last * last};
  for (Row k = 0; k < tree.cliques(); ++k) {
    const double own = copies * triangle(static_cast<double>(tree.separator(k).size()));
    if (tree.parent(k) != no_row) linking[tree.parent(k)] += own;
    const auto order = static_cast<double>(tree.height(k));
    const double touching = traffic.touching[k] + linking[k] + own;
    const double front = traffic.present[k] + linking[k] + own;
    const double left = traffic.staying[k] + own;
    total.cost += converted_cost(order, touching, front, left);
    total.bytes +=
        100 * order * order + 32 * triangle(touching) + 4 * (front * front - left * left);
  }
  total.cost *= conversion_penalty;
  return total;
}

double StructureCosts::completed_clique(const CliqueShape& shape) const {
  const auto [w, s, child_entries] = shape;
  const double c = w + s;
  const double solves = 2 * rank_ * (3 * w * s + 12 * s + 40);
  return clique_overhead + solves + sweep_product_cost * w * (s * c + w * w / 3) +
         sweep_entry_cost * s * s + 4 * elimination_cost(c, 0);
}

Prediction StructureCosts::completion(const CliqueTree& tree) const {
  Prediction total = dense_schur();
  total.bytes += 330 * static_cast<double>(tree.entries());
  for (Row k = 0; k < tree.cliques(); ++k) {
    const auto separator = static_cast<double>(tree.separator(k).size());
    total.cost += completed_clique({static_cast<double>(tree.width(k)), separator, 0});
  }
  return total;
}

double separator_entries(const Supernodes& cliques) {
  double entries = 0;
  for (const Row size : cliques.below) entries += triangle(size);
  return entries;
}

}  // namespace symcone
