#include "engine/low_rank/model.hpp"

#include <numeric>

#include "linalg/compress.hpp"
#include "problem/rank_one.hpp"

namespace symcone::low_rank {
namespace {

/// Calls visit(p, q, value) for one triangle of a variable's matrix, in the rows of the lifting.
template <class Visit>
void for_each_lifted(const Model& model, Index variable, const Visit& visit) {
  const SparseMatrix<double>& a = model.form.a;
  for (Index e = a.start[variable]; e < a.start[variable + 1]; ++e) {
    model.lifting.for_each_term(
        a.index[e], [&](Index p, Index q, double sign) { visit(p, q, sign * a.value[e]); });
  }
}

/// Calls emit(i, j, value) for the entry and its mirror image, in the rows of R.
template <class Emit>
void emit_scaled(const Model& model, Index p, Index q, double value, const Emit& emit) {
  const double scaled = value * model.scale[p] * model.scale[q];
  emit(model.row_of[p], model.row_of[q], scaled);
  if (p != q) emit(model.row_of[q], model.row_of[p], scaled);
}

/// Short constraints choose first, so that the diagonal is preferred to the trace.
void find_spheres(Model& model) {
  const ConicForm<double>& form = model.form;
  const auto length = [&](Index k) { return form.a.start[k + 1] - form.a.start[k]; };
  std::vector<Index> candidates;
  for (Index k = 0; k < form.variables(); ++k) {
    if (form.c[k] != 0 && length(k) > 0 && length(k) <= model.rows) candidates.push_back(k);
  }
  std::ranges::stable_sort(candidates, {}, length);
  std::int32_t next = 0;
  for (const Index k : candidates) {
    bool fits = true;
    for_each_lifted(model, k, [&](Index p, Index q, double value) {
      fits = fits && p == q && model.row_of[p] < 0 && std::isnormal(form.c[k] / value) &&
             form.c[k] / value > 0;
    });
    if (!fits) continue;
    for_each_lifted(model, k, [&](Index p, Index /*q*/, double value) {
      model.row_of[p] = next++;
      model.scale[p] = std::sqrt(form.c[k] / value);
    });
    model.spheres.push_back({k, 1 / form.c[k]});
    model.group_start.push_back(next);
  }
  for (Index& row : model.row_of) {
    if (row >= 0) continue;
    row = next++;
    model.group_start.push_back(next);
  }
}

/// Adds the variable to the faces if the entries [begin, end) of A are a multiple of uuᵀ, and adds
/// u to `border`.
bool take_rank_one(Model& model, Index variable, Index begin, Index end,
                   std::vector<SparseVector<double>>& border) {
  const SparseMatrix<double>& a = model.form.a;
  std::span<const Index> rows(a.index.data() + begin, a.index.data() + end);
  const std::span<const double> values(a.value.data() + begin, a.value.data() + end);
  const Index number = model.lifting.cone_of(rows.front());
  const ConeBlock<double>& cone = model.form.cones[number];
  if (cone.kind != ConeKind::psd || model.lifting.cone_of(rows.back()) != number) return false;
  const Index first = model.lifting.first_coordinate(number);
  std::vector<Index> packed;
  if (cone.pattern) {
    for (const Index row : rows) {
      const MatrixPlace place = model.lifting.place(number, row);
      packed.push_back(first + packed_index(place.i, place.j));
    }
    if (!std::ranges::is_sorted(packed)) return false;
    rows = packed;
  }
  const std::vector<double> u = rank_one_vector<double>(rows, values, first, cone.size);
  if (u.empty()) return false;

  SparseVector<double>& unit = border.emplace_back();
  double squares = 0;
  for (Index i = 0, p = model.lifting.first_row(number); i < cone.size; ++i, ++p) {
    if (u[i] == 0) continue;
    unit.index.push_back(model.row_of[p]);
    squares += std::pow(unit.value.emplace_back(u[i] * model.scale[p]), 2);
  }
  for (double& value : unit.value) value /= std::sqrt(squares);
  model.faces.push_back({{variable, 1 / (values.back() * squares)}});
  return true;
}

/// For each row of the lifting, the entries of A that touch it, and those of b off the diagonal.
std::vector<Index> count_uses(const Model& model) {
  std::vector<Index> uses(model.rows, 0);
  const auto count = [&](Index coordinate, Index on_diagonal) {
    model.lifting.for_each_term(coordinate, [&](Index p, Index q, double /*sign*/) {
      uses[p] += p == q ? on_diagonal : 1;
      uses[q] += p == q ? 0 : 1;
    });
  };
  for (const Index coordinate : model.form.a.index) count(coordinate, 1);
  for (const Index coordinate : model.form.b.index) count(coordinate, 0);
  return uses;
}

/// `uses` is count_uses(), or empty until that is needed.
bool take_face(Model& model, Index variable, std::vector<SparseVector<double>>& border,
               std::vector<Index>& uses) {
  const SparseMatrix<double>& a = model.form.a;
  const SparseVector<double>& b = model.form.b;
  const Index begin = a.start[variable];
  const Index end = a.start[variable + 1];
  if (model.form.c[variable] != 0 || begin == end) return false;
  if (take_rank_one(model, variable, begin, end, border)) return true;
  if (end - begin < 4) return false;  // as a general constraint it is no dearer
  for (const Index e : {begin, end - 1}) {
    const auto [first, last] = e == begin ? std::pair(e + 1, end) : std::pair(begin, e);
    const auto cost = std::ranges::lower_bound(b.index, a.index[e]);
    if (cost == b.index.end() || *cost != a.index[e]) continue;
    const double multiplier = -b.value[cost - b.index.begin()] / a.value[e];
    if (multiplier * a.value[last - 1] <= 0 || multiplier * a.value[e] >= 0) continue;
    std::vector<Index> rows;
    model.lifting.for_each_term(a.index[e], [&](Index p, Index q, double /*sign*/) {
      rows.insert(rows.end(), {p, q});
    });
    if (rows.size() != 2 || rows[0] != rows[1]) continue;
    if (uses.empty()) uses = count_uses(model);
    if (uses[rows[0]] != 1 || !take_rank_one(model, variable, first, last, border)) continue;
    Face& face = model.faces.back();
    face.weight = multiplier / face.unit;
    face.slack_row = model.row_of[rows[0]];
    face.slack_per_square = -1 / (face.unit * a.value[e]);
    return true;
  }
  return false;
}

/// The pattern of the entries that generate(emit) gives to emit(i, j, value).
template <class Generate>
SymmetricPattern pattern_of(Index rows, const Generate& generate) {
  SparseMatrix<double> matrix = gather_columns<double>(rows, rows, [&](const auto& emit) {
    generate([&](Index i, Index j, double /*value*/) { emit(j, i, 1.0); });
  });
  tidy_columns(matrix);
  return {std::move(matrix.start), {matrix.index.begin(), matrix.index.end()}};
}

void add_general_constraints(Model& model) {
  const auto for_each_entry_of = [&](const Source& source, const auto& emit) {
    for_each_lifted(model, source.variable,
                    [&](Index p, Index q, double value) { emit_scaled(model, p, q, value, emit); });
  };
  model.coupling = pattern_of(model.rows, [&](const auto& emit) {
    for (const Source& source : model.general) for_each_entry_of(source, emit);
  });
  SparseMatrix<double>& a = model.a;
  a.rows = model.coupling.entries();
  for (Source& source : model.general) {
    double squares = 0;
    for_each_entry_of(source, [&](Index i, Index j, double value) {
      a.index.push_back(model.coupling.find(i, j));
      a.value.push_back(value);
      squares += value * value;
    });
    source.unit = squares > 0 ? 1 / std::sqrt(squares) : 1;
    for (Index e = a.start.back(); e < std::ssize(a.value); ++e) a.value[e] *= source.unit;
    a.start.push_back(std::ssize(a.value));
    model.c.push_back(model.form.c[source.variable] * source.unit);
  }
  tidy_columns(a);
  model.a_by_entry = transposed(a);
}

void add_objective(Model& model, const std::vector<SparseVector<double>>& border) {
  const auto for_each_constant = [&](const auto& emit) {
    const SparseVector<double>& b = model.form.b;
    for (std::size_t e = 0; e < b.index.size(); ++e) {
      model.lifting.for_each_term(b.index[e], [&](Index p, Index q, double sign) {
        emit_scaled(model, p, q, sign * b.value[e], emit);
      });
    }
    for (Index f = 0; f < std::ssize(border); ++f) {
      for (std::size_t e = 0; e < border[f].index.size(); ++e) {
        emit(border[f].index[e], model.rows + f, border[f].value[e]);
        emit(model.rows + f, border[f].index[e], border[f].value[e]);
      }
    }
  };
  const SymmetricPattern& coupling = model.coupling;
  model.pattern = pattern_of(model.bordered_rows(), [&](const auto& emit) {
    for_each_constant(emit);
    for (Index i = 0; i < model.rows; ++i) {
      emit(i, i, 0.0);
      for (Index e = coupling.start[i]; e < coupling.start[i + 1]; ++e) {
        emit(i, coupling.index[e], 0.0);
      }
    }
  });
  model.objective.assign(model.pattern.entries(), 0);
  double squares = 0;
  for_each_constant([&](Index i, Index j, double value) {
    model.objective[model.pattern.find(i, j)] = value;
    if (std::max(i, j) < model.rows) squares += value * value;
  });
  if (squares > 0) model.objective_scale = std::sqrt(squares / static_cast<double>(model.rows));
  for (Index i = 0; i < model.rows; ++i) {
    model.diagonal.push_back(model.pattern.find(i, i));
    for (Index e = coupling.start[i]; e < coupling.start[i + 1]; ++e) {
      model.in_pattern.push_back(model.pattern.find(i, coupling.index[e]));
    }
  }
}

void find_components(Model& model) {
  const SymmetricPattern& pattern = model.pattern;
  std::vector<bool> seen(model.bordered_rows(), false);
  for (Index root = 0; root < model.rows; ++root) {
    if (seen[root]) continue;
    seen[root] = true;
    std::vector<Index>& members = model.components.emplace_back(1, root);
    for (std::size_t next = 0; next < members.size(); ++next) {
      for (Index e = pattern.start[members[next]]; e < pattern.start[members[next] + 1]; ++e) {
        if (!seen[pattern.index[e]]) members.push_back(pattern.index[e]);
        seen[pattern.index[e]] = true;
      }
    }
    std::ranges::sort(members);
    const auto border = std::ranges::lower_bound(members, model.rows);
    for (auto row = border; row != members.end(); ++row) {
      model.faces[*row - model.rows].component = std::ssize(model.components) - 1;
    }
    members.erase(border, members.end());
    model.rank_bound = std::max(model.rank_bound, std::ssize(members));
  }
  const double constraints = static_cast<double>(model.form.variables());
  model.rank_bound = std::min(model.rank_bound, static_cast<Index>(std::sqrt(2 * constraints)) + 1);
}

}  // namespace

Model::Model(const ConicForm<double>& source)
    : form(source), lifting(source.cones), rows(lifting.rows()), row_of(rows, -1), scale(rows, 1) {
  find_spheres(*this);
  std::vector<bool> is_sphere(form.variables(), false);
  for (const Source& sphere : spheres) is_sphere[sphere.variable] = true;
  std::vector<SparseVector<double>> border;
  std::vector<Index> uses;
  for (Index k = 0; k < form.variables(); ++k) {
    if (is_sphere[k]) continue;
    if (!take_face(*this, k, border, uses)) general.push_back({k, 1});
  }
  add_general_constraints(*this);
  add_objective(*this, border);
  find_components(*this);
}

}  // namespace symcone::low_rank
