// The variables that touch one matrix cone are a clique of the Schur complement.
#pragma once

#include "transform/row_index.hpp"

namespace symcone {

/// How many variables touch each block.
std::vector<double> clique_orders(const SparsePattern& a, const MatrixRows& matrices);

/// The work of factoring each block's clique by itself.
double clique_work(const SparsePattern& a, const MatrixRows& matrices);

/// Whether that work is large, and far smaller in the dual form. So it is in a sparse moment
/// relaxation whose equalities tie each copy of a moment to its first, all in a few blocks.
bool dual_has_smaller_cliques(const SparsePattern& a, const MatrixRows& matrices);

}  // namespace symcone
