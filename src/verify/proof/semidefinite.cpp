// M is first scaled on both sides by powers of two, to a diagonal between 1/4 and 2. A Cholesky
// factorisation in integers then writes 4ᵖM = LLᵀ + E, where each diagonal entry of E is at least
// the absolute sum of the rest of its row. Both terms are semidefinite, so M is. This is Rump's
// test (BIT 46, 2006), with fixed point in the place of floating point.
#include "verify/proof/semidefinite.hpp"

#include <algorithm>
#include <atomic>
#include <bit>

#include "base/parallel.hpp"
#include "base/stop.hpp"

namespace symcone::proof {
namespace {

/// Beyond one word, the first precision: with its whole part, a number fills two.
constexpr long two_word_bits = 120;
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

/// With p this small, n products of two numbers of at most 2ᵖ⁺¹ have a sum below 2¹²⁷.
long one_word_bits(Index n) { return (125 - std::bit_width(static_cast<std::size_t>(n))) / 2; }

void subtract_dot(Integer& rest, const std::vector<long>& a, const std::vector<long>& b, Index n) {
  __int128 sum = 0;
  for (Index k = 0; k < n; ++k) sum += static_cast<__int128>(a[k]) * b[k];
  Integer wide = static_cast<long>(sum >> 64);
  wide <<= 64;
  wide += static_cast<unsigned long>(sum);
  rest -= wide;
}

void subtract_dot(Integer& rest, const std::vector<Integer>& a, const std::vector<Integer>& b,
                  Index n) {
  for (Index k = 0; k < n; ++k) mpz_submul(rest.get_mpz_t(), a[k].get_mpz_t(), b[k].get_mpz_t());
}

void append(std::vector<long>& row, const Integer& value) { row.push_back(value.get_si()); }
void append(std::vector<Integer>& row, const Integer& value) { row.push_back(value); }

/// Factors 4ᵖM − σI, with p = `bits` and σ = n 2ᵖ⁺¹. With `lower`, true is a proof. Without, σ is
/// added instead, and false suggests that M is indefinite.
///
/// Every entry of L is checked to be at most 2ᵖ⁺¹ in size. Those of 4ᵖM are rounded down, by less
/// than 1, and so is the root Lⱼⱼ; hence Eⱼⱼ ≥ σ. The division by Lⱼⱼ leaves at most Lⱼⱼ − 1, so
/// |Eᵢⱼ| ≤ Lⱼⱼ ≤ σ/n. Nothing else is rounded.
template <class Entry>
bool factors(const Scaled& m, long bits, bool lower) {
  constexpr Index rows_per_task = 64;
  constexpr double flops_per_entry = 200;  // beside its dot product
  const Index n = m.order();
  const Integer largest = Integer(1) << (bits + 1);
  const Integer shift = largest * (lower ? -n : n);
  std::vector<std::vector<Entry>> l(n);  // by rows, without the diagonal
  const auto remainder = [&](Index i, Index j, Integer& rest) {
    const Rational& value = m.unscaled(i, j);
    const long power = m.power(i, j) + 2 * bits;
    if (power >= 0) {
      rest = value.get_num() << power;
    } else {
      rest = value.get_num() >> -power;  // rounds down
    }
    mpz_fdiv_q(rest.get_mpz_t(), rest.get_mpz_t(), value.get_den_mpz_t());
    subtract_dot(rest, l[i], l[j], j);
  };
  Integer root;
  std::atomic<bool> too_large = false;
  for (Index j = 0; j < n && !too_large; ++j) {
    poll_stop();
    remainder(j, j, root);
    root += shift;
    if (root <= 0) return false;
    root = sqrt(root);
    if (root > largest) return false;
    const auto below = static_cast<double>(n - j - 1);
    parallel_ranges(n - j - 1, rows_per_task, below * (flops_per_entry + j),
                    [&](Index from, Index to) {
                      Integer rest;
                      for (Index i = j + 1 + from; i < j + 1 + to; ++i) {
                        remainder(i, j, rest);
                        rest /= root;
                        if (mpz_cmpabs(rest.get_mpz_t(), largest.get_mpz_t()) > 0) too_large = true;
                        append(l[i], rest);
                      }
                    });
  }
  return !too_large;
}

/// Gaussian elimination without rounding, which a singular matrix needs.
bool eliminates_exactly(const Scaled& m) {
  const Index n = m.order();
  std::vector<Point> a(n);  // the lower triangle, by rows
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j <= i; ++j) a[i].push_back(m.unscaled(i, j));
  }
  double work = 0;
  for (Index k = 0; k < n; ++k) {
    poll_stop();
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
  return std::min(two_word_bits + 2 * static_cast<long>(longest), most_fixed_bits);
}

}  // namespace

bool is_semidefinite(const Entries& entry, const std::vector<Index>& indices) {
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
  if (m.order() <= 1 || factors<long>(m, one_word_bits(m.order()), true)) return true;
  if (!factors<long>(m, one_word_bits(m.order()), false)) return false;
  for (long bits = two_word_bits, most = useful_bits(m); bits <= most; bits *= 2) {
    if (factors<Integer>(m, bits, true)) return true;
    if (!factors<Integer>(m, bits, false)) return false;
  }
  return eliminates_exactly(m);
}

}  // namespace symcone::proof
