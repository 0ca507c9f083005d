#include "io/mps_model.hpp"

#include <cmath>

#include "io/cone_list.hpp"
#include "io/exact.hpp"

namespace symcone::io {
namespace {

bool is_finite(const Number& bound) { return std::abs(bound.value()) < mps_infinity; }

/// A row that is added for a bound or a range: sign × (expression − bound) lies in the cone.
struct ExtraRow {
  Index source;
  double sign;
  Number bound;
};

/// Returns the new row's index.
Index add_row(Problem& problem, ConeKind kind, const ExtraRow& row, std::string name) {
  const Index index = std::ssize(problem.constraint_names);
  append_cone(problem.constraint_cones, kind, 1);
  if (!is_zero(row.bound)) problem.b.add(index, product(row.bound, -row.sign));
  problem.constraint_names.push_back(std::move(name));
  return index;
}

/// Row i becomes ±(aᵀx − rhs), and its range a further row of the opposite sign.
void add_rows(Problem& problem, const std::vector<MpsRow>& rows) {
  std::vector<double> signs;
  std::vector<ExtraRow> ranges;
  for (const MpsRow& row : rows) {
    const Index i = std::ssize(signs);
    const bool downward =
        row.type == 'L' || (row.type == 'E' && row.range && row.range->value() < 0);
    const double sign = signs.emplace_back(downward ? -1 : 1);
    const bool equality = row.range ? is_zero(*row.range) : row.type == 'E';
    if (!equality && sign * row.rhs.value() <= -mps_infinity) {
      append_cone(problem.constraint_cones, ConeKind::free, 1);
      continue;
    }
    const ConeKind kind = equality ? ConeKind::zero : ConeKind::nonnegative;
    append_cone(problem.constraint_cones, row.quadratic ? ConeKind::free : kind, 1);
    if (!is_zero(row.rhs)) problem.b.add(i, product(row.rhs, -sign));
    if (!equality && row.range && is_finite(*row.range)) {
      const Number width = row.range->value() < 0 ? -*row.range : *row.range;
      ranges.push_back({i, -sign, sum(row.rhs, product(width, sign))});
    }
  }
  std::vector<Index> range_rows(rows.size(), -1);
  for (const ExtraRow& range : ranges) {
    const auto source = static_cast<std::size_t>(range.source);
    range_rows[source] =
        add_row(problem, ConeKind::nonnegative, range, problem.constraint_names[source] + ":range");
  }
  MatrixEntries& a = problem.a;
  for (std::size_t k = 0, count = a.rows.size(); k < count; ++k) {
    const auto i = static_cast<std::size_t>(a.rows[k]);
    if (signs[i] < 0) a.values.set(k, -a.values.exact(k));
    if (range_rows[i] >= 0) a.add(range_rows[i], a.columns[k], -a.values.exact(k));
  }
}

void add_bounds(Problem& problem, const std::vector<MpsColumn>& columns) {
  const auto add = [&problem](ConeKind kind, const ExtraRow& row, const char* suffix) {
    const std::string& name = problem.variable_names[static_cast<std::size_t>(row.source)];
    problem.a.add(add_row(problem, kind, row, name + suffix), row.source, row.sign);
  };
  std::vector<ExtraRow> fixed;  // they go last, where they make one cone
  for (Index j = 0; j < std::ssize(columns); ++j) {
    const Number lower = columns[static_cast<std::size_t>(j)].lower.value_or(0);
    const Number& upper = columns[static_cast<std::size_t>(j)].upper;
    const bool is_fixed = same(lower, upper) || (is_zero(lower) && is_zero(upper));
    const bool nonnegative = is_zero(lower) && !is_fixed;
    append_cone(problem.variable_cones, nonnegative ? ConeKind::nonnegative : ConeKind::free, 1);
    if (is_fixed) {
      fixed.push_back({j, 1, lower});
      continue;
    }
    if (!nonnegative && is_finite(lower)) add(ConeKind::nonnegative, {j, 1, lower}, ":lower");
    if (is_finite(upper)) add(ConeKind::nonnegative, {j, -1, upper}, ":upper");
  }
  for (const ExtraRow& row : fixed) add(ConeKind::zero, row, ":fixed");
}

}  // namespace

std::optional<std::size_t> free_negative_columns(std::vector<MpsColumn>& columns) {
  std::optional<std::size_t> first;
  for (std::size_t j = 0; j < columns.size(); ++j) {
    if (columns[j].lower || columns[j].upper.value() >= 0) continue;
    columns[j].lower = -mps_infinity;
    if (!first) first = j;
  }
  return first;
}

void add_mps_constraints(Problem& problem, const std::vector<MpsRow>& rows,
                         const std::vector<MpsColumn>& columns) {
  add_rows(problem, rows);
  add_bounds(problem, columns);
}

}  // namespace symcone::io
