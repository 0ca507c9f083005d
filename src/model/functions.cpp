// The nonlinear functions: each one's value, and its bound by cones.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/decompositions.hpp"
#include "model/powers.hpp"
#include "model/symmetry.hpp"

namespace symcone {

using namespace detail;

namespace {

/// Above this, a p-norm equals the ∞-norm to more digits than a solve in double can show.
constexpr double largest_finite_p = 1e15;

void require_count(Index k, Index most, const std::string& name) {
  if (k >= 1 && k <= most) return;
  throw Error(name + " has k = " + std::to_string(k) + "; expected 1 to " + std::to_string(most));
}

/// The eigenvalues of [0 X; Xᴴ 0] are ± the singular values of X, and zeros.
Expression dilation(const Expression& x) { return block_matrix({{0, x}, {x.adjoint(), 0}}); }

/// The sum of the k largest eigenvalues is the least ks + trace Z with Z ⪰ 0 and Z + sI ⪰ X.
Expression eigenvalue_bound(Builder& builder, const Expression& x, Index k) {
  const Index n = x.rows();
  if (k == n) return trace(x).real();
  const Expression s = builder.variable();
  Expression z;  // 0 is best for k = 1
  if (k > 1) {
    z = builder.self_adjoint_variable(n, is_complex(x));
    builder.add_semidefinite(z);
  }
  builder.add_semidefinite(z + s * identity(n) - x);
  return static_cast<double>(k) * s + trace(z);
}

/// The k smallest eigenvalues of X are the negatives of the k largest of −X.
Expression eigenvalue_sum(const std::string& name, const Expression& x, Index k, Curvature bend) {
  require_hermitian(x, name);
  require_count(k, x.rows(), name);
  const double sign = static_cast<int>(bend);
  const Expression argument = sign * without_imaginary_rounding(x);
  return apply({.name = name,
                .argument = argument,
                .curvature = bend,
                .evaluate =
                    [=, n = x.rows()](const Values& v) {
                      const std::vector<double> ascending = eigenvalues(v, n);
                      return sign * std::accumulate(ascending.end() - k, ascending.end(), 0.0);
                    },
                .bound = [=](Builder& b) { return sign * eigenvalue_bound(b, argument, k); }});
}

/// The largest sum of magnitudes in a column.
Expression column_sum_norm(const Expression& x) {
  const auto evaluate = [rows = x.rows()](const Values& v) {
    std::vector<double> sums(v.size() / rows);
    for (std::size_t k = 0; k < v.size(); ++k) sums[k / rows] += std::abs(v[k]);
    return std::ranges::max(sums);
  };
  const auto bound = [x](Builder& builder) {
    if (x.cols() == 1) return sum(magnitude_bound(builder, x));
    Expression t = builder.variable();
    if (x.rows() == 1) {
      for (Index j = 0; j < x.cols(); ++j) add_power(builder, x(j), {1, 1}, t, 1);
    } else {
      builder.add_entrywise(
          ConeKind::nonnegative,
          t * ones(1, x.cols()) - ones(1, x.rows()) * magnitude_bound(builder, x));
    }
    return t;
  };
  return apply({.name = "norm", .argument = x, .evaluate = evaluate, .bound = bound});
}

/// ‖x‖ₚ ≤ t exactly if |xᵢ|ᵖ ≤ rᵢtᵖ⁻¹ for some r with Σ rᵢ = t.
Expression vector_norm(const Expression& x, double p) {
  const auto evaluate = [p](const Values& v) {
    double largest = 0;
    for (const auto& entry : v) largest = std::max(largest, std::abs(entry));
    if (largest == 0) return largest;
    double total = 0;
    for (const auto& entry : v) total += std::pow(std::abs(entry) / largest, p);
    return largest * std::pow(total, 1 / p);
  };
  const auto bound = [x, p](Builder& builder) {
    Expression t = builder.variable();
    if (p == 2) {
      builder.add_second_order(t, x);
      return t;
    }
    const Fraction fraction = fraction_of(p);
    const Expression r = builder.variable(x.rows());
    for (Index i = 0; i < x.rows(); ++i) add_power(builder, x(i), fraction, r(i), t);
    builder.add_entrywise(ConeKind::nonnegative, t - sum(r));
    return t;
  };
  return apply({.name = "norm", .argument = x, .evaluate = evaluate, .bound = bound});
}

/// xᵀAx, for a real column x.
Function quadratic(std::string name, const Expression& x, const Quadratic& form) {
  const auto evaluate = [a = form.a](const Values& v) {
    double total = 0;
    for (const Term& term : data(a).real.all()) {
      total += term.coefficient * v[term.entry % v.size()].real() * v[term.entry / v.size()].real();
    }
    return total;
  };
  const auto bound = [root = form.root](Builder& builder) {
    Expression t = builder.variable();
    builder.add_rotated(t, 1, root);
    return t;
  };
  return {.name = std::move(name),
          .argument = x,
          .evaluate = evaluate,
          .bound = bound,
          .quadratic = form};
}

}  // namespace

Expression detail::apply(Function function, Index order) {
  if (entry_count(function.argument) == 0) throw Error(function.name + " has an empty argument");
  ExpressionData result{order, order, data(function.argument).owner};
  result.functions.push_back({1, std::make_shared<Function>(std::move(function))});
  return make(std::move(result));
}

Expression norm(const Expression& x, double p) {
  require_affine(x, "norm");
  if (!(p >= 1))
    throw Error("norm is not convex for p = " + Number(p).text() + "; expected p >= 1");
  const Expression m = is_vector(x) ? x.reshaped(entry_count(x), 1) : x;
  if (p == 1) return column_sum_norm(m);
  if (p > largest_finite_p) return column_sum_norm(m.transpose());
  if (is_vector(m)) return vector_norm(m, p);
  if (p == 2) return eigenvalue_sum("norm", dilation(m), 1, Curvature::convex);
  throw Error("norm of a " + shape_of(x) + " matrix has p = " + Number(p).text() +
              "; expected 1, 2 or infinity");
}

Expression sum_squares(const Expression& x) {
  require_affine(x, "sum_squares");
  const Expression column = real_column(x);
  return apply(quadratic("sum_squares", column, {identity(column.rows()), column}));
}

Expression quad_form(const Expression& x, const Expression& a) {
  require_affine(x, "quad_form");
  require_vector(x, "quad_form");
  if (!is_constant(a)) throw Error("quad_form needs a constant matrix, but this one has variables");
  require_hermitian(a, "quad_form");
  if (a.rows() != entry_count(x) || a.rows() == 0) {
    throw Error("quad_form has a vector of " + shape_of(x) + " and a matrix of " + shape_of(a));
  }
  const Expression column = real_column(x);
  const Expression embedded =
      is_complex(x) ? block_matrix({{a.real(), -a.imag()}, {a.imag(), a.real()}}) : a.real();
  const Expression form = (embedded + embedded.transpose()) / 2;
  const Index n = form.rows();
  std::optional<Terms> root = square_root(data(form).real.all(), n);
  if (!root) throw Error("quad_form is not convex: its matrix is not positive semidefinite");
  return apply(
      quadratic("quad_form", column, {form, make({n, n, nullptr, std::move(*root)}) * column}));
}

Expression pow(const Expression& x, int p) {
  require_affine(x, "pow");
  if (!is_scalar(x)) throw Error("pow needs a scalar, but this is " + shape_of(x));
  if (p < 1) return pow(x, static_cast<double>(p));
  const Expression base = require_real(x, "pow");
  if (p == 1) return base;
  Function power{.name = "pow",
                 .argument = base,
                 .evaluate = [p](const Values& v) { return std::pow(v[0].real(), p); },
                 .bound =
                     [=](Builder& builder) {
                       return power_bound(builder, base, p, {p, 1});
                     },
                 .exponent = p};
  if (p == 2) power.quadratic = {1, base};
  return apply(std::move(power));
}

Expression sum_largest_eigenvalues(const Expression& x, Index k) {
  return eigenvalue_sum("sum_largest_eigenvalues", x, k, Curvature::convex);
}

Expression sum_smallest_eigenvalues(const Expression& x, Index k) {
  return eigenvalue_sum("sum_smallest_eigenvalues", x, k, Curvature::concave);
}

Expression sum_largest_singular_values(const Expression& x, Index k) {
  const std::string name = "sum_largest_singular_values";
  require_affine(x, name);
  require_count(k, std::min(x.rows(), x.cols()), name);
  return eigenvalue_sum(name, dilation(x), k, Curvature::convex);
}

Expression log_det(const Expression& x) {
  require_hermitian(x, "log_det");
  const auto evaluate = [n = x.rows()](const Values& v) {
    double total = 0;
    for (const double eigenvalue : eigenvalues(v, n)) total += std::log(std::max(eigenvalue, 0.0));
    return total;
  };
  return apply({"log_det", without_imaginary_rounding(x), Curvature::concave,
                Function::Kind::log_det, evaluate});
}

Expression detail::nonlinear_product(const Expression& a, const Expression& b) {
  common_owner(data(a).owner, data(b).owner);
  if (const auto ratio = ratio_of(a, b.adjoint())) {
    if (is_scalar(b) && !is_complex(b)) return *ratio * pow(b, 2);
    if (b.cols() == 1) return *ratio * sum_squares(b);
    return *ratio *
           apply({"X.adjoint() * X", b, Curvature::convex, Function::Kind::gram}, b.cols());
  }
  if (!is_scalar(a) || !is_scalar(b)) {
    throw Error(
        "a product of two matrices with variables is not convex, unless it is X.adjoint() * X; "
        "for a quadratic form use quad_form(x, A)");
  }
  const std::string name = "a product of two variables";
  return apply({name, require_real(block_matrix({{a}, {b}}), name), Curvature::neither,
                Function::Kind::product, [](const Values& v) { return (v[0] * v[1]).real(); }});
}

}  // namespace symcone
