// A batch of second-order cones of one size, under Nesterov-Todd scaling. A vector is a head v₀ and
// a tail v₁, with det v = v₀² − ‖v₁‖² and u ∘ v = (uᵀv, u₀v₁ + v₀u₁). The scaling is
//
//     W = η [w₀, w₁ᵀ; w₁, I + w₁w₁ᵀ / (1 + w₀)],   det w = 1,   λ = W y = W⁻¹ s,   H = W⁻².
//
// Entries are interleaved across the batch, so every inner loop runs over cones and vectorises.
#include "engine/interior_point/cones/vector_cone.hpp"

namespace symcone {
namespace {

/// Up to this size the terms are the columns of W⁻¹. Above it they are a diagonal and two vectors,
/// which keeps the Newton system sparse.
constexpr Index largest_dense_cone = 4;

template <class Real>
class SecondOrderCones final : public VectorCone<Real> {
 public:
  SecondOrderCones(Batch<Real> batch, Index count, Terms<Real>& terms)
      : VectorCone<Real>(std::move(batch), count, terms),
        count_(count),
        size_(this->range.dimension / count),
        w_(this->range.dimension),
        eta_(count) {
    for (Index head = this->range.offset; head < this->range.offset + count_; ++head) {
      for (Index k = 0; k < size_; ++k) {
        if (dense()) {
          terms.add(head, count_, size_, 1, true);
        } else {
          terms.add(head + k * count_, 1, 1, 1, false);
        }
      }
      if (dense()) continue;
      terms.add(head, count_, size_, 1, true);
      terms.add(head, count_, size_, -1, true);
    }
  }

  bool try_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step,
                const Real& length) override {
    const Real* v = this->own(at.of(side));
    const Real* dv = this->own(step.of(side));
    const Scratch<Real> moved(this->range.dimension);
    const Scratch<Real> squares(count_);
    for (Index k = 0; k < this->range.dimension; ++k) moved[k] = v[k] + length * dv[k];
    tail_dot(moved.data(), moved.data(), squares.data());
    bool inside = true;
    for (Index c = 0; c < count_; ++c) inside &= moved[c] > sqrt(squares[c]);
    return inside;
  }

  bool scale(const Vectors<Real>& at, Terms<Real>& terms) override {
    const Real* s = this->own(at.s);
    const Real* y = this->own(at.y);
    const Scratch<Real> a(count_);
    const Scratch<Real> b(count_);
    const Scratch<Real> cross(count_);
    root_det(s, a.data());
    root_det(y, b.data());
    tail_dot(s, y, cross.data());
    for (Index c = 0; c < count_; ++c) {
      const Real cosh = std::max<Real>((s[c] * y[c] + cross[c]) / (a[c] * b[c]), Real(1));
      const Real twice_gamma = sqrt(2 + 2 * cosh);
      eta_[c] = sqrt(a[c] / b[c]);
      a[c] = 1 / (a[c] * twice_gamma);
      b[c] = -1 / (b[c] * twice_gamma);
    }
    tail_combine(a.data(), s, b.data(), y, w_.data());
    tail_dot(w_.data(), w_.data(), cross.data());
    bool finite = true;
    for (Index c = 0; c < count_; ++c) {
      w_[c] = sqrt(1 + cross[c]);
      finite &= isfinite(w_[c] / eta_[c]);
      if (dense()) {
        write_dense_terms(c, terms);
      } else {
        write_sparse_terms(c, sqrt(cross[c]), terms);
      }
    }
    return finite;
  }

  // g = mu s⁻¹ − share · y − W⁻¹(λ \ (W⁻¹ds ∘ W dy)), where s⁻¹ = (s₀, −s₁) / det s.
  void right_hand_side(const Target<Real>& target, const Vectors<Real>& at,
                       std::span<const Real> /*primal_residual*/, std::span<Real> g) override {
    const Real* s = this->own(at.s);
    const Real* y = this->own(at.y);
    Real* out = g.data() + this->range.offset;
    const Scratch<Real> a(count_);
    const Scratch<Real> b(count_);
    root_det(s, a.data());
    for (Index c = 0; c < count_; ++c) {
      a[c] = -target.mu / (a[c] * a[c]);
      b[c] = -target.share;
      out[c] = -a[c] * s[c] - target.share * y[c];
    }
    tail_combine(a.data(), s, b.data(), y, out);
    if (target.predictor != nullptr) subtract_second_order(at, *target.predictor, out);
  }

  // The smallest eigenvalue of dv in the frame where v is the identity.
  double largest_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step, double bound,
                      bool /*rough*/) override {
    const Real* v = this->own(at.of(side));
    const Real* dv = this->own(step.of(side));
    const Scratch<Real> framed(this->range.dimension);
    const Scratch<Real> a(count_);
    const Scratch<Real> b(count_);
    root_det(v, a.data());
    tail_dot(v, dv, b.data());
    for (Index c = 0; c < count_; ++c) {
      const Real root = a[c];
      a[c] = 1 / root;
      const Real head = (v[c] * dv[c] - b[c]) * a[c];
      framed[c] = head * a[c];
      b[c] = -(head + dv[c]) / (v[c] + root) * a[c];
    }
    tail_combine(a.data(), dv, b.data(), v, framed.data());
    tail_dot(framed.data(), framed.data(), b.data());
    double fastest = 1 / bound;
    for (Index c = 0; c < count_; ++c) {
      fastest = std::max(fastest, static_cast<double>(sqrt(b[c]) - framed[c]));
    }
    return 1 / fastest;
  }

