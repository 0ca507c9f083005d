// A variable without cost whose matrix F is semidefinite forces yF = 0. With F = LDLᵀ, the basis
// T = L⁻ᵀ makes it diagonal. An orthogonal T would make the data dense.
#include <map>
#include <set>

#include "problem/rank_one.hpp"
#include "transform/congruence.hpp"
#include "transform/rules.hpp"

namespace symcone {
namespace {

/// A pivot is at least this share of each entry in its column, which keeps T well conditioned.
constexpr double pivot_threshold = 0.25;
/// A pivot that has cancelled to this share of its entry in F may be rounding or real, and the rank
/// is then left open.
constexpr double least_pivot = 1e-6;
/// Of the elimination, per entry of F. More fill would make T dense.
constexpr Index most_updates_per_entry = 32;

/// For F = ±uuᵀ the indices of u form a binary heap, and column i of T is eᵢ − (uᵢ / uₚ) eₚ for the
/// parent p of i. Each entry of the data gets about four images, even if u is dense, and paths of
/// logarithmic length keep T well conditioned.
template <class Real>
Alignment<Real> align_by_heap(const MatrixBlock& block, const std::vector<Real>& u,
                              const Real& factor) {
  std::vector<Index> heap;
  for (Index i = 0; i < block.order; ++i) {
    if (u[i] != 0) heap.push_back(i);
  }
  std::ranges::stable_sort(heap, [&](Index a, Index b) { return abs(u[a]) > abs(u[b]); });
  Alignment<Real> alignment{block, {}, {{heap[0], factor * u[heap[0]] * u[heap[0]]}}};
  for (Index t = std::ssize(heap) - 1; t > 0; --t) {
    const Index parent = heap[(t - 1) / 2];
    alignment.shears.push_back({heap[t], parent, u[heap[t]] / u[parent]});
  }
  return alignment;
}

/// Symmetric elimination by least degree, of a matrix that should be positive semidefinite.
template <class Real>
class Elimination {
 public:
  void add(Index i, Index j, const Real& value) {
    if (i == j) {
      nodes_[i].diagonal = nodes_[i].original = value;
    } else {
      nodes_[i].others[j] = nodes_[j].others[i] = value;
    }
    updates_left_ += most_updates_per_entry;
  }

  /// False if it is indefinite, its rank is unclear, or its factor is dense.
  bool run(double sign, Alignment<Real>& alignment) {
    for (const auto& [i, node] : nodes_) queue_.emplace(node.others.size(), i);
    while (!queue_.empty()) {
      const Index p = stable_pivot(queue_.begin()->second);
      Node& pivot = nodes_[p];
      queue_.erase({pivot.others.size(), p});
      if (pivot.diagonal == 0 && pivot.others.empty()) continue;
      updates_left_ -= std::ssize(pivot.others) * std::ssize(pivot.others);
      if (!(pivot.diagonal > least_pivot * pivot.original) || updates_left_ < 0) return false;
      alignment.diagonal.emplace_back(p, sign * pivot.diagonal);
      for (const auto& [i, value] : pivot.others) {
        alignment.shears.push_back({i, p, value / pivot.diagonal});
        if (!eliminate(p, i)) return false;
      }
    }
    return true;
  }

 private:
  struct Node {
    Real diagonal{0};
    Real original{0};
    std::map<Index, Real> others;
  };

  /// In a semidefinite matrix, the other end of too large an entry has a larger diagonal.
  Index stable_pivot(Index p) {
    for (;;) {
      const Node& node = nodes_[p];
      const auto larger = std::ranges::find_if(node.others, [&](const auto& entry) {
        return pivot_threshold * abs(entry.second) > node.diagonal &&
               nodes_[entry.first].diagonal > node.diagonal;
      });
      if (larger == node.others.end()) return p;
      p = larger->first;
    }
  }

  /// Updates row i. False if its diagonal turns negative.
  bool eliminate(Index p, Index i) {
    const Node& pivot = nodes_[p];
    Node& node = nodes_[i];
    queue_.erase({node.others.size(), i});
    const Real link = node.others.extract(p).mapped();
    for (const auto& [j, value] : pivot.others) {
      Real& entry = j == i ? node.diagonal : node.others[j];
      entry -= link * value / pivot.diagonal;
      if (abs(entry) > elimination_noise<Real>() * sqrt(node.original * nodes_[j].original))
        continue;
      entry = Real(0);
      node.others.erase(j);
    }
    queue_.emplace(node.others.size(), i);
    return node.diagonal >= 0;
  }

