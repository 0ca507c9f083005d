// Cholesky's method with threshold pivoting on the diagonal. The sparse LDLᵀ of linalg does not
// pivot, and so cannot tell the rank of a singular matrix.
#include "io/gram_factor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/memory.hpp"
#include "linalg/sparse/graph.hpp"
#include "linalg/sparse_ldl.hpp"

namespace symcone::io {
namespace {

// These hold for the matrix scaled to a unit diagonal.

/// Rounding to six digits changes an entry by up to 5e-6, and an eigenvalue by a multiple of that.
constexpr double data_rounding = 1e-4;
/// The least shift that is tried, as a share of the error that it is to reduce.
constexpr double least_shift_share = 1e-3;
/// What the elimination itself leaves of a zero.
constexpr double rounded_zero = 1e-13;
/// A pivot is at least this share of the largest, which bounds the growth of errors.
constexpr double pivot_share = 0.1;

struct Entry {
  Index index;
  double value;
};

/// In a row of F and in a list of uses, and later as an entry of the problem.
constexpr double bytes_per_entry = 4 * sizeof(Entry);

/// Left-looking, so that the pivots may come in any order.
class Elimination {
 public:
  Elimination(const SparseMatrix<double>& lower, const std::vector<double>& root, double shift)
      : matrix_(collect_lists<Entry>(lower.rows,
                                     [&](const auto& add) {
                                       for_each_entry(lower, [&](Row i, Row j, Index p) {
                                         if (i == j || lower.value[p] == 0) return;
                                         const double value = lower.value[p] / root[i] / root[j];
                                         add(i, Entry{j, value});
                                         add(j, Entry{i, value});
                                       });
                                     })),
        diagonal_(root.size()),
        done_(root.size()),
        uses_(root.size()),
        sums_(root.size()),
        listed_(root.size()) {
    for (std::size_t j = 0; j < root.size(); ++j) diagonal_[j] = root[j] > 0 ? 1 + shift : 0;
  }

  [[nodiscard]] bool is_done(Index j) const { return done_[j] != 0; }
  [[nodiscard]] double diagonal(Index j) const { return diagonal_[j]; }
  std::vector<SparseVector<double>> take_rows() { return std::move(rows_); }

  /// Either makes a row of F from column p of the Schur complement, or takes that column to be
  /// zero, whichever changes the matrix less. Returns that change.
  double eliminate(Index p) {
    done_[p] = 1;
    const double pivot = diagonal_[p];
    std::vector<Entry> column = off_diagonal_column(p);
    double size = std::abs(pivot);
    double overshoot = pivot > rounded_zero ? 0 : HUGE_VAL;
    for (const auto& [i, value] : column) {
      if (!std::isfinite(value)) return HUGE_VAL;
      size = std::max(size, std::abs(value));
      if (pivot <= rounded_zero) continue;
      overshoot = std::max(overshoot, value * value / pivot - std::max(diagonal_[i], 0.0));
    }
    if (overshoot < size) {
      column.push_back({p, pivot});
      add_row(column, std::sqrt(pivot));
    }
    return std::min(overshoot, size);
  }

 private:
  std::vector<Entry> off_diagonal_column(Index p) {
    std::vector<Entry> column;
    const auto add = [&](Index i, double value) {
      if (is_done(i)) return;
      if (std::exchange(listed_[i], 1) == 0) column.push_back({i, 0});
      sums_[i] += value;
    };
    for (const auto& [i, value] : matrix_[p]) add(i, value);
    for (const auto& [k, weight] : std::exchange(uses_[p], {})) {
      const SparseVector<double>& row = rows_[k];
      for (std::size_t e = 0; e < row.index.size(); ++e) add(row.index[e], -weight * row.value[e]);
    }
    for (auto& [i, value] : column) {
      value = std::exchange(sums_[i], 0);
      listed_[i] = 0;
    }
    return column;
  }

  /// The pivots, and so the fill, are not known in advance.
  void make_room(Index more) {
    entries_ += more;
    if (entries_ <= room_) return;
    room_ = entries_ + entries_ / 4;
    require_room("the factor of a quadratic constraint",
                 bytes_per_entry * static_cast<double>(room_));
  }

  void add_row(std::vector<Entry>& column, double root) {
    make_room(std::ssize(column));
    std::ranges::sort(column, {}, &Entry::index);
    SparseVector<double> row;
    for (const auto& [i, value] : column) {
      if (value == 0) continue;
      const double entry = value / root;
      row.index.push_back(i);
      row.value.push_back(entry);
      diagonal_[i] -= entry * entry;
      if (!is_done(i)) uses_[i].push_back({std::ssize(rows_), entry});
    }
    rows_.push_back(std::move(row));
  }

  Lists<Entry> matrix_;           // without its diagonal
  std::vector<double> diagonal_;  // of the Schur complement
  std::vector<char> done_;
  std::vector<SparseVector<double>> rows_;
  std::vector<std::vector<Entry>> uses_;  // the columns of F that are yet to be eliminated
  std::vector<double> sums_;
  std::vector<char> listed_;
  Index entries_ = 0;
  Index room_ = 0;  // the entries that are known to fit
};

struct Factor {
  std::vector<SparseVector<double>> rows;
  double error = HUGE_VAL;  // about the largest entry of matrix − FᵀF
};

Factor shifted_factor(const SparseMatrix<double>& lower, const std::vector<double>& root,
                      std::vector<Index> order, double shift) {
  Elimination elimination(lower, root, shift);
  double error = 0;
  for (double least = pivot_share; !order.empty(); least *= pivot_share) {
    for (const Index p : order) {
      if (least > rounded_zero && elimination.diagonal(p) < least) continue;
      error = std::max(error, elimination.eliminate(p));
      if (error > data_rounding) return {};
    }
    std::erase_if(order, [&](Index p) { return elimination.is_done(p); });
  }
  return {elimination.take_rows(), shift + error};
}

}  // namespace

std::optional<std::vector<SparseVector<double>>> gram_factor(const SparseMatrix<double>& lower) {
  std::vector<double> root(lower.rows);
  bool possible = true;
  for_each_entry(lower, [&](Row i, Row j, Index p) {
    if (i == j) root[j] = std::sqrt(std::max(lower.value[p], 0.0));
  });
  for_each_entry(lower, [&](Row i, Row j, Index p) {
    possible = possible && std::isfinite(lower.value[p]) &&
               (lower.value[p] == 0 || (root[i] > 0 && root[j] > 0));
  });
  if (!possible) return std::nullopt;

  const std::vector<Index> order = minimum_degree_order(lower);
  Factor best = shifted_factor(lower, root, order, 0);
  // The Schur complement magnifies a negative eigenvalue, so a shift may be the smaller change.
  double shift = least_shift_share * std::min(best.error, data_rounding);
  for (; shift > rounded_zero && shift < std::min(best.error, 2 * data_rounding); shift *= 10) {
    Factor shifted = shifted_factor(lower, root, order, shift);
    if (shifted.error < best.error) best = std::move(shifted);
  }
  if (best.error == HUGE_VAL) return std::nullopt;
  for (SparseVector<double>& row : best.rows) {
    for (std::size_t e = 0; e < row.index.size(); ++e) row.value[e] *= root[row.index[e]];
  }
  return std::move(best.rows);
}

}  // namespace symcone::io
