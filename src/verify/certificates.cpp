// A certificate's error is how far it is from a ray, over what the ray gains. That ratio shrinks
// when b or c grows, so it is taken again with A equilibrated and b or c normalised.
#include "verify/certificates.hpp"

#include <optional>

#include "problem/user_point.hpp"
#include "verify/data_rounding.hpp"
#include "verify/membership.hpp"
#include "verify/units.hpp"

namespace symcone {
namespace {

/// A gain is believed once it is this many times its own rounding.
constexpr double significant_gain = 16;
/// An error on equilibrated data that no problem with a meaningful optimum shows.
constexpr double beyond_doubt = 1e-10;

template <class Real>
using RayError = std::optional<Measured<Real>>;

/// v[i] / (factor[i] · divisor).
template <class Real>
std::vector<Real> divided(std::span<const Real> v, std::span<const double> factor,
                          const Real& divisor) {
  std::vector<Real> result(v.begin(), v.end());
  for (std::size_t i = 0; i < v.size(); ++i) result[i] = result[i] / divisor / factor[i];
  return result;
}

/// v[i] · factor[i] / divisor.
template <class Real>
std::vector<Real> multiplied(std::span<const Real> v, std::span<const double> factor,
                             const Real& divisor) {
  std::vector<Real> result(v.begin(), v.end());
  for (std::size_t i = 0; i < v.size(); ++i) result[i] = result[i] / divisor * factor[i];
  return result;
}

template <class Real>
Real largest_magnitude(std::span<const Real> v) {
  Real largest(0);
  for (const Real& entry : v) largest = worse<Real>(largest, abs(entry));
  return largest;
}

template <class Real>
Measured<Real> norm(const Sums<Real>& sums) {
  Real squares(0);
  for (const Real& entry : sums.value) squares += entry * entry;
  return Measured<Real>::sum(sqrt(squares), sums.squared_terms);
}

/// The fall of a linear function along a ray.
template <class Real>
struct Gain {
  Real data_rounding;  // the relative error of a coefficient that looks rounded
  Real value{0};
  Real rounding{0};
  /// The largest scaled coefficient among the terms that gain, and among those that lose. A loose
  /// bound of 10²⁰ is one that loses, and must not count as the size of b.
  Real gaining_unit{0};
  Real losing_unit{0};

  void add(const Real& coefficient, double factor, const Real& entry) {
    const Real term = -coefficient * entry;
    if (term == 0) return;
    value += term;
    rounding += abs(term) *
                (looks_rounded(static_cast<double>(coefficient)) ? data_rounding : epsilon<Real>());
    Real& unit = term > 0 ? gaining_unit : losing_unit;
    unit = std::max<Real>(unit, abs(coefficient) * factor);
  }
  [[nodiscard]] bool is_positive() const { return value > significant_gain * rounding; }
};

template <class Real>
class DualRay {
 public:
  DualRay(const Problem& problem, const Solution& solution, Patterns patterns)
      : problem_(problem),
        patterns_(patterns),
        multiplicity_(multiplicities(problem.constraint_cones, patterns)),
        y_(solution.y, problem.row_count()),
        z_(solution.z, problem.variable_count()) {
    if (solution.z.empty()) {
      z_.own(implied_z<Real>(problem, {}, y_.span(), Claim::primal_infeasible));
    }
  }

  [[nodiscard]] RayError<Real> error(const Units& units, bool normalised,
                                     const Real& data_rounding) const {
    Gain<Real> gain{data_rounding};
    for_each_listed<Real>(problem_.b, [&](Index i, const Real& b) {
      gain.add(b, units.row[i], static_cast<double>(multiplicity_[i]) * y_[i]);
    });
    if (!gain.is_positive()) return std::nullopt;
    const Real divisor = normalised ? gain.value / gain.gaining_unit : gain.value;

    const std::vector<Real> y = divided(y_.span(), units.row, divisor);
    const std::vector<Real> z = multiplied(z_.span(), units.column, divisor);
    Sums<Real> residual(std::ssize(z));
    for_each_listed<Real>(problem_.a, [&](Index i, Index k, const Real& a) {
      residual.add(k, a * (multiplicity_[i] * units.row[i] * units.column[k]) * y[i]);
    });
    const std::vector<std::uint8_t> multiplicity = multiplicities(problem_.variable_cones);
    for (Index k = 0; k < std::ssize(z); ++k) {
      residual.add(k, static_cast<double>(multiplicity[k]) * z[k]);
    }
    Measured<Real> error = norm(residual);
    error.take_worse(
        examine_cones<Real>(problem_.constraint_cones, y, ConeSide::dual, patterns_).violation);
    error.take_worse(examine_cones<Real>(problem_.variable_cones, z, ConeSide::dual).violation);
    return error;
  }

 private:
  const Problem& problem_;
  Patterns patterns_;
  std::vector<std::uint8_t> multiplicity_;
  RealVector<Real> y_;
  RealVector<Real> z_;
};

/// The trace of the part of v that lies in cones with a log-det weight.
template <class Real>
Real weighted_trace(const std::vector<Cone>& cones, std::span<const Real> v) {
  Real trace(0);
  for_each_cone(cones, [&](const Cone& cone, Index first) {
    if (cone.logdet_weight.value() == 0) return;
    for (Index i = 0; i < cone.size; ++i) {
      trace += v[first + (is_matrix(cone.kind) ? packed_index(i, i) : i)];
    }
  });
  return trace;
}

template <class Real>
class PrimalRay {
 public:
  PrimalRay(const Problem& problem, const Solution& solution, Patterns patterns)
      : problem_(problem), patterns_(patterns), x_(solution.x, problem.variable_count()) {}

