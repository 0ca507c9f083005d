// Cones of one kind in the standard form of barrier.hpp: where their heads and tails are, and their
// heights, for a whole batch at a time.
#pragma once

#include <vector>

#include "engine/interior_point/cones/nonsymmetric/barrier.hpp"
#include "linalg/elementary.hpp"
#include "problem/cone_kind.hpp"

namespace symcone::nonsymmetric {

/// Entry k of cone c of a batch is at k · count + c.
template <class Real>
class Arrangement {
 public:
  /// `exponents` has one for each cone, which is 0 unless it is a power cone.
  Arrangement(ConeKind kind, const std::vector<Real>& exponents)
      : count_(std::ssize(exponents)), kind_(kind), power_(traits(kind).takes_exponent) {
    if (kind == ConeKind::exponential) place_ = {1, 2, 0};
    if (kind == ConeKind::dual_exponential) place_ = {0, 2, 1};
    for (int k = 0; !power_ && k < 3; ++k) sign_[k] = place_[k] == 0 ? -1 : 1;
    for (Index c = 0; power_ && c < count_; ++c) {
      const Real& alpha = exponents[c];
      beta_.push_back(1 - alpha);
      if (kind != ConeKind::dual_power) continue;
      const bool repeats = c > 0 && alpha == exponents[c - 1];
      offset_.push_back(repeats ? offset_.back()
                                : Real(-alpha * log(alpha) - beta_[c] * log(beta_[c])));
    }
  }

  [[nodiscard]] bool is_power() const { return power_; }
  [[nodiscard]] const Real& beta(Index c) const { return beta_[c]; }
  /// Which of a cone's own entries is entry k of the standard form, and with which sign.
  [[nodiscard]] int place(int k) const { return place_[k]; }
  [[nodiscard]] double sign(int k) const { return sign_[k]; }

  [[nodiscard]] Real entry(const Real* v, int k, Index c) const {
    return sign_[k] * v[place_[k] * count_ + c];
  }
  [[nodiscard]] Triple<Real> get(const Real* v, Index c) const {
    return {entry(v, 0, c), entry(v, 1, c), entry(v, 2, c)};
  }
  void put(const Triple<Real>& value, Index c, Real* v) const {
    for (int k = 0; k < 3; ++k) v[place_[k] * count_ + c] = sign_[k] * value[k];
  }

  /// χ of each cone. It means nothing where a head is not positive.
  void heights(const Real* v, Real* out) const {
    for (Index c = 0; c < count_; ++c) out[c] = abs(entry(v, 1, c) / entry(v, 0, c));
    log_each(count_, out);
    for (Index c = 0; c < count_; ++c) out[c] = adjusted(out[c], c);
    if (power_) exp_each(count_, out);
    for (Index c = 0; c < count_; ++c) out[c] *= entry(v, 0, c);
  }

  /// ψ.
  [[nodiscard]] Real margin(const Triple<Real>& v, const Real& height) const {
    return power_ ? Real(height - abs(v[2])) : Real(height + v[2]);
  }
  [[nodiscard]] bool is_interior(const Triple<Real>& v, const Real& height) const {
    return v[0] > 0 && v[1] > 0 && margin(v, height) > 0;
  }
  [[nodiscard]] bool is_interior_in_cone(const Triple<Real>& v, Index c) const {
    if (!(v[0] > 0 && v[1] > 0)) return false;
    const Real logarithm = adjusted(log(v[1] / v[0]), c);
    return margin(v, v[0] * (power_ ? exp(logarithm) : logarithm)) > 0;
  }

  [[nodiscard]] Barrier<Real> barrier(const Triple<Real>& v, const Real& height, Index c) const {
    return power_ ? Barrier<Real>::power(v, height, beta_[c])
                  : Barrier<Real>::exponential(v, height);
  }

  /// The e with e = −f'(e), to a double's accuracy. It is interior to the cone and to its dual.
  [[nodiscard]] Triple<Real> identity(Index c) const {
    if (power_) return {sqrt(2 - beta_[c]), sqrt(1 + beta_[c]), Real(0)};
    if (kind_ == ConeKind::exponential) {
      return {0.8051020015847954, 1.290927709856958, 0.8278383990656786};
    }
    return {1.051383943750229, 1.258967886464460, 0.5564096186043387};
  }

 private:
  /// From log(v₁/v₀) to χ/v₀, or to its logarithm in a power cone.
  [[nodiscard]] Real adjusted(const Real& logarithm, Index c) const {
    if (!power_) return logarithm + (kind_ == ConeKind::dual_exponential ? 1.0 : 0.0);
    return offset_.empty() ? Real(beta_[c] * logarithm) : Real(beta_[c] * logarithm + offset_[c]);
  }

  Index count_;
  ConeKind kind_;
  bool power_;
  std::array<int, 3> place_{0, 1, 2};
  std::array<double, 3> sign_{1, 1, 1};
  std::vector<Real> beta_;
  std::vector<Real> offset_;  // of a dual power cone
};

}  // namespace symcone::nonsymmetric
