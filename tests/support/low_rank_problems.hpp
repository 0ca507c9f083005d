// Seeded problems of the kinds that have a multiplier of low rank, each as min ⟨B, Y⟩ over Y ⪰ 0.
#pragma once

#include <cmath>
#include <numbers>
#include <random>

#include "symcone/problem.hpp"

namespace symcone::test {

class LowRankProblem {
 public:
  explicit LowRankProblem(std::uint64_t seed) : random_(seed) {}

  /// A new cone, which later calls refer to.
  LowRankProblem& cone(ConeKind kind, Index size) {
    first_ = made_.row_count();
    n_ = size;
    complex_ = kind == ConeKind::hermitian_psd;
    made_.constraint_cones.emplace_back(kind, size);
    return *this;
  }

  /// Gives B about `degree` random entries in each row.
  LowRankProblem& graph(double degree) {
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i < j; ++i) {
        if (!chance(degree / static_cast<double>(n_))) continue;
        made_.b.add(row(i, j), normal());
        if (complex_) made_.b.add(first_ + imaginary_index(n_, i, j), normal());
      }
    }
    return *this;
  }

  /// Yᵢᵢ = 1 or 2
  LowRankProblem& fixed_diagonal() {
    for (Index i = 0; i < n_; ++i) made_.a.add(row(i, i), constraint(i % 2 == 0 ? 1 : 2), 1);
    return *this;
  }

  /// Yᵢᵢ ≤ 1
  LowRankProblem& bounded_diagonal() {
    const Index slacks = made_.row_count();
    for (Index i = 0; i < n_; ++i) {
      const Index k = constraint(2);
      made_.a.add(row(i, i), k, 2);
      made_.a.add(slacks + i, k, 1);
    }
    return cone(ConeKind::nonnegative, n_);
  }

  LowRankProblem& fixed_trace() {
    const Index k = constraint(3);
    for (Index i = 0; i < n_; ++i) made_.a.add(row(i, i), k, 1);
    return *this;
  }

  /// 1ᵀY1 = 0, or with this cost if it is positive.
  LowRankProblem& balanced(double cost = 0) {
    const Index k = constraint(0);
    for (Index e = 0; e < packed_index(0, n_); ++e) made_.a.add(first_ + e, k, 1);
    if (cost == 0) return *this;
    made_.a.add(made_.row_count(), k, -1);
    made_.b.add(made_.row_count(), cost);
    return cone(ConeKind::nonnegative, 1);
  }

  /// Yᵢ,ᵢ₊₁ ≥ 0.1 for the first few i, and Y₀₂ = Y₁₃ through a free multiplier.
  LowRankProblem& side_constraints() {
    constexpr Index count = 5;
    const Index slacks = made_.row_count();
    for (Index i = 0; i < count + 2; ++i) {
      const Index k = constraint(i < count ? 0.1 : 0);
      made_.a.add(i < count ? row(i, i + 1) : row(i - count, i - count + 2), k, 0.5);
      made_.a.add(slacks + std::min(i, count), k, -1);
    }
    return cone(ConeKind::nonnegative, count).cone(ConeKind::zero, 1);
  }

  /// The least trace of [·, M; Mᵀ, ·], where a share of the entries of M is known. M has rank 2.
  /// `nuclear_norm_twice` is the optimum if that share is large enough.
  LowRankProblem& completion(double share) {
    const Index half = n_ / 2;
    const auto wave = [&](Index i, double k) {
      return std::cos(2 * std::numbers::pi * k * static_cast<double>(i) /
                      static_cast<double>(half));
    };
    for (Index i = 0; i < n_; ++i) made_.b.add(row(i, i), 1);
    for (Index j = 0; j < half; ++j) {
      for (Index i = 0; i < half; ++i) {
        const double entry = wave(i, 1) * wave(j, 2) + 2 * wave(i, 3) * wave(j, 1);
        if (chance(share)) made_.a.add(row(i, half + j), constraint(entry), 0.5);
      }
    }
    return *this;
  }
  static double nuclear_norm_twice(Index n) { return 1.5 * static_cast<double>(n); }

  /// Y₀₁ = value
  LowRankProblem& fixed_entry(double value) {
    made_.a.add(row(0, 1), constraint(value), 0.5);
    return *this;
  }

  [[nodiscard]] Problem problem() const {
    Problem problem = made_;
    problem.variable_cones = {{ConeKind::free, constraints_}};
    return problem;
  }

 private:
  double normal() { return std::normal_distribution<>()(random_); }
  bool chance(double p) { return std::bernoulli_distribution(std::min(p, 1.0))(random_); }
  [[nodiscard]] Index row(Index i, Index j) const { return first_ + packed_index(i, j); }
  Index constraint(double value) {
    made_.c.add(constraints_, value);
    return constraints_++;
  }

  std::mt19937_64 random_;
  Problem made_;
  Index constraints_ = 0;
  Index first_ = 0;
  Index n_ = 0;
  bool complex_ = false;
};

}  // namespace symcone::test
