#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "base/parallel.hpp"
#include "linalg/sparse/factor_plan.hpp"
#include "linalg/sparse/ordering.hpp"
#include "linalg/sparse/sweep_plan.hpp"
#include "linalg/sparse_ldl.hpp"

namespace symcone {
namespace {

/// Half of what a Row holds: threaded solves number their private rows after the matrix's.
constexpr Index largest_order = std::numeric_limits<Row>::max() / 2;

double work_with(const EliminationTree& tree) {
  return lifetime_work(tree.nonzeros(), tree.flops());
}

/// About how many updates leave supernode s and its run: one for each ancestor in which its rows
/// begin anew. They are taken to be spread as thinly as the parent's.
Index estimate_updates(const Supernodes& supernodes, Row s) {
  const Row parent = supernodes.parent[s];
  if (parent == no_row ||
      (is_short(supernodes.height(parent)) && parent < s + most_numbers_in_run)) {
    return 0;
  }
  return 1 + (supernodes.below[s] - 1) / (supernodes.width(parent) + strip_width);
}

void predict_memory(const SparsePattern& lower, LdlAnalysis& analysis) {
  const Supernodes& supernodes = *analysis.supernodes;
  const Index threads = available_threads();
  const Index n = lower.cols();
  const ShortCounts counts = count_short(supernodes);
  Index numbers = 0;
  Index tallest = 0;
  std::size_t bytes = (sizeof(Index) + sizeof(Row) * (threads + 1)) * n +
                      sizeof(PieceEntry) * lower.nonzeros() + sizeof(ShortEntry) * counts.entries +
                      sizeof(ShortColumn) * counts.columns +
                      sizeof(std::uint16_t) * (counts.columns + counts.products);
  for (Row s = 0; s < supernodes.size(); ++s) {
    const Index height = supernodes.height(s);
    numbers += height * supernodes.width(s);
    tallest = std::max(tallest, height);
    bytes += sizeof(Panel) + sizeof(Row) * (3 + supernodes.below[s]) +
             sizeof(Update) * estimate_updates(supernodes, s);
    if (is_short(height)) continue;
    // It and the run before it are pieces of both plans, with seven lists in all.
    bytes += sizeof(Row) * supernodes.below[s] + 2 * (2 * sizeof(Piece) + 7 * sizeof(Index));
  }
  analysis.stored_numbers =
      static_cast<double>(numbers + n + threads * 2 * batch_columns * tallest);
  analysis.index_bytes = static_cast<double>(bytes);
}

}  // namespace

LdlAnalysis analyze_ldl(const SparsePattern& lower, Factorizations uses) {
  if (lower.cols() > largest_order) {
    throw Error(fmt::format("cannot factor a sparse matrix of order {}: the limit is {}",
                            lower.cols(), largest_order));
  }
  LdlAnalysis analysis;
  analysis.order = minimum_degree_order(lower);
  analysis.ordering = "AMD";
  const Graph graph = graph_of(lower);
  EliminationTree tree = elimination_tree(graph, {analysis.order.begin(), analysis.order.end()});
  const double work =
      uses == Factorizations::many ? work_with(tree) : tree.flops() / gemm_advantage;
  if (dissection_may_pay(graph, work)) {
    if (auto order = nested_dissection_order(graph)) {
      EliminationTree dissected = elimination_tree(graph, std::move(*order));
      if (work_with(dissected) < work_with(tree)) {
        tree = std::move(dissected);
        analysis.ordering = "METIS";
      }
    }
  }
  analysis.order.assign(tree.order.begin(), tree.order.end());
  analysis.factor_nonzeros = tree.nonzeros();
  analysis.flops = tree.flops();
  analysis.supernodes =
      std::make_shared<const Supernodes>(find_supernodes(std::move(tree), widest_supernode));
  predict_memory(lower, analysis);
  return analysis;
}

}  // namespace symcone
