#include "model/builder.hpp"

#include "model/symmetry.hpp"

namespace symcone::detail {
namespace {

/// The symmetric or Hermitian matrix whose coordinates are the variables from `first` on.
Expression self_adjoint(Index first, Index n, bool complex, const Owner& owner) {
  std::vector<Term> real;
  std::vector<Term> imag;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) {
      real.push_back({i + j * n, first + packed_index(i, j), 1});
      if (!complex || i == j) continue;
      const Index variable = first + imaginary_index(n, std::min(i, j), std::max(i, j));
      imag.push_back({i + j * n, variable, i < j ? 1.0 : -1.0});
    }
  }
  return make({n, n, owner, Terms(std::move(real)), Terms(std::move(imag))});
}

ConeKind matrix_cone(bool complex) { return complex ? ConeKind::hermitian_psd : ConeKind::psd; }

Values matrix_multiplier(const Placement& at, Index n, const Numbers& coordinates) {
  Values z(n * n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i <= j; ++i) {
      std::complex<double> entry = coordinates[at.real.first + packed_index(i, j)];
      if (at.kind == ConeKind::hermitian_psd && i < j) {
        entry.imag(coordinates[at.real.first + imaginary_index(at.order, i, j)]);
      }
      z[j + i * n] = std::conj(entry);
      z[i + j * n] = entry;
    }
  }
  return z;
}

}  // namespace

Expression Builder::variable(Index rows, Index cols) {
  require_shape(rows, cols, "a variable");
  std::vector<Term> terms(rows * cols);
  for (Index k = 0; k < rows * cols; ++k) terms[k] = {k, variables_ + k, 1};
  if (!terms.empty()) {
    std::vector<Cone>& cones = problem_.variable_cones;
    if (cones.empty() || last_cone_is_matrix_) cones.emplace_back(ConeKind::free, 0);
    cones.back().size += rows * cols;
    variables_ += rows * cols;
    last_cone_is_matrix_ = false;
  }
  return make({rows, cols, owner_, Terms(std::move(terms))});
}

Expression Builder::self_adjoint_variable(Index n, bool complex) {
  if (n <= 1) return variable(n, n);
  require_shape(n, n, "a variable");
  Expression x = self_adjoint(variables_, n, complex, owner_);
  const Index count = Cone(matrix_cone(complex), n).dimension();
  free_matrices_[variables_] = problem_.variable_cones.size();
  problem_.variable_cones.emplace_back(ConeKind::free, count);
  variables_ += count;
  last_cone_is_matrix_ = true;
  return x;
}

void Builder::add_term(Index row, const Term& term) {
  if (term.variable == no_variable) {
    problem_.b.add(row, term.coefficient);
  } else {
    problem_.a.add(row, term.variable, term.coefficient);
  }
}

EntryRows Builder::add_entries(const ExpressionData& x, const Terms& part, double sign) {
  EntryRows added{rows_, 0, is_mirrored(x, part, sign)};
  entry_of_row_.resize(rows_);
  for_each_entry(part.all(), [&](Index entry, TermSpan terms) {
    if (added.mirrored && entry % x.rows > entry / x.rows) return;
    for (const Term& term : terms) add_term(rows_, term);
    entry_of_row_.push_back(entry);
    ++rows_;
  });
  added.count = rows_ - added.first;
  return added;
}

Placement Builder::add_entrywise(ConeKind kind, const Expression& x) {
  const ExpressionData& d = data(x);
  const Placement at{
      .kind = kind, .real = add_entries(d, d.real, 1), .imag = add_entries(d, d.imag, -1)};
  if (const Index count = at.real.count + at.imag.count; count > 0) {
    std::vector<Cone>& cones = problem_.constraint_cones;
    if (cones.empty() || cones.back().kind != kind) cones.emplace_back(kind, 0);
    cones.back().size += count;
  }
  return at;
}

/// If `x` is a whole matrix variable that is still free, gives it the cone and returns its first
/// coordinate. Files of such a model need no row for each entry of `x`.
std::optional<Index> Builder::restrict_variable(const Expression& x, const Cone& cone) {
  const TermSpan terms = data(x).real.all();
  if (std::ssize(terms) != entry_count(x)) return std::nullopt;
  const Index first = terms.front().variable;
  const auto found = free_matrices_.find(first);
  if (found == free_matrices_.end()) return std::nullopt;
  Cone& own = problem_.variable_cones[found->second];
  if (own.size != cone.dimension() ||
      ratio_of(x, self_adjoint(first, cone.size, is_complex(x), owner_)) != 1.0) {
    return std::nullopt;
  }
  own = cone;
  free_matrices_.erase(found);
  return first;
}

Placement Builder::add_semidefinite(const Expression& x, double logdet_weight) {
  const Index n = x.rows();
  Cone cone(matrix_cone(is_complex(x)), n);
  cone.logdet_weight = logdet_weight;
  if (n == 0) return {};
  if (const auto first = restrict_variable(x, cone)) return {cone.kind, true, n, {*first}};

  const Placement at{cone.kind, false, n, {rows_}};
  for (const Term& term : data(x).real.all()) {
    const Index i = term.entry % n;
    const Index j = term.entry / n;
    if (i <= j) add_term(rows_ + packed_index(i, j), term);
  }
  for (const Term& term : data(x).imag.all()) {
    const Index i = term.entry % n;
    const Index j = term.entry / n;
    if (i < j) add_term(rows_ + imaginary_index(n, i, j), term);
  }
  rows_ += cone.dimension();
  problem_.constraint_cones.push_back(cone);
  return at;
}

void Builder::add_vector_cone(ConeKind kind, const Expression& column) {
  for (const Term& term : data(column).real.all()) add_term(rows_ + term.entry, term);
  rows_ += column.rows();
  problem_.constraint_cones.emplace_back(kind, column.rows());
}

void Builder::add_second_order(const Expression& t, const Expression& x) {
  add_vector_cone(ConeKind::second_order, block_matrix({{t}, {real_column(x)}}));
}

void Builder::add_rotated(const Expression& y, const Expression& z, const Expression& x) {
  add_vector_cone(ConeKind::rotated_second_order, block_matrix({{y}, {z / 2}, {real_column(x)}}));
}

void Builder::add_triples(const Cone& cone, const Expression& u, const Expression& v,
                          const Expression& w) {
  Index first = rows_;
  for (const Expression* column : {&u, &v, &w}) {
    for (const Term& term : data(*column).real.all()) add_term(first + 3 * term.entry, term);
    ++first;
  }
  rows_ += 3 * u.rows();
  problem_.constraint_cones.insert(problem_.constraint_cones.end(), u.rows(), cone);
}

Values Builder::multiplier(const Placement& at, Index rows, Index cols,
                           const Solution& solution) const {
  if (at.order > 0) return matrix_multiplier(at, rows, at.on_variables ? solution.z : solution.y);
  Values z(rows * cols);
  const auto read = [&](const EntryRows& part, std::complex<double> unit) {
    for (Index row = part.first; row < part.first + part.count; ++row) {
      const Index entry = entry_of_row_[row];
      // A row that stands for two entries gives each half of its multiplier.
      const std::complex<double> share = unit * solution.y[row] / (part.mirrored ? 2.0 : 1.0);
      z[entry] += share;
      if (part.mirrored) z[entry / rows + entry % rows * rows] += std::conj(share);
    }
  };
  read(at.real, 1);
  read(at.imag, {0, 1});
  return z;
}

}  // namespace symcone::detail
