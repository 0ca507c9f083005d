#include "problem/standardize.hpp"

#include "base/vectors.hpp"
#include "linalg/compress.hpp"
#include "problem/instance.hpp"
#include "problem/user_point.hpp"

namespace symcone {
namespace {

bool has_free_rows(const Instance& problem) {
  return std::ranges::any_of(problem.constraint_cones, [](const UserCone& cone) {
    return cone.kind == ConeKind::free && cone.size > 0;
  });
}

/// Calls visit(cone, first, row) for each cone that has rows in the ConicForm. They start at `row`,
/// and those of the first such cone at `next_row`. Returns the row after the last.
template <class Visit>
Index for_each_block(const std::vector<UserCone>& cones, Index next_row, const Visit& visit) {
  for_each_cone(cones, [&](const UserCone& cone, Index first) {
    if (!has_rows(cone)) return;
    visit(cone, first, next_row);
    next_row += cone.dimension();
  });
  return next_row;
}

/// The row of the ConicForm for each of the user's rows; −1 for a free one.
class RowMap {
 public:
  explicit RowMap(const Instance& problem) {
    if (!has_free_rows(problem)) return;
    row_.assign(problem.row_count(), -1);
    for_each_block(problem.constraint_cones, 0, [&](const UserCone& cone, Index first, Index row) {
      std::iota(row_.begin() + first, row_.begin() + first + cone.dimension(), row);
    });
  }
  Index operator()(Index row) const { return row_.empty() ? row : row_[row]; }

 private:
  std::vector<Index> row_;
};

template <class Real>
void standardize_objective(const Instance& problem, ConicForm<Real>& form) {
  const Index variables = problem.variable_count();
  const double sign = problem.sign;
  form.c0 = sign * to_real<Real>(problem.c0);
  form.c.assign(variables, Real(0));
  for_each_listed<Real>(problem.c, [&](Index k, const Real& c) { form.c[k] += sign * c; });
  form.p = gather_columns<Real>(variables, variables, [&](const auto& emit) {
    for_each_listed<Real>(problem.p,
                          [&](Index i, Index j, const Real& p) { emit(i, j, sign * p); });
  });
  if (form.p.nonzeros() > 0) tidy_columns(form.p);
}

}  // namespace

template <class Real>
ConicForm<Real> standardize(const Instance& problem) {
  ConicForm<Real> form;
  standardize_objective(problem, form);

  const auto add_cone = [&](const UserCone& cone, Index /*first*/, Index /*row*/) {
    form.cones.push_back({cone.kind, cone.size, to_real<Real>(cone.weight), cone.pattern,
                          to_real<Real>(cone.exponent)});
  };
  const Index constraint_rows = for_each_block(problem.constraint_cones, 0, add_cone);
  const Index rows = for_each_block(problem.variable_cones, constraint_rows, add_cone);

  const RowMap row_of(problem);
  form.a = gather_columns<Real>(rows, problem.variable_count(), [&](const auto& emit) {
    for_each_listed<Real>(problem.a, [&](Index i, Index k, const Real& a) {
      if (row_of(i) >= 0) emit(row_of(i), k, a);
    });
    const Real one(1);
    for_each_block(problem.variable_cones, constraint_rows,
                   [&](const UserCone& cone, Index first, Index row) {
                     for (Index i = 0; i < cone.dimension(); ++i) emit(row + i, first + i, one);
                   });
  });
  tidy_columns(form.a);

  SparseMatrix<Real> b = gather_columns<Real>(rows, 1, [&](const auto& emit) {
    for_each_listed<Real>(problem.b, [&](Index i, const Real& value) {
      if (row_of(i) >= 0) emit(row_of(i), 0, value);
    });
  });
  tidy_columns(b);
  form.b = only_column(std::move(b));
  return form;
}

template <class Real>
Solution to_solution(const Instance& problem, Point<Real> point, Claim claim) {
  const Index constraint_rows =
      for_each_block(problem.constraint_cones, 0, [](const UserCone&, Index, Index) {});
  std::vector<Real> z(point.x.size(), Real(0));
  for_each_block(problem.variable_cones, constraint_rows,
                 [&](const UserCone& cone, Index first, Index row) {
                   std::copy_n(point.y.begin() + row, cone.dimension(), z.begin() + first);
                   // A logarithm needs the interior, where the slack lies and x only nearly does.
                   if (cone.weight.value() > 0) {
                     std::copy_n(point.s.begin() + row, cone.dimension(), point.x.begin() + first);
                   }
                 });

  if (has_free_rows(problem)) {
    std::vector<Real> s = implied_slack<Real>(problem, point.x, claim);
    std::vector<Real> y(s.size(), Real(0));
    for_each_block(problem.constraint_cones, 0, [&](const UserCone& cone, Index first, Index row) {
      std::copy_n(point.s.begin() + row, cone.dimension(), s.begin() + first);
      std::copy_n(point.y.begin() + row, cone.dimension(), y.begin() + first);
    });
    point.s = std::move(s);
    point.y = std::move(y);
  } else if (constraint_rows < std::ssize(point.s)) {
    for (std::vector<Real>* vector : {&point.s, &point.y}) {
      vector->resize(constraint_rows);
      vector->shrink_to_fit();
    }
  }
  return {to_numbers(std::move(point.x)), to_numbers(std::move(point.s)),
          to_numbers(std::move(point.y)), to_numbers(std::move(z))};
}

template <class Real>
Point<Real> to_point(const Instance& problem, const Solution& solution) {
  const RealVector<Real> x(solution.x, problem.variable_count());
  const RealVector<Real> y(solution.y, problem.row_count());
  RealVector<Real> s(solution.s, problem.row_count());
  RealVector<Real> z(solution.z, problem.variable_count());
  if (solution.s.empty()) s.own(implied_slack(problem, x.span(), Claim::solution));
  if (solution.z.empty()) z.own(implied_z(problem, x.span(), y.span(), Claim::solution));

  Point<Real> point;
  point.x.assign(x.span().begin(), x.span().end());
  const auto append = [&](const std::vector<UserCone>& cones, std::span<const Real> primal,
                          std::span<const Real> dual) {
    for_each_block(cones, 0, [&](const UserCone& cone, Index first, Index /*row*/) {
      const Index last = first + cone.dimension();
      point.s.insert(point.s.end(), primal.begin() + first, primal.begin() + last);
      point.y.insert(point.y.end(), dual.begin() + first, dual.begin() + last);
    });
  };
  append(problem.constraint_cones, s.span(), y.span());
  append(problem.variable_cones, x.span(), z.span());
  return point;
}

#define INSTANTIATE(Real)                                             \
  template ConicForm<Real> standardize(const Instance&);              \
  template Solution to_solution(const Instance&, Point<Real>, Claim); \
  template Point<Real> to_point(const Instance&, const Solution&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
