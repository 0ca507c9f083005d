#include "io/rewriter.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/memory.hpp"
#include "io/cone_list.hpp"
#include "io/exact.hpp"
#include "problem/coordinates.hpp"

namespace symcone::io {
namespace {

bool is_among(ConeKind kind, ConeKinds kinds) {
  return std::ranges::find(kinds, kind) != kinds.end();
}

/// A few words of a file can declare a cone of any size, and some steps give each of its
/// coordinates an entry.
void require_room_for_entries(double count) {
  constexpr double bytes_per_entry = 80;  // two copies and their order, in vectors that grow
  require_room("the problem in this format", bytes_per_entry * count);
}

std::vector<Cone> dual_cones(std::vector<Cone> cones) {
  for (Cone& cone : cones) cone.kind = traits(cone.kind).dual;
  return cones;
}

struct Replacement {
  Cone cone;
  const char* note;
};

Replacement replacement(const Cone& cone) {
  constexpr const char* arrow = "Second-order cones are written as PSD blocks.";
  switch (cone.kind) {
    case ConeKind::zero:
      return {{ConeKind::nonnegative, 2 * cone.size},
              "Equalities are written as pairs of inequalities."};
    case ConeKind::second_order:
      return {{ConeKind::psd, cone.size}, arrow};
    case ConeKind::rotated_second_order:
      return {{ConeKind::psd, cone.size - 1}, arrow};
    case ConeKind::hermitian_psd:
      return {{ConeKind::psd, 2 * cone.size},
              "Hermitian blocks are written as real ones of twice the order."};
    default:
      return {{ConeKind::free, 0}, "Rows that limit nothing are left out."};
  }
}

/// Calls add(coordinate, factor) for each place that a coordinate has in its cone's replacement.
template <class Add>
void for_each_image(const Cone& cone, const Place& at, const Add& add) {
  const Index n = cone.size;
  if (cone.kind == ConeKind::zero) {
    add(2 * at.i, 1);
    add(2 * at.i + 1, -1);
  } else if (cone.kind == ConeKind::second_order) {  // [v₀, vᵀ; v, v₀ I]
    add(packed_index(0, at.i), 1);
    for (Index k = 1; at.i == 0 && k < n; ++k) add(packed_index(k, k), 1);
  } else if (cone.kind == ConeKind::rotated_second_order) {  // [2 v₀, vᵀ; v, v₁ I]
    if (at.i == 0) add(0, 2);
    if (at.i > 1) add(packed_index(0, at.i - 1), 1);
    for (Index k = 1; at.i == 1 && k < n - 1; ++k) add(packed_index(k, k), 1);
  } else if (cone.kind == ConeKind::hermitian_psd) {  // [Re, −Im; Im, Re]
    add(packed_index(at.i, at.imaginary ? n + at.j : at.j), at.imaginary ? -1 : 1);
    add(packed_index(n + at.i, at.imaginary ? at.j : n + at.j), 1);
  }
}

/// Calls add(key, value) for each distinct key, in order, with its sum unless that is zero.
template <class Key, class Add>
void for_each_sum(const Numbers& values, const Key& key, const Add& add) {
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::ranges::stable_sort(order, {}, key);
  Number total;
  for (std::size_t k = 0; k < order.size(); ++k) {
    total = sum(total, values.exact(order[k]));
    if (k + 1 < order.size() && key(order[k + 1]) == key(order[k])) continue;
    if (!is_zero(total)) add(key(order[k]), total);
    total = 0;
  }
}

}  // namespace

Index dimension_of(std::span<const Cone> cones, ConeKinds kinds) {
  Index total = 0;
  for (const Cone& cone : cones) total += is_among(cone.kind, kinds) ? cone.dimension() : 0;
  return total;
}

Rewriter::Rewriter(Problem problem) : problem_(std::move(problem)) {
  if (!problem_.variable_names.empty() || !problem_.constraint_names.empty()) {
    note("The names of variables and rows are left out.");
  }
  // Without a norm, a second-order cone is an orthant, and not every format allows it.
  for (auto* cones : {&problem_.variable_cones, &problem_.constraint_cones}) {
    std::erase_if(*cones, [](const Cone& cone) { return cone.size == 0; });
    for (Cone& cone : *cones) {
      if ((cone.kind == ConeKind::second_order && cone.size == 1) ||
          (cone.kind == ConeKind::rotated_second_order && cone.size == 2)) {
        cone.kind = ConeKind::nonnegative;
      }
    }
  }
}

void Rewriter::note(std::string sentence) {
  if (std::ranges::find(notes_, sentence) == notes_.end()) notes_.push_back(std::move(sentence));
}

// With W = 2 off the diagonals of matrices and σ = ±1 for a minimum or a maximum, the dual has the
// objective c₀ − σ bᵀWy and the constraints W⁻¹(σc − AᵀWy) ∈ C*, y ∈ K*.
void Rewriter::dualize() {
  const Problem primal = std::exchange(problem_, {});
  const ConeLayout rows(primal.constraint_cones);
  const ConeLayout variables(primal.variable_cones);
  const auto weight = [](const ConeLayout& layout, Index k) {
    return layout.off_diagonal(k) ? 2.0 : 1.0;
  };
  const double sign = primal.sense == Sense::minimize ? 1 : -1;
  problem_.sense = sign > 0 ? Sense::maximize : Sense::minimize;
  problem_.variable_cones = dual_cones(primal.constraint_cones);
  problem_.constraint_cones = dual_cones(primal.variable_cones);
  problem_.c0 = primal.c0;
  for (std::size_t k = 0; k < primal.b.indices.size(); ++k) {
    const Index i = primal.b.indices[k];
    problem_.c.add(i, product(primal.b.values.exact(k), -sign * weight(rows, i)));
  }
  for (std::size_t k = 0; k < primal.c.indices.size(); ++k) {
    const Index j = primal.c.indices[k];
    problem_.b.add(j, product(primal.c.values.exact(k), sign / weight(variables, j)));
  }
  for (std::size_t k = 0; k < primal.a.rows.size(); ++k) {
    const Index i = primal.a.rows[k];
    const Index j = primal.a.columns[k];
    problem_.a.add(j, i,
                   product(primal.a.values.exact(k), -weight(rows, i) / weight(variables, j)));
  }
  note("The dual problem is written, so primal and dual change places.");
}

void Rewriter::minimize() {
  if (std::exchange(problem_.sense, Sense::minimize) == Sense::minimize) return;
  Numbers& costs = problem_.c.values;
  for (std::size_t k = 0; k < costs.size(); ++k) costs.set(k, -costs.exact(k));
  problem_.c0 = -problem_.c0;
  note("The objective changes sign: the optimum of the new file is minus the original one.");
}

void Rewriter::absorb_constant(ConeKind kind) {
  if (is_zero(problem_.c0)) return;
  const Index row = problem_.row_count();
  const Index variable = problem_.variable_count();
  problem_.c.add(variable, 1);
  problem_.a.add(row, variable, 1);
  problem_.b.add(row, -std::exchange(problem_.c0, 0));
  append_cone(problem_.variable_cones, ConeKind::free, 1);
  append_cone(problem_.constraint_cones, kind, 1);
  note("The objective's constant becomes one more variable and one more row.");
}

void Rewriter::constrain_by_rows(ConeKinds kinds) {
  require_room_for_entries(static_cast<double>(dimension_of(problem_.variable_cones, kinds)));
  Index row = problem_.row_count();
  Index variable = 0;
  for (const Cone& cone : std::exchange(problem_.variable_cones, {})) {
    if (is_among(cone.kind, kinds)) {
      for (Index k = 0; k < cone.dimension(); ++k) problem_.a.add(row++, variable + k, 1);
      append_cone(problem_.constraint_cones, cone);
      append_cone(problem_.variable_cones, ConeKind::free, cone.dimension());
      note("Cones of variables are written as constraints on free variables.");
    } else {
      append_cone(problem_.variable_cones, cone);
    }
    variable += cone.dimension();
  }
}

void Rewriter::add_slacks() {
  require_room_for_entries(static_cast<double>(problem_.row_count()));
  Index row = 0;
  Index variable = problem_.variable_count();
  for (const Cone& cone : std::exchange(problem_.constraint_cones, {})) {
    if (cone.kind != ConeKind::zero) {
      for (Index k = 0; k < cone.dimension(); ++k) problem_.a.add(row + k, variable++, -1);
      append_cone(problem_.variable_cones, cone);
      note("Inequalities and cone constraints are written as equalities with slack variables.");
    }
    row += cone.dimension();
  }
  append_cone(problem_.constraint_cones, ConeKind::zero, row);
}

void Rewriter::replace_rows(ConeKinds kinds) {
  if (dimension_of(problem_.constraint_cones, kinds) == 0) return;
  const std::vector<Cone> old_cones = problem_.constraint_cones;
  for (Cone& cone : problem_.constraint_cones) {
    if (!is_among(cone.kind, kinds)) continue;
    note(replacement(cone).note);
    cone = replacement(cone).cone;
  }
  const ConeLayout from(old_cones);
  double diagonals = 0;  // the head of a second-order cone fills that of its arrow
  for (const std::vector<Index>* rows : {&problem_.a.rows, &problem_.b.indices}) {
    for (const Index row : *rows) {
      const Place at = from.place(row);
      const Cone& cone = old_cones[at.cone];
      const bool head = at.i == (cone.kind == ConeKind::second_order ? 0 : 1);
      if (head && is_second_order(cone.kind) && is_among(cone.kind, kinds)) {
        diagonals += static_cast<double>(cone.size);
      }
    }
  }
  require_room_for_entries(diagonals);
  const ConeLayout to(problem_.constraint_cones);
  const auto move = [&](Index row, const Number& value, const auto& add) {
    const Place at = from.place(row);
    const Index offset = to.offset(at.cone);
    if (!is_among(old_cones[at.cone].kind, kinds))
      return add(offset + row - from.offset(at.cone), value);
    for_each_image(old_cones[at.cone], at,
                   [&](Index k, double factor) { add(offset + k, product(value, factor)); });
  };
  const MatrixEntries a = std::exchange(problem_.a, {});
  for (std::size_t k = 0; k < a.rows.size(); ++k) {
    move(a.rows[k], a.values.exact(k),
         [&](Index i, const Number& v) { problem_.a.add(i, a.columns[k], v); });
  }
  const VectorEntries b = std::exchange(problem_.b, {});
  for (std::size_t k = 0; k < b.indices.size(); ++k) {
    move(b.indices[k], b.values.exact(k), [&](Index i, const Number& v) { problem_.b.add(i, v); });
  }
  for (const Cone& cone : std::exchange(problem_.constraint_cones, {})) {
    append_cone(problem_.constraint_cones, cone);
  }
}

void Rewriter::tidy() {
  const auto decimal = [this](const Number& value) {
    if (value.is_double() || value.text().find('/') == std::string::npos) return value;
    note("Quotients such as 1/3 are rounded to double precision.");
    return Number(value.value());
  };
  problem_.c0 = decimal(problem_.c0);
  for (VectorEntries* vector : {&problem_.b, &problem_.c}) {
    const VectorEntries old = std::exchange(*vector, {});
    for_each_sum(
        old.values, [&old](std::size_t k) { return old.indices[k]; },
        [&](Index i, const Number& value) { vector->add(i, decimal(value)); });
  }
  const MatrixEntries a = std::exchange(problem_.a, {});
  for_each_sum(
      a.values, [&a](std::size_t k) { return std::pair(a.columns[k], a.rows[k]); },
      [&](std::pair<Index, Index> at, const Number& value) {
        problem_.a.add(at.second, at.first, decimal(value));
      });
}

}  // namespace symcone::io
