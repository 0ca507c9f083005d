#include "transform/schur_cliques.hpp"

#include "linalg/cost_model.hpp"

namespace symcone {
namespace {

constexpr double least_work = 1e8;
/// Cliques say nothing of the fill between them, so only a wide margin counts.
constexpr double least_ratio = 30;

double work_of(const std::vector<double>& cliques) {
  double work = 0;
  for (const double order : cliques) work += cholesky_cost(order);
  return work;
}

}  // namespace

std::vector<double> clique_orders(const SparsePattern& a, const MatrixRows& matrices) {
  std::vector<double> cliques(matrices.blocks().size());
  for (Index k = 0; k < a.cols(); ++k) {
    const auto end = a.index.begin() + a.start[k + 1];
    for (auto row = a.index.begin() + a.start[k]; row != end;) {
      const MatrixBlock* const block = matrices.locate(*row).block;
      if (block != nullptr) ++cliques[block - matrices.blocks().data()];
      row = block != nullptr ? std::lower_bound(row, end, block->end) : row + 1;
    }
  }
  return cliques;
}

double clique_work(const SparsePattern& a, const MatrixRows& matrices) {
  return work_of(clique_orders(a, matrices));
}

// Each row of a block is a variable of the dual. A pivot stands for its column's other rows
// instead.
bool dual_has_smaller_cliques(const SparsePattern& a, const MatrixRows& matrices) {
  if (matrices.blocks().size() < 2) return false;
  const double primal = clique_work(a, matrices);
  std::vector<double> cliques;
  for (const MatrixBlock& block : matrices.blocks())
    cliques.push_back(static_cast<double>(block.end - block.first));
  if (primal < std::max(least_work, least_ratio * work_of(cliques))) return false;
  const std::vector<std::uint8_t> length = row_lengths_up_to_two(a);
  Index pivots = 0;
  for (Index k = 0; k < a.cols(); ++k) {
    for (Index e = a.start[k]; e < a.start[k + 1]; ++e) {
      const MatrixBlock* const block = matrices.locate(a.index[e]).block;
      if (block == nullptr || length[a.index[e]] != 1) continue;
      ++pivots;
      cliques[block - matrices.blocks().data()] +=
          static_cast<double>(a.start[k + 1] - a.start[k] - 2);
      break;
    }
  }
  // A variable without a pivot becomes an equality, and keeps its place in the cliques.
  const double kept = 1 - static_cast<double>(pivots) / static_cast<double>(a.cols());
  return primal >= least_ratio * (work_of(cliques) + primal * kept * kept * kept);
}

}  // namespace symcone
