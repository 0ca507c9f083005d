// A counting sort by first row leaves most columns alone in their bucket. Only the others are
// hashed, and only those with equal hashes are compared.
#include "transform/parallel_columns.hpp"

#include <bit>
#include <cstdint>
#include <numeric>

#include "transform/reduction.hpp"

namespace symcone {
namespace {

/// Of a longer column, about this many are sampled.
constexpr Index hashed_entries = 32;

/// Values enter in single precision, so that rounding seldom changes the hash.
template <class Real>
std::uint64_t hash_direction(const SparseMatrix<Real>& matrix, Index j) {
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
  const auto first = static_cast<double>(matrix.value[matrix.start[j]]);
  const Index length = matrix.start[j + 1] - matrix.start[j];
  std::uint64_t hash = length * golden_ratio;
  for (Index e = matrix.start[j + 1] - 1; e >= matrix.start[j]; e -= 1 + length / hashed_entries) {
    const auto ratio = static_cast<float>(static_cast<double>(matrix.value[e]) / first);
    const std::uint64_t bits = std::bit_cast<std::uint32_t>(ratio);
    hash = (std::rotl(hash, 29) ^ (bits << 32U) ^ matrix.index[e]) * golden_ratio;
  }
  return hash;
}

template <class Real>
bool is_multiple(const SparseMatrix<Real>& matrix, const Multiple<Real>& candidate, Index base) {
  const Index first = matrix.start[candidate.column];
  const Index length = matrix.start[candidate.column + 1] - first;
  if (length != matrix.start[base + 1] - matrix.start[base]) return false;
  for (Index offset = 0; offset < length; ++offset) {
    const Index e = matrix.start[base] + offset;
    const Real& value = matrix.value[first + offset];
    if (matrix.index[e] != matrix.index[first + offset] ||
        !(abs(value - candidate.ratio * matrix.value[e]) <= rounding_noise<Real>() * abs(value))) {
      return false;
    }
  }
  return true;
}

/// The columns that are not empty, as the entries of a pattern with a column for each bucket.
SparsePattern bucket_by_first_row(const SparsePattern& matrix) {
  const Index count = std::min(matrix.rows, 2 * matrix.cols() + 1);
  const auto for_each_column = [&](const auto& visit) {
    for (Index j = 0; j < matrix.cols(); ++j) {
      if (matrix.start[j] == matrix.start[j + 1]) continue;
      const Index row = matrix.index[matrix.start[j]];
      visit(j, row < count ? row : row % count);
    }
  };
  SparsePattern buckets;
  buckets.start.assign(count + 2, 0);
  for_each_column([&](Index /*j*/, Index bucket) { ++buckets.start[bucket + 2]; });
  std::partial_sum(buckets.start.begin(), buckets.start.end(), buckets.start.begin());
  buckets.index.resize(buckets.start.back());
  for_each_column([&](Index j, Index bucket) { buckets.index[buckets.start[bucket + 1]++] = j; });
  buckets.start.pop_back();
  return buckets;
}

}  // namespace

template <class Real>
void for_each_parallel_group(const SparseMatrix<Real>& matrix,
                             const std::function<void(std::span<const Multiple<Real>>)>& visit) {
  const SparsePattern buckets = bucket_by_first_row(matrix);
  std::vector<std::pair<std::uint64_t, Index>> hashed;
  std::vector<Multiple<Real>> group;
  for (Index bucket = 0; bucket < buckets.cols(); ++bucket) {
    if (buckets.start[bucket + 1] - buckets.start[bucket] < 2) continue;
    hashed.clear();
    for (Index e = buckets.start[bucket]; e < buckets.start[bucket + 1]; ++e) {
      hashed.emplace_back(hash_direction(matrix, buckets.index[e]), buckets.index[e]);
    }
    std::sort(hashed.begin(), hashed.end());
    for (auto next = hashed.begin(); next != hashed.end();) {
      const auto [hash, base] = *next;
      group.assign(1, {base, Real(1)});
      for (++next; next != hashed.end() && next->first == hash; ++next) {
        const Index j = next->second;
        const Multiple<Real> candidate{
            j, matrix.value[matrix.start[j]] / matrix.value[matrix.start[base]]};
        if (is_multiple(matrix, candidate, base)) group.push_back(candidate);
      }
      if (group.size() > 1) visit(group);
    }
  }
}

#define INSTANTIATE(Real)                \
  template void for_each_parallel_group( \
      const SparseMatrix<Real>&, const std::function<void(std::span<const Multiple<Real>>)>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
