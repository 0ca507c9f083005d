#include "verify/nonsymmetric.hpp"

#include "verify/constraints.hpp"

namespace symcone {

template <class Real>
NonsymmetricCone<Real>::NonsymmetricCone(const UserCone& cone, Side side)
    : kind_(kind_on(side, cone.kind)),
      power_(traits(kind_).takes_exponent),
      exponent_(to_real<Real>(cone.exponent)) {
  if (kind_ == ConeKind::exponential) place_ = {1, 2, 0};
  if (kind_ == ConeKind::dual_exponential) place_ = {0, 2, 1};
}

template <class Real>
auto NonsymmetricCone<Real>::arranged(std::span<const Real> v) const -> Triple {
  if (power_) return {v[0], v[1], abs(v[2])};
  if (kind_ == ConeKind::exponential) return {v[1], v[2], v[0]};
  return {-v[0], v[2], -v[1]};
}

template <class Real>
Real NonsymmetricCone<Real>::bound(const Real& first, const Real& second) const {
  if (first == 0 || (power_ && second == 0)) return Real(0);
  if (second == 0) return Real(-std::numeric_limits<double>::infinity());
  // The quotient keeps more digits than a difference of logarithms, as long as it is in range.
  const auto log_ratio = [](const Real& above, const Real& below) {
    const Real ratio = above / below;
    return std::isnormal(static_cast<double>(ratio)) ? log(ratio) : Real(log(above) - log(below));
  };
  if (!power_) return first * (log_ratio(second, first) + (kind_ == ConeKind::exponential ? 0 : 1));
  const Real rest = 1 - exponent_;
  const Real u = kind_ == ConeKind::power ? first : Real(first / exponent_);
  const Real w = kind_ == ConeKind::power ? second : Real(second / rest);
  return u > w ? u * exp(rest * log_ratio(w, u)) : w * exp(exponent_ * log_ratio(u, w));
}

template <class Real>
bool NonsymmetricCone<Real>::contains(const Triple& v) const {
  return v[0] >= 0 && v[1] >= 0 && v[2] <= bound(v[0], v[1]);
}

template <class Real>
Measured<Real> NonsymmetricCone<Real>::violation(std::span<const Real> v) const {
  constexpr double accuracy = 1.001;
  constexpr double ample_shift = 4;  // times the largest entry, which puts any point inside
  const Real largest = worse<Real>(abs(v[0]), worse<Real>(abs(v[1]), abs(v[2])));
  if (largest == 0 || !isfinite(largest)) return {largest, Real(0)};
  const Triple point = arranged(v);
  const auto holds_after = [&](const Real& share) {
    const Real t = share * largest;
    const Real tail = power_ ? Real(0) : Real(-t);
    return contains({point[0] + t, point[1] + t, point[2] + tail});
  };
  Real low = epsilon<Real>();
  if (holds_after(-low)) return {};
  if (holds_after(low)) return {Real(0), low * largest};
  Real high(ample_shift);
  while (high > accuracy * low) {
    const Real middle = sqrt(low) * sqrt(high);
    (holds_after(middle) ? high : low) = middle;
  }
  return {high * largest, epsilon<Real>() * largest};
}

template <class Real>
int NonsymmetricCone<Real>::offender(std::span<const Real> v, const Triple& allowances) const {
  const Triple point = arranged(v);
  const Real& leeway = allowances[place_[0]];
  const Real first = point[0] + leeway;
  const Real second = point[1] + allowances[place_[1]];
  const Real tail = point[2] - allowances[place_[2]];
  if (!(first >= 0)) return place_[0];
  if (!(second >= 0)) return place_[1];
  if (power_) return contains({first, second, tail}) ? -1 : place_[2];

  // An exponential cone's bound is concave in its first head, and greatest at `best`.
  const Real other_end = std::max<Real>(point[0] - leeway, Real(0));
  const Real best = kind_ == ConeKind::exponential ? Real(second * exp(Real(-1))) : second;
  const bool inside = leeway >= 0
                          ? contains({std::clamp(best, other_end, first), second, tail})
                          : contains({first, second, tail}) && contains({other_end, second, tail});
  if (inside) return -1;
  return point[0] > 0 ? place_[0] : place_[2];
}

template <class Real>
std::array<double, 3> NonsymmetricCone<Real>::sizes(std::span<const Real> v) const {
  const Triple point = arranged(v);
  const double second = magnitude(point[1]);
  const double first = power_ || second > 0 ? magnitude(point[0]) : 0;
  double tail = first > 0 || point[2] < 0 ? std::max(first, magnitude(point[2])) : 0;
  if (power_) {
    const auto exponent = static_cast<double>(exponent_);
    tail = std::pow(first, exponent) * std::pow(second, 1 - exponent);
  }
  std::array<double, 3> result{};
  result[place_[0]] = first;
  result[place_[1]] = second;
  result[place_[2]] = tail;
  return result;
}

#define INSTANTIATE(Real) template class NonsymmetricCone<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
