#include "transform/restriction.hpp"

#include "linalg/compress.hpp"

namespace symcone {
namespace {

constexpr Index dropped_equality = -2;

/// In place, takes the columns that are not `dropped`, and sends each entry to the row that
/// new_row(row, column, value) gives, or nowhere if that is negative.
template <class Real, class NewRow>
void filter(SparseMatrix<Real>& matrix, Index rows, const std::vector<bool>& dropped,
            const NewRow& new_row) {
  const Index old_columns = matrix.cols();
  Index columns = 0;
  Index kept = 0;
  Index e = 0;
  bool sorted = true;
  for (Index j = 0; j < old_columns; ++j) {
    const Index last = matrix.start[j + 1];
    if (!dropped.empty() && dropped[j]) {
      e = last;
      continue;
    }
    for (Index previous = -1; e < last; ++e) {
      const Index row = new_row(matrix.index[e], j, matrix.value[e]);
      if (row < 0) continue;
      sorted = sorted && previous < row;
      matrix.index[kept] = previous = row;
      matrix.value[kept++] = matrix.value[e];
    }
    matrix.start[++columns] = kept;
  }
  matrix.rows = rows;
  matrix.start.resize(columns + 1);
  matrix.index.resize(kept);
  matrix.value.resize(kept);
  if (!sorted) tidy_columns(matrix);
}

template <class Real>
void erase_dropped(std::vector<Real>& values, const std::vector<bool>& dropped) {
  Index kept = 0;
  for (std::size_t k = 0; k < dropped.size(); ++k) {
    if (!dropped[k]) values[kept++] = values[k];
  }
  values.resize(kept);
}

}  // namespace

template <class Real>
Restriction<Real>::Restriction(const Change& change, ConicForm<Real>& form,
                               RowSelection<Real> selection, std::vector<bool> dropped)
    : Step<Real>(change),
      old_rows_(form.rows()),
      selection_(std::move(selection)),
      dropped_(std::move(dropped)) {
  restrict_constraints(form);
  if (!dropped_.empty()) restrict_objective(form);
  form.cones = selection_.take_cones();
}

template <class Real>
void Restriction<Real>::restrict_constraints(ConicForm<Real>& form) {
  if (selection_.is_identity(old_rows_)) {
    filter(form.a, old_rows_, dropped_, [](Index row, Index, const Real&) { return row; });
    return;
  }
  std::vector<Index> new_row = selection_.new_rows(old_rows_);
  for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
    if (cone.kind != ConeKind::zero) return;
    const auto rows = new_row.begin() + first;
    std::replace(rows, rows + cone.size, Index{-1}, dropped_equality);
  });
  const auto move_entry = [&](Index row, Index variable, const Real& value) {
    if (new_row[row] == -1) dropped_entries_.push_back({row, variable, value});
    return new_row[row];
  };
  filter(form.a, selection_.rows(), dropped_, move_entry);

  SparseMatrix<Real> b;
  b.start.push_back(std::ssize(form.b.index));
  b.index = std::move(form.b.index);
  b.value = std::move(form.b.value);
  filter(b, selection_.rows(), {},
         [&](Index row, Index, const Real& value) { return move_entry(row, -1, value); });
  form.b = only_column(std::move(b));
}

template <class Real>
void Restriction<Real>::restrict_objective(ConicForm<Real>& form) const {
  erase_dropped(form.c, dropped_);
  std::vector<Index> new_variable;
  if (form.p.nonzeros() > 0) {
    Index next = 0;
    for (const bool dropped : dropped_) new_variable.push_back(dropped ? -1 : next++);
  }
  filter(form.p, form.variables(), dropped_,
         [&](Index row, Index, const Real&) { return new_variable[row]; });
}

template <class Real>
Claim Restriction<Real>::undo(Claim claim, Point<Real>& point) const {
  if (!dropped_.empty()) {
    std::vector<Real> x(dropped_.size(), Real(0));
    auto next = point.x.begin();
    for (std::size_t k = 0; k < x.size(); ++k) {
      if (!dropped_[k]) x[k] = *next++;
    }
    point.x = std::move(x);
  }
  if (selection_.is_identity(old_rows_)) return claim;
  point.s = selection_.scatter(point.s, old_rows_);
  point.y = selection_.scatter(point.y, old_rows_);
  for (const Entry& entry : dropped_entries_) {
    if (entry.variable >= 0) {
      point.s[entry.row] += entry.value * point.x[entry.variable];
    } else if (claim == Claim::solution) {
      point.s[entry.row] += entry.value;
    }
  }
  return claim;
}

template <class Real>
void Restriction<Real>::forward(Point<Real>& point) const {
  if (!dropped_.empty()) erase_dropped(point.x, dropped_);
  point.s = selection_.gather(point.s);
  point.y = selection_.gather(point.y);
}

#define INSTANTIATE(Real) template class Restriction<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
