// s ⪰ 0 holds exactly when D s D ⪰ 0. Where some indices of a block have far smaller data than the
// others, a violation among them would hide within any tolerance, so a diagonal D raises them.
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// A block is left alone unless its factors differ by this much. Diagonal entries then differ by
/// its square, which is more than the loop's test of its scaled errors can see through.
constexpr double least_spread = 128;
/// Each pass halves the logarithm of what is left of the spread.
constexpr int passes = 7;
/// Keeps the products of two factors and the data within the range of a double.
constexpr double largest_factor = 0x1p100;

/// For each node, its largest entry of D F D over that matrix's largest. F is any block of any
/// column of A, or of b.
template <class Real>
std::vector<double> relative_sizes(const ConicForm<Real>& form, const MatrixRows& matrices,
                                   const std::vector<double>& d) {
  struct Entry {
    Index i;
    Index j;
    double size;
  };
  std::vector<double> sizes(matrices.nodes());
  std::vector<Entry> entries;
  const auto visit = [&](const Index* rows, const Real* values, Index count) {
    for (Index e = 0; e < count;) {
      const MatrixBlock* block = matrices.locate(rows[e]).block;
      if (block == nullptr) {
        ++e;
        continue;
      }
      double largest = 0;
      for (entries.clear(); e < count && rows[e] < block->end; ++e) {
        const BlockEntry at = matrices.locate(rows[e]);
        const double size =
            std::abs(static_cast<double>(values[e])) * d[at.node_i()] * d[at.node_j()];
        entries.push_back({at.node_i(), at.node_j(), size});
        largest = std::max(largest, size);
      }
      for (const auto& [i, j, size] : entries) {
        for (const Index node : {i, j}) sizes[node] = std::max(sizes[node], size / largest);
      }
    }
  };
  for (Index k = 0; k < form.variables(); ++k) {
    const Index first = form.a.start[k];
    visit(form.a.index.data() + first, form.a.value.data() + first, form.a.start[k + 1] - first);
  }
  visit(form.b.index.data(), form.b.value.data(), std::ssize(form.b.index));
  return sizes;
}

/// Ruiz's iteration. Empty if no index stands out at first sight.
template <class Real>
std::vector<double> balancing_factors(const ConicForm<Real>& form, const MatrixRows& matrices) {
  std::vector<double> d(matrices.nodes(), 1);
  const auto stands_out = [](double size) { return size > 0 && size < 1 / least_spread; };
  for (int pass = 0; pass < passes; ++pass) {
    const std::vector<double> sizes = relative_sizes(form, matrices, d);
    if (pass == 0 && std::ranges::none_of(sizes, stands_out)) return {};
    for (Index node = 0; node < matrices.nodes(); ++node) {
      if (sizes[node] > 0) d[node] = std::min(d[node] / std::sqrt(sizes[node]), largest_factor);
    }
  }
  return d;
}

template <class Real>
class Congruence : public Step<Real> {
 public:
  Congruence(Index blocks, ConicForm<Real>& form, std::vector<double> d)
      : Step<Real>({"balanced", blocks, "matrix block", Effect::units}),
        matrices_(form.cones),
        d_(std::move(d)) {
    for (Index e = 0; e < form.a.nonzeros(); ++e) form.a.value[e] *= factor(form.a.index[e]);
    for (std::size_t e = 0; e < form.b.index.size(); ++e) {
      form.b.value[e] *= factor(form.b.index[e]);
    }
    Index node = 0;
    for (const ConeBlock<Real>& cone : form.cones) {
      for (Index i = 0; is_full_matrix(cone) && i < cone.size; ++i, ++node) {
        if (cone.weight > 0) form.c0 += 2 * cone.weight * log(Real(d_[node]));
      }
    }
  }

  Claim undo(Claim claim, Point<Real>& point) const override {
    convert(point.y, point.s);
    return claim;
  }
  void forward(Point<Real>& point) const override { convert(point.s, point.y); }

 private:
  [[nodiscard]] double factor(Index row) const {
    const BlockEntry at = matrices_.locate(row);
    return at.block == nullptr ? 1 : d_[at.node_i()] * d_[at.node_j()];
  }

  void convert(std::vector<Real>& multiplied, std::vector<Real>& divided) const {
    for (const MatrixBlock& block : matrices_.blocks()) {
      for (Index row = block.first; row < block.end; ++row) {
        const double by = factor(row);
        multiplied[row] *= by;
        divided[row] *= 1 / by;
      }
    }
  }

  MatrixRows matrices_;
  std::vector<double> d_;  // powers of two, so that no digit changes
};

}  // namespace

template <class Real>
StepPointer<Real> balance_blocks(Reduction<Real>& reduction) {
  const MatrixRows& matrices = reduction.matrix_rows();
  if (matrices.nodes() == 0) return nullptr;
  std::vector<double> d = balancing_factors(reduction.form, matrices);
  if (d.empty()) return nullptr;
  Index balanced = 0;
  for (const MatrixBlock& block : matrices.blocks()) {
    const std::span factors(d.data() + block.first_node, block.order);
    const auto [least, most] = std::ranges::minmax(factors);
    const bool worthwhile = most >= least_spread * least;
    for (double& factor : factors) {
      factor = worthwhile ? std::exp2(std::round(std::log2(factor / least))) : 1;
    }
    balanced += worthwhile ? 1 : 0;
  }
  if (balanced == 0) return nullptr;
  return std::make_unique<Congruence<Real>>(balanced, reduction.form, std::move(d));
}

#define INSTANTIATE(Real) template StepPointer<Real> balance_blocks(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
