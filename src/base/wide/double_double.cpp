#include "base/wide/double_double.hpp"

#include <array>

namespace symcone {
namespace {

/// Its third part keeps every digit of what is left after a multiple of up to 2¹⁰ is taken away.
constexpr std::array log_two{0.6931471805599453, 2.3190468138462996e-17, 5.707708438416212e-34};

DoubleDouble plus_logs_of_two(DoubleDouble a, double count) {
  for (const double part : log_two) a += DoubleDouble::exact_product(count, part);
  return a;
}

/// For |a| ≤ ½ log 2: Taylor's series at a / 2ʰ, and then e²ˣ − 1 = (eˣ − 1)(eˣ + 1) h times.
DoubleDouble exp_minus_one(DoubleDouble a) {
  constexpr int halvings = 2;
  constexpr int terms = 17;  // the next is below 2⁻¹¹⁰ of the first, and 17! is still a double
  const DoubleDouble x = a * (1.0 / (1 << halvings));
  DoubleDouble tail = 0;  // Σ xⁿ⁻¹ terms! / n! over n ≥ 2
  double coefficient = 1;
  for (int n = terms; n > 1; --n) {
    tail = (tail + coefficient) * x;
    coefficient *= n;
  }
  DoubleDouble sum = x + x * (tail / coefficient);
  for (int h = 0; h < halvings; ++h) sum = 2 * sum + sum * sum;
  return sum;
}

}  // namespace

DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
  const double first = a.hi / b.hi;
  const DoubleDouble rest = a - b * first;
  return DoubleDouble::finite_or(DoubleDouble::ordered_sum(first, rest.hi / b.hi), first);
}

DoubleDouble ldexp(DoubleDouble a, int exponent) {
  const double high = std::ldexp(a.hi, exponent);
  return {high, std::isfinite(high) ? std::ldexp(a.lo, exponent) : 0};
}

DoubleDouble sqrt(DoubleDouble a) {
  const double root = std::sqrt(a.hi);
  const DoubleDouble rest = a - DoubleDouble::exact_product(root, root);
  return DoubleDouble::finite_or(DoubleDouble::ordered_sum(root, rest.hi / (2 * root)), root);
}

DoubleDouble exp(DoubleDouble a) {
  constexpr double beyond_range = 746;
  if (!(std::abs(a.hi) < beyond_range)) return std::exp(a.hi);
  const double k = std::round(a.hi / log_two[0]);
  return ldexp(1 + exp_minus_one(plus_logs_of_two(a, -k)), static_cast<int>(k));
}

// With a = 2ᵏm and y near log m, the rest is −log(1 − d) for the tiny d = (m − eʸ) / m.
DoubleDouble log(DoubleDouble a) {
  if (!(a.hi > 0 && isfinite(a))) return std::log(a.hi);
  const double k = std::round(std::log2(a.hi));
  const DoubleDouble m = ldexp(a, -static_cast<int>(k));
  const DoubleDouble excess = m - 1;
  const double y = std::log1p(excess.hi);
  const double d = (excess - exp_minus_one(y)).hi / m.hi;
  return plus_logs_of_two(DoubleDouble::exact_sum(y, d + d * d / 2), k);
}

}  // namespace symcone
