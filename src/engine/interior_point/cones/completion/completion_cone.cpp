// The direction is HKM at the completion Y, restricted to the pattern. With Z = S⁻¹,
//
//     dY = μZ − Y − sym(Y dS Z) − sym(dYₚ V Z),     V = dSₚ,
//     dYₚ V Z = −Y V Z − ½ Y V Z V Z − ½ Z V Y V Z.
//
// Y and Z are both inverses of matrices on the pattern, so chordal/inverse_product.hpp serves.
#include "engine/interior_point/cones/completion/completion_cone.hpp"

#include "base/parallel.hpp"
#include "chordal/inverse_product.hpp"
#include "engine/interior_point/cones/completion/completion_schur.hpp"
#include "engine/interior_point/cones/psd/dense_step.hpp"
#include "engine/interior_point/cones/psd/lanczos.hpp"
#include "linalg/cost_model.hpp"

namespace symcone {
namespace {

template <class Real>
class CompletionCone final : public SchurCone<Real> {
 public:
  CompletionCone(Block<Real> block, Index offset)
      : SchurCone<Real>({offset, block.dimension(), block.n, Real(0)}),
        block_(std::move(block)),
        tree_(block_.chordal->tree),
        size_(tree_.entries()),
        schur_(block_) {
    predict_costs();
  }

  void load(const Point<Real>* from, const Sides<Real>& shift, Vectors<Real>& at) override {
    if (!m_) m_ = std::make_unique<Matrices>(tree_);
    for (Index e = 0; e < size_; ++e) {
      Real& s = own(at.s)[e] = from ? from->s[block_.first_row + e] : Real(0);
      Real& y = own(at.y)[e] = from ? from->y[block_.first_row + e] : Real(0);
      if (block_.on_diagonal(e)) s += shift[primal];
      y += block_.on_diagonal(e) ? shift[dual] : y;
    }
  }

  void store(const Vectors<Real>& at, Point<Real>& to) const override {
    std::copy_n(own(at.s), size_, to.s.begin() + block_.first_row);
    std::copy_n(own(at.y), size_, to.y.begin() + block_.first_row);
    to_entries(to.y.data() + block_.first_row);
  }

  bool try_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step,
                const Real& length) override {
    const Scratch<Real> moved(size_);
    std::copy_n(own(at.of(side)), size_, moved.data());
    if (length != 0) axpy(size_, length, own(step.of(side)), moved.data());
    if (side == primal) return m_->slack.factor(moved.data());
    to_entries(moved.data());
    return m_->multiplier.factor_completion(moved.data());
  }

  bool scale(const Vectors<Real>& at, Terms<Real>& /*terms*/) override {
    m_->slack.invert(m_->z.data());
    std::copy_n(own(at.y), size_, m_->y.begin());
    to_entries(m_->y.data());
    schur_.set_scaling(z(), y());
    for (Latest& latest : m_->latest) latest.v.clear();
    return true;
  }

  void right_hand_side(const Target<Real>& target, const Vectors<Real>& at,
                       std::span<const Real> primal_residual, std::span<Real> g) override {
    Real* base = m_->base.data();
    std::transform(own(at.y), own(at.y) + size_, base,
                   [&](const Real& y) { return -target.share * y; });
    add_projection(target.mu, {m_->z.data(), m_->z.data()}, base);
    if (target.predictor != nullptr) add_second_order(target, base);
    std::copy_n(base, size_, own(g));
    add_image(-1, own(primal_residual), own(g));
  }

  void apply(std::span<const Real> v, std::span<Real> out) override {
    std::fill_n(own(out), size_, Real(0));
    add_image(1, own(v), own(out));
  }

  void recover(const Target<Real>& target, Vectors<Real>& step) override {
    // The corrector will need both products of a predictor, and a second thread is idle now.
    if (target.predictor == nullptr) both_products(own(step.s));
    std::ranges::copy(m_->base, own(step.y));
    add_image(-1, own(step.s), own(step.y));
  }

