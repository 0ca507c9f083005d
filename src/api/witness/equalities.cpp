#include "api/witness/equalities.hpp"

#include <limits>

#include "api/witness/lifting.hpp"
#include "base/stop.hpp"
#include "linalg/compress.hpp"

namespace symcone::proof {
namespace {

/// So many unknowns for each row nearly always hold a basis, and keep a wide system small.
constexpr Index few_columns = 4;

/// Breaks ties without favouring neighbours, whose columns are often dependent.
std::uint64_t scatter(Index unknown) {
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
  return static_cast<std::uint64_t>(unknown) * golden_ratio;
}

}  // namespace

Equalities::Equalities(const Program& program, Doubles freedom)
    : program_(program), freedom_(std::move(freedom)), fixed_(program.unknowns) {
  const std::vector<Index> rows = equality_rows(program);
  const Index m = std::ssize(rows);
  const auto terms = [&](Index k) -> const Form& { return program.rows[rows[k]]; };
  const auto columns = gather_columns<char>(m, program.unknowns, [&](const auto& emit) {
    for (Index k = 0; k < m; ++k) {
      for (const Term& term : terms(k)) {
        if (can_move(term)) emit(k, term.unknown, 0);
      }
    }
  });
  const auto rows_of = [&](Index j) {
    return std::span(columns.index)
        .subspan(columns.start[j], columns.start[j + 1] - columns.start[j]);
  };

  std::vector<Index> length(m);
  for (const Index k : columns.index) ++length[k];
  std::vector<Index> pending;
  for (Index k = 0; k < m; ++k) pending.push_back(k);
  for (std::size_t next = 0; next < pending.size(); ++next) {
    const Index k = pending[next];
    if (length[k] != 1) continue;
    const Term& term = *std::ranges::find_if(terms(k), [&](const Term& t) { return can_move(t); });
    first_.push_back({rows[k], &term});
    fixed_[term.unknown] = true;
    for (const Index other : rows_of(term.unknown)) {
      if (--length[other] == 1) pending.push_back(other);
    }
  }

  std::vector<Index> count(program.unknowns);
  for (Index j = 0; j < program.unknowns; ++j) count[j] = std::ssize(rows_of(j));
  pending.resize(m);
  std::vector<bool> waiting(m, true);
  for (std::size_t next = 0; next < pending.size(); ++next) {
    const Index k = pending[next];
    waiting[k] = false;
    if (length[k] == 0) continue;
    const Term* best = nullptr;
    for (const Term& term : terms(k)) {
      if (!can_move(term) || count[term.unknown] != 1) continue;
      if (best == nullptr || reach(term) > reach(*best)) best = &term;
    }
    if (best == nullptr) continue;
    last_.push_back({rows[k], best});
    length[k] = 0;
    for (const Term& term : terms(k)) {
      if (!can_move(term) || --count[term.unknown] != 1) continue;
      for (const Index other : rows_of(term.unknown)) {
        if (length[other] == 0 || waiting[other]) continue;
        waiting[other] = true;
        pending.push_back(other);
      }
    }
  }
  std::ranges::reverse(last_);
  for (Index k = 0; k < m; ++k) {
    if (length[k] != 0) core_.push_back(rows[k]);
  }
}

double Equalities::reach(const Term& term) const {
  const double size = std::abs(coefficient(term)) * freedom_[term.unknown];
  return std::isnan(size) ? 0 : size;
}

std::vector<Index> Equalities::choose_columns(Index per_row) const {
  std::vector<Index> columns;
  std::vector<bool> chosen(program_.unknowns);
  std::vector<std::tuple<double, std::uint64_t, Index>> candidates;
  for (const Index row : core_) {
    candidates.clear();
    for (const Term& term : program_.rows[row]) {
      if (!can_move(term) || chosen[term.unknown]) continue;
      candidates.emplace_back(-std::logb(reach(term)), scatter(term.unknown), term.unknown);
    }
    const Index count = std::min(per_row, std::ssize(candidates));
    std::ranges::partial_sort(candidates, candidates.begin() + count);
    for (const auto& [size, tie, j] : std::span(candidates).first(count)) {
      if (!chosen[j]) columns.push_back(j);
      chosen[j] = true;
    }
  }
  return columns;
}

bool Equalities::enforce_core(const std::vector<Index>& columns, Point& point) const {
  std::vector<Index> place(program_.unknowns, -1);
  for (Index k = 0; k < std::ssize(columns); ++k) place[columns[k]] = k;
  const auto is_used = [&](const Term& term) { return can_move(term) && place[term.unknown] >= 0; };
  Point right = residuals(program_, core_, point);
  if (std::ranges::all_of(right, [](const Rational& r) { return r == 0; })) return true;
  std::vector<IntegerRow> rows(core_.size());
  for (std::size_t k = 0; k < core_.size(); ++k) {
    const Form& form = program_.rows[core_[k]];
    Integer common = 1;
    for (const Term& term : form) {
      if (is_used(term)) common = lcm(common, term.value->get_den());
    }
    for (const Term& term : form) {
      if (!is_used(term)) continue;
      rows[k].emplace_back(place[term.unknown],
                           common / term.value->get_den() * term.value->get_num() * term.factor);
    }
    right[k] *= common;
  }
  const std::optional<Point> excess = solve_exactly(rows, right, std::ssize(columns));
  if (!excess) return false;
  for (std::size_t k = 0; k < columns.size(); ++k) point[columns[k]] -= (*excess)[k];
  return true;
}

bool Equalities::enforce(Point& point) const {
  Sum sum;
  Rational residual;
  const auto substitute = [&](const std::vector<Pivot>& pivots) {
    for (const auto [row, term] : pivots) {
      poll_stop();
      evaluate(program_.rows[row], point, sum, residual);
      if (residual != 0) point[term->unknown] -= residual / (*term->value * term->factor);
    }
  };
  substitute(first_);
  if (!core_.empty()) {
    const std::vector<Index> few = choose_columns(few_columns);
    if (!enforce_core(few, point)) {
      const std::vector<Index> all = choose_columns(std::numeric_limits<Index>::max());
      if (all.size() == few.size() || !enforce_core(all, point)) return false;
    }
  }
  substitute(last_);
  return true;
}

}  // namespace symcone::proof
