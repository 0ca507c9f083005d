// Leaves a saddle point, or a rank that is too low, along eigenvectors of the slack that have
// negative eigenvalues: the Riemannian staircase (Journée, Bach, Absil and Sepulchre, 2010).
#pragma once

#include <functional>

#include "engine/low_rank/lagrangian.hpp"

namespace symcone::low_rank {

struct Curvatures {
  Thin vectors;                // orthonormal columns
  std::vector<double> values;  // zᵀSz for each, ascending
};

/// Directions of low curvature outside the faces and the range of R, from a random block that is
/// filtered by a Chebyshev polynomial of S. It finds eigenvalues below about −‖S‖ / degree².
Curvatures lowest_curvatures(Lagrangian& lagrangian, const Iterate& at, Index degree,
                             std::uint64_t seed, const std::function<bool()>& may_go_on);

/// The columns of R that every component leaves all but unused.
Index spare_columns(const Model& model, const Thin& r);

/// Moves along the directions, of which the first has negative curvature, in spare columns or in
/// new ones up to the width `widest`. False if L does not fall.
bool escape(Lagrangian& lagrangian, Iterate& at, const Curvatures& directions, Index widest);

}  // namespace symcone::low_rank
