#include "engine/interior_point/cones/psd/banded_sampler.hpp"

#include <numeric>

#include "linalg/vector_ops.hpp"

namespace symcone {
namespace {

using simd::lanes;
constexpr Index group_size = simd::RowEntries::size;
constexpr Index band_bytes = 24000;
/// In a narrower band, too few groups are full.
constexpr Index least_band = 32;

Index padded(Index rank) { return (rank + lanes - 1) / lanes * lanes; }

}  // namespace

BandedSampler::BandedSampler(std::span<const Position> positions, Index highest_rank) {
  const Index width =
      std::max<Index>(band_bytes / (2 * padded(highest_rank) * Index{sizeof(double)}), least_band);
  const auto run = [&](std::int32_t e) {
    return std::pair(positions[e].column / width, positions[e].row);
  };
  std::vector<std::int32_t> order(positions.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, run);
  for (std::size_t k = 0; k < order.size();) {
    const std::int32_t first = order[k];
    simd::RowEntries& group = groups_.emplace_back(simd::RowEntries{positions[first].row, {}});
    Members& members = members_.emplace_back();
    for (Index place = 0; place < group_size; ++place) {
      if (k < order.size() && run(order[k]) == run(first)) ++k;
      members[place] = order[k - 1];
      group.columns[place] = positions[order[k - 1]].column;
    }
  }
}

BandedSampler::Batch::Batch(const BandedSampler& sampler, Index count)
    : sampler_(sampler),
      count_(count),
      groups_(std::ssize(sampler.groups_)),
      samples_(group_size * std::ssize(sampler.groups_), lanes) {
  for (std::size_t k = 0; k < sampler.groups_.size(); ++k) {
    groups_[listed_] = sampler.groups_[k];
    listed_ += sampler.members_[k].front() < count ? 1 : 0;
  }
}

void BandedSampler::Batch::sample(Index lane, In<double> pq) {
  if (pq.cols == 0) {
    std::fill_n(&samples_(0, lane), group_size * listed_, 0.0);
    return;
  }
  const Index n = pq.rows;
  const Index rank = pq.cols / 2;
  const Index half = padded(rank);
  const Scratch<double> factors(2 * half, n, 2 * half);
  for (Index side = 0; side < 2; ++side) {
    for (Index i = 0; i < n; ++i) std::fill_n(&factors((side + 1) * half - lanes, i), lanes, 0.0);
    adjoint<double>({pq.column(side), n, rank, 2 * pq.stride},
                    factors.view().block(side * half, 0, rank, n));
  }
  simd::sampled_dots(factors.view(), {groups_.data(), static_cast<std::size_t>(listed_)},
                     &samples_(0, lane));
}

void BandedSampler::Batch::interleave(double* g) const {
  Index k = 0;
  for (const Members& members : sampler_.members_) {
    if (members.front() >= count_) continue;
    for (const std::int32_t e : members) {
      for (Index lane = 0; e < count_ && lane < lanes; ++lane)
        g[e * lanes + lane] = samples_(k, lane);
      ++k;
    }
  }
}

}  // namespace symcone