  [[nodiscard]] RayError<Real> error(const Units& units, bool normalised,
                                     const Real& data_rounding) const {
    const Real length = largest_magnitude<Real>(divided(x_.span(), units.column, Real(1)));
    if (!(length > 0)) return std::nullopt;
    Gain<Real> gain{data_rounding};
    for_each_listed<Real>(problem_.c, [&](Index k, const Real& c) {
      gain.add(objective_sign(problem_) * c, units.column[k], x_[k] / length);
    });

    const std::vector<Real> x = divided(x_.span(), units.column, length);
    Sums<Real> s(problem_.row_count());
    for_each_listed<Real>(problem_.a, [&](Index i, Index k, const Real& a) {
      s.add(i, a * (units.row[i] * units.column[k]) * x[k]);
    });
    const Real trace = weighted_trace<Real>(problem_.constraint_cones, s.value) +
                       weighted_trace<Real>(problem_.variable_cones, x);
    if (!gain.is_positive() && !(trace > 0)) return std::nullopt;

    Measured<Real> distance =
        examine_cones<Real>(problem_.constraint_cones, s.value, ConeSide::primal, patterns_)
            .violation;
    distance.rounding += epsilon<Real>() * sqrt(s.squared_terms);
    distance.take_worse(
        examine_cones<Real>(problem_.variable_cones, x, ConeSide::primal).violation);
    distance.take_worse(curvature(x, units, normalised));

    RayError<Real> error;
    if (gain.is_positive()) {
      error = distance / (normalised ? gain.value / gain.gaining_unit : gain.value);
    }
    if (trace > 0) {
      // A logarithm grows without end along the ray, so it is enough that cᵀx does not rise.
      if (gain.value < 0) {
        distance.take_worse({-gain.value / (normalised ? gain.losing_unit : Real(1)), Real(0)});
      }
      if (!error || distance.value / trace < error->value) error = distance / trace;
    }
    return error;
  }

 private:
  /// ‖Px‖; if `normalised`, with each row of P divided by its largest entry.
  [[nodiscard]] Measured<Real> curvature(std::span<const Real> x, const Units& units,
                                         bool normalised) const {
    if (problem_.p.rows.empty()) return {};
    const auto for_each_scaled = [&](const auto& visit) {
      for_each_listed<Real>(problem_.p, [&](Index i, Index j, const Real& p) {
        if (p == 0) return;
        visit(i, j, p * units.column[j]);
        if (i != j) visit(j, i, p * units.column[i]);
      });
    };
    std::vector<Real> largest(x.size(), Real(normalised ? 0 : 1));
    if (normalised) {
      for_each_scaled([&](Index i, Index /*j*/, const Real& p) {
        largest[i] = std::max<Real>(largest[i], abs(p));
      });
    }
    Sums<Real> product(std::ssize(x));
    for_each_scaled(
        [&](Index i, Index j, const Real& p) { product.add(i, p / largest[i] * x[j]); });
    return norm(product);
  }

  const Problem& problem_;
  Patterns patterns_;
  RealVector<Real> x_;
};

struct Verdict {
  bool holds = false;
  std::optional<Number> error;  // the worse of the two, as far as they were taken
};

template <class Real, class Ray>
Verdict judge(const Problem& problem, const Ray& ray, Claim claim, const Real& tolerance,
              Patterns patterns) {
  const Real data_rounding = data_is_exact(tolerance) ? epsilon<Real>() : Real(epsilon<double>());
  RayError<Real> error = ray.error(Units::given(problem), false, data_rounding);
  if (error && error->within(tolerance)) {
    const RayError<Real> second =
        ray.error(Units::equilibrated(problem, claim, patterns), true, data_rounding);
    if (!second) return {};
    error->take_worse(*second);
  }
  if (!error || !isfinite(error->value)) return {};
  return {error->within(tolerance), to_number(error->value)};
}

}  // namespace

template <class Real>
Check verify_dual_ray(const Problem& problem, const Solution& solution, const Real& tolerance,
                      Patterns patterns) {
  const auto [holds, error] = judge(problem, DualRay<Real>(problem, solution, patterns),
                                    Claim::primal_infeasible, tolerance, patterns);
  Check check;
  if (holds) check.status = Status::primal_infeasible;
  check.primal_infeasibility_error = error;
  return check;
}

template <class Real>
Check verify_primal_ray(const Problem& problem, const Solution& solution, const Real& tolerance,
                        Patterns patterns) {
  const auto [holds, error] = judge(problem, PrimalRay<Real>(problem, solution, patterns),
                                    Claim::dual_infeasible, tolerance, patterns);
  Check check;
  if (holds) check.status = Status::dual_infeasible;
  check.dual_infeasibility_error = error;
  return check;
}

template <class Real>
bool fails_only_by_units(const Problem& problem, const Solution& solution, Claim claim,
                         const Real& tolerance, Patterns patterns) {
  if (data_is_exact(tolerance)) return false;
  const Units units = Units::equilibrated(problem, claim, patterns);
  const Real rounding(epsilon<double>());
  const RayError<Real> error =
      claim == Claim::primal_infeasible
          ? DualRay<Real>(problem, solution, patterns).error(units, true, rounding)
          : PrimalRay<Real>(problem, solution, patterns).error(units, true, rounding);
  return error && error->within(std::min(tolerance, Real(beyond_doubt)));
}

#define INSTANTIATE(Real)                                                                 \
  template bool fails_only_by_units(const Problem&, const Solution&, Claim, const Real&,  \
                                    Patterns);                                            \
  template Check verify_dual_ray(const Problem&, const Solution&, const Real&, Patterns); \
  template Check verify_primal_ray(const Problem&, const Solution&, const Real&, Patterns);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
