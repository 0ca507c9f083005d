// The nonnegative orthant: s ∘ y is the entrywise product, and H = diag(y / s).
#include "engine/interior_point/cones/vector_cone.hpp"

namespace symcone {
namespace {

template <class Real>
class Orthant final : public VectorCone<Real> {
 public:
  Orthant(Batch<Real> batch, Index count, Terms<Real>& terms)
      : VectorCone<Real>(std::move(batch), count, terms), n_(count) {
    for (Index k = 0; k < n_; ++k) terms.add(this->range.offset + k, 1, 1, 1, false);
  }

  bool try_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step,
                const Real& length) override {
    const Real* v = this->own(at.of(side));
    const Real* dv = this->own(step.of(side));
    bool inside = true;
    for (Index k = 0; k < n_; ++k) inside &= v[k] + length * dv[k] > 0;
    return inside;
  }

  bool scale(const Vectors<Real>& at, Terms<Real>& terms) override {
    const Real* s = this->own(at.s);
    const Real* y = this->own(at.y);
    Real* d = terms.d.data() + this->first_term_;
    for (Index k = 0; k < n_; ++k) d[k] = s[k] / y[k];
    return true;
  }

  void right_hand_side(const Target<Real>& target, const Vectors<Real>& at,
                       std::span<const Real> /*primal_residual*/, std::span<Real> g) override {
    const Real* s = this->own(at.s);
    const Real* y = this->own(at.y);
    const Real mu = target.mu + target.share * this->range.weight;
    const Real share = target.share;
    Real* out = g.data() + this->range.offset;
    if (target.predictor == nullptr) {
      for (Index k = 0; k < n_; ++k) out[k] = mu / s[k] - share * y[k];
      return;
    }
    const Real* ds = this->own(target.predictor->s);
    const Real* dy = this->own(target.predictor->y);
    for (Index k = 0; k < n_; ++k) out[k] = (mu - ds[k] * dy[k]) / s[k] - share * y[k];
  }

  double largest_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step, double bound,
                      bool /*rough*/) override {
    const Real* v = this->own(at.of(side));
    const Real* dv = this->own(step.of(side));
    for (Index k = 0; k < n_; ++k) {
      if (v[k] + bound * dv[k] < 0) bound = static_cast<double>(-v[k] / dv[k]);
    }
    return bound;
  }

  [[nodiscard]] Real log_det(Side side, const Vectors<Real>& at) const override {
    const Real* v = this->own(at.of(side));
    Real sum(0);
    for (Index k = 0; k < n_; ++k) sum += log(v[k]);
    return sum;
  }

 private:
  Index n_;
};

}  // namespace

template <class Real>
std::unique_ptr<ConeState<Real>> make_orthant(Batch<Real> batch, Terms<Real>& terms) {
  const Index count = batch.count;
  return std::make_unique<Orthant<Real>>(std::move(batch), count, terms);
}

#define INSTANTIATE(Real) \
  template std::unique_ptr<ConeState<Real>> make_orthant(Batch<Real>, Terms<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
