// With Z = S⁻¹ and sym the Hermitian part, the multiplier's direction is
//
//     HKM   dY = μZ − Y − sym((Y dS + dYₚ dSₚ) Z)
//     NT    dY = μZ − Y − W dS W − (the predictor's term, in nt_scaling.hpp)
#include "engine/interior_point/cones/psd/psd_cone.hpp"

#include "base/parallel.hpp"
#include "engine/interior_point/cones/psd/dense_step.hpp"
#include "engine/interior_point/cones/psd/entry_classes.hpp"
#include "engine/interior_point/cones/psd/lanczos.hpp"
#include "engine/interior_point/cones/psd/nt_scaling.hpp"
#include "engine/interior_point/cones/psd/packing.hpp"
#include "engine/interior_point/cones/psd/sandwich.hpp"
#include "linalg/cost_model.hpp"

namespace symcone {
namespace {

template <class T>
class PsdCone final : public SchurCone<RealOf<T>> {
 public:
  using Real = RealOf<T>;

  PsdCone(Block<Real> block, const PsdSettings<Real>& settings, PsdCensus& census)
      : SchurCone<Real>({settings.offset, block.dimension(), block.n, settings.weight}),
        block_(std::move(block)),
        n_(block_.n),
        use_nt_(settings.direction == Direction::nt),
        schur_(block_, settings.forced_formula) {
    if (!settings.forced_formula) classes_ = EntryClasses<T>::find(block_, schur_.cost());
    ++census.blocks;
    census.by_classes += classes_ ? 1 : 0;
    census.sparse_slacks += block_.slack_pattern ? 1 : 0;
    census.spikes += block_.spike.empty() ? 0 : 1;
    for (const Formula formula : schur_.formulas()) ++census.formulas[static_cast<int>(formula)];
    predict_costs();
  }

  void load(const Point<Real>* from, const Sides<Real>& shift, Vectors<Real>& at) override {
    if (!m_) m_ = std::make_unique<Matrices>(block_, use_nt_);
    Real* s = own(at.s);
    if (from != nullptr) {
      unpack_slack(block_, from->s, s);
      unpack_matrix(block_, from->y, m_->y.view());
    } else {
      std::fill_n(s, block_.dimension(), Real(0));
      for_columns([&](Index j) { std::fill_n(&m_->y(0, j), n_, T(0)); });
    }
    for (Index e = 0; e < block_.entries(); ++e) {
      if (block_.on_diagonal(e)) s[e] += shift[primal];
    }
    for (Index i = 0; i < n_; ++i) m_->y(i, i) += T(shift[dual]);
    project<T>(block_, m_->y, block_.entries(), own(at.y));
  }

  void store(const Vectors<Real>& at, Point<Real>& to) const override {
    pack_slack(block_, own(at.s), to.s);
    pack_matrix<T>(block_, m_->y, to.y);
  }

  bool try_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step,
                const Real& length) override {
    if (side == primal) {
      const Scratch<Real> moved(block_.dimension());
      move_slack(at, step, length, moved.data());
      return m_->slack.factor(moved.data());
    }
    move_multiplier(length, m_->y_factor.view());
    return cholesky(m_->y_factor.view());
  }

  void take_step(const Real& dual_length, Vectors<Real>& at) override {
    for_columns([&](Index j) { axpy(n_, T(dual_length), &m_->dy(0, j), &m_->y(0, j)); });
    project<T>(block_, m_->y, block_.entries(), own(at.y));
  }

  bool scale(const Vectors<Real>& at, Terms<Real>& /*terms*/) override {
    m_->slack.invert(m_->z.view());
    if (use_nt_) {
      m_->first.assign(own(at.s));
      if (!m_->nt->update(m_->first, m_->y_factor)) return false;
    }
    const Sandwich<T> h = sandwich(m_->first, false);
    schur_.set_scaling(h.right, h.left);
    if (classes_) classes_->set_scaling(h.right, h.left);
    return true;
  }

  void right_hand_side(const Target<Real>& target, const Vectors<Real>& at,
                       std::span<const Real> primal_residual, std::span<Real> g) override {
    const bool corrector = target.predictor != nullptr;
    const Index size = block_.dimension();
    const Index count = block_.reach.front();
    Real* out = own(g);
    const Scratch<Real> part(size);
    const auto add_part = [&](const Real& weight) {
      axpy(count, weight, part.data(), out);
      if (block_.spike_owner >= 0) out[size - 1] += weight * part[size - 1];
    };
    std::transform(own(at.y), own(at.y) + size, out,
                   [&](const Real& y) { return -target.share * y; });
    if (mu(target) != 0) {
      project<T>(block_, m_->z, count, part.data());
      add_part(mu(target));
    }
    if (corrector) m_->second.assign(own(target.predictor->s));
    if (corrector && use_nt_) {
      m_->nt->set_correction(m_->second, m_->dy);
      project<T>(block_, m_->nt->correction(), count, part.data());
      add_part(Real(-1));
    }
    m_->first.assign(own(primal_residual));
    if (!m_->first.is_zero() || (corrector && !use_nt_)) {
      sandwich(m_->first, corrector).sample(part.data());
      add_part(Real(-1));
    }
  }

