#include "api/witness/lifting.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <queue>

#include "base/stop.hpp"

namespace symcone::proof {
namespace {

using Residue = std::uint64_t;
constexpr int prime_bits = 61;
constexpr Residue prime = (Residue{1} << prime_bits) - 1;
/// Operations on words, for the elimination and again for the lifting.
constexpr double most_work = 4e9;
/// Words in the factors, and in the solution.
constexpr double most_words = 4e7;

Residue times(Residue a, Residue b) {
  const auto product = static_cast<unsigned __int128>(a) * b;
  const Residue sum = static_cast<Residue>(product & prime) + (product >> prime_bits);
  return sum >= prime ? sum - prime : sum;
}

Residue minus(Residue a, Residue b) { return a >= b ? a - b : a + prime - b; }

Residue inverse(Residue a) {
  Integer result(a);
  mpz_invert(result.get_mpz_t(), result.get_mpz_t(), Integer(prime).get_mpz_t());
  return result.get_ui();
}

Residue residue(const Integer& a) { return mpz_fdiv_ui(a.get_mpz_t(), prime); }

/// Gaussian elimination modulo the prime. It takes the shortest row, and in it the shortest column.
class Elimination {
 public:
  using Row = std::vector<std::pair<Index, Residue>>;
  struct Pivot {
    Index row;
    Index column;
    Residue inverse;
    Row multipliers;  // by the row from which this one was subtracted
  };

  Elimination(const std::vector<IntegerRow>& rows, Index columns)
      : rows_(rows.size()), done_(rows.size()), rows_of_(columns), count_(columns) {
    for (Index i = 0; i < std::ssize(rows); ++i) {
      std::map<Index, Residue> merged;
      for (const auto& [j, value] : rows[i]) merged[j] = (merged[j] + residue(value)) % prime;
      for (const auto& [j, value] : merged) {
        if (value == 0) continue;
        rows_[i].emplace_back(j, value);
        rows_of_[j].push_back(i);
        ++count_[j];
      }
      queue_.emplace(-std::ssize(rows_[i]), -i);
    }
  }

  /// False if it takes too much.
  bool run() {
    while (!queue_.empty()) {
      const auto [length, i] = std::pair(-queue_.top().first, -queue_.top().second);
      queue_.pop();
      if (done_[i] || length != std::ssize(rows_[i]) || length == 0) continue;
      eliminate_with(i);
      if (work_ > most_work || words_ > most_words) return false;
      poll_stop();
    }
    std::vector<bool> basic(count_.size());
    for (const Pivot& pivot : pivots_) basic[pivot.column] = true;
    for (Row& row : rows_) std::erase_if(row, [&](const auto& e) { return !basic[e.first]; });
    return true;
  }

  /// Solves the pivots' rows. Returns whether the others then hold too.
  bool solve(std::vector<Residue>& right, std::vector<Residue>& x) const {
    for (const Pivot& pivot : pivots_) {
      for (const auto& [i, factor] : pivot.multipliers) {
        right[i] = minus(right[i], times(factor, right[pivot.row]));
      }
    }
    x.assign(count_.size(), 0);
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
      Residue rest = std::exchange(right[pivot->row], 0);
      for (const auto& [j, value] : rows_[pivot->row]) rest = minus(rest, times(value, x[j]));
      x[pivot->column] = times(rest, pivot->inverse);
    }
    return std::ranges::all_of(right, [](Residue r) { return r == 0; });
  }

  [[nodiscard]] const std::vector<Pivot>& pivots() const { return pivots_; }
  [[nodiscard]] double words() const { return words_; }

 private:
  void eliminate_with(Index i) {
    done_[i] = true;
    const auto [column, value] =
        *std::ranges::min_element(rows_[i], {}, [&](const auto& e) { return count_[e.first]; });
    for (const auto& entry : rows_[i]) --count_[entry.first];
    Pivot pivot{i, column, inverse(value), {}};
    for (const Index other : std::exchange(rows_of_[column], {})) {
      const Row& row = rows_[other];
      const auto at = std::ranges::lower_bound(row, column, {}, &Row::value_type::first);
      if (done_[other] || at == row.end() || at->first != column) continue;
      const Residue factor = times(at->second, pivot.inverse);
      pivot.multipliers.emplace_back(other, factor);
      subtract(other, factor, rows_[i]);
      queue_.emplace(-std::ssize(rows_[other]), -other);
    }
    pivots_.push_back(std::move(pivot));
  }

