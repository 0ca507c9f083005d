// Least squares on a program's rows, subject to its equalities, in floating point.
#pragma once

#include <memory>
#include <optional>

#include "api/witness/rows.hpp"
#include "base/real.hpp"
#include "linalg/sparse_ldl.hpp"

namespace symcone::proof {

/// By unknown, how far it can move alone before a row has moved by about its depth.
Doubles freedoms(const Program& program, const Doubles& depth, const Doubles& point);

class Projection {
 public:
  /// Throws TooLarge if the factor would not fit in `memory` bytes.
  Projection(const Program& program, const Doubles& depth, Doubles freedom, double memory);

  /// The step that changes each equality by its entry of `change`, and each other row as nearly so
  /// as it can, in units of the row's depth. None if the equalities were not met.
  std::optional<Doubles> step(const Doubles& change);

  /// Shrinks the point's residual in the equalities by some orders of magnitude, if it can. Returns
  /// the binary logarithm of the greatest change of an unknown, in units of its freedom.
  std::optional<double> refine(Point& point);

 private:
  struct Bound {  // a row with one unknown, which needs no place in the system
    Index row;
    Index unknown;
    double weight;
  };
  struct Coupling {
    Index row;
    double scale;
    bool is_equality;
  };

  template <class Real>
  bool solve(std::unique_ptr<SparseLdl<Real>>& factor, const Doubles& right, Doubles& x);

  const Program& program_;
  std::vector<Index> equalities_;
  Doubles freedom_;
  Doubles diagonal_;  // by unknown
  std::vector<Bound> bounds_;
  std::vector<Coupling> couplings_;
  std::vector<Index> coupled_;  // the unknowns in the system; the couplings follow them
  SparseMatrix<double> lower_;
  LdlAnalysis analysis_;
  std::unique_ptr<SparseLdl<double>> narrow_;
  std::unique_ptr<SparseLdl<DoubleDouble>> wide_;
};

}  // namespace symcone::proof
