// The mixed Schur formula at ranks that fill a vector register: the needed entries of
// G = P Qᵀ + Q Pᵀ as dot products along the rank. They are taken by bands of columns whose factors
// fit in the first-level cache, and within a band by rows.
#pragma once

#include "linalg/scratch.hpp"
#include "linalg/simd/sampled.hpp"
#include "linalg/sparse_matrix.hpp"

namespace symcone {

class BandedSampler {
 public:
  BandedSampler(std::span<const Position> positions, Index highest_rank);

  /// What one batch of constraints needs of it: the first `count` positions.
  class Batch {
   public:
    Batch(const BandedSampler& sampler, Index count);

    /// The even columns of `pq` are P, and the odd ones Q. Without any, the samples are zero.
    void sample(Index lane, In<double> pq);
    /// Writes g[e · lanes + lane] for each position e.
    void interleave(double* g) const;

   private:
    const BandedSampler& sampler_;
    Index count_;
    Scratch<simd::RowEntries> groups_;
    Index listed_ = 0;
    Scratch<double> samples_;  // a column for each lane
  };

  [[nodiscard]] double bytes() const {
    return static_cast<double>(groups_.size() * (sizeof(simd::RowEntries) + sizeof(Members)));
  }

 private:
  /// Of a group's positions, ascending. A group that is not full repeats its last.
  using Members = std::array<std::int32_t, simd::RowEntries::size>;

  std::vector<simd::RowEntries> groups_;
  std::vector<Members> members_;
};

}  // namespace symcone
