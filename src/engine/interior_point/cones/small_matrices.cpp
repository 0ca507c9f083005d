// A batch of real PSD cones of one small order, under the HKM direction. With Y = Σ aₚaₚᵀ and
// Z = S⁻¹ = Σ b_q b_qᵀ,
//
//     ⟨dS, H dS⟩ = tr(dS Y dS Z) = Σ (aₚᵀ dS b_q)²,
//
// so each pair (p, q) is a term, and two Cholesky factors are all that the scaling needs.
//
// Entries are interleaved across the batch, so every inner loop runs over cones and vectorises.
#include "engine/interior_point/cones/small_matrices.hpp"

namespace symcone {
namespace {

/// The relative accuracy of a step length, and the most halvings that may go into finding it.
constexpr double step_accuracy = 2e-3;
constexpr double rough_step_accuracy = 5e-2;
constexpr int most_bisections = 60;

/// An uninitialised square matrix for each cone of a batch.
template <class Real>
class Lanes {
 public:
  Lanes(Index order, Index count)
      : order_(order), count_(count), entries_(new Real[count * order * order]) {}
  Real* operator()(Index i, Index j) const { return &entries_[(i + j * order_) * count_]; }

 private:
  Index order_;
  Index count_;
  std::unique_ptr<Real[]> entries_;
};

template <class Real>
class SmallMatrices final : public VectorCone<Real> {
 public:
  SmallMatrices(Batch<Real> batch, Index order, Index count, Terms<Real>& terms)
      : VectorCone<Real>(std::move(batch), order * count, terms),
        n_(order),
        count_(count),
        places_(small_matrix_places(order)),
        z_(this->range.dimension) {
    for (Index c = 0; c < count_; ++c) {
      for (Index t = 0; t < n_ * n_; ++t)
        terms.add(this->range.offset + c, count_, std::ssize(places_), 1, true);
    }
  }

  // A multiplier's coordinate is twice its entry off the diagonal.
  void load(const Point<Real>* from, const Sides<Real>& shift, Vectors<Real>& at) override {
    VectorCone<Real>::load(from, shift, at);
    for (Index k = this->range.degree; k < this->range.dimension; ++k)
      at.y[this->range.offset + k] *= 2;
  }

  void store(const Vectors<Real>& at, Point<Real>& to) const override {
    VectorCone<Real>::store(at, to);
    for (Index k = this->range.degree; k < this->range.dimension; ++k) to.y[this->row(k)] /= 2;
  }

  bool try_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step,
                const Real& length) override {
    const Scratch<Real> moved(this->range.dimension);
    const Real* v = this->own(at.of(side));
    const Real* dv = this->own(step.of(side));
    for (Index k = 0; k < this->range.dimension; ++k) moved[k] = v[k] + length * dv[k];
    return factor(unpacked(side, moved.data()));
  }

  bool scale(const Vectors<Real>& at, Terms<Real>& terms) override {
    const Lanes<Real> a = unpacked(dual, this->own(at.y));
    const Lanes<Real> slack = unpacked(primal, this->own(at.s));
    if (!factor(a) || !factor(slack)) return false;
    const Lanes<Real> b = inverse_transpose(slack);
    take_roots(a, b);
    std::ranges::fill(z_, Real(0));
    for_each_place([&](Index first, Index i, Index j) {
      for (Index q = j; q < n_; ++q) add_products(b(i, q), b(j, q), &z_[first]);
    });
    Real* const u = &terms.u.value[terms.u.start[this->first_term_]];
    const Index size = std::ssize(places_);
    for (Index t = 0; t < n_ * n_; ++t) {
      const Index p = t % n_;
      const Index q = t / n_;
      for_each_place([&](Index first, Index i, Index j) {
        Real* const out = u + t * size + first / count_;
        const double share = i == j ? 0.5 : 1;
        for (Index c = 0; c < count_; ++c)
          out[c * n_ * n_ * size] = share * (a(i, p)[c] * b(j, q)[c] + a(j, p)[c] * b(i, q)[c]);
      });
    }
    return true;
  }

  // g = mu Z − share · Y − sym(dY dS Z).
  void right_hand_side(const Target<Real>& target, const Vectors<Real>& at,
                       std::span<const Real> /*primal_residual*/, std::span<Real> g) override {
    const Real* y = this->own(at.y);
    Real* out = g.data() + this->range.offset;
    for (Index k = 0; k < this->range.dimension; ++k)
      out[k] = (k < this->range.degree ? 1 : 2) * target.mu * z_[k] - target.share * y[k];
    if (target.predictor == nullptr) return;
    const Lanes<Real> second = product(product(unpacked(dual, this->own(target.predictor->y)),
                                               unpacked(primal, this->own(target.predictor->s))),
                                       unpacked(primal, z_.data()));
    for_each_place([&](Index first, Index i, Index j) {
      const double share = i == j ? 0.5 : 1;
      for (Index c = 0; c < count_; ++c)
        out[first + c] -= share * (second(i, j)[c] + second(j, i)[c]);
    });
  }

