// The dual of a ConicForm, min ⟨b, y⟩ subject to A*y = c, as a problem in the factor R of Z = RRᵀ:
//
//     minimise ⟨B, Z⟩   subject to   ‖R_g‖ = 1     for each sphere g, a group of rows,
//                                    Rᵀu = 0       for each face u,
//                                    ⟨Aₖ, Z⟩ = cₖ  for each general constraint k.
//
// A constraint that fixes a positive sum of diagonal entries is a sphere, once its rows are scaled.
// One that says uᵀZu = 0 is a face. It leaves the problem without an interior, yet is linear in R.
// If it says uᵀZu = s instead, for an s ≥ 0 that only has a cost, the face is soft: a term W
// ‖Rᵀu‖².
#pragma once

#include "engine/low_rank/lifting.hpp"
#include "linalg/simd/kernels.hpp"

namespace symcone::low_rank {

/// Both triangles of a symmetric pattern, by rows.
struct SymmetricPattern {
  std::vector<Index> start;
  std::vector<std::int32_t> index;

  [[nodiscard]] Index entries() const { return std::ssize(index); }
  [[nodiscard]] Index find(Index i, Index j) const {
    return std::lower_bound(index.begin() + start[i], index.begin() + start[i + 1], j) -
           index.begin();
  }
  [[nodiscard]] SparseColumns<double> rows(const double* values, Index first, Index last) const {
    return {start.data(), index.data(), values, first, last};
  }
};

/// A constraint of the model, and the variable of the form that is `unit` times its multiplier.
struct Source {
  Index variable;
  double unit;
};

struct Face : Source {
  double weight = std::numeric_limits<double>::infinity();  // W
  Index component = 0;
  Index slack_row = -1;         // of R; the model leaves it to fall to 0
  double slack_per_square = 0;  // s / ‖Rᵀu‖²

  [[nodiscard]] bool is_soft() const { return slack_row >= 0; }
};

struct Model {
  /// The form must have only zero, nonnegative and matrix cones, and outlive the model.
  explicit Model(const ConicForm<double>& source);

  [[nodiscard]] Index groups() const { return std::ssize(group_start) - 1; }
  /// The rows on spheres come first. Each row after them is a group by itself.
  [[nodiscard]] Index sphere_rows() const { return group_start[spheres.size()]; }
  [[nodiscard]] Index bordered_rows() const { return rows + std::ssize(faces); }

  const ConicForm<double>& form;
  Lifting lifting;
  Index rows;
  std::vector<Index> row_of;  // row i of the lifting is scale[i] times row row_of[i] of R
  std::vector<double> scale;
  std::vector<std::int32_t> group_start{0};

  std::vector<Source> spheres;
  std::vector<Face> faces;
  std::vector<Source> general;

  /// Of all data and the diagonal. The unit vector u of face f borders it, as row `rows + f`.
  SymmetricPattern pattern;
  std::vector<double> objective;  // B and that border
  std::vector<Index> diagonal;    // the entry of each row
  double objective_scale = 1;     // the root mean square of the norms of B's rows

  SymmetricPattern coupling;        // of the general constraints
  std::vector<Index> in_pattern;    // for each of its entries
  SparseMatrix<double> a;           // on those entries; each column has norm 1
  SparseMatrix<double> a_by_entry;  // its transpose
  std::vector<double> c;

  /// The rows of each connected component of the pattern. Each can turn its columns by itself.
  std::vector<std::vector<Index>> components;
  /// Some solution has at most this rank (Barvinok, 1995; Pataki, 1998).
  Index rank_bound = 0;
};

}  // namespace symcone::low_rank
