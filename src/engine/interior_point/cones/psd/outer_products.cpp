#include "engine/interior_point/cones/psd/outer_products.hpp"

#include <numeric>

namespace symcone {
namespace {

/// The matrix on its nonzero rows alone, by columns.
template <class T>
struct Support {
  std::vector<std::int32_t> rows;
  std::vector<Index> start;
  std::vector<std::int32_t> index;
  std::vector<T> value;

  [[nodiscard]] Index size() const { return static_cast<Index>(rows.size()); }
};

template <class T>
Support<T> compress(std::span<const MatrixEntry<T>> entries, std::vector<std::int32_t>& slot) {
  Support<T> f;
  f.start.assign(1, 0);
  for (const auto& entry : entries) {
    if (slot[entry.column] < 0) {
      slot[entry.column] = static_cast<std::int32_t>(f.size());
      f.rows.push_back(entry.column);
      f.start.push_back(0);
    }
    ++f.start[slot[entry.column] + 1];
  }
  std::partial_sum(f.start.begin(), f.start.end(), f.start.begin());
  f.index.resize(entries.size());
  f.value.resize(entries.size());
  std::vector<Index> next(f.start);
  for (const auto& entry : entries) {
    const Index place = next[slot[entry.column]]++;
    f.index[place] = slot[entry.row];
    f.value[place] = entry.value;
  }
  for (const std::int32_t row : f.rows) slot[row] = -1;
  return f;
}

template <class T>
void push(OuterProducts<T>& products, std::int32_t row, const T& value) {
  products.index.push_back(row);
  products.value.push_back(value);
}

template <class T>
void end_column(OuterProducts<T>& products) {
  products.start.push_back(static_cast<Index>(products.index.size()));
}

template <class T>
void append_unit(OuterProducts<T>& products, std::int32_t row) {
  push(products, row, T(1));
  end_column(products);
}

template <class T>
void append_columns(const Support<T>& f, OuterProducts<T>& products) {
  for (Index j = 0; j < f.size(); ++j) {
    for (Index e = f.start[j]; e < f.start[j + 1]; ++e) {
      push(products, f.rows[f.index[e]], f.value[e]);
    }
    end_column(products);
    append_unit(products, f.rows[j]);
  }
}

/// F = Σⱼ wⱼeⱼᴴ + eⱼwⱼᴴ, where fuller columns take their entries first. False if it is no shorter
/// than one product per column.
template <class T>
bool append_cover(const Support<T>& f, OuterProducts<T>& products) {
  std::vector<Index> order(f.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Index a, Index b) {
    return std::pair(f.start[a + 1] - f.start[a], a) > std::pair(f.start[b + 1] - f.start[b], b);
  });
  const Index before = products.count();
  std::vector<bool> taken(f.size(), false);
  for (const Index j : order) {
    const auto append_rest = [&] {
      for (Index e = f.start[j]; e < f.start[j + 1]; ++e) {
        if (taken[f.index[e]]) continue;
        push(products, f.rows[f.index[e]], f.value[e] * RealOf<T>(f.index[e] == j ? 0.5 : 1));
      }
      end_column(products);
    };
    if (std::all_of(f.index.begin() + f.start[j], f.index.begin() + f.start[j + 1],
                    [&](std::int32_t i) { return taken[i]; })) {
      continue;
    }
    if (products.count() + 2 - before >= f.size()) {
      products.truncate(before);
      return false;
    }
    append_rest();
    append_unit(products, f.rows[j]);
    append_unit(products, f.rows[j]);
    append_rest();
    taken[j] = true;
  }
  return true;
}

/// Gaussian elimination with complete pivoting. False unless at most `most` products reproduce F to
/// rounding, entry by entry.
template <class T>
bool append_low_rank(const Support<T>& f, Index most, OuterProducts<T>& products) {
  using Real = RealOf<T>;
  const Index n = f.size();
  const Scratch<T> rest(n, n);
  const Scratch<Real> noise(n, n);  // the square of the largest number that each entry has held
  const Scratch<T> u(n);
  fill_zero(rest.view());
  fill_zero(noise.view());
  for (Index j = 0; j < n; ++j) {
    for (Index e = f.start[j]; e < f.start[j + 1]; ++e) rest(f.index[e], j) += f.value[e];
  }
  const Real rounding = 256 * epsilon<Real>() * epsilon<Real>();
  const Index before = products.count();
  for (Index rank = 0;; ++rank) {
    Real largest(0);
    Position pivot{};
    for (std::int32_t j = 0; j < n; ++j) {
      for (std::int32_t i = 0; i < n; ++i) {
        const Real size = squared_modulus(rest(i, j));
        if (size > noise(i, j)) noise(i, j) = size;
        if (size > largest && size > rounding * noise(i, j)) {
          largest = size;
          pivot = {i, j};
        }
      }
    }
    if (largest == 0) return true;
    if (rank == most) break;
    const T reciprocal = conjugate(rest(pivot.row, pivot.column)) * (1 / largest);
    for (Index i = 0; i < n; ++i) {
      u[i] = rest(i, pivot.column) * reciprocal;
      if (u[i] != T(0)) push(products, f.rows[i], u[i]);
    }
    end_column(products);
    for (Index j = 0; j < n; ++j) {
      const T entry = rest(pivot.row, j);
      if (entry == T(0)) continue;
      push<T>(products, f.rows[j], conjugate(entry));
      axpy<T>(n, -entry, u.data(), &rest(0, j));
    }
    end_column(products);
  }
  products.truncate(before);
  return false;
}

}  // namespace

template <class T>
void list_entries(const Block<RealOf<T>>& block, Index k, std::vector<MatrixEntry<T>>& entries) {
  entries.clear();
  for (Index e = block.start[k]; e < block.start[k + 1]; ++e) {
    const auto [i, j] = block.positions[block.index[e]];
    const T value = block.template entry<T>(block.index[e], block.value[e]);
    entries.push_back({i, j, value});
    if (i != j) entries.push_back({j, i, conjugate(value)});
  }
}

template <class T>
void append_outer_products(std::span<const MatrixEntry<T>> entries, std::vector<std::int32_t>& slot,
                           OuterProducts<T>& products) {
  // A low rank fills its support, and the search for one must cost far less than an iteration.
  constexpr Index highest_rank_sought = 12;
  const Support<T> f = compress(entries, slot);
  const bool full = 3 * static_cast<Index>(entries.size()) > f.size() * f.size();
  if (full && append_low_rank(f, std::min(f.size() / 2, highest_rank_sought), products)) return;
  if (f.size() > 2 && append_cover(f, products)) return;
  append_columns(f, products);
}

#define INSTANTIATE_ENTRY(T)                                                                   \
  template void list_entries<T>(const Block<RealOf<T>>&, Index, std::vector<MatrixEntry<T>>&); \
  template void append_outer_products<T>(std::span<const MatrixEntry<T>>,                      \
                                         std::vector<std::int32_t>&, OuterProducts<T>&);
#define INSTANTIATE(Real) INSTANTIATE_ENTRY(Real) INSTANTIATE_ENTRY(Complex<Real>)
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
