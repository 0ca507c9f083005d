#include "base/wide/double_double.hpp"

#include "base/real.hpp"

namespace symcone {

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
  const WorkingBits ample(BigFloat::inline_bits);
  return static_cast<DoubleDouble>(exp(BigFloat(a)));
}

DoubleDouble log(DoubleDouble a) {
  const WorkingBits ample(BigFloat::inline_bits);
  return static_cast<DoubleDouble>(log(BigFloat(a)));
}

}  // namespace symcone
