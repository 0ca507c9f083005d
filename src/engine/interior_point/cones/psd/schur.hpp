// A block's part of the Schur complement, Mᵢⱼ = ⟨Fᵢ, G⟩ with G = Z Fⱼ Y for i ≥ j. The formulas are
// those of Fujisawa, Kojima and Nakata (1997), on a sum of outer products Fⱼ = U Vᴴ:
//
//     sparse   each needed entry of G straight from the entries of Fⱼ
//     mixed    P = Z U and Q = Y V, then each needed entry of G = P Qᴴ
//     dense    P and Q, then all of G by gemm
//
// Where Fⱼ has low rank, U and V are thin and the last two become the low-rank formulas.
#pragma once

#include <array>

#include "engine/interior_point/cones/psd/banded_sampler.hpp"
#include "engine/interior_point/cones/psd/outer_products.hpp"
#include "linalg/cost_model.hpp"

namespace symcone {

enum class Formula : std::uint8_t { sparse, mixed, dense };

/// Columns of the Schur complement are asked for in ranges of this width.
constexpr Index schur_panel_width = 32;

template <class T>
class SchurFormulas {
 public:
  using Real = RealOf<T>;

  /// Chooses the cheapest formula for each constraint, unless one is forced.
  explicit SchurFormulas(const Block<Real>& block, std::optional<Formula> forced = std::nullopt);

  [[nodiscard]] double cost() const { return cost_; }
  [[nodiscard]] double flops() const { return flops_; }
  [[nodiscard]] double diagonal_cost() const { return diagonal_cost_; }
  [[nodiscard]] double bytes() const;
  [[nodiscard]] std::span<const Formula> formulas() const { return formula_; }

  /// z and y must outlive the calls below.
  void set_scaling(In<T> z, In<T> y);
  void add_columns(Index first, View<Real> panel) const;
  void add_diagonal(std::span<Real> diagonal) const;

 private:
  static constexpr Index lanes = is_machine<Real> ? simd::lanes : 1;
  static constexpr Index least_banded_rank = 8;

  /// As many outer products as keep the factors of all lanes in cache.
  [[nodiscard]] Index ranks_at_once() const {
    constexpr Index fewest = 2;
    const Index bytes = 2 * block_.n * lanes * static_cast<Index>(sizeof(T));
    return std::max(fewest, static_cast<Index>(cache_bytes / 2) / bytes);
  }

  void choose(Index k, double sharing, std::span<const MatrixEntry<T>> entries,
              std::vector<std::int32_t>& slot, std::optional<Formula> forced);
  [[nodiscard]] Index rank(Index k) const { return first_product_[k + 1] - first_product_[k]; }
  /// 0 unless that lane of the batch has a constraint under the mixed formula.
  [[nodiscard]] Index mixed_rank(std::span<const Index> batch, Index lane) const {
    const bool mixed = lane < std::ssize(batch) && formula_[batch[lane]] == Formula::mixed;
    return mixed ? rank(batch[lane]) : 0;
  }
  void add_single(Index k, Real* column) const;
  void sample_sparse(Index k, Real* g) const;
  [[nodiscard]] bool stands_alone(Index k) const;
  void add_batch(std::span<const Index> batch, Index first, View<Real> panel) const;
  void multiply_factors(Index k, Index first, View<T> pq) const;
  void sample_in_bands(std::span<const Index> batch, Real* g) const;
  void sample_in_lanes(std::span<const Index> batch, Real* g) const;
  void sample_mixed(std::span<const Index> batch, Real* g) const;
  void sample_dense(Index k, Index spacing, Real* g) const;

  const Block<Real>& block_;
  std::vector<Formula> formula_;
  std::vector<Index> first_product_{0};
  OuterProducts<T> products_;
  std::vector<Real> halved_;     // block.value with the diagonal halved, to suit Block::pair
  std::vector<Real> spike_row_;  // the spike's share of its owner's row of M
  /// With the rows of a complex factor split into 2i and 2i + 1, the real part of an entry is the
  /// sum of two real samples, and the imaginary part their difference. These are those pairs.
  std::vector<Position> real_positions_;
  std::optional<BandedSampler> banded_;  // for real data of high rank
  View<const T> z_;
  View<const T> y_;
  double cost_ = 0;
  double flops_ = 0;
  double diagonal_cost_ = 0;
};

}  // namespace symcone
