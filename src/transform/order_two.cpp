// [a b; b̄ c] ⪰ 0 says that (a, c/2, b) lies in a rotated second-order cone, whose multiplier is
// then (yₐ, 2y_c, 2y_b). The engines take thousands of those at a time.
#include "linalg/compress.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// Fewer take little time as matrices, and usually fewer iterations.
constexpr Index least_blocks = 256;

template <class Real>
class LorentzForm final : public Step<Real> {
 public:
  LorentzForm(ConicForm<Real>& form, std::vector<MatrixBlock> blocks)
      : Step<Real>({"turned matrices of order 2 into", std::ssize(blocks), "second-order cone"}),
        blocks_(std::move(blocks)) {
    std::vector<std::int8_t> move(form.rows());
    for (const MatrixBlock& block : blocks_) {
      move[block.first + 1] = 1;
      move[block.first + 2] = -1;
    }
    const auto change = [&](std::vector<Index>& rows, std::vector<Real>& values) {
      for (std::size_t e = 0; e < rows.size(); ++e) {
        if (move[rows[e]] < 0) values[e] /= 2;
        rows[e] += move[rows[e]];
      }
    };
    change(form.a.index, form.a.value);
    change(form.b.index, form.b.value);
    tidy_columns(form.a);
    sort_entries(form.b, form.rows());
  }

  Claim undo(Claim claim, Point<Real>& point) const override {
    for (const MatrixBlock& block : blocks_) {
      scale(block, 0.5, point);
      exchange(block, point);
    }
    return claim;
  }

  void forward(Point<Real>& point) const override {
    for (const MatrixBlock& block : blocks_) {
      exchange(block, point);
      scale(block, 2, point);
    }
  }

 private:
  static void exchange(const MatrixBlock& block, Point<Real>& point) {
    std::swap(point.s[block.first + 1], point.s[block.first + 2]);
    std::swap(point.y[block.first + 1], point.y[block.first + 2]);
  }
  static void scale(const MatrixBlock& block, double factor, Point<Real>& point) {
    point.s[block.first + 1] /= factor;
    for (Index row = block.first + 1; row < block.end; ++row) point.y[row] *= factor;
  }

  std::vector<MatrixBlock> blocks_;
};

}  // namespace

template <class Real>
StepPointer<Real> convert_order_two(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  const auto fits = [](const ConeBlock<Real>& cone) {
    return is_full_matrix(cone) && cone.size == 2 && cone.weight == 0;
  };
  if (std::ranges::count_if(form.cones, fits) < least_blocks) return nullptr;
  std::vector<MatrixBlock> blocks;
  Index first = 0;
  for (ConeBlock<Real>& cone : form.cones) {
    const Index rows = cone.dimension();
    if (fits(cone)) {
      blocks.push_back({first, first + rows});
      cone = {ConeKind::rotated_second_order, rows};
    }
    first += rows;
  }
  return std::make_unique<LorentzForm<Real>>(form, std::move(blocks));
}

#define INSTANTIATE(Real) template StepPointer<Real> convert_order_two(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
