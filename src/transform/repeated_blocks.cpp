// A matrix that is declared semidefinite, and then constrained to be so or given to log det, comes
// as two cones with the same data. One implies the other, whose multiplier can be zero.
#include <bit>
#include <map>
#include <set>

#include "linalg/compress.hpp"
#include "transform/native_forms.hpp"
#include "transform/restriction.hpp"

namespace symcone {
namespace {

struct Rows {
  Index first;
  Index end;
  bool weighted;
  std::uint64_t hash;
  Index entries = 0;
  Index original = -1;  // the first row of the block that it repeats
};

template <class Real>
class RepeatedBlocks : public Restriction<Real> {
 public:
  RepeatedBlocks(ConicForm<Real>& form, RowSelection<Real> selection, std::vector<Rows> repeats)
      : Restriction<Real>({"removed", std::ssize(repeats), "repeated block"}, form,
                          std::move(selection)),
        repeats_(std::move(repeats)) {}

  Claim undo(Claim claim, Point<Real>& point) const override {
    Restriction<Real>::undo(claim, point);
    for (const Rows& rows : repeats_) {
      std::copy_n(point.s.begin() + rows.original, rows.end - rows.first,
                  point.s.begin() + rows.first);
    }
    return claim;
  }

  void forward(Point<Real>& point) const override {
    for (const Rows& rows : repeats_) {
      for (Index i = 0; i < rows.end - rows.first; ++i) {
        point.y[rows.original + i] += point.y[rows.first + i];
      }
    }
    Restriction<Real>::forward(point);
  }

 private:
  std::vector<Rows> repeats_;
};

/// Calls visit(block, column, rows, values, e) for each entry e of A and b that lies in a block.
template <class Real, class Visit>
void for_each_block_entry(const ConicForm<Real>& form, RangeFinder<Rows>& blocks,
                          const Visit& visit) {
  const auto visit_column = [&](Index column, std::span<const Index> rows, const Real* values) {
    for (std::size_t e = 0; e < rows.size(); ++e) {
      const Rows* const block = blocks.find(rows[e]);
      if (block) visit(blocks.ranges[block - blocks.ranges.data()], column, rows, values, e);
    }
  };
  const SparseMatrix<Real>& a = form.a;
  visit_column(a.cols(), form.b.index, form.b.value.data());
  for (Index k = 0; k < a.cols(); ++k) {
    visit_column(k, std::span(a.index).subspan(a.start[k], a.start[k + 1] - a.start[k]),
                 a.value.data() + a.start[k]);
  }
}

}  // namespace

template <class Real>
StepPointer<Real> remove_repeated_blocks(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  RangeFinder<Rows> blocks;
  std::vector<std::uint64_t> shapes;
  for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
    if (!is_full_matrix(cone)) return;
    shapes.push_back(2 * cone.size + (traits(cone.kind).complex ? 1 : 0));
    blocks.ranges.push_back({first, first + cone.dimension(), cone.weight > 0, 0});
  });
  if (std::set(shapes.begin(), shapes.end()).size() == shapes.size()) return nullptr;

  for_each_block_entry(form, blocks, [](Rows& block, Index k, auto rows, auto values, auto e) {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    const auto bits = std::bit_cast<std::uint64_t>(static_cast<double>(values[e]));
    const std::uint64_t place = k * golden_ratio + (rows[e] - block.first);
    block.hash = (std::rotl(block.hash, 29) ^ bits ^ place) * golden_ratio;
    ++block.entries;
  });
  std::map<std::tuple<std::uint64_t, std::uint64_t, Index>, Index> originals;
  bool any = false;
  for (const bool weighted : {true, false}) {
    for (std::size_t k = 0; k < shapes.size(); ++k) {
      Rows& block = blocks.ranges[k];
      if (block.weighted != weighted) continue;
      const auto [found, is_new] =
          originals.try_emplace({block.hash, shapes[k], block.entries}, block.first);
      if (is_new || weighted) continue;
      block.original = found->second;
      any = true;
    }
  }
  if (!any) return nullptr;
  for_each_block_entry(form, blocks, [](Rows& block, Index /*k*/, auto rows, auto values, auto e) {
    if (block.original < 0) return;
    const Index row = rows[e] - block.first + block.original;
    const auto twin = std::ranges::lower_bound(rows, row);
    if (twin == rows.end() || *twin != row || values[twin - rows.begin()] != values[e]) {
      block.original = -1;
    }
  });

  RowSelection<Real> selection;
  std::vector<Rows> repeats;
  selection.add_all(form.cones, {}, [&](const ConeBlock<Real>& cone, Index first, Index number) {
    if (blocks.ranges[number].original < 0) return selection.add(cone, first);
    repeats.push_back(blocks.ranges[number]);
  });
  if (repeats.empty()) return nullptr;
  return std::make_unique<RepeatedBlocks<Real>>(form, std::move(selection), std::move(repeats));
}

#define INSTANTIATE(Real) template StepPointer<Real> remove_repeated_blocks(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