  void apply(std::span<const Real> v, std::span<Real> out) override {
    m_->first.assign(own(v));
    sandwich(m_->first, false).sample(own(out));
  }

  void recover(const Target<Real>& target, Vectors<Real>& step) override {
    const bool corrector = target.predictor != nullptr;
    m_->first.assign(own(step.s));
    sandwich(m_->first, corrector).subtract_from(0, m_->dy.view());
    const Real weights[] = {mu(target), -target.share, Real(corrector && use_nt_ ? -1 : 0)};
    const View<const T> terms[] = {m_->z, m_->y, use_nt_ ? m_->nt->correction() : In<T>{}};
    symmetrize<T>(m_->dy.view(), weights, terms);
    project<T>(block_, m_->dy, block_.entries(), own(step.y));
  }

  void correct(std::span<const Real> change, Vectors<Real>& step) override {
    m_->first.assign(own(change));
    sandwich(m_->first, false).subtract_from(1, m_->dy.view());
    symmetrize<T>(m_->dy.view(), {}, {});
    project<T>(block_, m_->dy, block_.entries(), own(step.y));
  }

  [[nodiscard]] bool corrects_again() const override { return true; }

  void keep_direction() override {
    if (m_->kept_dy.rows() == 0) m_->kept_dy = Matrix<T>(n_, n_);
    for_columns([&](Index j) { std::copy_n(&m_->dy(0, j), n_, &m_->kept_dy(0, j)); });
  }

  void restore_direction() override { std::swap(m_->dy, m_->kept_dy); }

  void add_kept_direction(const Real& multiple) override {
    for_columns([&](Index j) { axpy(n_, T(multiple), &m_->kept_dy(0, j), &m_->dy(0, j)); });
  }

  // The smallest eigenvalue of L⁻¹ dV L⁻ᴴ, where V = LLᴴ is the slack or the multiplier.
  double largest_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step, double bound,
                      bool rough) override {
    if (n_ <= largest_tested_order && reaches(side, at, step, Real(bound))) return bound;
    const double accuracy = step_accuracy(rough);
    if (side == dual) return dense_step<T>(m_->y_factor, m_->dy, bound, accuracy);
    if (is_wide<T> && !block_.slack_pattern) {
      const Scratch<T> direction(n_, n_);
      expand(block_, own(step.s), false, direction.view());
      return dense_step<T>(m_->slack.dense_part(), direction.view(), bound, accuracy);
    }
    m_->first.assign(own(step.s));
    const auto apply = [this](T* x, T* y) {
      m_->slack.solve(Op::adjoint, x);
      m_->first.times(x, y);
      m_->slack.solve(Op::plain, y);
    };
    return lanczos_step<T>(n_, apply, bound, accuracy);
  }

  [[nodiscard]] Real log_det(Side side, const Vectors<Real>& /*at*/) const override {
    if (side == primal) return m_->slack.log_det();
    Real sum(0);
    for (Index i = 0; i < n_; ++i) sum += log(real_part(m_->y_factor(i, i)));
    return 2 * sum;
  }

  [[nodiscard]] std::span<const Index> variables() const override { return block_.variables; }
  void add_schur(Index first, View<Real> panel) const override {
    classes_ ? classes_->add_columns(first, panel) : schur_.add_columns(first, panel);
  }
  void add_schur_diagonal(std::span<Real> diagonal) const override {
    schur_.add_diagonal(diagonal);
  }

 private:
  /// Most blocks of a problem do not limit the step. Up to this order, one Cholesky factorisation
  /// shows that for less than a Lanczos iteration costs.
  static constexpr Index largest_tested_order = is_machine<T> ? 64 : 24;

  struct Matrices {
    Matrices(const Block<Real>& block, bool with_nt) : slack(block), first(block), second(block) {
      for (Matrix<T>* matrix : {&y, &y_factor, &dy, &z}) *matrix = Matrix<T>(block.n, block.n);
      if (with_nt) nt.emplace(block.n);
    }
    SlackFactor<T> slack;
    DataMatrix<T> first;
    DataMatrix<T> second;  // the predictor's dS
    Matrix<T> y;
    Matrix<T> y_factor;
    Matrix<T> dy;
    Matrix<T> kept_dy;
    Matrix<T> z;
    std::optional<NtScaling<T>> nt;
  };

  template <class Flat>
  [[nodiscard]] auto own(Flat& flat) const {
    return flat.data() + this->range.offset;
  }

  [[nodiscard]] Real mu(const Target<Real>& target) const {
    return target.mu + target.share * this->range.weight;
  }

