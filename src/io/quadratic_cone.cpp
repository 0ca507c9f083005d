// The constraint q(x) ≤ s(x) is a cone if
//
//     w q(x) = ‖F x‖²,                         and then ‖F x‖² ≤ 2 (α s) (w / 2α); or if
//     w (q(x) − s(x) + g y z) = ‖F (x, 1)‖²,   and then ‖F (x, 1)‖² ≤ 2 (g y) (w z / 2),
//
// for any w, α > 0. In the second, y and z are variables of known sign, and may be the same.
#include "io/quadratic_cone.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "io/exact.hpp"
#include "io/gram_factor.hpp"
#include "io/text.hpp"

namespace symcone::io {
namespace {

struct CrossTerm {
  Index i;  // above j
  Index j;
  Number value;
};

/// A quadratic form in the variables and the constant.
struct Form {
  std::map<Index, Number> squares;
  std::vector<CrossTerm> products;

  void add(Index i, Index j, const Number& value) {
    if (is_zero(value)) return;
    if (i != j) return products.push_back({std::max(i, j), std::min(i, j), value});
    Number& square = squares[i];
    square = sum(square, value);
    if (is_zero(square)) squares.erase(i);
  }
};

/// The term −g y z, with g > 0 for a square.
struct Apex {
  Index y;
  Index z;
  Number g;
};

/// Removes the first term that no sum of squares can hold: a negative square, or the product of two
/// variables without squares. Any second one is left for the factorisation to refuse.
std::optional<Apex> take_apex(Form& form) {
  for (const auto& [j, value] : form.squares) {
    if (value.value() >= 0) continue;
    const Apex apex{j, j, -value};
    form.squares.erase(apex.y);
    return apex;
  }
  const auto bare = std::ranges::find_if(form.products, [&](const CrossTerm& term) {
    return !form.squares.contains(term.i) && !form.squares.contains(term.j);
  });
  if (bare == form.products.end()) return std::nullopt;
  Apex apex{bare->j, bare->i, 0};
  const auto is_apex = [&](const CrossTerm& term) { return term.j == apex.y && term.i == apex.z; };
  for (const CrossTerm& term : form.products) {
    if (is_apex(term)) apex.g = sum(apex.g, -term.value);
  }
  std::erase_if(form.products, is_apex);
  return apex;
}

/// The lower triangle of the form's matrix, on the variables that have squares. None if another
/// variable occurs.
std::optional<SparseMatrix<double>> matrix_of(Form form, const std::vector<Index>& variables) {
  for (const auto& [j, value] : form.squares) form.products.push_back({j, j, value});
  std::ranges::stable_sort(form.products, {},
                           [](const CrossTerm& t) { return std::pair(t.j, t.i); });
  SparseMatrix<double> lower;
  lower.rows = std::ssize(variables);
  lower.start.assign(variables.size() + 1, 0);
  const auto local = [&](Index j) {
    return std::ranges::lower_bound(variables, j) - variables.begin();
  };
  const CrossTerm* last = nullptr;
  for (const CrossTerm& term : form.products) {
    if (!form.squares.contains(term.i) || !form.squares.contains(term.j)) return std::nullopt;
    if (last == nullptr || last->i != term.i || last->j != term.j) {
      lower.index.push_back(local(term.i));
      lower.value.push_back(0);
      ++lower.start[local(term.j) + 1];
    }
    lower.value.back() += term.value.value() / (term.i == term.j ? 1 : 2);
    last = &term;
  }
  std::partial_sum(lower.start.begin(), lower.start.end(), lower.start.begin());
  return lower;
}

/// w × form = Σ (row)².
struct Squares {
  std::vector<Affine> rows;
  Number w = 1;
  bool exact = true;
};

std::optional<Squares> as_squares(Form form) {
  Squares squares;
  const Number first = form.squares.empty() ? 1 : form.squares.begin()->second;
  const auto like_first = [&](const auto& square) { return same(square.second, first); };
  if (form.products.empty() && first.value() > 0 && std::ranges::all_of(form.squares, like_first)) {
    squares.w = first;
    for (const auto& [j, value] : form.squares) squares.rows.push_back({{j, value}});
    return squares;
  }
  std::vector<Index> variables;
  for (const auto& square : form.squares) variables.push_back(square.first);
  const auto lower = matrix_of(std::move(form), variables);
  const auto factor = lower ? gram_factor(*lower) : std::nullopt;
  if (!factor) return std::nullopt;
  squares.exact = false;
  for (const SparseVector<double>& row : *factor) {
    Affine& affine = squares.rows.emplace_back();
    for (std::size_t e = 0; e < row.index.size(); ++e) {
      affine.emplace_back(variables[row.index[e]], row.value[e]);
    }
  }
  return squares;
}

/// The α that gives α s and w / 2α about the same size. A power of two keeps the data exact.
double balance(const Affine& slack, const Number& w) {
  double size = 0;
  for (const auto& term : slack) size = std::max(size, std::abs(term.second.value()));
  if (size == 0) return 1;
  constexpr int most = 20;  // 2⁻²¹ still has an exact decimal of 15 digits
  return std::ldexp(1.0, std::clamp((std::ilogb(w.value()) - std::ilogb(size)) / 2, -most, most));
}

/// 1 or −1 if the bounds give the column a sign, and otherwise 0.
double sign_of(const MpsColumn& column) {
  if (column.lower.value_or(0).value() >= 0) return 1;
  return column.upper.value() <= 0 ? -1 : 0;
}

}  // namespace

AffineCone quadratic_cone(const MatrixEntries& terms, double sign, Affine slack,
                          std::span<const MpsColumn> columns, std::span<const std::string> names) {
  Form form;
  for (std::size_t k = 0; k < terms.rows.size(); ++k) {
    form.add(terms.rows[k], terms.columns[k], product(terms.values.exact(k), sign));
  }
  const std::optional<Apex> apex = take_apex(form);
  if (apex) {
    for (const auto& [j, value] : slack) form.add(j, constant_term, -value);
  }
  std::optional<Squares> squares = as_squares(std::move(form));
  if (!squares) throw Error("it is neither convex nor of the form ‖Fx + f‖² ≤ t² or ≤ yz");
  const Number& w = squares->w;
  std::vector<Affine> rows;
  ConeKind kind = ConeKind::rotated_second_order;
  if (apex) {
    const double y = sign_of(columns[apex->y]);
    const double z = sign_of(columns[apex->z]);
    if (y * z * apex->g.value() <= 0) {
      const auto variable = [&](Index j) { return excerpt(names[j]); };
      throw Error(y * z == 0 ? fmt::format("it is convex only if BOUNDS give {} a sign",
                                           variable(y == 0 ? apex->y : apex->z))
                             : fmt::format("the product of {} and {} has the wrong sign for a cone",
                                           variable(apex->y), variable(apex->z)));
    }
    rows = {{{apex->y, product(apex->g, z)}}, {{apex->z, product(w, z / 2)}}};
    if (apex->y == apex->z && same(apex->g, w)) {
      kind = ConeKind::second_order;
      rows.pop_back();
    }
  } else {
    const double alpha = balance(slack, w);
    for (auto& term : slack) term.second = product(term.second, alpha);
    rows = {std::move(slack), {{constant_term, product(w, 0.5 / alpha)}}};
  }
  std::ranges::move(squares->rows, std::back_inserter(rows));
  return {kind, std::move(rows), squares->exact};
}

}  // namespace symcone::io
