// CBF's cone SVECPSD: a matrix's lower triangle, column by column, times √2 off the diagonal.
#pragma once

#include <span>
#include <vector>

#include "symcone/problem.hpp"

namespace symcone::io {

struct SvecCone {
  Index first = 0;  ///< its first variable or row
  Index order = 0;
};

/// Moves the entries that lie in these cones, which ascend, to the coordinates of psd cones, and
/// multiplies those off the diagonal by `factor`.
void unpack_svec(std::span<const SvecCone> cones, double factor, std::vector<Index>& indices,
                 Numbers& values);

}  // namespace symcone::io
