// Kernels for a thin matrix that is stored row by row, as the factor R of Y = RRᵀ is. Its View has
// a column for each of its rows. The width is a multiple of thin_step, and equals the stride.
#pragma once

#include <span>

#include "linalg/simd/kernels.hpp"

namespace symcone::simd {

constexpr Index thin_step = 8;

/// The groups [first, last) of rows. Group g has the rows [start[g], start[g + 1]).
struct RowGroups {
  const std::int32_t* start;
  Index first;
  Index last;
  Index spheres;  // each group before this one is a point of a unit sphere
};

/// For each group g, with W = S V, plus `out` if `accumulate`:
///
///     normal[g] = ⟨R_g, W_g⟩,    out_g = W_g − normal[g] R_g on a sphere, and W_g elsewhere.
///
/// Returns Σ ⟨V_g, out_g⟩. The range of `s` is not read.
double tangent_product(const SparseColumns<double>& s, const RowGroups& groups, In<double> r,
                       In<double> v, bool accumulate, View<double> out, double* normal);

/// For each listed group g in turn, a step of successive over-relaxation on its unit sphere:
///
///     F = (S R)_g,    R_g ← (1 − ω) R_g − ω F / ‖F‖, scaled to norm 1.
///
/// `field` is scratch space for the largest group. The range of `s` is not read.
void relax_groups(const SparseColumns<double>& s, const std::int32_t* group_start,
                  std::span<const std::int32_t> groups, double omega, View<double> r,
                  double* field);

/// out[e] = ⟨R_i, V_j⟩ for each entry e = (i, j) of these rows of a pattern.
void sample_products(const SparseColumns<double>& pattern, In<double> r, In<double> v, double* out);

/// residual += alpha · product. Returns Σ weight[i] ‖residual_i‖².
double update_residual(double alpha, In<double> product, const double* weight,
                       View<double> residual);

/// step += alpha · direction, and then direction_i = beta · direction_i − weight[i] residual_i.
void update_direction(double alpha, double beta, In<double> residual, const double* weight,
                      View<double> direction, View<double> step);

}  // namespace symcone::simd