 private:
  [[nodiscard]] bool dense() const { return size_ <= largest_dense_cone; }

  /// out = u₁ᵀv₁ for each cone.
  void tail_dot(const Real* u, const Real* v, Real* out) const {
    std::fill_n(out, count_, Real(0));
    if (count_ == 1) out[0] = dot(size_ - 1, u + 1, v + 1);
    for (Index k = count_; count_ > 1 && k < size_ * count_; k += count_) {
      for (Index c = 0; c < count_; ++c) out[c] += u[k + c] * v[k + c];
    }
  }

  /// out₁ = a u₁ + b v₁ for each cone.
  void tail_combine(const Real* a, const Real* u, const Real* b, const Real* v, Real* out) const {
    for (Index k = count_; k < size_ * count_; k += count_) {
      for (Index c = 0; c < count_; ++c) out[k + c] = a[c] * u[k + c] + b[c] * v[k + c];
    }
  }

  void root_det(const Real* v, Real* out) const {
    tail_dot(v, v, out);
    for (Index c = 0; c < count_; ++c) {
      const Real norm = sqrt(out[c]);
      out[c] = sqrt((v[c] - norm) * (v[c] + norm));
    }
  }

  /// out = W v, or W⁻¹ v.
  void apply_w(bool inverse, const Real* v, Real* out) const {
    const Scratch<Real> a(count_);
    const Scratch<Real> b(count_);
    const double sign = inverse ? -1 : 1;
    tail_dot(w_.data(), v, b.data());
    for (Index c = 0; c < count_; ++c) {
      a[c] = inverse ? 1 / eta_[c] : eta_[c];
      const Real head = v[c];
      out[c] = a[c] * (w_[c] * head + sign * b[c]);
      b[c] = a[c] * (b[c] / (1 + w_[c]) + sign * head);
    }
    tail_combine(a.data(), v, b.data(), w_.data(), out);
  }

  void subtract_second_order(const Vectors<Real>& at, const Vectors<Real>& predictor,
                             Real* g) const {
    const Scratch<Real> work(this->range.dimension, 3);
    Real* lambda = &work(0, 0);
    Real* u = &work(0, 1);
    Real* v = &work(0, 2);
    const Scratch<Real> a(count_);
    const Scratch<Real> b(count_);
    const Scratch<Real> root(count_);
    apply_w(false, this->own(at.y), lambda);
    apply_w(true, this->own(predictor.s), u);
    apply_w(false, this->own(predictor.y), v);

    tail_dot(u, v, a.data());  // u = u ∘ v
    tail_combine(v, u, u, v, u);
    for (Index c = 0; c < count_; ++c) u[c] = u[c] * v[c] + a[c];

    root_det(this->own(at.y), root.data());  // u = λ \ u, where det λ = η² det y
    tail_dot(lambda, u, b.data());
    for (Index c = 0; c < count_; ++c) {
      const Real root_lambda = root[c] * eta_[c];
      u[c] = (lambda[c] * u[c] - b[c]) / (root_lambda * root_lambda);
      a[c] = 1 / lambda[c];
      b[c] = -u[c] * a[c];
    }
    tail_combine(a.data(), u, b.data(), lambda, u);

    apply_w(true, u, v);
    for (Index k = 0; k < this->range.dimension; ++k) g[k] -= v[k];
  }

  void write_dense_terms(Index c, Terms<Real>& terms) const {
    Real* u = &terms.u.value[terms.u.start[this->first_term_ + c * size_]];
    const Real shrink = 1 / eta_[c];
    const Real fold = shrink / (1 + w_[c]);
    u[0] = shrink * w_[c];
    for (Index k = 1; k < size_; ++k) {
      const Real& wk = w_[k * count_ + c];
      u[k] = u[k * size_] = -shrink * wk;
      for (Index i = 1; i < size_; ++i) u[k * size_ + i] = fold * wk * w_[i * count_ + c];
      u[k * size_ + k] += shrink;
    }
  }

  // η²H is the identity but for the eigenvalues (w₀ ± ‖w₁‖)², along (1, ∓w₁ / ‖w₁‖) / √2.
  void write_sparse_terms(Index c, const Real& norm, Terms<Real>& terms) const {
    const Index first = this->first_term_ + c * (size_ + 2);
    std::fill_n(&terms.d[first], size_, eta_[c] * eta_[c]);
    Real* up = &terms.u.value[terms.u.start[first + size_]];
    Real* down = up + size_;
    up[0] = sqrt(norm * (w_[c] + norm)) / eta_[c];
    down[0] = sqrt(norm / (w_[c] + norm)) / eta_[c];
    const Real unit = norm > 0 ? 1 / norm : Real(0);
    for (Index k = 1; k < size_; ++k) {
      up[k] = -up[0] * unit * w_[k * count_ + c];
      down[k] = down[0] * unit * w_[k * count_ + c];
    }
  }

  Index count_;
  Index size_;
  std::vector<Real> w_;
  std::vector<Real> eta_;
};

}  // namespace

template <class Real>
std::unique_ptr<ConeState<Real>> make_second_order_cones(Batch<Real> batch, Terms<Real>& terms) {
  const Index count = batch.count;
  return std::make_unique<SecondOrderCones<Real>>(std::move(batch), count, terms);
}

#define INSTANTIATE(Real) \
  template std::unique_ptr<ConeState<Real>> make_second_order_cones(Batch<Real>, Terms<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
