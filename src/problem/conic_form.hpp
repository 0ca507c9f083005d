// The form on which transforms and engines work:
//
//     minimise ½ xᵀPx + cᵀx + c₀ − Σⱼ wⱼ log det sⱼ   subject to   s = Ax + b ∈ K,  x free.
//
// Coordinates and the adjoint A* are those of symcone/problem.hpp. At an optimum, Px + c = A*y.
#pragma once

#include <array>
#include <vector>

#include "base/real.hpp"
#include "linalg/sparse_matrix.hpp"
#include "problem/coordinates.hpp"

namespace symcone {

/// No stored entry is zero, and no cone is free or empty.
template <class Real>
struct ConicForm {
  std::vector<ConeBlock<Real>> cones;
  SparseMatrix<Real> p;  // upper triangle; always as many columns as variables
  std::vector<Real> c;
  Real c0{0};
  SparseMatrix<Real> a;
  SparseVector<Real> b;

  [[nodiscard]] Index variables() const { return a.cols(); }
  [[nodiscard]] Index rows() const { return a.rows; }
};

template <class Real>
struct Point {
  std::vector<Real> x;
  std::vector<Real> s;
  std::vector<Real> y;
};

enum Side : std::uint8_t { primal, dual };
constexpr std::array<Side, 2> both_sides{primal, dual};

template <class T>
using Sides = std::array<T, 2>;

/// What a Point claims to be. A certificate's other vectors are zeros.
enum class Claim {
  solution,
  primal_infeasible,  // y ∈ K*, A*y = 0, ⟨b, y⟩ < 0
  dual_infeasible,    // s = Ax ∈ K, Px = 0, cᵀx < 0
};

}  // namespace symcone
