#include "io/cbf_svec.hpp"

#include <algorithm>

#include "io/cone_list.hpp"
#include "io/exact.hpp"

namespace symcone::io {

void unpack_svec(std::span<const SvecCone> cones, double factor, std::vector<Index>& indices,
                 Numbers& values) {
  if (cones.empty()) return;
  for (std::size_t k = 0; k < indices.size(); ++k) {
    const auto after = std::ranges::upper_bound(cones, indices[k], {}, &SvecCone::first);
    if (after == cones.begin()) continue;
    const auto [first, order] = *(after - 1);
    // Read backwards, the lower triangle is the upper triangle of the matrix in reverse order.
    const Index from_end = first + packed_index(0, order) - 1 - indices[k];
    if (from_end < 0) continue;
    const Index j = packed_column(from_end);
    const Index i = from_end - packed_index(0, j);
    indices[k] = first + packed_index(order - 1 - j, order - 1 - i);
    if (i != j) values.set(k, product(values[k], factor));
  }
}

}  // namespace symcone::io