  std::map<Index, Node> nodes_;
  std::set<std::pair<std::size_t, Index>> queue_;  // by degree
  Index updates_left_ = 0;
};

/// The signs of the diagonal, and the minors of order 2. That rules out nearly every matrix.
template <class Real>
bool may_be_semidefinite(const MatrixRows& matrices, std::span<const Index> rows,
                         std::span<const Real> values, double sign) {
  const auto diagonal = [&](const MatrixBlock& block, Index i) {
    const auto found = std::ranges::lower_bound(rows, block.row(i, i));
    const bool exists = found != rows.end() && *found == block.row(i, i);
    return exists ? Real(sign * values[found - rows.begin()]) : Real(0);
  };
  for (std::size_t e = 0; e < rows.size(); ++e) {
    const auto [block, i, j] = matrices.locate(rows[e]);
    const Real first = diagonal(*block, i);
    const Real minor = first * diagonal(*block, j) * (1 + elimination_noise<Real>());
    if (!(first > 0 && values[e] * values[e] <= minor)) return false;
  }
  return true;
}

/// Appends nothing for a diagonal matrix. False if the matrix is of no use.
template <class Real>
bool add_alignment(const MatrixRows& matrices, std::span<const Index> rows,
                   std::span<const Real> values, double sign, std::vector<Alignment<Real>>& list) {
  const MatrixBlock& block = *matrices.locate(rows.front()).block;
  if (!block.plain || sign * values.back() < 0) return false;
  const std::vector<Real> u = rank_one_vector<Real>(rows, values, block.first, block.order);
  Alignment<Real> alignment{block, {}, {}};
  if (!u.empty()) {
    alignment = align_by_heap(block, u, values.back());
  } else {
    if (!may_be_semidefinite(matrices, rows, values, sign)) return false;
    Elimination<Real> elimination;
    for (std::size_t e = 0; e < rows.size(); ++e) {
      const BlockEntry entry = matrices.locate(rows[e]);
      elimination.add(entry.i, entry.j, sign * values[e]);
    }
    if (!elimination.run(sign, alignment)) return false;
  }
  if (!alignment.shears.empty()) list.push_back(std::move(alignment));
  return true;
}

/// Empty unless the variable's column, or its negative, lies in the cones.
template <class Real>
std::vector<Alignment<Real>> alignments_of(Reduction<Real>& reduction, Index k) {
  const SparseMatrix<Real>& a = reduction.form.a;
  const MatrixRows& matrices = reduction.matrix_rows();
  const double sign = a.value[a.start[k]] > 0 ? 1 : -1;
  const std::span<const Index> rows(a.index.data(), a.start[k + 1]);
  std::vector<Alignment<Real>> list;
  for (Index e = a.start[k]; e < a.start[k + 1];) {
    const BlockEntry entry = matrices.locate(rows[e]);
    if (entry.i != entry.j || sign * a.value[e] < 0) return {};
    if (entry.block == nullptr) {
      const Index r = reduction.linear_rows().number(rows[e++]);
      if (r < 0 || reduction.linear_rows().is_equality[r]) return {};
      continue;
    }
    const Index count =
        std::ranges::lower_bound(rows.subspan(e), entry.block->end) - rows.begin() - e;
    if (!add_alignment<Real>(matrices, rows.subspan(e, count), std::span(a.value).subspan(e, count),
                             sign, list)) {
      return {};
    }
    e += count;
  }
  return list;
}

}  // namespace

template <class Real>
StepPointer<Real> align_semidefinite_face(Reduction<Real>& reduction) {
  const ConicForm<Real>& form = reduction.form;
  if (!reduction.facial_reduction || reduction.matrix_rows().blocks().empty()) return nullptr;
  for (Index k = 0; k < form.variables(); ++k) {
    if (form.c[k] != 0 || form.a.start[k + 1] - form.a.start[k] < 3 || reduction.is_quadratic(k))
      continue;
    std::vector<Alignment<Real>> alignments = alignments_of(reduction, k);
    // One that is too dense ends the search, since trying it costs a pass over all the data.
    if (!alignments.empty()) return align(reduction, k, std::move(alignments));
  }
  return nullptr;
}

#define INSTANTIATE(Real) template StepPointer<Real> align_semidefinite_face(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
