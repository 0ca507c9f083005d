#include "io/sedumi_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace symcone::io {

SedumiLayout::SedumiLayout(std::span<const Cone> cones)
    : cones_(cones), coordinates_(cones), order_(cones.size()), rank_(cones.size()), starts_(1, 0) {
  std::iota(order_.begin(), order_.end(), std::size_t{0});
  std::ranges::stable_sort(
      order_, {}, [cones](std::size_t k) { return std::min(cones[k].kind, ConeKind::psd); });
  for (const std::size_t k : order_) {
    rank_[k] = starts_.size() - 1;
    starts_.push_back(starts_.back() +
                      cones[k].size * (is_matrix(cones[k].kind) ? cones[k].size : 1));
  }
}

Element SedumiLayout::element(Index position) const {
  const auto start = std::ranges::upper_bound(starts_, position) - 1;
  const std::size_t k = order_[static_cast<std::size_t>(start - starts_.begin())];
  const Index n = cones_[k].size;
  const Index i = (position - *start) % n;
  const Index j = is_matrix(cones_[k].kind) ? (position - *start) / n : i;
  Element result{coordinates_.coordinate(k, i, j), 0, 0, i != j};
  if (i != j && cones_[k].kind == ConeKind::hermitian_psd) {
    result.imaginary = coordinates_.offset(k) + imaginary_index(n, std::min(i, j), std::max(i, j));
    result.sign = i < j ? 1 : -1;
  }
  return result;
}

void SedumiLayout::scatter(Index coordinate, double value, Index column, MatArray& array) const {
  const Place at = coordinates_.place(coordinate);
  const Index start = starts_[rank_[at.cone]];
  const Index stride = is_matrix(cones_[at.cone].kind) ? cones_[at.cone].size : 0;
  const std::complex<double> entry = at.imaginary ? std::complex(0.0, value) : std::complex(value);
  array.entries.push_back({start + at.j * stride + at.i, column, entry});
  if (at.i != at.j) array.entries.push_back({start + at.i * stride + at.j, column, conj(entry)});
}

void check_vector(const ByteInput& bytes, std::string_view name, const MatArray& array,
                  Index length) {
  if (std::min(array.rows, array.columns) <= 1 && array.rows * array.columns == length) return;
  bytes.fail(fmt::format("found {} of size {} by {}, expected a vector of length {}", name,
                         array.rows, array.columns, length));
}

}  // namespace symcone::io
