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
  Index equalities = 0;       // the first coordinates, and the first terms
  Index linear_rows = 0;      // those and the orthants', each of which is its own term
  Index term_rows = 0;        // the coordinates of the cones that have terms; they come first
  bool nonsymmetric = false;  // whether any cone is

  /// The form's variable for each of ours. The fullest come first, so that each entry of the Schur
  /// complement is formed from the fuller of its two constraints.
  std::vector<Index> source_variable;
  std::vector<Index> source_row;   // per coordinate: a row of the form in the same cone
  std::vector<double> basis_norm;  // per coordinate
  Index source_rows = 0;

  [[nodiscard]] Index variables() const { return a.cols(); }
  [[nodiscard]] Index coordinates() const { return a.rows; }

  /// Whether it is an LP or a QP.
  [[nodiscard]] bool is_linear() const {
    return linear_rows == coordinates() && cones.weighted().empty();
  }

  /// Sets `at` to `from` (zero if null) plus shift · e.
  void load(const Point<Real>* from, const Sides<Real>& shift, Vectors<Real>& at) const;
  [[nodiscard]] Point<Real> store(const Vectors<Real>& at) const;
};

/// Whether the two differ only in their values, so that one plan serves both.
template <class Real>
bool has_same_structure(const Program<Real>& a, const Program<Real>& b) {
  const auto same_cone = [](const SchurCone<Real>* u, const SchurCone<Real>* v) {
    return u->range.degree == v->range.degree && u->range.dimension == v->range.dimension;
  };
  const auto pattern = [](const SparsePattern& matrix) -> const SparsePattern& { return matrix; };
  return a.equalities == b.equalities && pattern(a.a) == pattern(b.a) &&
         pattern(a.p) == pattern(b.p) && pattern(a.terms.u) == pattern(b.terms.u) &&
         a.terms.sign == b.terms.sign &&
         std::ranges::equal(a.cones.schur_cones(), b.cones.schur_cones(), same_cone);
}

/// The form must have no rotated cones.
template <class Real>
Program<Real> lay_out(ConicForm<Real> form, Direction direction,
                      std::optional<Formula> forced_formula = std::nullopt);

}  // namespace symcone
