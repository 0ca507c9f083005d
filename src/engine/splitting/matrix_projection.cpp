// With V = Q Λ Qᴴ, the parts S and U share Q, and S − U = V. So only the part of lower rank r is
// formed, from its r eigenvectors, and its derivative costs 8n²r flops (Zhao, Sun and Toh, 2010).
#include "engine/splitting/matrix_projection.hpp"

#include <numbers>

#include "linalg/cost_model.hpp"
#include "linalg/dense.hpp"
#include "linalg/partial_eigen.hpp"

namespace symcone::splitting {
namespace {

constexpr double root_two = std::numbers::sqrt2;
constexpr double root_half = root_two / 2;

/// Fills the lower triangle, and the upper too if `whole`.
template <class T>
void unpack(const double* v, bool whole, View<T> a) {
  const Index n = a.rows;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < j; ++i) {
      T entry(root_half * v[packed_index(0, j) + i]);
      if constexpr (is_complex<T>) entry.im = root_half * v[imaginary_index(n, i, j)];
      a(j, i) = conjugate(entry);
      if (whole) a(i, j) = entry;
    }
    a(j, j) = T(v[packed_index(j, j)]);
  }
}

/// The coordinates of the Hermitian matrix whose entry (i, j), i ≤ j, is entry(i, j).
template <class T, class Entry>
void pack(Index n, const Entry& entry, double* v) {
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < j; ++i) {
      const T value = entry(i, j);
      v[packed_index(0, j) + i] = root_two * real_part(value);
      if constexpr (is_complex<T>) v[imaginary_index(n, i, j)] = root_two * value.im;
    }
    v[packed_index(j, j)] = real_part(entry(j, j));
  }
}

template <class T>
class MatrixProjection final : public ConeProjection {
 public:
  explicit MatrixProjection(Index order)
      : n_(order),
        dimension_(is_complex<T> ? order * order : packed_index(0, order)),
        eigen_(order),
        part_(order),
        sum_(order) {}

  double split(const double* v, double mu, double* s, double* u) override {
    unpack(v, false, eigen_.matrix());
    if (!std::isfinite(dot(dimension_, v, v)) || !eigen_.decompose()) {
      rank_ = 0;
      for (double* part : {s, u}) std::fill_n(part, dimension_, std::nan(""));
      return std::nan("");
    }
    choose_part(mu);
    if (forms_slack_) {
      form_part(s);
      for (Index k = 0; k < dimension_; ++k) u[k] = s[k] - v[k];
    } else {
      form_part(u);
      for (Index k = 0; k < dimension_; ++k) s[k] = u[k] + v[k];
    }
    double log_det = 0;
    for (Index k = 0; mu > 0 && k < n_; ++k) {
      log_det += std::log(positive_part(eigen_.values()[k], mu));
    }
    return log_det;
  }

  // The part's derivative is Q (Ω ∘ QᴴHQ) Qᴴ up to its sign, with the divided differences
  // Ωᵢⱼ = (partᵢ + partⱼ) / (sumᵢ + sumⱼ). It is G + Gᴴ, where G takes the part's columns of Ω.
  void derivative(const double* h, double* out) override {
    if (rank_ == 0) {
      std::fill_n(out, dimension_, 0);
    } else {
      const View<const T> q = eigen_.vectors(0, n_);
      const View<const T> own = q.block(0, first_, n_, rank_);
      const Scratch<T> square(n_, n_);
      const Scratch<T> tall(n_, rank_);
      const Scratch<T> rotated(n_, rank_);
      unpack(h, true, square.view());
      gemm<T>(1, square.view(), Op::plain, own, Op::plain, 0, tall.view());
      gemm<T>(1, q, Op::adjoint, tall.view(), Op::plain, 0, rotated.view());
      weigh(rotated.view());
      gemm<T>(1, q, Op::plain, rotated.view(), Op::plain, 0, tall.view());
      gemm<T>(1, tall.view(), Op::plain, own, Op::adjoint, 0, square.view());
      const auto entry = [&](Index i, Index j) { return square(i, j) + conjugate(square(j, i)); };
      pack<T>(n_, entry, out);
    }
    for (Index k = 0; forms_slack_ && k < dimension_; ++k) out[k] = h[k] - out[k];
  }

  [[nodiscard]] double derivative_work() const override {
    const auto entries = static_cast<double>(n_ * n_);
    const double products = 4 * Rates<T>::gemm * static_cast<double>(rank_) + 2 * Rates<T>::plain;
    return flop_weight<T> * entries * products + 4 * Rates<T>::call;
  }

 private:
  void choose_part(double mu) {
    const std::span<const double> values = eigen_.values();
    const Index negatives = std::ranges::lower_bound(values, 0.0) - values.begin();
    const Index positives = values.end() - std::ranges::upper_bound(values, 0.0);
    forms_slack_ = mu == 0 && positives < negatives;
    rank_ = mu > 0 ? n_ : std::min(positives, negatives);
    first_ = forms_slack_ ? n_ - rank_ : 0;
    for (Index k = 0; k < n_; ++k) {
      const double s = positive_part(values[k], mu);
      const double u = positive_part(-values[k], mu);
      part_[k] = forms_slack_ ? s : u;
      sum_[k] = s + u;
    }
  }

  void form_part(double* out) {
    const View<const T> own = eigen_.vectors(first_, rank_);
    const Scratch<T> factor(n_, rank_);
    const Scratch<T> lower(n_, n_);
    for (Index k = 0; k < rank_; ++k) {
      const double root = std::sqrt(part_[first_ + k]);
      for (Index i = 0; i < n_; ++i) factor(i, k) = own(i, k) * root;
    }
    fill_zero(lower.view());
    rank_update<T>(1, factor.view(), lower.view());
    const auto entry = [&](Index i, Index j) -> T { return conjugate(lower(j, i)); };
    pack<T>(n_, entry, out);
  }

  void weigh(View<T> rotated) const {
    for (Index k = 0; k < rank_; ++k) {
      const Index j = first_ + k;
      for (Index i = 0; i < n_; ++i) {
        const double share = i >= first_ && i < first_ + rank_ ? 0.5 : 1;  // G and Gᴴ both have it
        rotated(i, k) = rotated(i, k) * (share * (part_[i] + part_[j]) / (sum_[i] + sum_[j]));
      }
    }
  }

  Index n_;
  Index dimension_;
  PartialEigen<T> eigen_;
  bool forms_slack_ = false;  // the part that is formed is S, not U
  Index first_ = 0;           // of its eigenvectors
  Index rank_ = 0;
  std::vector<double> part_;  // its eigenvalues
  std::vector<double> sum_;   // those of S + U
};

}  // namespace

template <class T>
std::unique_ptr<ConeProjection> make_matrix_projection(Index order) {
  return std::make_unique<MatrixProjection<T>>(order);
}

template std::unique_ptr<ConeProjection> make_matrix_projection<double>(Index);
template std::unique_ptr<ConeProjection> make_matrix_projection<Complex<double>>(Index);

}  // namespace symcone::splitting
