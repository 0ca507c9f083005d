// The form on which presolve and the interior-point method work:
//
//     minimise ½ xᵀPx + cᵀx + c₀ − Σⱼ wⱼ log det sⱼ   subject to   s = Ax + b ∈ K,  x free.
//
// Coordinates and the adjoint A* are those of symcone/problem.hpp. At an optimum, Px + c = A*y.
#pragma once

#include <memory>
#include <vector>

#include "problem/sparse.hpp"
#include "scalar/real.hpp"
#include "symcone/problem.hpp"

namespace symcone {

/// Never ConeKind::free, and never empty.
template <class Real>
struct ConeBlock {
  ConeKind kind = ConeKind::zero;
  Index size = 0;
  Real weight{0};
  Index pattern_rows = 0;  // if a matrix cone has rows only on a pattern; see chordal/packing.hpp

  [[nodiscard]] Index dimension() const {
    return pattern_rows > 0 ? pattern_rows : Cone(kind, size).dimension();
  }
};

struct ChordalBlock;

/// No stored entry is zero.
template <class Real>
struct ConicForm {
  std::vector<ConeBlock<Real>> cones;
  SparseMatrix<Real> p;  // upper triangle; always as many columns as variables
  std::vector<Real> c;
  Real c0{0};
  SparseMatrix<Real> a;
  SparseVector<Real> b;
  std::vector<std::shared_ptr<const ChordalBlock>> chordal;  // for each cone on a pattern

  [[nodiscard]] Index variables() const { return a.cols(); }
  [[nodiscard]] Index rows() const { return a.rows; }
};

template <class Real>
struct Point {
  std::vector<Real> x;
  std::vector<Real> s;
  std::vector<Real> y;
};

/// What a Point claims to be. A certificate's other vectors are zeros.
enum class Claim {
  solution,
  primal_infeasible,  // y ∈ K*, A*y = 0, ⟨b, y⟩ < 0
  dual_infeasible,    // s = Ax ∈ K, Px = 0, cᵀx < 0
};

}  // namespace symcone
