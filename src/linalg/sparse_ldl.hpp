// The supernodal LDLᵀ factorisation of a sparse quasi-definite matrix, without pivoting.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "linalg/sparse_matrix.hpp"

namespace symcone {

struct Supernodes;

/// The ordering and the structure of the factor. Its size is about that of the matrix, not of L.
struct LdlAnalysis {
  std::vector<Index> order;  // order[k] is the row and column eliminated k-th
  std::string ordering;      // "AMD" or "METIS"
  double factor_nonzeros = 0;
  double stored_numbers = 0;  // of a SparseLdl, its workspace included
  double index_bytes = 0;     // of a SparseLdl and this analysis, beside those numbers
  double flops = 0;
  std::shared_ptr<const Supernodes> supernodes;
};

/// How many will share an ordering. The search for a better one must repay itself over them.
enum class Factorizations { few, many };

/// `lower` is a lower triangle that has every diagonal entry.
LdlAnalysis analyze_ldl(const SparsePattern& lower, Factorizations uses = Factorizations::many);

/// The AMD order of a lower triangle.
std::vector<Index> minimum_degree_order(const SparsePattern& lower);

/// A pivot d in column j with sign[j]·d ≤ least[j] is replaced by sign[j]·replacement[j].
template <class Real>
struct PivotRule {
  std::span<const std::int8_t> sign;
  std::span<const Real> least;
  std::span<const Real> replacement;
};

template <class Real>
class SparseLdl {
 public:
  SparseLdl(const SparsePattern& lower, const LdlAnalysis& analysis);
  ~SparseLdl();
  SparseLdl(const SparseLdl&) = delete;
  SparseLdl& operator=(const SparseLdl&) = delete;

  /// `values` follow the pattern. Returns how many pivots were replaced.
  Index factor(std::span<const Real> values, const PivotRule<Real>& rule);

  /// x = (L D Lᵀ)⁻¹ x, in the matrix's own order.
  void solve(std::span<Real> x);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace symcone
