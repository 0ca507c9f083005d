// Linearised complementarity is dy + H ds = μỹ − share · y − η, with the shadow ỹ = −f'(s) and the
// predictor's third-order term η. Logarithms are taken for the whole batch at once.
#include "engine/interior_point/cones/nonsymmetric/nonsymmetric_cone.hpp"

#include "engine/interior_point/cones/nonsymmetric/arrangement.hpp"
#include "engine/interior_point/cones/nonsymmetric/scaling.hpp"
#include "engine/interior_point/cones/nonsymmetric/shadow.hpp"

namespace symcone {
namespace {

using namespace nonsymmetric;

/// The distance to a boundary is found to a relative 2⁻¹⁴, and no step goes nearly that close.
constexpr int bisections = 14;
constexpr double shortest_step = 1e-30;

template <class Real>
class NonsymmetricCones final : public VectorCone<Real> {
 public:
  NonsymmetricCones(Batch<Real> batch, const NonsymmetricLayout& layout,
                    const std::vector<Real>& exponents, Terms<Real>& terms)
      : VectorCone<Real>(std::move(batch), 3 * std::ssize(exponents), terms),
        count_(std::ssize(exponents)),
        sides_{Arrangement<Real>(layout.kind, exponents),
               Arrangement<Real>(traits(layout.kind).dual, exponents)} {
    for (int t = 0; t < 3; ++t) {
      while (sides_[primal].place(order_[t]) != layout.order[t]) ++order_[t];
    }
    for (Index c = 0; c < count_; ++c) {
      for (int t = 0; t < 3; ++t) {
        terms.add(0, 0, 3 - t, 1, t < 2);
        auto index = terms.u.index.end() - (3 - t);
        for (int k = t; k < 3; ++k) *index++ = this->range.offset + layout.order[k] * count_ + c;
      }
    }
    constexpr double passes_of_scaling = 10;
    this->costs.scale *= passes_of_scaling;
  }

  void load(const Point<Real>* from, const Sides<Real>& shift, Vectors<Real>& at) override {
    VectorCone<Real>::load(from, {Real(0), Real(0)}, at);
    const Arrangement<Real>& slack = sides_[primal];
    for (const Side side : both_sides) {
      Real* v = (side == primal ? at.s : at.y).data() + this->range.offset;
      for (Index c = 0; c < count_; ++c) {
        slack.put(moved(slack.get(v, c), shift[side], slack.identity(c)), c, v);
      }
    }
  }

  bool try_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step,
                const Real& length) override {
    bool inside = true;
    for_each_outside(side, at, step, length, [&](Index /*c*/) { inside = false; });
    return inside;
  }

  bool scale(const Vectors<Real>& at, Terms<Real>& terms) override {
    const Arrangement<Real>& slack = sides_[primal];
    const Scratch<Real> heights(count_);
    const Scratch<Real> shadows(3 * count_);
    slack.heights(this->own(at.s), heights.data());
    find_shadows(this->own(at.y), shadows.data());
    Real* u = terms.u.value.data() + terms.u.start[this->first_term_];
    Real* d = terms.d.data() + this->first_term_;
    bool definite = true;
    for (Index c = 0; c < count_; ++c) {
      const Triple<Real> s = slack.get(this->own(at.s), c);
      const Triple<Real> y = slack.get(this->own(at.y), c);
      const Factors<Real> h =
          triangular(primal_dual_scaling<Real>(slack.barrier(s, heights[c], c), inner(s, y) / 3, y,
                                               slack.get(shadows.data(), c)),
                     order_);
      // Like a row of an orthant, each uₜ has entries of at most 1, and dₜ has the scale.
      for (int t = 0; t < 3; ++t) {
        Real largest(1);
        for (int k = t + 1; k < 3; ++k) largest = std::max<Real>(largest, abs(h.u[t][order_[k]]));
        const Real unit = slack.sign(order_[t]) / largest;
        for (int k = t; k < 3; ++k) *u++ = slack.sign(order_[k]) * h.u[t][order_[k]] * unit;
        *d = unit * unit / h.weight[t];
        definite &= *d > 0 && isfinite(*d);
        ++d;
      }
    }
    return definite;
  }

