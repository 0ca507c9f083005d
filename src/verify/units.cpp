// Geometric-mean scaling (Curtis and Reid, 1972), then one pass by largest entries. Scaling by
// largest entries alone stops at once on x₂ ≥ 10⁹x₁, x₁ ≥ 1, x₂ ≥ 0, where it is needed most.
#include "verify/units.hpp"

#include <cmath>
#include <limits>

#include "problem/coordinates.hpp"

namespace symcone {
namespace {

/// Each pass carries a change of units one constraint further.
constexpr int geometric_passes = 12;
/// Keeps products of factors, data and their squares within the range of a double.
constexpr double largest_exponent = 200;
/// A row's factor times a column's is a product of four roots. It must be exact in a double, or a
/// certificate that rests on more digits than a double's would be spoilt by the scaling itself.
constexpr int root_bits = 13;

/// The base-2 exponents of one side's factors. A coordinate's is the mean of those of two nodes: of
/// its row and its column in a matrix, else twice its own, which a second-order cone shares.
class Exponents {
 public:
  /// One more coordinate, after those of the cones, stands for b or c.
  explicit Exponents(const std::vector<Cone>& cones, Patterns patterns = {}) {
    Index next = 0;
    for (const Cone& cone : cones) {
      if (const CliqueTree* tree = take_pattern(patterns, &cone - cones.data())) {
        tree->for_each_entry([&](Index, Row i, Row j) { nodes_.emplace_back(next + i, next + j); });
        next += tree->vertices();
        continue;
      }
      add_nodes(cone, next);
      next += is_second_order(cone.kind) ? 1 : cone.size;
    }
    nodes_.emplace_back(next, next);
    exponent_.assign(next + 1, 0);
  }

  [[nodiscard]] Index extra() const { return std::ssize(nodes_) - 1; }
  double operator()(Index i) const {
    return (exponent_[nodes_[i].first] + exponent_[nodes_[i].second]) / 2;
  }

  /// scan(see) calls see(coordinate, exponent of a scaled entry). Brings each node's mean to 0.
  template <class Scan>
  void centre(const Scan& scan) {
    std::vector<double> sum(exponent_.size());
    std::vector<double> count(exponent_.size());
    scan([&](Index i, double size) {
      for (const Index node : {nodes_[i].first, nodes_[i].second}) {
        sum[node] += size;
        ++count[node];
      }
    });
    for (std::size_t node = 0; node < sum.size(); ++node) {
      if (count[node] > 0) exponent_[node] -= sum[node] / count[node];
    }
  }

  /// The same for each node's largest.
  template <class Scan>
  void cap(const Scan& scan) {
    std::vector<double> largest(exponent_.size(), -std::numeric_limits<double>::infinity());
    scan([&](Index i, double size) {
      for (const Index node : {nodes_[i].first, nodes_[i].second}) {
        largest[node] = std::max(largest[node], size);
      }
    });
    for (std::size_t node = 0; node < largest.size(); ++node) {
      if (std::isfinite(largest[node])) exponent_[node] -= largest[node];
    }
  }

  [[nodiscard]] std::vector<double> factors() const {
    std::vector<double> roots;
    for (const double e : exponent_) {
      const double root = std::exp2(std::clamp(e, -largest_exponent, largest_exponent) / 2);
      const int shift = root_bits - 1 - std::ilogb(root);
      roots.push_back(std::ldexp(std::round(std::ldexp(root, shift)), -shift));
    }
    std::vector<double> result(extra());
    for (Index i = 0; i < extra(); ++i)
      result[i] = roots[nodes_[i].first] * roots[nodes_[i].second];
    return result;
  }

 private:
  void add_nodes(const Cone& cone, Index first) {
    for (Index j = 0; j < cone.size; ++j) {
      const Index node = is_second_order(cone.kind) ? first : first + j;
      for (Index i = is_matrix(cone.kind) ? first : node; i <= node; ++i) {
        nodes_.emplace_back(i, node);
      }
    }
    if (cone.kind != ConeKind::hermitian_psd) return;
    for (Index j = 0; j < cone.size; ++j) {
      for (Index i = 0; i < j; ++i) nodes_.emplace_back(first + i, first + j);
    }
  }

  std::vector<std::pair<Index, Index>> nodes_;
  std::vector<double> exponent_;
};

struct LogEntry {
  Index row;
  Index column;
  double exponent;
};

}  // namespace

Units Units::given(const Problem& problem) {
  return {std::vector<double>(problem.row_count(), 1),
          std::vector<double>(problem.variable_count(), 1)};
}

Units Units::equilibrated(const Problem& problem, Claim claim, Patterns patterns) {
  Exponents rows(problem.constraint_cones, patterns);
  Exponents columns(problem.variable_cones);

  std::vector<LogEntry> entries;
  const auto add = [&](Index row, Index column, double value) {
    if (value != 0) entries.push_back({row, column, std::log2(std::abs(value))});
  };
  for (std::size_t e = 0; e < problem.a.rows.size(); ++e) {
    add(problem.a.rows[e], problem.a.columns[e], problem.a.values[e]);
  }
  const std::size_t entries_of_a = entries.size();
  const bool with_b = claim == Claim::primal_infeasible;
  const VectorEntries& vector = with_b ? problem.b : problem.c;
  for (std::size_t e = 0; e < vector.indices.size(); ++e) {
    const Index i = vector.indices[e];
    add(with_b ? i : rows.extra(), with_b ? columns.extra() : i, vector.values[e]);
  }

  const auto by = [&](Index LogEntry::*coordinate) {
    return [&, coordinate](const auto& see) {
      for (const LogEntry& entry : entries) {
        see(entry.*coordinate, entry.exponent + rows(entry.row) + columns(entry.column));
      }
    };
  };
  for (int pass = 0; pass < geometric_passes; ++pass) {
    rows.centre(by(&LogEntry::row));
    columns.centre(by(&LogEntry::column));
  }
  entries.resize(entries_of_a);
  rows.cap(by(&LogEntry::row));
  columns.cap(by(&LogEntry::column));
  return {rows.factors(), columns.factors()};
}

}  // namespace symcone
