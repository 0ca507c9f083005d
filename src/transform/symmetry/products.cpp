#include "transform/symmetry/products.hpp"

#include <map>

#include "base/parallel.hpp"
#include "linalg/dense.hpp"

namespace symcone::symmetry {
namespace {

/// Sums of products of integers this short are exact in double: up to 2¹⁶ terms in
/// random_product(), and up to `most_sources` in product_through_a_fibre().
constexpr unsigned factor_bits = 18;
constexpr unsigned fibre_factor_bits = 24;
constexpr Index most_sources = 16;
/// Steps after the last index has been reached, in which those at equal distances come to differ.
constexpr int settling_steps = 3;

/// Two integers of so many bits from a key, each with the given sign.
std::pair<double, double> factors_of(Key key, bool negative, unsigned bits) {
  const double sign = negative ? -1 : 1;
  const Key mask = (Key{1} << bits) - 1;
  return {sign * static_cast<double>((key >> 32U) & mask), sign * static_cast<double>(key & mask)};
}

/// Its indices are left in place by the fewest symmetries. Among fibres of one size it takes the
/// least label, so that like blocks choose alike.
std::vector<Index> largest_fibre(const Matrix<Label>& labels) {
  std::map<Label, std::vector<Index>> fibres;
  for (Index i = 0; i < labels.rows(); ++i) fibres[labels(i, i)].push_back(i);
  return std::ranges::max_element(fibres, {}, [](const auto& f) { return f.second.size(); })
      ->second;
}

/// Scrambles a key, and keeps its sign and zero.
Key scrambled(Key key) {
  if (key == 0) return 0;
  const Key size = (mix(unsigned_part(key)) >> 1U) | 1U;
  return is_negative(key) ? -size : size;
}

/// Column i has a key for each index of the fibre, which tells how index i is joined to that one.
Matrix<Key> spread_from(const std::vector<Index>& fibre, const Matrix<Label>& labels, Key salt) {
  struct Entry {
    Index row;
    Index column;
    Key key;
  };
  const Index n = labels.rows();
  const Index sources = std::ssize(fibre);
  std::vector<Entry> entries;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      if (labels(i, j) != 0) entries.push_back({i, j, scrambled(key_of_label(labels(i, j), salt))});
    }
  }
  Matrix<Key> keys(sources, n);
  for (Index v = 0; v < sources; ++v) keys(v, fibre[v]) = 1;
  for (Index reached = 0, idle = 0; idle < settling_steps;) {
    poll_stop(static_cast<double>(sources * std::ssize(entries)));
    Matrix<Key> sums(sources, n);
    for (const auto& [i, j, key] : entries) {
      for (Index v = 0; v < sources; ++v) sums(v, j) += key * keys(v, i);
    }
    Index nonzeros = 0;
    for (Index j = 0; j < n; ++j) {
      for (Index v = 0; v < sources; ++v) {
        keys(v, j) = scrambled(sums(v, j));
        nonzeros += keys(v, j) != 0 ? 1 : 0;
      }
    }
    idle = nonzeros > reached ? 0 : idle + 1;
    reached = std::max(reached, nonzeros);
  }
  return keys;
}

bool is_sparse(const Matrix<Label>& labels) {
  constexpr Index entries_per_nonzero = 8;
  Index nonzeros = 0;
  for (Index j = 0; j < labels.cols(); ++j) {
    for (Index i = 0; i < labels.rows(); ++i) nonzeros += labels(i, j) != 0 ? 1 : 0;
  }
  return nonzeros * entries_per_nonzero <= labels.rows() * labels.cols();
}

}  // namespace

Matrix<double> random_product(const Matrix<Label>& labels, Key salt) {
  const Index n = labels.rows();
  Matrix<double> left(n, n);
  Matrix<double> right(n, n);
  const double work = 10 * static_cast<double>(n * n);
  parallel_for(n, work, [&](Index j, int /*worker*/) {
    for (Index i = 0; i < n; ++i) {
      std::tie(left(i, j), right(i, j)) =
          factors_of(key_of_label(std::abs(labels(i, j)), salt), labels(i, j) < 0, factor_bits);
    }
  });
  Matrix<double> product(n, n);
  gemm<double>(1, left, Op::plain, right, Op::plain, 0, product.view());
  return product;
}

Matrix<double> product_through_a_fibre(const Matrix<Label>& labels, Key salt) {
  const std::vector<Index> fibre = largest_fibre(labels);
  if (std::ssize(fibre) > most_sources || !is_sparse(labels)) return random_product(labels, salt);
  const Matrix<Key> keys = spread_from(fibre, labels, salt);
  const Index n = labels.rows();
  Matrix<double> left(n, keys.rows());
  Matrix<double> right(n, keys.rows());
  for (Index i = 0; i < n; ++i) {
    for (Index v = 0; v < keys.rows(); ++v) {
      std::tie(left(i, v), right(i, v)) =
          factors_of(unsigned_part(keys(v, i)), is_negative(keys(v, i)), fibre_factor_bits);
    }
  }
  Matrix<double> product(n, n);
  gemm<double>(1, left, Op::plain, right, Op::adjoint, 0, product.view());
  return product;
}

}  // namespace symcone::symmetry
