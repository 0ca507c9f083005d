// If no data links two sets of a matrix's indices, s is block diagonal, and y may be taken so.
#include "transform/components.hpp"
#include "transform/restriction.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// Rewriting the data costs about what this many indices of a large block cost in a whole solve. A
/// small block gains from losing any.
constexpr Index worthwhile_indices = 8;
constexpr Index small_order = 200;

template <class Real>
class Split : public Restriction<Real> {
 public:
  Split(Index blocks, ConicForm<Real>& form, RowSelection<Real> selection,
        std::vector<Index> empty_diagonals, bool seeks_interior)
      : Restriction<Real>({"split", blocks, "matrix block"}, form, std::move(selection)),
        empty_diagonals_(std::move(empty_diagonals)),
        filler_(seeks_interior ? Real(1) : epsilon<Real>()) {}

  Claim undo(Claim claim, Point<Real>& point) const override {
    Restriction<Real>::undo(claim, point);
    // Any value serves. A positive one keeps y definite, so that Cholesky can confirm it.
    if (claim != Claim::dual_infeasible) {
      for (const Index row : empty_diagonals_) point.y[row] = filler_;
    }
    return claim;
  }

 private:
  std::vector<Index> empty_diagonals_;
  Real filler_;
};

bool is_worth_splitting(const MatrixBlock& block, Components& components) {
  const std::vector<std::vector<Index>> parts = components.parts_of(block);
  if (block.order <= small_order) return parts.size() > 1 || block.order == 1;
  return std::ranges::all_of(parts, [&](const std::vector<Index>& part) {
    return std::ssize(part) <= block.order - worthwhile_indices;
  });
}

}  // namespace

template <class Real>
StepPointer<Real> split_blocks(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  const MatrixRows& matrices = reduction.matrix_rows();
  const std::vector<MatrixBlock>& blocks = matrices.blocks();
  const bool has_scalar_block =
      std::ranges::any_of(blocks, [](const MatrixBlock& block) { return block.order == 1; });
  Components components(matrices.nodes());
  const auto is_whole = [&] {
    return !has_scalar_block && components.count() == std::ssize(blocks);
  };

  std::vector<char> has_data(matrices.nodes());
  for (const std::vector<Index>* rows : {&form.b.index, &form.a.index}) {
    for (const Index row : *rows) {
      if (is_whole()) return nullptr;
      const BlockEntry entry = matrices.locate(row);
      if (entry.block == nullptr) continue;
      components.link(entry.node_i(), entry.node_j());
      has_data[entry.node_i()] = 1;
      has_data[entry.node_j()] = 1;
    }
  }
  if (is_whole()) return nullptr;
  // An index without data leaves s no interior, so it goes at any cost.
  if (std::ranges::count(has_data, 0) == 0 &&
      std::ranges::none_of(blocks, [&](const MatrixBlock& block) {
        return is_worth_splitting(block, components);
      })) {
    return nullptr;
  }

  RowSelection<Real> selection;
  std::vector<std::pair<ConeBlock<Real>, Index>> diagonals;
  std::vector<Index> empty_diagonals;
  Index split = 0;
  selection.add_all(form.cones, {}, [&](const ConeBlock<Real>& cone, Index first, Index number) {
    const MatrixBlock& block = blocks[number];
    const std::vector<std::vector<Index>> parts = components.parts_of(block);
    if (parts.size() > 1 || block.order == 1) ++split;
    for (const std::vector<Index>& part : parts) {
      const Index corner = block.row(part[0], part[0]);
      if (part.size() > 1) {
        selection.add_submatrix(cone, first, part);
      } else if (has_data[block.first_node + part[0]] || cone.weight > 0) {
        diagonals.push_back({{ConeKind::nonnegative, 1, cone.weight}, corner});
      } else {
        empty_diagonals.push_back(corner);
      }
    }
  });
  for (const auto& [cone, row] : diagonals) selection.add(cone, row);
  return std::make_unique<Split<Real>>(split, form, std::move(selection),
                                       std::move(empty_diagonals), reduction.seeks_interior(dual));
}

#define INSTANTIATE(Real) template StepPointer<Real> split_blocks(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
