// Recognising a moment relaxation, or the dual of a sum-of-squares program.
#pragma once

#include "transform/row_index.hpp"

namespace symcone {

/// Whether the largest block is a table of single variables that recur, as in a Hankel matrix. Such
/// a problem is degenerate, and has a thin interior or none.
bool has_moment_matrix(const SparsePattern& a, const MatrixRows& matrices);

}  // namespace symcone
