#include "transform/symmetry/prospect.hpp"

#include "linalg/cost_model.hpp"
#include "transform/schur_cliques.hpp"

namespace symcone::symmetry {
namespace {

/// A reduction must leave at most this share of the work. It rounds the data, so it must also save
/// this much, which a block of order 7 costs.
constexpr double largest_share = 0.6;
constexpr double least_saving = 1e5;
constexpr double usual_iterations = 15;
constexpr Index least_rounds = 8;

/// Of one iteration on a block: products and factorisations, and passes over its entries.
double block_work(Index order) {
  const auto n = static_cast<double>(order);
  return n * n * (12 * n + 2000);
}

}  // namespace

Prospect::Prospect(const KeyedForm& form, Index most_variables)
    : form_(form), most_variables_(most_variables) {
  const double by_blocks = clique_work(form.a, form.matrices);
  const double whole = cholesky_cost(static_cast<double>(form.a.cols()));
  dense_factor_ = whole <= by_blocks;
  factor_work_ = std::min(whole, by_blocks);
  for (const MatrixBlock& block : form.matrices.blocks()) matrix_work_ += block_work(block.order);
}

// A block keeps at least one index for each fibre that no earlier block has.
bool Prospect::pays(std::span<const Key> nodes, Index variable_classes) const {
  if (variable_classes > most_variables_) return false;
  const double kept = static_cast<double>(variable_classes) /
                      static_cast<double>(std::max<Index>(form_.a.cols(), 1));
  double after = factor_work_ * (dense_factor_ ? kept * kept * kept : kept);
  Classes fibres;
  for (const MatrixBlock& block : form_.matrices.blocks()) {
    const Label earlier = fibres.count();
    for (const Key node : nodes.subspan(block.first_node, block.order)) fibres.label(node);
    after += block_work(fibres.count() - earlier);
  }
  const double before = matrix_work_ + factor_work_;
  return after <= largest_share * before && before - after >= least_saving;
}

Index Prospect::rounds(double work, double share) const {
  const double allowed = share * usual_iterations * (matrix_work_ + factor_work_);
  return std::max(least_rounds, static_cast<Index>(std::min(allowed / work, 1e9)));
}

}  // namespace symcone::symmetry
