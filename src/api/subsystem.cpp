#include "api/subsystem.hpp"

#include <numbers>

#include "problem/coordinates.hpp"

namespace symcone {
namespace {

/// The place of the constraint that holds this row of A, or −1.
Index holder(const std::vector<Constraint>& constraints, Index row) {
  const auto after = std::ranges::partition_point(
      constraints, [&](const Constraint& c) { return !c.of_variables && c.first <= row; });
  if (after == constraints.begin()) return -1;
  const Constraint& last = *std::prev(after);
  return row < last.first + last.cone.dimension() ? &last - constraints.data() : -1;
}

/// A solution that lists only some rows leaves every constraint its whole size.
double share_of(const Constraint& constraint, const Solution& solution, const Numbers& multipliers,
                Index first, Index end) {
  if (!solution.rows.empty() || multipliers.empty()) return constraint.size;
  double largest = 0;
  for (Index i = first; i < end; ++i) largest = std::max(largest, std::abs(multipliers[i]));
  return largest * constraint.size;
}

}  // namespace

std::vector<Constraint> list_constraints(const Problem& problem, const Solution& certificate) {
  std::vector<Constraint> constraints;
  Index block = 0;
  for (const bool of_variables : {false, true}) {
    const std::vector<Cone>& cones =
        of_variables ? problem.variable_cones : problem.constraint_cones;
    for_each_cone(cones, [&](Cone cone, Index first) {
      if (cone.kind == ConeKind::free) return;
      if (cone.kind != ConeKind::zero) ++block;
      if (cone.size == 0) return;
      const Index count = is_separable(cone.kind) ? std::exchange(cone.size, 1) : 1;
      cone.logdet_weight = 0;
      for (Index i = 0; i < count; ++i) {
        constraints.push_back({of_variables, first + i, cone, block, 0, 0});
      }
    });
  }
  for (std::size_t e = 0; e < problem.a.rows.size(); ++e) {
    const Index k = holder(constraints, problem.a.rows[e]);
    if (k >= 0) constraints[k].size = std::max(constraints[k].size, std::abs(problem.a.values[e]));
  }
  for (Constraint& c : constraints) {
    if (c.size == 0) c.size = 1;
    c.share = share_of(c, certificate, c.of_variables ? certificate.z : certificate.y, c.first,
                       c.first + c.cone.dimension());
  }
  return constraints;
}

Subsystem::Subsystem(const Problem& whole, std::vector<Constraint> constraints, bool elastic)
    : constraints_(std::move(constraints)) {
  lay_out_rows(elastic);
  copy_data(whole);
}

/// Variable 0 is the violation.
void Subsystem::lay_out_rows(bool elastic) {
  std::vector<Cone>& cones = problem_.constraint_cones;
  if (elastic) problem_.c.add(0, 1);
  for (const Constraint& constraint : constraints_) {
    Cone cone = constraint.cone;
    const bool is_linear = is_separable(cone.kind);
    if (elastic && is_linear) {
      cone = {ConeKind::nonnegative, cone.kind == ConeKind::zero ? 2 : 1};
      // Uneven weights break ties, where an interior-point method would mix several conflicts.
      const double uneven = std::fmod(static_cast<double>(start_.back()) * std::numbers::phi, 1);
      for (Index i = 0; i < cone.size; ++i) {
        problem_.a.add(start_.back() + i, 0, constraint.size * (1 + uneven));
      }
    }
    if (is_linear && !cones.empty() && cones.back().kind == cone.kind) {
      cones.back().size += cone.size;
    } else {
      cones.push_back(cone);
    }
    start_.push_back(start_.back() + cone.dimension());
  }
}

void Subsystem::copy_data(const Problem& whole) {
  std::vector<Index> column(whole.variable_count(), 0);
  Index columns = 1;
  // An entry of b has the variable −1.
  const auto put = [&](Index k, Index offset, Index variable, const Number& value) {
    if (variable >= 0 && column[variable] == 0) column[variable] = columns++;
    const bool has_both_signs = start_[k + 1] - start_[k] > constraints_[k].cone.dimension();
    for (Index copy = 0; copy < (has_both_signs ? 2 : 1); ++copy) {
      const Index row = start_[k] + offset + copy;
      const Number entry = copy == 0 ? value : -value;
      variable < 0 ? problem_.b.add(row, entry) : problem_.a.add(row, column[variable], entry);
    }
  };
  const auto put_row = [&](Index row, Index variable, const Numbers& values, std::size_t e) {
    const Index k = holder(constraints_, row);
    if (k >= 0) put(k, row - constraints_[k].first, variable, values.exact(e));
  };
  for (std::size_t e = 0; e < whole.a.rows.size(); ++e) {
    put_row(whole.a.rows[e], whole.a.columns[e], whole.a.values, e);
  }
  for (std::size_t e = 0; e < whole.b.indices.size(); ++e) {
    put_row(whole.b.indices[e], -1, whole.b.values, e);
  }
  for (Index k = 0; k < std::ssize(constraints_); ++k) {
    const Constraint& c = constraints_[k];
    for (Index i = 0; c.of_variables && i < c.cone.dimension(); ++i) put(k, i, c.first + i, 1);
  }
  problem_.variable_cones = {{ConeKind::free, columns}};
}

std::vector<Constraint> Subsystem::weighed_by(const Solution& solution) const {
  std::vector<Constraint> weighed = constraints_;
  for (std::size_t k = 0; k < weighed.size(); ++k) {
    weighed[k].share = share_of(weighed[k], solution, solution.y, start_[k], start_[k + 1]);
  }
  return weighed;
}

}  // namespace symcone
