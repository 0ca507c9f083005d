// The largest input that is read. Readers allocate for what a file holds, not for what it claims.
#pragma once

#include <cstddef>

#include "symcone/number.hpp"

namespace symcone::io {

/// Of variables or of rows, a matrix counting by its order. Iterates of this size take 100 GB.
constexpr Index count_limit = 1'000'000'000;

/// With count_limit, this keeps every coordinate below 10¹⁵, far from overflow.
constexpr Index order_limit = 1'000'000;

/// Each variable in CBF's cone L- becomes a row, and each coordinate of a power cone that is not of
/// size 3 becomes up to a cone, so these are the claims that take memory.
constexpr Index nonpositive_limit = 16'000'000;
constexpr Index long_power_limit = 2'000'000;
/// Each cone keeps its own copy of an exponent, so this much of its weights counts as a coordinate.
constexpr Index characters_per_power_claim = 200;

/// Holds ten million numbers at full precision, and can be buffered within 1 GiB.
constexpr std::size_t line_limit = std::size_t{256} << 20;

/// Real data packs at up to about 30 to 1; a file made to exhaust memory, at 500 to 1 or more.
constexpr std::size_t unpack_ratio_limit = 100;

/// The ratio applies only beyond this many unpacked bytes.
constexpr std::size_t unpack_allowance = std::size_t{64} << 20;

/// A MAT-file may hold a sparse matrix as a dense one, which packs as well as anything.
constexpr std::size_t mat_unpack_allowance = std::size_t{512} << 20;

}  // namespace symcone::io
