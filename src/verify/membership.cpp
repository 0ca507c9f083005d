#include "verify/membership.hpp"

#include <limits>

#include "base/parallel.hpp"
#include "chordal/completion.hpp"
#include "chordal/factor.hpp"
#include "chordal/packing.hpp"
#include "chordal/structure.hpp"
#include "linalg/dense.hpp"
#include "linalg/sparse_ldl.hpp"
#include "problem/coordinates.hpp"
#include "verify/nonsymmetric.hpp"
#include "verify/sparse_cone.hpp"

namespace symcone {
namespace {

/// From this order on, one factorisation keeps all threads busy by itself.
constexpr Index threaded_order = 400;
/// A matrix that is still definite with its diagonal smaller by this many epsilons is definite for
/// any Cholesky routine.
constexpr double definite_margin = 8;

/// What one cone contributes, before its weight.
template <class Real>
struct Spectrum {
  Measured<Real> violation;
  Real log_det{0};
  bool wants_log_det = false;

  void add(const Real& eigenvalue, const Real& rounding) {
    if (wants_log_det) {
      log_det += eigenvalue > 0 ? log(eigenvalue) : Real(-std::numeric_limits<double>::infinity());
    }
    if (eigenvalue >= rounding) return;
    const Real below = worse<Real>(Real(0), -eigenvalue);
    violation.take_worse({below, rounding - eigenvalue - below});
  }
};

template <class Real>
void add_second_order(ConeKind kind, std::span<const Real> v, Spectrum<Real>& spectrum) {
  const bool rotated = kind == ConeKind::rotated_second_order;
  // Dividing by the largest entry keeps the squares in range.
  Real largest(0);
  for (const Real& entry : v) largest = worse<Real>(largest, abs(entry));
  if (largest == 0) return;
  Real tail(0);
  for (const Real& entry : v.subspan(rotated ? 2 : 1))
    tail += (entry / largest) * (entry / largest);
  Real head = v[0] / largest;
  if (rotated) {
    const Real second = v[1] / largest;
    tail += (head - second) * (head - second) / 2;
    head = (head + second) / sqrt(Real(2));
  }
  spectrum.add((head - sqrt(tail)) * largest, epsilon<Real>() * largest);
}

/// The indices whose row has a nonzero off the diagonal, ascending.
template <class Real>
std::vector<Index> coupled_indices(const UserCone& cone, std::span<const Real> v) {
  const Index n = cone.size;
  std::vector<Index> coupled;
  std::vector<Index> alone;  // among the first j indices
  for (Index j = 0; j < n; ++j) {
    const auto links = [&](Index i) {
      return v[packed_index(i, j)] != 0 ||
             (traits(cone.kind).complex && v[imaginary_index(n, i, j)] != 0);
    };
    Index first_link = 0;
    while (first_link < j && !links(first_link)) ++first_link;
    if (first_link == j) {
      alone.push_back(j);
    } else {
      std::erase_if(alone, links);
    }
  }
  auto next_alone = alone.begin();
  for (Index j = 0; j < n; ++j) {
    if (next_alone != alone.end() && *next_alone == j) {
      ++next_alone;
    } else {
      coupled.push_back(j);
    }
  }
  return coupled;
}

/// The principal submatrix on `indices`, in reverse order, which turns the packed columns of the
/// upper triangle into columns of the lower one.
template <class T>
void unpack_reversed(Index order, std::span<const RealOf<T>> v, std::span<const Index> indices,
                     View<T> lower) {
  const Index last = std::ssize(indices) - 1;
  for (Index q = 0; q <= last; ++q) {
    const Index j = indices[q];
    const RealOf<T>* const column = v.data() + packed_index(0, j);
    for (Index p = 0; p <= q; ++p) {
      T& entry = lower(last - p, last - q);
      entry = T(column[indices[p]]);
      if constexpr (is_complex<T>) {
        if (p < q) entry.im = v[imaginary_index(order, indices[p], j)];
      }
    }
  }
}

/// Whether a sparse factor is cheap, and shows a real matrix to be definite with the margin.
template <class Real>
bool is_sparse_and_definite(Index n, std::span<const Real> v) {
  constexpr double largest_share = 0.02;  // of a dense matrix's entries, and of its factor's work
  std::vector<Index> rows;
  for (Index row = 0; row < std::ssize(v); ++row) {
    if (v[row] == 0) continue;
    if (!isfinite(v[row]) || std::ssize(rows) > largest_share * triangle(n)) return false;
    rows.push_back(row);
  }
  const SparsePattern lower = lower_pattern(n, {rows});
  const LdlAnalysis analysis = analyze_ldl(lower);
  if (analysis.flops > largest_share * std::pow(n, 3) / 3) return false;
  const CliqueTree tree(lower, maximal_cliques(lower, analysis.order));
  std::vector<Real> entries(tree.entries(), Real(0));
  for (const Index row : rows) entries[pattern_row(tree, row)] = v[row];
  for (Row j = 0; j < n; ++j) entries[tree.diagonal(j)] *= 1 - definite_margin * epsilon<Real>();
  return ChordalFactor<Real>(tree).factor(entries.data());
}

template <class T, class Real>
void add_matrix(const UserCone& cone, std::span<const Real> v, Spectrum<Real>& spectrum) {
  const std::vector<Index> coupled = coupled_indices(cone, v);
  // A checker that does not separate these entries must take the eigenvalues of the whole matrix
  // if one is not positive, and then meets the rounding of the largest coupled entry.
  Real largest(0);
  for (const Index i : coupled) largest = std::max<Real>(largest, v[packed_index(i, i)]);
  for (Index i = 0; i < cone.size; ++i) {
    if (std::ranges::binary_search(coupled, i)) continue;
    const Real& entry = v[packed_index(i, i)];
    spectrum.add(entry, entry > 0 ? Real(0) : Real(epsilon<Real>() * largest));
  }
  const Index n = std::ssize(coupled);
  if (n == 0) return;

  Matrix<T> a(n, n);
  unpack_reversed<T>(cone.size, v, coupled, a.view());
  // The margin would bias a log det.
  const Real shrink = 1 - (spectrum.wants_log_det ? 0 : definite_margin) * epsilon<Real>();
  for (Index i = 0; i < n; ++i) a(i, i) = a(i, i) * shrink;
  if (cholesky(a.view())) {
    for (Index i = 0; i < n; ++i) spectrum.add(squared_modulus(a(i, i)), Real(0));
    return;
  }

  unpack_reversed<T>(cone.size, v, coupled, a.view());
  std::vector<Real> values(n);
  const bool finite = std::ranges::all_of(v, [](const Real& entry) { return isfinite(entry); });
  if (!finite || !hermitian_eigen(a.view(), std::span<Real>(values), false)) {
    spectrum.add(Real(std::numeric_limits<double>::quiet_NaN()), Real(0));
    return;
  }
  const Real rounding = epsilon<Real>() * std::max<Real>(-values.front(), values.back());
  for (const Real& value : values) spectrum.add(value, rounding);
}

template <class Real>
void add_pattern(const CliqueTree& tree, std::span<const Real> v, Side side,
                 Spectrum<Real>& spectrum) {
  spectrum.add(-(side == primal ? definite_shift(tree, v) : completion_shift(tree, v)), Real(0));
}

/// The most that ⟨v, partner⟩ can fall when the least eigenvalue of v falls by 1.
template <class Real>
Real trace_bound(const UserCone& cone, std::span<const Real> partner) {
  Real trace(0);
  const Index summed = is_nonsymmetric(cone.kind) ? cone.size : traits(cone.kind).heads;
  for (Index i = 0; i < summed; ++i) trace += abs(partner[i]);
  if (is_matrix(cone.kind))
    for_each_diagonal(cone, [&](Index e, Index) { trace += abs(partner[e]); });
  return trace;
}

}  // namespace

template <class Real>
ConeReport<Real> examine_cone(const UserCone& cone, std::span<const Real> v, Side side,
                              std::span<const Real> partner) {
  if (v.empty()) return {};
  const Real weight = to_real<Real>(cone.weight);
  Spectrum<Real> spectrum;
  spectrum.wants_log_det = weight > 0;
  Real hidden_gap(0);
  const auto add_entries = [&](const auto& eigenvalue) {
    for (std::size_t i = 0; i < v.size(); ++i) {
      const Real value = eigenvalue(v[i]);
      spectrum.add(value, Real(0));
      if (value < 0 && !partner.empty()) hidden_gap -= value * abs(partner[i]);
    }
  };
  if (cone.pattern && !chordal_block(cone)) {
    const Real below = sparse_violation(cone, v, side);
    return {{below, Real(0)},
            Real(0),
            partner.empty() ? Real(0) : Real(below * trace_bound(cone, partner))};
  }
  switch (const ConeKind kind = kind_on(side, cone.kind)) {
    case ConeKind::free:
      break;
    case ConeKind::zero:
      add_entries([](const Real& entry) { return -abs(entry); });
      break;
    case ConeKind::nonnegative:
      add_entries([](const Real& entry) { return entry; });
      break;
    case ConeKind::second_order:
    case ConeKind::rotated_second_order:
      add_second_order(kind, v, spectrum);
      break;
    case ConeKind::exponential:
    case ConeKind::dual_exponential:
    case ConeKind::power:
    case ConeKind::dual_power:
      spectrum.violation = NonsymmetricCone<Real>(cone, side).violation(v);
      break;
    case ConeKind::psd:
      if (cone.pattern) {
        add_pattern(chordal_block(cone)->tree, v, side, spectrum);
      } else if (cone.size < threaded_order || weight > 0 ||
                 !is_sparse_and_definite(cone.size, v)) {
        add_matrix<Real>(cone, v, spectrum);
      }
      break;
    case ConeKind::hermitian_psd:
      add_matrix<Complex<Real>>(cone, v, spectrum);
      break;
  }
  const Real& below = spectrum.violation.value;
  if (below > 0 && !partner.empty()) hidden_gap += below * trace_bound(cone, partner);
  return {spectrum.violation, weight * spectrum.log_det, hidden_gap};
}

template <class Real>
ConeReport<Real> examine_cones(const std::vector<UserCone>& cones, std::span<const Real> v,
                               Side side, std::span<const Real> partner) {
  const auto examine = [&](const UserCone& cone, Index first) {
    const Index count = cone.dimension();
    return examine_cone(cone, v.subspan(first, count), side,
                        partner.empty() ? partner : partner.subspan(first, count));
  };
  ConeReport<Real> total;
  std::vector<std::pair<const UserCone*, Index>> small_matrices;
  double work = 0;
  for_each_cone(cones, [&](const UserCone& cone, Index first) {
    if (!is_matrix(cone.kind) || cone.size >= threaded_order)
      return total.add(examine(cone, first));
    small_matrices.emplace_back(&cone, first);
    work += static_cast<double>(cone.size * cone.dimension());
  });

  std::vector<ConeReport<Real>> reports(small_matrices.size());
  parallel_for(std::ssize(small_matrices), work, [&](Index task, int /*worker*/) {
    reports[task] = examine(*small_matrices[task].first, small_matrices[task].second);
  });
  for (const ConeReport<Real>& report : reports) total.add(report);
  return total;
}

#define INSTANTIATE(Real)                                                                      \
  template ConeReport<Real> examine_cone(const UserCone&, std::span<const Real>, Side,         \
                                         std::span<const Real>);                               \
  template ConeReport<Real> examine_cones(const std::vector<UserCone>&, std::span<const Real>, \
                                          Side, std::span<const Real>);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
