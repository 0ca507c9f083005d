// How the Newton system will be solved, and what that will cost.
#pragma once

#include <string>

#include "engine/interior_point/kkt/term_rows.hpp"
#include "linalg/sparse_ldl.hpp"

namespace symcone {

enum class LinearMethod { matrix_free, dense_single, dense, sparse };

std::string_view method_name(LinearMethod solver);

/// What becomes of a term: added to M entry by entry, added by gemm, or kept as a row of E.
enum class Role : std::uint8_t { folded, folded_densely, border };

struct Rung {
  LinearMethod solver;
  int steps;           // of refinement in one solve, beyond which the next rung is cheaper
  double cost;         // of forming and factoring
  int correctors = 0;  // beyond the first, that so dear a factor is worth
};

struct Plan {
  std::vector<Role> roles;    // per term
  std::vector<Index> border;  // the terms in E
  std::vector<Rung> ladder;   // cheapest first

  SparsePattern pattern;  // for LinearMethod::sparse: the lower triangle of the whole system
  LdlAnalysis analysis;

  double bytes = 0;
  double iteration_cost = 0;
  double factor_bytes = 0;  // the part of `bytes` that is the top rung's factor
};

/// Takes the cheapest way that fits in `memory`, or else the smallest, unless one is `forced`.
template <class Real>
Plan make_plan(const Program<Real>& program, const TermRows<Real>& rows, double memory,
               std::optional<LinearMethod> forced = std::nullopt);

}  // namespace symcone
