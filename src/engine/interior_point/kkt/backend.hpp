// The seam at which other processes take over the Newton system. The loop stays in this one.
#pragma once

#include "engine/interior_point/kkt/linear_solver.hpp"
#include "symcone/options.hpp"

namespace symcone {

/// Serves one Program.
template <class Real>
class Backend {
 public:
  virtual ~Backend() = default;

  /// In place of make_plan(). `memory`, and the plan's bytes, are those of one process.
  virtual Plan plan(const Program<Real>& program, const TermRows<Real>& rows, double memory) = 0;
  /// The cones are about to scale at this iterate.
  virtual void announce(const Vectors<Real>& at) = 0;
  /// Whether the others could scale there too.
  [[nodiscard]] virtual bool is_ready() = 0;
  /// For any rung that forms the matrix.
  virtual std::unique_ptr<LinearSolver<Real>> make_solver(const SystemParts<Real>& parts,
                                                          LinearMethod solver) = 0;
  /// What the report calls that solver.
  [[nodiscard]] virtual std::string name(LinearMethod solver) const = 0;
};

class Backends {
 public:
  virtual ~Backends() = default;

  /// The backend for lay_out(form, direction). Only one lives at a time.
#define SYMCONE_DECLARE_OPEN(Real) \
  virtual std::unique_ptr<Backend<Real>> open(const ConicForm<Real>& form, Direction direction) = 0;
  SYMCONE_FOR_EACH_REAL(SYMCONE_DECLARE_OPEN)
#undef SYMCONE_DECLARE_OPEN
};

}  // namespace symcone