  template <class Body>
  void for_columns(const Body& body) const {
    const double work = flop_weight<T> * static_cast<double>(n_ * n_) / 4;
    parallel_ranges(n_, 32, work, [&](Index first, Index last) {
      for (Index j = first; j < last; ++j) body(j);
    });
  }

  [[nodiscard]] Sandwich<T> sandwich(const DataMatrix<T>& middle, bool corrector) const {
    if (use_nt_) return {block_, m_->nt->w(), middle, m_->nt->w()};
    const SlackFactor<T>* factor = block_.slack_pattern ? &m_->slack : nullptr;
    return {block_, m_->y, middle, m_->z, factor, m_->dy, corrector ? &m_->second : nullptr};
  }

  void move_slack(const Vectors<Real>& at, const Vectors<Real>& step, const Real& length,
                  Real* moved) const {
    std::copy_n(own(at.s), block_.dimension(), moved);
    if (length != 0) axpy(block_.dimension(), length, own(step.s), moved);
  }

  void move_multiplier(const Real& length, View<T> lower) const {
    for_columns([&](Index j) {
      std::copy_n(&m_->y(j, j), n_ - j, &lower(j, j));
      if (length != 0) axpy(n_ - j, T(length), &m_->dy(j, j), &lower(j, j));
    });
  }

  [[nodiscard]] bool reaches(Side side, const Vectors<Real>& at, const Vectors<Real>& step,
                             const Real& length) const {
    const Scratch<T> trial(n_, n_);
    if (side == primal) {
      const Scratch<Real> moved(block_.dimension());
      move_slack(at, step, length, moved.data());
      expand(block_, moved.data(), false, trial.view());
    } else {
      move_multiplier(length, trial.view());
    }
    return cholesky(trial.view());
  }

  void predict_costs() {
    using R = Rates<T>;
    const auto n = static_cast<double>(n_);
    const auto& pattern = block_.slack_pattern;
    const double product = R::gemm * n * n * n;
    const double share = pattern && !use_nt_ ? pattern->solve_share : 1;
    const double pass = R::streamed * n * n + R::call;
    const double data = block_.dense ? product : R::cached * 2 * block_.reach.front() * n;
    const double lanczos = typical_lanczos_steps * 1.5 * pass;
    ConeCosts& costs = this->costs;
    costs.schur = classes_ ? classes_->cost() : schur_.cost();
    costs.schur_diagonal = schur_.diagonal_cost();
    costs.apply = 2 * data + 3 * pass + R::plain * 3 * block_.entries();
    costs.scale = (pattern ? share * product : 2 * cholesky_cost(n)) + (use_nt_ ? 10 * product : 0);
    costs.direction = data + share * product + 4 * pass;
    costs.step[dual] = cholesky_cost(n) + lanczos + pass;
    costs.step[primal] = costs.step[dual] * (pattern ? pattern->solve_share : 1);

    const double tail = pattern ? static_cast<double>(n_ - pattern->head) : n;
    const double head = pattern ? static_cast<double>(pattern->column_rows.size()) : 0;
    const double solves = 4 * head * n + 2 * tail * tail * n;
    costs.schur_flops = classes_ ? classes_->flops() : schur_.flops();
    costs.scale_flops = 2 * tail * tail * tail / 3 + (pattern ? solves : 0);
    costs.direction_flops = solves + 3 * (block_.dense ? n * n * n : 2 * n * block_.entries());
    costs.trial_flops = (n * n * n + tail * tail * tail) / 3;
    const double squares = 4 + (block_.dense ? 3 : 0) + (use_nt_ ? 7 : 0);
    costs.kept_bytes = bytes_of<T>() * n * n;
    costs.bytes = bytes_of<T>() * (squares * n * n + (pattern ? 2 : 1) * tail * tail) +
                  schur_.bytes() + (classes_ ? classes_->bytes() : 0) +
                  (bytes_of<Real>() + 4) * block_.start.back() +
                  (block_.dense ? 8 : 24 + 4 * (bytes_of<T>() + 4)) * block_.entries();
  }

  const Block<Real> block_;
  const Index n_;
  const bool use_nt_;
  SchurFormulas<T> schur_;
  std::unique_ptr<EntryClasses<T>> classes_;
  std::unique_ptr<Matrices> m_;
};

}  // namespace

template <class Real>
std::unique_ptr<SchurCone<Real>> make_psd_cone(Block<Real> block, const PsdSettings<Real>& settings,
                                               PsdCensus& census) {
  if (block.imaginary.empty()) {
    return std::make_unique<PsdCone<Real>>(std::move(block), settings, census);
  }
  return std::make_unique<PsdCone<Complex<Real>>>(std::move(block), settings, census);
}

#define INSTANTIATE(Real)                                                                        \
  template std::unique_ptr<SchurCone<Real>> make_psd_cone(Block<Real>, const PsdSettings<Real>&, \
                                                          PsdCensus&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
