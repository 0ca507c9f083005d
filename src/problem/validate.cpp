#include <fmt/format.h>

#include <cmath>

#include "problem/coordinates.hpp"
#include "problem/standardize.hpp"

namespace symcone {
namespace {

/// Beyond any memory, and small enough that no sum or product of sizes overflows.
constexpr Index most_coordinates = Index{1} << 48;
constexpr Index largest_order = Index{1} << 24;

void validate_weight(const Cone& cone, std::string_view side, Index number) {
  const double weight = cone.logdet_weight.value();
  if (!std::isfinite(weight) || weight < 0) {
    throw Error(fmt::format("{} cone {} has the log-det weight {}; expected a finite number >= 0",
                            side, number, weight));
  }
  if (weight > 0 && !traits(cone.kind).takes_log_det) {
    throw Error(fmt::format(
        "{} cone {} has a log-det weight, which only a nonnegative or PSD cone can have", side,
        number));
  }
}

void validate_exponent(const Cone& cone, std::string_view side, Index number) {
  const double exponent = cone.exponent.value();
  if (traits(cone.kind).takes_exponent) {
    if (exponent > 0 && exponent < 1) return;
    throw Error(fmt::format("{} cone {} has the exponent {}; expected a number between 0 and 1",
                            side, number, exponent));
  }
  if (exponent == 0) return;
  throw Error(fmt::format(
      "{} cone {} has an exponent, which only a power or dual_power cone can have", side, number));
}

/// Returns the number of coordinates.
Index validate_cones(const std::vector<Cone>& cones, std::string_view side) {
  Index total = 0;
  for (Index number = 0; number < std::ssize(cones); ++number) {
    const Cone& cone = cones[number];
    if (traits(cone.kind).name.empty()) {
      throw Error(fmt::format("{} cone {} is of no known kind", side, number));
    }
    const Index largest = is_matrix(cone.kind) ? largest_order : most_coordinates;
    if (cone.size < 0 || cone.size > largest) {
      throw Error(fmt::format("{} cone {} has size {}; expected 0 to {}", side, number, cone.size,
                              largest));
    }
    if (cone.size > 0 && cone.size < traits(cone.kind).heads) {
      throw Error(
          fmt::format("{} cone {} is a rotated second-order cone of size 1; expected at least 2",
                      side, number));
    }
    if (is_nonsymmetric(cone.kind) && cone.size != 3) {
      throw Error(fmt::format("{} cone {} ({}) has size {}; expected 3", side, number,
                              traits(cone.kind).name, cone.size));
    }
    validate_weight(cone, side, number);
    validate_exponent(cone, side, number);
    total += cone.dimension();
    if (total > most_coordinates) {
      throw Error(fmt::format("the {} cones have over {} coordinates", side, most_coordinates));
    }
  }
  return total;
}

void validate_finite(const Numbers& numbers, std::string_view name) {
  const auto values = numbers.values();
  const auto bad = std::ranges::find_if(values, [](double v) { return !std::isfinite(v); });
  if (bad == values.end()) return;
  throw Error(fmt::format("entry {} of {} is {}; expected a finite number", bad - values.begin(),
                          name, *bad));
}

struct Range {
  Index count;
  std::string_view of;
};

void validate_indices(const std::vector<Index>& indices, const Numbers& values, Range range,
                      std::string_view name) {
  if (indices.size() != values.size()) {
    throw Error(fmt::format("{} has {} values but {} {} indices", name, values.size(),
                            indices.size(), range.of));
  }
  const auto bad =
      std::ranges::find_if(indices, [&](Index i) { return i < 0 || i >= range.count; });
  if (bad == indices.end()) return;
  throw Error(fmt::format("entry {} of {} is for {} {}, but the cones cover {} {}s, counted from 0",
                          bad - indices.begin(), name, range.of, *bad, range.count, range.of));
}

void validate_entries(const VectorEntries& vector, Range range, std::string_view name) {
  validate_indices(vector.indices, vector.values, range, name);
  validate_finite(vector.values, name);
}

void validate_entries(const MatrixEntries& matrix, Range rows, Range columns,
                      std::string_view name) {
  validate_indices(matrix.rows, matrix.values, rows, name);
  validate_indices(matrix.columns, matrix.values, columns, name);
  validate_finite(matrix.values, name);
}

void validate_length(std::size_t length, Range range, std::string_view name) {
  if (length == 0 || length == range.count) return;
  throw Error(fmt::format("{} has {} entries; expected {}, one for each {}", name, length,
                          range.count, range.of));
}

}  // namespace

void validate(const Problem& problem) {
  const Range variables{validate_cones(problem.variable_cones, "variable"), "variable"};
  const Range rows{validate_cones(problem.constraint_cones, "constraint"), "row"};
  validate_entries(problem.p, variables, variables, "P");
  validate_entries(problem.c, variables, "c");
  validate_entries(problem.a, rows, variables, "A");
  validate_entries(problem.b, rows, "b");
  if (!std::isfinite(problem.c0.value())) {
    throw Error(fmt::format("c0 is {}; expected a finite number", problem.c0.value()));
  }
  for (std::size_t e = 0; e < problem.p.rows.size(); ++e) {
    if (problem.p.rows[e] <= problem.p.columns[e]) continue;
    throw Error(fmt::format("entry {} of P is at ({}, {}); expected only the upper triangle", e,
                            problem.p.rows[e], problem.p.columns[e]));
  }
  validate_length(problem.variable_names.size(), variables, "variable_names");
  validate_length(problem.constraint_names.size(), rows, "constraint_names");
}

void validate(const Problem& problem, const Solution& solution) {
  const auto validate_vector = [](const Numbers& vector, Range range, std::string_view name) {
    validate_length(vector.size(), range, name);
    validate_finite(vector, name);
  };
  const Range variables{problem.variable_count(), "variable"};
  Range rows{problem.row_count(), "row"};
  if (!solution.rows.empty()) {
    std::vector<Index> listed = solution.rows;
    std::ranges::sort(listed);
    if (listed.front() < 0 || listed.back() >= rows.count ||
        std::ranges::adjacent_find(listed) != listed.end()) {
      throw Error(
          fmt::format("the solution's rows must differ, and lie from 0 to {}", rows.count - 1));
    }
    rows = {std::ssize(listed), "listed row"};
  }
  validate_vector(solution.x, variables, "the solution's x");
  validate_vector(solution.s, rows, "the solution's s");
  validate_vector(solution.y, rows, "the solution's y");
  validate_vector(solution.z, variables, "the solution's z");
  Index least = 0;
  for (const auto& [number, rank, real, imaginary] : solution.low_rank) {
    const std::vector<Cone>& cones = problem.constraint_cones;
    if (number < least || number >= std::ssize(cones) || !is_matrix(cones[number].kind)) {
      throw Error(
          "the solution's low-rank factors must belong to matrix constraint cones, in ascending "
          "order");
    }
    least = number + 1;
    const Index count = std::ssize(real);
    if (rank < 1 || count == 0 || count % rank != 0 || count / rank != cones[number].size ||
        std::ssize(imaginary) != (traits(cones[number].kind).complex ? count : 0)) {
      throw Error(fmt::format(
          "the low-rank factor of constraint cone {} must have {} rows of `rank` numbers, "
          "with imaginary parts only if the cone is Hermitian",
          number, cones[number].size));
    }
    for (const auto* part : {&real, &imaginary})
      validate_finite(Numbers(*part), "a low-rank factor");
  }
}

}  // namespace symcone
