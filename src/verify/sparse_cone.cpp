#include "verify/sparse_cone.hpp"

#include "chordal/structure.hpp"
#include "linalg/compress.hpp"
#include "linalg/sparse_ldl.hpp"

namespace symcone {
namespace {

/// A slack that is still definite with its diagonal smaller by this many epsilons is definite for
/// any Cholesky routine.
constexpr double definite_margin = 8;
/// Each trial is a factorisation, so the least shift is found only to within this factor.
constexpr double shift_resolution = 1.5;
/// In place of a pivot that is not positive, so that the rest of the factor stays finite.
constexpr double huge_pivot = 1e100;

struct FactoredPattern : MatrixPattern {
  const LowRankFactor* factor = nullptr;
};

template <class Real>
Real product_entry(const LowRankFactor& factor, const MatrixPlace& at) {
  Real sum(0);
  const auto add = [&](double sign, const std::vector<double>& left,
                       const std::vector<double>& right) {
    for (Index k = 0; !left.empty() && !right.empty() && k < factor.rank; ++k) {
      sum += Real(sign * left[at.i * factor.rank + k]) * right[at.j * factor.rank + k];
    }
  };
  add(1, at.imaginary ? factor.imaginary : factor.real, factor.real);
  add(at.imaginary ? -1 : 1, at.imaginary ? factor.real : factor.imaginary, factor.imaginary);
  return sum;
}

/// Gershgorin's bound for v − RRᴴ on the pattern.
template <class Real>
Real bound_by_rows(const UserCone& cone, std::span<const Real> v, const LowRankFactor* factor) {
  std::vector<Real> excess(cone.size, Real(0));
  for_each_place(cone, [&](Index e, const MatrixPlace& at) {
    const Real difference =
        factor != nullptr ? Real(v[e] - product_entry<Real>(*factor, at)) : v[e];
    if (at.i != at.j) {
      excess[at.i] += abs(difference);
      excess[at.j] += abs(difference);
    } else if (!at.imaginary) {
      excess[at.i] -= difference;
    }
  });
  Real bound(0);
  for (const Real& value : excess) {
    if (!isfinite(value)) return Real(std::numeric_limits<double>::quiet_NaN());
    bound = std::max(bound, value);
  }
  return bound;
}

/// The lower triangle. A Hermitian A + iB becomes [A, −B; B, A], which has its eigenvalues twice.
template <class Real>
SparseMatrix<Real> real_lower_triangle(const UserCone& cone, std::span<const Real> v) {
  const Index n = cone.size;
  const Index order = traits(cone.kind).complex ? 2 * n : n;
  return transposed(gather_columns<Real>(order, order, [&](const auto& emit) {
    for_each_place(cone, [&](Index e, const MatrixPlace& at) {
      if (!at.imaginary) {
        for (Index first = 0; first < order; first += n) emit(first + at.i, first + at.j, v[e]);
      } else if (at.i != at.j) {
        emit(at.j, n + at.i, v[e]);
        emit(at.i, n + at.j, Real(-v[e]));
      }
    });
  }));
}

template <class Real>
Real least_definite_shift(const UserCone& cone, std::span<const Real> v) {
  Real enough = bound_by_rows(cone, v, nullptr);
  if (!(enough > 0)) return enough;
  const SparseMatrix<Real> lower = real_lower_triangle(cone, v);
  SparseLdl<Real> ldl(lower, analyze_ldl(lower, Factorizations::few));
  const std::vector<std::int8_t> sign(lower.rows, 1);
  const std::vector<Real> least(lower.rows, Real(0));
  const std::vector<Real> replacement(lower.rows, Real(huge_pivot));
  const auto is_definite_with = [&](const Real& shift) {
    std::vector<Real> values = lower.value;
    for (Index j = 0; j < lower.rows; ++j) {
      Real& diagonal = values[lower.start[j]];
      diagonal += shift - definite_margin * epsilon<Real>() * abs(diagonal);
    }
    return ldl.factor(values, {sign, least, replacement}) == 0;
  };
  if (is_definite_with(Real(0))) return Real(0);
  for (Real too_little = epsilon<Real>() * enough; enough > shift_resolution * too_little;) {
    const Real middle = sqrt(too_little) * sqrt(enough);
    if (!(middle > too_little)) break;
    (is_definite_with(middle) ? enough : too_little) = middle;
  }
  return enough;
}

}  // namespace

Instance with_factors(const Instance& problem, const Solution& solution) {
  Instance result = problem;
  for (const LowRankFactor& factor : solution.low_rank) {
    UserCone& cone = result.constraint_cones[factor.cone];
    if (!cone.pattern || chordal_block(cone)) continue;
    auto pattern = std::make_shared<FactoredPattern>();
    pattern->entries = cone.pattern->entries;
    pattern->factor = &factor;
    cone.pattern = std::move(pattern);
  }
  return result;
}

template <class Real>
Real sparse_violation(const UserCone& cone, std::span<const Real> v, Side side) {
  if (side == primal) return least_definite_shift(cone, v);
  const auto* factored = dynamic_cast<const FactoredPattern*>(cone.pattern.get());
  return bound_by_rows(cone, v, factored != nullptr ? factored->factor : nullptr);
}

#define INSTANTIATE(Real) \
  template Real sparse_violation(const UserCone&, std::span<const Real>, Side);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
