// An approximate inverse of the Newton system [M, Eᵀ; E, −D]. Refinement makes up the difference.
#pragma once

#include "engine/interior_point/kkt/schur_complement.hpp"
#include "engine/watch.hpp"

namespace symcone {

/// The scalar of a mixed-precision factor.
template <class Real>
struct Narrowing {
  using Type = float;
};
#ifdef SYMCONE_HAS_MPFR
template <>
struct Narrowing<DoubleDouble> {
  using Type = double;
};
template <>
struct Narrowing<BigFloat> {
  using Type = DoubleDouble;
};
#endif
template <class Real>
using Narrower = typename Narrowing<Real>::Type;

template <class Real>
class LinearSolver {
 public:
  virtual ~LinearSolver() = default;

  /// Forms what it needs of the system at the current scaling. False if that fails.
  [[nodiscard]] virtual bool factor() = 0;
  /// In place, on the variables followed by the border.
  virtual void solve(std::vector<Real>& v) = 0;
};

/// Everything here outlives the solver.
template <class Real>
struct SystemParts {
  const Program<Real>& program;
  const TermRows<Real>& rows;
  const SchurComplement<Real>& schur;
  const Plan& plan;
  Watch& watch;
};

template <class Real, class Stored = Real>
class SparseSystem;

/// Takes the columns of M from `first` on, without the rows above that. Threads may call it at
/// once.
template <class Real>
using TakePanel = std::function<void(Index first, View<const Real> panel)>;
/// Given one of these, a solver leaves the forming of its matrix to it.
template <class Real>
using FormDense = std::function<void(const TakePanel<Real>&)>;
template <class Real>
using FormSparse = std::function<void(SparseSystem<Real>&)>;

template <class Real>
std::unique_ptr<LinearSolver<Real>> make_diagonal_solver(const SystemParts<Real>& parts);
template <class Real>
std::unique_ptr<LinearSolver<Real>> make_dense_solver(const SystemParts<Real>& parts, bool single,
                                                      FormDense<Real> form = {});
template <class Real>
std::unique_ptr<LinearSolver<Real>> make_sparse_solver(const SystemParts<Real>& parts,
                                                       FormSparse<Real> form = {});
/// The same, formed and factored in double-double. Null unless Real is double and the build has
/// both.
template <class Real>
std::unique_ptr<LinearSolver<Real>> make_wide_sparse_solver(const SystemParts<Real>& parts);

}  // namespace symcone