  void right_hand_side(const Target<Real>& target, const Vectors<Real>& at,
                       std::span<const Real> /*primal_residual*/, std::span<Real> g) override {
    Real* out = g.data() + this->range.offset;
    const Real* y = this->own(at.y);
    if (target.mu == 0 && target.predictor == nullptr) {
      for (Index k = 0; k < 3 * count_; ++k) out[k] = -target.share * y[k];
      return;
    }
    // The embedding's own predictor is ours plus θ times the iterate. Target::share holds what that
    // adds to η on a symmetric cone, and here η is taken at the sum instead.
    const Real theta = (target.predictor_share - 1) / 2;
    const Real share = target.share + theta * (1 + theta);
    const Arrangement<Real>& slack = sides_[primal];
    const Scratch<Real> heights(count_);
    slack.heights(this->own(at.s), heights.data());
    for (Index c = 0; c < count_; ++c) {
      const Triple<Real> s = slack.get(this->own(at.s), c);
      const Triple<Real> multiplier = slack.get(y, c);
      const Barrier<Real> barrier = slack.barrier(s, heights[c], c);
      Triple<Real> sum{};
      if (const Vectors<Real>* predictor = target.predictor) {
        sum = barrier.third_order(moved(slack.get(this->own(predictor->s), c), theta, s),
                                  moved(slack.get(this->own(predictor->y), c), theta, multiplier));
      }
      const Triple<Real> shadow = barrier.shadow();
      for (int k = 0; k < 3; ++k) sum[k] = target.mu * shadow[k] - share * multiplier[k] - sum[k];
      slack.put(sum, c, out);
    }
  }

  // Few cones leave before the bound that those before them have set.
  double largest_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step, double bound,
                      bool /*rough*/) override {
    const Arrangement<Real>& cones = sides_[side];
    for_each_outside(side, at, step, Real(bound), [&](Index c) {
      const Triple<Real> v = cones.get(this->own(at.of(side)), c);
      const Triple<Real> dv = cones.get(this->own(step.of(side)), c);
      const auto is_inside = [&](double length) {
        return cones.is_interior_in_cone(moved(v, Real(length), dv), c);
      };
      if (bound == 0 || is_inside(bound)) return;
      do {
        bound = bound > shortest_step ? bound / 2 : 0;
      } while (bound > 0 && !is_inside(bound));
      double width = bound;
      for (int k = 0; k < bisections; ++k) {
        width /= 2;
        if (is_inside(bound + width)) bound += width;
      }
    });
    return bound;
  }

 private:
  static Triple<Real> moved(const Triple<Real>& v, const Real& length, const Triple<Real>& dv) {
    return {v[0] + length * dv[0], v[1] + length * dv[1], v[2] + length * dv[2]};
  }

  template <class Visit>
  void for_each_outside(Side side, const Vectors<Real>& at, const Vectors<Real>& step,
                        const Real& length, const Visit& visit) const {
    const Scratch<Real> v(3 * count_);
    const Scratch<Real> heights(count_);
    std::copy_n(this->own(at.of(side)), 3 * count_, v.data());
    axpy(3 * count_, length, this->own(step.of(side)), v.data());
    sides_[side].heights(v.data(), heights.data());
    for (Index c = 0; c < count_; ++c) {
      if (!sides_[side].is_interior(sides_[side].get(v.data(), c), heights[c])) visit(c);
    }
  }

  void find_shadows(const Real* y, Real* shadows) const {
    const auto& [slack, multiplier] = sides_;
    const Scratch<Real> heights(count_);
    const Scratch<double> slopes(count_);
    multiplier.heights(y, heights.data());
    if (!slack.is_power()) {
      for (Index c = 0; c < count_; ++c) {
        heights[c] += multiplier.entry(y, 2, c);  // now the margin
        slopes[c] = static_cast<double>(heights[c] / slack.entry(y, 2, c));
      }
      exponential_slopes(count_, slopes.data());
      for (Index c = 0; c < count_; ++c) {
        slack.put(exponential_shadow(slack.get(y, c), heights[c], slopes[c]), c, shadows);
      }
      return;
    }
    const Scratch<double> beta(count_);
    for (Index c = 0; c < count_; ++c) {
      const Real ratio = heights[c] / slack.entry(y, 2, c);
      slopes[c] = static_cast<double>((ratio - 1) * (ratio + 1));
      beta[c] = static_cast<double>(slack.beta(c));
    }
    power_slopes(count_, beta.data(), slopes.data());
    for (Index c = 0; c < count_; ++c) {
      slack.put(power_shadow(slack.get(y, c), heights[c], slack.beta(c), slopes[c]), c, shadows);
    }
  }

  Index count_;
  Sides<Arrangement<Real>> sides_;
  std::array<int, 3> order_{};  // the layout's, in the entries of the standard form
};

}  // namespace

template <class Real>
std::unique_ptr<ConeState<Real>> make_nonsymmetric_cones(Batch<Real> batch,
                                                         const NonsymmetricLayout& layout,
                                                         const std::vector<Real>& exponents,
                                                         Terms<Real>& terms) {
  return std::make_unique<NonsymmetricCones<Real>>(std::move(batch), layout, exponents, terms);
}

#define INSTANTIATE(Real)                                            \
  template std::unique_ptr<ConeState<Real>> make_nonsymmetric_cones( \
      Batch<Real>, const NonsymmetricLayout&, const std::vector<Real>&, Terms<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
