// Projecting on a program's equalities in the metric of the barrier near a point Y. A matrix of
// unknowns changes by W (Σ λₖFₖ) W with W ≈ Y, which leaves its small eigenvalues nearly alone.
#pragma once

#include "api/witness/rows.hpp"
#include "linalg/matrix.hpp"

namespace symcone::proof {

class BarrierMetric {
 public:
  /// `diagonal` is by row. Unknowns outside such matrices move in proportion to their `freedom`².
  BarrierMetric(const Program& program, const Doubles& slack, const Doubles& diagonal,
                const Doubles& freedom, double memory);

  /// False if there is no such matrix, or the Schur complement is too large.
  [[nodiscard]] bool is_usable() const { return factor_.rows() > 0; }

  /// Some residual remains in the directions that double precision cannot resolve.
  [[nodiscard]] Doubles project(Doubles point) const;

 private:
  struct Block {
    Index first;  // its entries are the unknowns from here on
    Matrix<double> w;
  };

  /// Adds to `step` the metric's inverse times a gradient with these entries, by ascending unknown.
  void add_step(std::span<const Index> unknowns, const double* values, Doubles& step) const;
  [[nodiscard]] double column_times(Index k, const Doubles& point) const;
  void factor();

  std::vector<Block> blocks_;
  Doubles weight_;                   // by unknown; negative within a block
  SparseMatrix<double> equalities_;  // one to a column
  Doubles constants_;
  Doubles scale_;
  Matrix<double> factor_;
};

}  // namespace symcone::proof
