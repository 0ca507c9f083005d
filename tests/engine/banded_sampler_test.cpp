#include "engine/interior_point/cones/psd/banded_sampler.hpp"

#include <gtest/gtest.h>

#include <random>

#include "linalg/simd/kernels.hpp"

namespace symcone::test {
namespace {

TEST(BandedSampler, GivesThePlainEntriesAtEveryRank) {
  constexpr std::int32_t n = 75;  // more than two bands at the highest rank
  constexpr std::array<Index, simd::lanes> ranks{1, 7, 8, 9, 0, 16, 33, 60};
  std::mt19937 random(3);
  std::vector<Position> positions;
  for (std::int32_t j = 0; j < n; ++j) {
    for (std::int32_t i = 0; i <= j; ++i) {
      if (random() % 5 == 0) positions.push_back({i, j});
    }
  }
  std::ranges::shuffle(positions, random);
  const BandedSampler sampler(positions, ranks.back());

  for (const Index count : {Index{1}, std::ssize(positions) / 2, std::ssize(positions)}) {
    std::vector<double> expected(count * simd::lanes);
    BandedSampler::Batch batch(sampler, count);
    for (Index lane = 0; lane < simd::lanes; ++lane) {
      Matrix<double> pq(n, 2 * ranks[lane]);
      for (Index k = 0; k < n * pq.cols(); ++k)
        pq(k % n, k / n) = std::normal_distribution<>()(random);
      batch.sample(lane, pq);
      for (Index e = 0; e < count; ++e) {
        const auto [i, j] = positions[e];
        for (Index t = 0; t < pq.cols(); t += 2) {
          expected[e * simd::lanes + lane] += pq(i, t) * pq(j, t + 1) + pq(i, t + 1) * pq(j, t);
        }
      }
    }
    std::vector<double> g(expected.size(), 1e9);
    batch.interleave(g.data());
    for (std::size_t k = 0; k < g.size(); ++k) ASSERT_NEAR(g[k], expected[k], 1e-12) << k;
  }
}

}  // namespace
}  // namespace symcone::test