  void correct(std::span<const Real> change, Vectors<Real>& step) override {
    add_image(-1, own(change), own(step.y));
  }

  double largest_step(Side side, const Vectors<Real>& /*at*/, const Vectors<Real>& step,
                      double bound, bool rough) override {
    const double accuracy = step_accuracy(rough);
    return side == primal ? slack_step(own(step.s), bound, accuracy)
                          : multiplier_step(own(step.y), bound, accuracy);
  }

  [[nodiscard]] std::span<const Index> variables() const override { return block_.variables; }
  void add_schur(Index first, View<Real> panel) const override { schur_.add_columns(first, panel); }
  void add_schur_diagonal(std::span<Real> diagonal) const override {
    schur_.add_diagonal(diagonal);
  }

 private:
  struct Latest {
    std::vector<Real> v;
    ProductParts<Real> parts{};
  };
  struct Matrices {
    explicit Matrices(const CliqueTree& tree)
        : slack(tree), multiplier(tree), y(tree.entries()), z(y), base(y) {
      for (int k = 0; k < 4; ++k) products.emplace_back(tree);
    }
    ChordalFactor<Real> slack;
    ChordalFactor<Real> multiplier;
    std::vector<Real> y, z;
    std::vector<Real> base;  // the part of dY that does not depend on dS
    std::vector<InverseProduct<Real>> products;
    std::array<Latest, 2> latest;  // of the first two
  };

  template <class Flat>
  [[nodiscard]] auto own(Flat& flat) const {
    return flat.data() + this->range.offset;
  }
  [[nodiscard]] Inverse<Real> y() const { return {m_->multiplier, m_->y.data()}; }
  [[nodiscard]] Inverse<Real> z() const { return {m_->slack, m_->z.data()}; }

  /// A multiplier's coordinate off the diagonal is twice its entry.
  void to_entries(Real* coordinates) const {
    for (Index e = 0; e < size_; ++e) coordinates[e] *= 0.5;
    for (Row j = 0; j < tree_.vertices(); ++j) coordinates[tree_.diagonal(j)] *= 2;
  }

  void add_projection(const Real& weight, Halves<const Real> matrix, Real* coordinates) const {
    for (Index e = 0; e < size_; ++e) {
      const Real& lower = matrix.lower[e];
      coordinates[e] += weight * (block_.on_diagonal(e) ? lower : lower + matrix.upper[e]);
    }
  }

  /// Y V Z for k = 0, and Z V Z for k = 1. A direction asks for the same V several times.
  const ProductParts<Real>& product(Index k, const Real* v) {
    Latest& latest = m_->latest[k];
    if (!std::ranges::equal(latest.v, std::span(v, size_))) {
      latest.v.assign(v, v + size_);
      latest.parts = m_->products[k].of_two(k == 0 ? y() : z(), v, z());
    }
    return latest.parts;
  }

  std::array<ProductParts<Real>, 2> both_products(const Real* v) {
    parallel_for(2, this->costs.apply, [&](Index k, int /*worker*/) { product(k, v); });
    return {m_->latest[0].parts, m_->latest[1].parts};
  }

  /// out += sign · H v
  void add_image(double sign, const Real* v, Real* out) {
    if (std::all_of(v, v + size_, [](const Real& value) { return value == 0; })) return;
    add_projection(Real(sign), product(0, v).value, out);
  }

  void add_second_order(const Target<Real>& target, Real* out) {
    const Real* v = own(target.predictor->s);
    const std::array<ProductParts<Real>, 2> two = both_products(v);
    std::array<Halves<const Real>, 2> three{};
    parallel_for(2, this->costs.apply, [&](Index k, int /*worker*/) {
      InverseProduct<Real>& sweeps = m_->products[2 + k];
      three[k] = k == 0 ? sweeps.of_three(y(), two[0], z(), two[1], z())
                        : sweeps.of_three(z(), two[0].transposed(), y(), two[0], z());
    });
    add_projection(target.predictor_share, two[0].value, out);
    for (const Halves<const Real> term : three) add_projection(Real(0.5), term, out);
  }

