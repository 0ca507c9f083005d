// The functions whose bounds are exponential or power cones. A solver's point may lie just outside
// a function's domain, so values are taken at the nearest point of its closure.
#include <algorithm>
#include <cmath>

#include "model/builder.hpp"
#include "model/symmetry.hpp"

namespace symcone {

using namespace detail;

namespace {

double nonnegative(const std::complex<double>& value) { return std::max(value.real(), 0.0); }

Expression real_entries(const Expression& x, const std::string& name) {
  require_affine(x, name);
  return require_real(x, name).reshaped(entry_count(x), 1);
}

Expression real_scalar(const Expression& x, const std::string& name) {
  if (!is_scalar(x)) throw Error(name + " needs a scalar, but this is " + shape_of(x));
  return real_entries(x, name);
}

/// ±Σ xᵢ log(xᵢ/yᵢ) for two columns, whichever has this curvature.
Expression divergence(const std::string& name, const Expression& x, const Expression& y,
                      Curvature curvature) {
  const double sign = static_cast<int>(curvature);
  const Index n = x.rows();
  const auto evaluate = [=](const Values& v) {
    double total = 0;
    for (Index i = 0; i < n; ++i) {
      const double p = nonnegative(v[i]);
      const double q = std::max(v[n + i].real(), std::numeric_limits<double>::min());
      if (p > 0) total += p * (std::log(p) - std::log(q));
    }
    return sign * total;
  };
  const auto bound = [=](Builder& builder) {
    const Expression t = builder.variable(n);
    builder.add_triples({ConeKind::exponential, 3}, -t, x, y);
    return sign * sum(t);
  };
  return apply({.name = name,
                .argument = n > 0 ? block_matrix({{x}, {y}}) : x,
                .curvature = curvature,
                .evaluate = evaluate,
                .bound = bound});
}

}  // namespace

Expression exp(const Expression& x) {
  const Expression argument = real_scalar(x, "exp");
  const auto bound = [=](Builder& builder) {
    Expression t = builder.variable();
    builder.add_triples({ConeKind::exponential, 3}, argument, 1, t);
    return t;
  };
  return apply({.name = "exp",
                .argument = argument,
                .evaluate = [](const Values& v) { return std::exp(v[0].real()); },
                .bound = bound});
}

Expression log(const Expression& x) {
  const Expression argument = real_scalar(x, "log");
  const auto bound = [=](Builder& builder) {
    Expression t = builder.variable();
    builder.add_triples({ConeKind::exponential, 3}, t, 1, argument);
    return t;
  };
  return apply({.name = "log",
                .argument = argument,
                .curvature = Curvature::concave,
                .evaluate = [](const Values& v) { return std::log(nonnegative(v[0])); },
                .bound = bound});
}

Expression entropy(const Expression& x) {
  const Expression column = real_entries(x, "entropy");
  return divergence("entropy", column, ones(column.rows(), 1), Curvature::concave);
}

Expression relative_entropy(const Expression& x, const Expression& y) {
  const std::string name = "relative_entropy";
  if (!same_shape(x, y)) {
    throw Error(name + " has arguments of " + shape_of(x) + " and " + shape_of(y));
  }
  return divergence(name, real_entries(x, name), real_entries(y, name), Curvature::convex);
}

// log Σ exp xᵢ ≤ t exactly if Σ exp(xᵢ − t) ≤ 1.
Expression log_sum_exp(const Expression& x) {
  const Expression column = real_entries(x, "log_sum_exp");
  const auto evaluate = [](const Values& v) {
    double largest = v[0].real();
    for (const auto& entry : v) largest = std::max(largest, entry.real());
    double total = 0;
    for (const auto& entry : v) total += std::exp(entry.real() - largest);
    return largest + std::log(total);
  };
  const auto bound = [column](Builder& builder) {
    const Expression all = ones(column.rows(), 1);
    Expression t = builder.variable();
    const Expression shares = builder.variable(column.rows());
    builder.add_triples({ConeKind::exponential, 3}, column - t * all, all, shares);
    builder.add_entrywise(ConeKind::nonnegative, 1 - sum(shares));
    return t;
  };
  return apply({.name = "log_sum_exp", .argument = column, .evaluate = evaluate, .bound = bound});
}

Expression pow(const Expression& x, double p) {
  // Beyond these, the cone's exponent rounds to 0 or 1.
  constexpr double least = 1e-15;
  constexpr double largest = std::numeric_limits<int>::max();
  if (!(std::abs(p) >= least && std::abs(p) <= largest)) {
    throw Error("pow has the exponent " + Number(p).text() +
                "; expected one from 1e-15 to 2e9 in magnitude");
  }
  if (p >= 1 && p == std::floor(p)) return pow(x, static_cast<int>(p));
  const Expression base = real_scalar(x, "pow");
  const auto bound = [=](Builder& builder) {
    Expression t = builder.variable();
    Cone cone(ConeKind::power, 3);
    if (p > 1) {
      cone.exponent = 1 / p;
      builder.add_triples(cone, t, 1, base);
      builder.add_entrywise(ConeKind::nonnegative, base);
    } else if (p > 0) {
      cone.exponent = p;
      builder.add_triples(cone, base, 1, t);
    } else {
      cone.exponent = 1 / (1 - p);
      builder.add_triples(cone, t, base, 1);
    }
    return t;
  };
  return apply({.name = "pow",
                .argument = base,
                .curvature = p > 0 && p < 1 ? Curvature::concave : Curvature::convex,
                .evaluate = [p](const Values& v) { return std::pow(nonnegative(v[0]), p); },
                .bound = bound});
}

}  // namespace symcone
