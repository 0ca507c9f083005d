#include "transform/face.hpp"

#include "linalg/dense.hpp"

namespace symcone {
namespace {

/// Twice the least lift leaves the matrix about as definite as its kept part, so that the undo of
/// an earlier reduction does not start from a singular one.
constexpr double lift_margin = 2;
constexpr double shift_growth = 4;
constexpr int shift_attempts = 12;

template <class Real>
Matrix<Real> submatrix(const Face& face, std::span<const Real> v, std::span<const Index> rows,
                       std::span<const Index> columns, const Real& shift) {
  Matrix<Real> result(std::ssize(rows), std::ssize(columns));
  for (Index q = 0; q < result.cols(); ++q) {
    for (Index p = 0; p < result.rows(); ++p) {
      result(p, q) = v[face.block.row(rows[p], columns[q])];
      if (rows[p] == columns[q]) result(p, q) += shift;
    }
  }
  return result;
}

}  // namespace

bool may_have_a_face(const Problem& problem, const SparsePattern& a, Index cone) {
  Index first = 0;
  for (Index k = 0; k < cone; ++k) first += problem.constraint_cones[k].dimension();
  const Index end = first + problem.constraint_cones[cone].dimension();
  std::vector<bool> has_cost(a.cols());
  for (std::size_t e = 0; e < problem.c.indices.size(); ++e) {
    if (problem.c.values[e] != 0) has_cost[problem.c.indices[e]] = true;
  }
  for (Index k = 0; k < a.cols(); ++k) {
    const std::span<const Index> rows(a.index.data() + a.start[k], a.index.data() + a.start[k + 1]);
    const auto has_its_diagonals = [&](Index row) {
      const auto [i, j] = unpack_index(row - first);
      return std::ranges::binary_search(rows, first + packed_index(i, i)) &&
             std::ranges::binary_search(rows, first + packed_index(j, j));
    };
    if (!has_cost[k] && !rows.empty() && rows.front() >= first && rows.back() < end &&
        std::ranges::all_of(rows, has_its_diagonals))
      return true;
  }
  return false;
}

template <class Real>
std::vector<Face> select_faces(const std::vector<ConeBlock<Real>>& cones,
                               const MatrixRows& matrices, const std::vector<bool>& dropped,
                               std::span<const Fate> fates, RowSelection<Real>& selection) {
  std::vector<Face> faces;
  selection.add_all(cones, fates, [&](const ConeBlock<Real>& cone, Index first, Index number) {
    Face face{matrices.blocks()[number], {}, {}};
    for (Index i = 0; i < cone.size; ++i) {
      (dropped[face.block.first_node + i] ? face.dropped : face.kept).push_back(i);
    }
    selection.add_submatrix(cone, first, face.kept);
    if (!face.dropped.empty()) faces.push_back(std::move(face));
  });
  return faces;
}

// [K Vᵀ; V D] is definite if K and the Schur complement D − V K⁻¹ Vᵀ are. The lift makes the
// complement diagonally dominant in the units of its own rows, so that a large row does not inflate
// a small one, which the undo of an earlier face would square.
template <class Real>
std::optional<std::vector<Real>> diagonal_lift(const Face& face, std::span<const Real> v,
                                               const Real& shift) {
  Matrix<Real> complement = submatrix<Real>(face, v, face.dropped, face.dropped, shift);
  if (!face.kept.empty()) {
    Matrix<Real> kept = submatrix<Real>(face, v, face.kept, face.kept, shift);
    if (!cholesky(kept.view())) return std::nullopt;
    Matrix<Real> border = submatrix<Real>(face, v, face.dropped, face.kept, shift);
    solve_right_adjoint<Real>(kept, border.view());
    rank_update<Real>(-1, border, complement.view());
  }
  const Index n = complement.cols();
  std::vector<Real> lift(n);
  for (Index q = 0; q < n; ++q) lift[q] = std::max<Real>(Real(0), -complement(q, q));
  const auto for_each_link = [&](const auto& visit) {
    for (Index q = 0; q < n; ++q) {
      for (Index p = q + 1; p < n; ++p) {
        if (complement(p, q) == 0) continue;
        visit(p, q, Real(abs(complement(p, q))));
        visit(q, p, Real(abs(complement(p, q))));
      }
    }
  };
  std::vector<Real> unit = lift;
  for_each_link([&](Index p, Index q, const Real& link) {
    unit[p] = std::max<Real>(unit[p], link * (link / std::max(link, lift[q])));
  });
  for (Real& entry : unit) entry = sqrt(entry);
  for_each_link([&](Index p, Index q, const Real& link) {
    if (unit[q] > 0) lift[p] += link * (unit[p] / unit[q]);
  });
  for (Real& entry : lift) entry *= lift_margin;
  return lift;
}

template <class Real>
std::vector<Real> search_diagonal_lift(const Face& face, std::span<const Real> v, Real& shift) {
  for (int attempt = 0; attempt < shift_attempts; ++attempt, shift *= shift_growth) {
    if (auto lift = diagonal_lift(face, v, shift)) return std::move(*lift);
  }
  // Nothing helps, and verification will say so.
  shift = Real(0);
  return std::vector<Real>(face.dropped.size(), Real(0));
}

#define INSTANTIATE(Real)                                                                         \
  template std::vector<Face> select_faces(const std::vector<ConeBlock<Real>>&, const MatrixRows&, \
                                          const std::vector<bool>&, std::span<const Fate>,        \
                                          RowSelection<Real>&);                                   \
  template std::optional<std::vector<Real>> diagonal_lift(const Face&, std::span<const Real>,     \
                                                          const Real&);                           \
  template std::vector<Real> search_diagonal_lift(const Face&, std::span<const Real>, Real&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