  double slack_step(const Real* direction, double bound, double accuracy) const {
    std::vector<Index> used;
    for (Index e = 0; e < size_; ++e) {
      if (direction[e] != 0) used.push_back(e);
    }
    const auto apply = [&](Real* x, Real* image) {
      m_->slack.solve_half(Op::adjoint, x);
      std::fill_n(image, block_.n, Real(0));
      for (const Index e : used) {
        const auto [i, j] = block_.positions[e];
        image[i] += direction[e] * x[j];
        if (i != j) image[j] += direction[e] * x[i];
      }
      m_->slack.solve_half(Op::plain, image);
    };
    return lanczos_step<Real>(block_.n, apply, bound, accuracy);
  }

  /// Most cliques do not limit the step, and one Cholesky factorisation shows that.
  double multiplier_step(const Real* coordinates, double bound, double accuracy) const {
    const Scratch<Real> direction(size_);
    std::copy_n(coordinates, size_, direction.data());
    to_entries(direction.data());
    const Index groups = std::min<Index>(tree_.cliques(), available_threads());
    std::vector<double> lengths(groups, bound);
    parallel_for(groups, this->costs.step[dual], [&](Index group, int /*worker*/) {
      double& length = lengths[group];
      for (Index task = tree_.cliques() - 1 - group; task >= 0 && length > 0; task -= groups) {
        const auto k = static_cast<Row>(task);
        const Index c = tree_.height(k);
        const Scratch<Real> clique(c, c);
        const Scratch<Real> change(c, c);
        gather_reversed(tree_, k, m_->y.data(), clique.view());
        gather_reversed<Real>(tree_, k, direction.data(), change.view());
        for (Index j = 0; j < c; ++j) axpy(c - j, Real(length), &change(j, j), &clique(j, j));
        if (cholesky(clique.view())) continue;
        gather_reversed(tree_, k, m_->y.data(), clique.view());
        length = cholesky(clique.view())
                     ? dense_step<Real>(clique.view(), change.view(), length, accuracy)
                     : 0;
      }
    });
    return std::ranges::min(lengths);
  }

  void predict_costs() {
    using R = Rates<Real>;
    ConeCosts& costs = this->costs;
    double flops = 0;
    double factors = 0;
    for (Row k = 0; k < tree_.cliques(); ++k) {
      const double w = tree_.width(k);
      const auto c = static_cast<double>(tree_.height(k));
      const double s = c - w;
      flops += 4 * w * (3 * s * c + w * w);
      costs.apply += 2 * R::plain * (3 * s * s + 4 * w * c) + 40 * R::call;
      factors += cholesky_cost(c) + 2 * R::plain * c * c + 4 * R::call;
    }
    const auto entries = static_cast<double>(size_);
    costs.apply += 3 * flops;
    costs.schur = schur_.cost();
    costs.schur_diagonal = R::plain * static_cast<double>(block_.start.back());
    costs.scale = costs.apply / 4;
    costs.direction = 3 * costs.apply;
    costs.step = {costs.apply / 4 + typical_lanczos_steps * 4 * R::streamed * entries, 2 * factors};
    costs.schur_flops = schur_.flops();
    costs.scale_flops = flops / 6;
    costs.direction_flops = 4 * flops;
    costs.trial_flops = clique_work(tree_) / 3 + flops / 6;
    costs.bytes = (28 * bytes_of<Real>() + 24) * entries + schur_.bytes();
  }

  const Block<Real> block_;
  const CliqueTree& tree_;
  const Index size_;
  CompletionSchur<Real> schur_;
  std::unique_ptr<Matrices> m_;
};

}  // namespace

template <class Real>
std::unique_ptr<SchurCone<Real>> make_completion_cone(Block<Real> block, Index offset) {
  return std::make_unique<CompletionCone<Real>>(std::move(block), offset);
}

#define INSTANTIATE(Real) \
  template std::unique_ptr<SchurCone<Real>> make_completion_cone(Block<Real>, Index);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
