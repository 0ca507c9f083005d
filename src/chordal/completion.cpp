#include "chordal/completion.hpp"

#include "base/parallel.hpp"
#include "chordal/factor.hpp"
#include "linalg/vector_ops.hpp"

namespace symcone {
namespace {

template <class T>
void add_to_diagonal(const CliqueTree& tree, const RealOf<T>& shift, std::vector<T>& entries) {
  for (Row j = 0; j < tree.vertices(); ++j) entries[tree.diagonal(j)] += T(shift);
}

/// Grows a shift from the level of rounding until `definite` holds, and then narrows it down.
template <class T, class Test>
RealOf<T> least_shift(const CliqueTree& tree, std::span<const T> entries, const Test& definite) {
  using Real = RealOf<T>;
  constexpr int halvings = 4;
  Real largest(0);
  for (const T& entry : entries) {
    Real size = abs(real_part(entry));
    if constexpr (is_complex<T>) size += abs(entry.im);
    if (!isfinite(size * static_cast<double>(tree.vertices()))) {
      return Real(std::numeric_limits<double>::quiet_NaN());
    }
    largest = std::max(largest, size);
  }
  if (largest == 0 || definite(entries.data())) return Real(0);
  const auto suffices = [&](const Real& shift) {
    std::vector<T> shifted(entries.begin(), entries.end());
    add_to_diagonal(tree, shift, shifted);
    return definite(shifted.data());
  };
  Real enough = std::max<Real>(epsilon<Real>() * largest, Real(std::numeric_limits<double>::min()));
  while (!suffices(enough)) {
    if (!isfinite(enough *= 4)) return Real(std::numeric_limits<double>::quiet_NaN());
  }
  Real too_little = enough / 4;
  for (int round = 0; round < halvings; ++round) {
    const Real middle = (enough + too_little) / 2;
    (suffices(middle) ? enough : too_little) = middle;
  }
  return enough;
}

/// Calls visit(k, factor) on several threads with the Cholesky factor of each reversed clique.
template <class T, class Visit>
bool factor_cliques(const CliqueTree& tree, const T* entries, const Visit& visit) {
  std::atomic<bool> definite = true;
  parallel_for(tree.cliques(), flop_weight<T> * clique_work(tree), [&](Index task, int /*worker*/) {
    const auto k = static_cast<Row>(task);
    const Scratch<T> clique(tree.height(k), tree.height(k));
    if (!definite) return;
    gather_reversed(tree, k, entries, clique.view());
    if (!cholesky(clique.view())) return void(definite = false);
    visit(k, clique.view());
  });
  return definite;
}

/// False if no shift gives the entries a definite completion.
template <class T>
bool make_completable(const CliqueTree& tree, std::vector<T>& entries) {
  const RealOf<T> shift = completion_shift<T>(tree, entries);
  if (!isfinite(shift)) return false;
  add_to_diagonal(tree, shift, entries);
  return real_part(entries[0]) > 0;
}

/// Y(rest, own) = Y(rest, separator) Y(separator, separator)⁻¹ Y(separator, own), where the rest
/// are all later vertices.
template <class T>
void extend(const CliqueTree& tree, Row k, const T* entries, View<T> y) {
  const std::span<const Row> separator = tree.separator(k);
  const Index w = tree.width(k);
  const Index s = std::ssize(separator);
  const Index next = tree.first(k) + w;
  const Scratch<T> clique(w + s, w + s);
  gather_reversed(tree, k, entries, clique.view());
  if (s == 0 || !cholesky(clique.view())) return;
  const Scratch<T> weights(s, w);
  for (Index j = 0; j < w; ++j) {
    for (Index i = 0; i < s; ++i) weights(i, j) = conjugate(clique(w + s - 1 - j, i));
    solve_triangular<T>(clique.view().block(0, 0, s, s), Op::adjoint, &weights(0, j));
  }
  constexpr Index strip = 256;
  const Index rest = y.rows - next;
  parallel_ranges(rest, strip, flop_weight<T> * static_cast<double>(rest * s * w) / 8,
                  [&](Index first, Index last) {
                    const Scratch<T> known(last - first, s);
                    for (Index i = 0; i < s; ++i) {
                      std::copy_n(&y(next + first, separator[s - 1 - i]), last - first,
                                  &known(0, i));
                    }
                    gemm<T>(1, known.view(), Op::plain, weights.view(), Op::plain, 0,
                            y.block(next + first, tree.first(k), last - first, w));
                  });
}

}  // namespace

template <class T>
RealOf<T> completion_shift(const CliqueTree& tree, std::span<const T> entries) {
  return least_shift(tree, entries, [&](const T* shifted) {
    return factor_cliques(tree, shifted, [](Row /*k*/, In<T> /*factor*/) {});
  });
}

template <class Real>
Real definite_shift(const CliqueTree& tree, std::span<const Real> entries) {
  ChordalFactor<Real> factor(tree);
  return least_shift(tree, entries, [&](const Real* shifted) { return factor.factor(shifted); });
}

template <class T>
Matrix<T> complete(const CliqueTree& tree, std::vector<T> entries) {
  const Index n = tree.vertices();
  const bool completable = make_completable(tree, entries);
  Matrix<T> y(n, n);
  for (Row k = tree.cliques() - 1; k >= 0; --k) {
    const Index first = tree.first(k);
    const Index w = tree.width(k);
    if (completable) extend(tree, k, entries.data(), y.view());
    for (Index j = 0; j < w; ++j) {
      for (Index i = j; i < tree.height(k); ++i) {
        y(tree.member(k, i), first + j) = entries[tree.clique_entry(k, i, j)];
      }
      for (Index i = j + 1; i < w; ++i)
        y(first + j, first + i) = conjugate(y(first + i, first + j));
    }
    adjoint<T>(y.view().block(first + w, first, n - first - w, w),
               y.view().block(first, first + w, w, n - first - w));
  }
  return y;
}

// A column of C is a column of the inverse transpose of its clique's reversed Cholesky factor.
template <class Real>
std::vector<Real> completion_factor(const CliqueTree& tree, std::vector<Real> entries) {
  std::vector<Real> factor(entries.size(), Real(0));
  if (!make_completable(tree, entries)) return factor;
  factor_cliques(tree, entries.data(), [&](Row k, In<Real> lower) {
    for (Row j = 0; j < tree.width(k); ++j) {
      const Index length = lower.rows - j;
      Real* column = factor.data() + tree.diagonal(tree.first(k) + j);
      column[length - 1] = Real(1);
      solve_triangular<Real>(lower.block(0, 0, length, length), Op::adjoint, column);
      std::reverse(column, column + length);
    }
  });
  return factor;
}

#define INSTANTIATE_ENTRY(T)                                                  \
  template RealOf<T> completion_shift(const CliqueTree&, std::span<const T>); \
  template Matrix<T> complete(const CliqueTree&, std::vector<T>);
#define INSTANTIATE(Real)                                                 \
  INSTANTIATE_ENTRY(Real)                                                 \
  INSTANTIATE_ENTRY(Complex<Real>)                                        \
  template Real definite_shift(const CliqueTree&, std::span<const Real>); \
  template std::vector<Real> completion_factor(const CliqueTree&, std::vector<Real>);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
