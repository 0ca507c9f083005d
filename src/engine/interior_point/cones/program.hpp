// A ConicForm laid out for the method: variables reordered, and rows in the cones' own coordinates.
#pragma once

#include "engine/interior_point/cones/cone_set.hpp"
#include "engine/interior_point/cones/psd/psd_cone.hpp"

namespace symcone {

template <class Real>
struct Program {
  SparseMatrix<Real> p;  // both triangles
  std::vector<Real> c;
  Real c0{0};
  SparseMatrix<Real> a;       // by variables; its columns are not sorted
  SparseMatrix<Real> a_rows;  // its transpose
  std::vector<Real> b;

  ConeSet<Real> cones;
  Terms<Real> terms;
  PsdCensus census;
  Index equalities = 0;  // the first coordinates, and the first terms
  Index term_rows = 0;   // the coordinates of the cones that have terms; they come first

  /// The form's variable for each of ours. The fullest come first, so that each entry of the Schur
  /// complement is formed from the fuller of its two constraints.
  std::vector<Index> source_variable;
  std::vector<Index> source_row;   // per coordinate: a row of the form in the same cone
  std::vector<double> basis_norm;  // per coordinate
  Index source_rows = 0;

  [[nodiscard]] Index variables() const { return a.cols(); }
  [[nodiscard]] Index coordinates() const { return a.rows; }

  /// Sets `at` to `from` (zero if null) plus shift · e.
  void load(const Point<Real>* from, const Sides<Real>& shift, Vectors<Real>& at) const;
  [[nodiscard]] Point<Real> store(const Vectors<Real>& at) const;
};

/// The form must have no rotated cones.
template <class Real>
Program<Real> lay_out(ConicForm<Real> form, Direction direction,
                      std::optional<Formula> forced_formula = std::nullopt);

}  // namespace symcone
