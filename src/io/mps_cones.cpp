#include "io/mps_cones.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "io/cone_list.hpp"

namespace symcone::io {
namespace {

void add_cone(Problem& problem, const std::string& name, const AffineCone& cone) {
  append_cone(problem.constraint_cones, cone.kind, std::ssize(cone.rows));
  for (std::size_t k = 0; k < cone.rows.size(); ++k) {
    const Index row = std::ssize(problem.constraint_names);
    problem.constraint_names.push_back(fmt::format("{}:{}", name, k));
    for (const auto& [j, value] : cone.rows[k]) {
      j == constant_term ? problem.b.add(row, value) : problem.a.add(row, j, value);
    }
  }
}

}  // namespace

void MpsCones::open_cone(std::string name, ConeKind kind) {
  cones_.push_back({std::move(name), lines_.line_number(), {kind, {}, true}});
}

void MpsCones::open_row(Index row) {
  if (const auto earlier = quadratics_.find(row); earlier != quadratics_.end()) {
    lines_.fail(
        fmt::format("the row has a quadratic part already, from line {}", earlier->second.line));
  }
  row_ = row;
  open_ = {lines_.line_number(), {}};
}

void MpsCones::add_term(Index i, Index j, const Number& value) {
  if (is_zero(value)) return;
  open_.terms.add(i, j, value);
  if (i != j) upper_excess_ += i < j ? 1 : -1;
}

void MpsCones::close(std::vector<std::string>& warnings) {
  if (!row_) return;
  const MatrixEntries q = triangle_.take(Triangles::one, warnings);
  for (std::size_t k = 0; k < q.rows.size(); ++k) {
    const double share = q.rows[k] == q.columns[k] ? 0.5 : 1;
    open_.terms.add(q.rows[k], q.columns[k], product(q.values.exact(k), share));
  }
  if (std::exchange(upper_excess_, 0) != 0 && !std::exchange(warned_of_asymmetry_, true)) {
    warnings.push_back(lines_.located(
        open_.line,
        "QCMATRIX is not symmetric; an entry stands for itself, not also for its mirror image"));
  }
  if (*row_ >= 0 && !open_.terms.rows.empty()) quadratics_[*row_] = std::move(open_);
  row_.reset();
}

void MpsCones::mark_quadratic(std::span<MpsRow> rows) const {
  for (const auto& quadratic : quadratics_) rows[quadratic.first].quadratic = true;
}

std::map<Index, Affine> MpsCones::slacks(const Problem& problem) const {
  std::map<Index, Affine> slacks;
  if (quadratics_.empty()) return slacks;
  const auto add = [&](Index row, Index j, const Numbers& values, std::size_t k) {
    if (quadratics_.contains(row)) slacks[row].emplace_back(j, values.exact(k));
  };
  const MatrixEntries& a = problem.a;
  for (std::size_t k = 0; k < a.rows.size(); ++k) add(a.rows[k], a.columns[k], a.values, k);
  const VectorEntries& b = problem.b;
  for (std::size_t k = 0; k < b.indices.size(); ++k) add(b.indices[k], constant_term, b.values, k);
  return slacks;
}

void MpsCones::add_to(ProblemFile& file, std::span<const MpsRow> rows,
                      std::span<const MpsColumn> columns) const {
  Problem& problem = file.problem;
  std::map<Index, Affine> slack = slacks(problem);
  bool warned = false;
  for (const auto& [i, quadratic] : quadratics_) {
    const MpsRow& row = rows[i];
    const std::string name = problem.constraint_names[i];
    AffineCone cone;
    try {
      if (row.type == 'E' || row.range) throw Error("it has two sides, and so is not convex");
      if (std::abs(row.rhs.value()) >= mps_infinity) continue;
      cone = quadratic_cone(quadratic.terms, row.type == 'L' ? 1 : -1, std::move(slack[i]), columns,
                            problem.variable_names);
    } catch (const Error& error) {
      throw Error(lines_.located(quadratic.line,
                                 fmt::format("the quadratic constraint {} is not supported: {}",
                                             excerpt(name), error.what())));
    }
    add_cone(problem, name, cone);
    if (cone.exact || std::exchange(warned, true)) continue;
    file.warnings.push_back(lines_.located(
        quadratic.line,
        fmt::format("quadratic constraints such as {} are factored in double precision",
                    excerpt(name))));
  }
  for (const auto& [name, line, cone] : cones_) {
    if (cone.kind == ConeKind::rotated_second_order && cone.rows.size() == 1) {
      throw Error(lines_.located(line, "found one member of an RQUAD cone, expected two or more"));
    }
    add_cone(problem, name, cone);
  }
}

}  // namespace symcone::io