  void subtract(Index target, Residue factor, const Row& source) {
    Row& row = rows_[target];
    work_ += static_cast<double>(row.size() + source.size());
    merged_.clear();
    auto old = row.begin();
    for (const auto& [j, value] : source) {
      while (old != row.end() && old->first < j) merged_.push_back(*old++);
      const bool fills = old == row.end() || old->first != j;
      const Residue result = minus(fills ? 0 : old++->second, times(factor, value));
      if (result != 0) merged_.emplace_back(j, result);
      if (result == 0) --count_[j];
      if (!fills) continue;
      ++count_[j];
      ++words_;
      rows_of_[j].push_back(target);
    }
    merged_.insert(merged_.end(), old, row.end());
    row = merged_;
  }

  std::vector<Row> rows_;
  std::vector<bool> done_;
  std::vector<std::vector<Index>> rows_of_;  // may list rows that have since lost the column
  std::vector<Index> count_;
  std::priority_queue<std::pair<Index, Index>> queue_;
  std::vector<Pivot> pivots_;
  Row merged_;
  double work_ = 0;
  double words_ = 0;
};

/// The least q such that q × value is within `bound` of a multiple of the modulus (Wang).
Integer denominator_of(Integer value, Integer modulus, const Integer& bound) {
  Integer q = 1;
  Integer previous = 0;
  Integer quotient;
  while (value > bound) {
    mpz_fdiv_qr(quotient.get_mpz_t(), modulus.get_mpz_t(), modulus.get_mpz_t(), value.get_mpz_t());
    mpz_submul(previous.get_mpz_t(), quotient.get_mpz_t(), q.get_mpz_t());
    modulus.swap(value);
    previous.swap(q);
  }
  return abs(q);
}

/// Turns residues into numerators, and returns their common denominator; 0 if they are too short.
Integer reconstruct(std::vector<Integer>& x, const Integer& modulus) {
  const Integer half = modulus / 2;
  const Integer bound = sqrt(half);
  Integer denominator = 1;
  for (const Integer& value : x) {
    const Integer scaled = value * denominator % modulus;
    if (scaled > bound && modulus - scaled > bound) {
      denominator *= denominator_of(scaled, modulus, bound);
    }
    if (denominator > bound) return 0;
  }
  for (Integer& value : x) {
    value = value * denominator % modulus;
    if (value > half) value -= modulus;
  }
  return denominator;
}

}  // namespace

std::optional<Point> solve_exactly(const std::vector<IntegerRow>& rows, const Point& right,
                                   Index columns) {
  Elimination elimination(rows, columns);
  if (!elimination.run()) return std::nullopt;
  Integer common = 1;
  for (const Rational& value : right) common = lcm(common, value.get_den());
  std::vector<Integer> whole;
  for (const Rational& value : right)
    whole.emplace_back(common / value.get_den() * value.get_num());

  std::vector<Integer> rest = whole;  // (whole − rows × x) / modulus
  std::vector<Integer> x(columns);
  std::vector<Residue> residues(rows.size());
  std::vector<Residue> digits;
  Integer modulus = 1;
  const auto rank = static_cast<double>(elimination.pivots().size());
  double work = 0;
  for (Index step = 1, next_try = 2; work < most_work && rank * step < most_words; ++step) {
    poll_stop();
    std::ranges::transform(rest, residues.begin(), residue);
    if (!elimination.solve(residues, digits) && step == 1) return std::nullopt;
    for (const Elimination::Pivot& pivot : elimination.pivots()) {
      mpz_ptr value = rest[pivot.row].get_mpz_t();
      for (const auto& [j, coefficient] : rows[pivot.row]) {
        if (digits[j] != 0) mpz_submul_ui(value, coefficient.get_mpz_t(), digits[j]);
      }
      mpz_divexact_ui(value, value, prime);
      mpz_addmul_ui(x[pivot.column].get_mpz_t(), modulus.get_mpz_t(), digits[pivot.column]);
      work += static_cast<double>(rows[pivot.row].size() + step);
    }
    work += elimination.words();
    modulus *= prime;
    if (step < next_try) continue;
    next_try += next_try / 2;
    std::vector<Integer> top = x;
    const Integer bottom = reconstruct(top, modulus);
    const auto holds = [&](const Elimination::Pivot& pivot) {
      Integer sum = bottom * whole[pivot.row];
      for (const auto& [j, coefficient] : rows[pivot.row]) sum -= coefficient * top[j];
      return sum == 0;
    };
    if (bottom == 0 || !std::ranges::all_of(elimination.pivots(), holds)) continue;
    Point solution(columns);
    for (const Elimination::Pivot& pivot : elimination.pivots()) {
      poll_stop();
      solution[pivot.column] = Rational(top[pivot.column], bottom * common);
      solution[pivot.column].canonicalize();
    }
    return solution;
  }
  return std::nullopt;
}

}  // namespace symcone::proof