  // Bisection costs less than the eigenvalues, and most batches do not limit the step at all.
  double largest_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step, double bound,
                      bool rough) override {
    if (try_step(side, at, step, Real(bound))) return bound;
    const double accuracy = rough ? rough_step_accuracy : step_accuracy;
    double inside = 0;
    for (int k = 0; k < most_bisections && bound - inside > accuracy * bound; ++k) {
      const double middle =
          inside > 0 ? std::sqrt(inside * bound) : std::min(bound / 2, std::sqrt(bound));
      (try_step(side, at, step, Real(middle)) ? inside : bound) = middle;
    }
    return inside;
  }

 private:
  /// Calls visit(first, i, j), i ≤ j, where the cones' entries (i, j) begin at coordinate `first`.
  template <class Visit>
  void for_each_place(const Visit& visit) const {
    for (Index k = 0; k < std::ssize(places_); ++k)
      visit(k * count_, places_[k].row, places_[k].column);
  }

  void add_products(const Real* u, const Real* v, Real* sum, double sign = 1) const {
    for (Index c = 0; c < count_; ++c) sum[c] += sign * u[c] * v[c];
  }

  [[nodiscard]] Lanes<Real> unpacked(Side side, const Real* v) const {
    Lanes<Real> matrix(n_, count_);
    for_each_place([&](Index first, Index i, Index j) {
      const double share = side == dual && i != j ? 0.5 : 1;
      for (Index c = 0; c < count_; ++c) matrix(i, j)[c] = share * v[first + c];
      if (i != j) std::copy_n(matrix(i, j), count_, matrix(j, i));
    });
    return matrix;
  }

  [[nodiscard]] Lanes<Real> product(const Lanes<Real>& left, const Lanes<Real>& right) const {
    Lanes<Real> result(n_, count_);
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i < n_; ++i) {
        std::fill_n(result(i, j), count_, Real(0));
        for (Index k = 0; k < n_; ++k) add_products(left(i, k), right(k, j), result(i, j));
      }
    }
    return result;
  }

  /// LDLᵀ in place: L below the diagonal, and D on it. False unless all are positive definite.
  [[nodiscard]] bool factor(const Lanes<Real>& m) const {
    for (Index j = 0; j < n_; ++j) {
      const Real* const pivot = m(j, j);
      if (!std::all_of(pivot, pivot + count_, [](const Real& d) { return d > 0; })) return false;
      for (Index i = j + 1; i < n_; ++i) {
        Real* const l = m(i, j);
        for (Index c = 0; c < count_; ++c) l[c] = m(j, i)[c] / pivot[c];
        for (Index k = i; k < n_; ++k) add_products(l, m(j, k), m(i, k), -1);
      }
    }
    return true;
  }

  /// L⁻ᵀ, with D on its diagonal.
  [[nodiscard]] Lanes<Real> inverse_transpose(const Lanes<Real>& factored) const {
    Lanes<Real> b(n_, count_);
    for (Index j = 0; j < n_; ++j) {
      std::copy_n(factored(j, j), count_, b(j, j));
      for (Index i = j - 1; i >= 0; --i) {
        for (Index c = 0; c < count_; ++c) b(i, j)[c] = -factored(j, i)[c];
        for (Index k = i + 1; k < j; ++k) add_products(factored(k, i), b(k, j), b(i, j), -1);
      }
    }
    return b;
  }

  /// Turns a into the lower triangular L D^½, and b into the upper triangular L⁻ᵀ D^−½.
  void take_roots(const Lanes<Real>& a, const Lanes<Real>& b) const {
    for (Index j = 0; j < n_; ++j) {
      for (Index c = 0; c < count_; ++c) {
        a(j, j)[c] = sqrt(a(j, j)[c]);
        b(j, j)[c] = 1 / sqrt(b(j, j)[c]);
      }
      for (Index i = 0; i < n_; ++i) {
        if (i == j) continue;
        const Lanes<Real>& scaled = i > j ? a : b;
        for (Index c = 0; c < count_; ++c) scaled(i, j)[c] *= scaled(j, j)[c];
        std::fill_n((i > j ? b : a)(i, j), count_, Real(0));
      }
    }
  }

  Index n_;
  Index count_;
  std::vector<Position> places_;
  std::vector<Real> z_;  // in the slack's coordinates
};

}  // namespace

template <class Real>
std::unique_ptr<ConeState<Real>> make_small_matrices(Batch<Real> batch, Index order,
                                                     Terms<Real>& terms) {
  const Index count = batch.count;
  return std::make_unique<SmallMatrices<Real>>(std::move(batch), order, count, terms);
}

#define INSTANTIATE(Real) \
  template std::unique_ptr<ConeState<Real>> make_small_matrices(Batch<Real>, Index, Terms<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
