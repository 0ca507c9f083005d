// M is first scaled on both sides by powers of two, to a diagonal between 1/4 and 2. The first two
// tests then write M = LLᵀ + E, where each diagonal entry of E is at least the absolute sum of the
// rest of its row. Both terms are semidefinite, so M is (compare Rump, BIT 46, 2006).
#include "verify/proof/semidefinite.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/dense.hpp"

namespace symcone::proof {
namespace {

/// With its sign and its whole part, a number of this many bits fills two words.
constexpr long first_fixed_bits = 120;
/// Twice the widest precision of a solve.
constexpr long most_fixed_bits = 32'768;
/// Words of results, summed over an exact elimination: some seconds.
constexpr double most_elimination_work = 2e7;

struct Scaled {
  const Entries& entry;
  std::vector<Index> index{};
  std::vector<long> exponent{};

  [[nodiscard]] Index order() const { return std::ssize(index); }
  /// The scaled entry is unscaled(i, j) × 2^power(i, j).
  [[nodiscard]] const Rational& unscaled(Index i, Index j) const {
    return entry(index[i], index[j]);
  }
  [[nodiscard]] long power(Index i, Index j) const { return -exponent[i] - exponent[j]; }
};

/// With `lower`, true is a proof. Without, the diagonal is raised instead, and false suggests that
/// M is indefinite.
///
/// In any rounding mode an operation errs by a factor within 1 ± u, u = 2⁻⁵², and an underflow by
/// far less than u. Let F hold M − σI as computed. Its entries are checked to be at most 2 in size,
/// so they err by under 10u. L is any matrix, whose rows are checked to have ‖Lᵢ‖² ≤ 4. An entry of
/// R = F − LLᵀ is a sum of n + 1 terms whose sizes add up to at most 6; in any order, fused or not,
/// it errs by under 7(n + 2)u. As computed it is checked to be at most 4(n + 2)u. So the entries of
/// M − σI − LLᵀ are below 16(n + 2)u, and σ is n times that.
bool factors_in_double(const Scaled& m, bool lower) {
  const Index n = m.order();
  const double unit = static_cast<double>(n + 2) * 0x1p-52;
  const double sigma = 16 * static_cast<double>(n) * unit;
  Matrix<double> f(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i) {
      f(i, j) = to_double(m.unscaled(i, j), m.power(i, j));
      if (!(std::abs(f(i, j)) <= 2)) return !lower && std::abs(f(i, j)) < 3;
    }
    f(j, j) += lower ? -sigma : sigma;
  }
  Matrix<double> l = f;
  if (!cholesky<double>(l.view())) return false;
  if (!lower) return true;
  rank_update<double>(-1, l, f.view());
  std::vector<double> squares(n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) squares[i] += l(i, j) * l(i, j);
    for (Index i = j; i < n; ++i) {
      if (!(std::abs(f(i, j)) <= 4 * unit)) return false;
    }
  }
  return sigma < 1 && std::ranges::all_of(squares, [](double square) { return square <= 3; });
}

/// The same in integers, for 4ᵖM with p = `bits`. Entries are rounded down, by under 1. The root
/// Lⱼⱼ ≤ 2ᵖ⁺¹ is rounded down, so Eⱼⱼ ≥ σ. A division leaves at most Lⱼⱼ − 1, so |Eᵢⱼ| ≤ 2ᵖ⁺¹, and
/// σ is n times that.
bool factors_in_integers(const Scaled& m, long bits, bool lower, const Poll& poll) {
  const Index n = m.order();
  const Integer sigma = Integer(n) << (bits + 1);
  std::vector<std::vector<Integer>> l(n);  // by rows
  Integer rest;
  for (Index j = 0; j < n; ++j) {
    poll();
    for (Index i = j; i < n; ++i) {
      const Rational scaled = times_power_of_two(m.unscaled(i, j), m.power(i, j) + 2 * bits);
      mpz_fdiv_q(rest.get_mpz_t(), scaled.get_num_mpz_t(), scaled.get_den_mpz_t());
      for (Index k = 0; k < j; ++k) {
        mpz_submul(rest.get_mpz_t(), l[i][k].get_mpz_t(), l[j][k].get_mpz_t());
      }
      if (i > j) {
        l[i].emplace_back(rest / l[j][j]);
        continue;
      }
      rest += lower ? Integer(-sigma) : sigma;
      if (rest <= 0) return false;
      l[j].emplace_back(sqrt(rest));
    }
  }
  return true;
}

/// Gaussian elimination without rounding, which a singular matrix needs.
bool eliminates_exactly(const Scaled& m, const Poll& poll) {
  const Index n = m.order();
  std::vector<Point> a(n);  // the lower triangle, by rows
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j <= i; ++j) a[i].push_back(m.unscaled(i, j));
  }
  double work = 0;
  for (Index k = 0; k < n; ++k) {
    poll();
    if (a[k][k] < 0) return false;
    for (Index i = k + 1; i < n; ++i) {
      if (a[i][k] == 0) continue;
      if (a[k][k] == 0 || work > most_elimination_work) return false;
      const Rational ratio = a[i][k] / a[k][k];
      for (Index j = k + 1; j <= i; ++j) {
        if (a[j][k] == 0) continue;
        a[i][j] -= ratio * a[j][k];
        work += static_cast<double>(mpz_size(a[i][j].get_den_mpz_t()));
      }
    }
  }
  return true;
}

/// More bits than this seldom decide what fewer did not.
long useful_bits(const Scaled& m) {
  std::size_t longest = 0;
  for (Index i = 0; i < m.order(); ++i) {
    longest = std::max(longest, mpz_sizeinbase(m.unscaled(i, i).get_num_mpz_t(), 2));
  }
  return std::min(first_fixed_bits + 2 * static_cast<long>(longest), most_fixed_bits);
}

}  // namespace

bool is_semidefinite(const Entries& entry, const std::vector<Index>& indices, const Poll& poll) {
  Scaled m{entry};
  for (const Index i : indices) {
    const Rational& diagonal = entry(i, i);
    if (diagonal > 0) {
      m.index.push_back(i);
      m.exponent.push_back((binary_exponent(diagonal) + 1) >> 1);
    } else if (std::ranges::any_of(indices, [&](Index j) { return entry(i, j) != 0; })) {
      return false;
    }
  }
  if (m.order() <= 1 || factors_in_double(m, true)) return true;
  if (!factors_in_double(m, false)) return false;
  for (long bits = first_fixed_bits, most = useful_bits(m); bits <= most; bits *= 2) {
    if (factors_in_integers(m, bits, true, poll)) return true;
    if (!factors_in_integers(m, bits, false, poll)) return false;
  }
  return eliminates_exactly(m, poll);
}

}  // namespace symcone::proof
