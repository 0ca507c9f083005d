// Unless v lies in the cone, in its polar or over a flat face, s and u lie on the curved parts of
// their boundaries, at the root of an equation in one unknown. There D is 0 along s and 1 along u,
// and in the third direction it is κ‖u‖ / (1 + κ‖u‖), with the boundary's curvature κ.
#include "engine/splitting/nonsymmetric_projection.hpp"

#include <array>

#include "linalg/cost_model.hpp"

namespace symcone::splitting {
namespace {

using Triple = std::array<double, 3>;

double inner(const Triple& a, const Triple& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Triple times(double factor, const Triple& a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}
Triple unit(const Triple& a) { return times(1 / std::hypot(a[0], a[1], a[2]), a); }
Triple cross(const Triple& a, const Triple& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

struct Split {
  Triple s{};
  Triple u{};
  std::array<Triple, 3> derivative{};

  /// Adds share · ddᵀ to D.
  void add(double share, const Triple& d) {
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) derivative[i][j] += share * d[i] * d[j];
    }
  }
};

/// Each coordinate goes to s if it is `kept`, and else to −u.
Split by_coordinates(const Triple& v, const std::array<bool, 3>& kept) {
  Split split;
  for (int i = 0; i < 3; ++i) {
    split.s[i] = kept[i] ? v[i] : 0;
    split.u[i] = kept[i] ? 0 : -v[i];
    split.derivative[i][i] = kept[i] ? 0 : 1;
  }
  return split;
}

/// curved / (flat + curved), where both may have underflowed.
double share_of(double curved, double flat) { return curved > 0 ? curved / (flat + curved) : 0; }

/// Where f, which gives a value and a slope, turns from negative to positive. Newton's method,
/// which bisects whenever it leaves the bracket or slows down.
template <class Function>
double find_root(const Function& f, double low, double high) {
  constexpr int most_steps = 200;
  double x = low < 0 && high > 0 ? 0 : (low + high) / 2;
  double last_move = high - low;
  for (int step = 0; step < most_steps; ++step) {
    const auto [value, slope] = f(x);
    (value < 0 ? low : high) = x;
    const double resolution = 2 * epsilon<double>() * (1 + std::abs(x));
    double next = x - value / slope;
    if (std::abs(next - x) <= resolution || high - low <= resolution) break;
    if (!(next > low && next < high && std::abs(next - x) < last_move / 2)) next = (low + high) / 2;
    last_move = std::abs(next - x);
    x = next;
  }
  return x;
}

/// v = a (ρ, 1, e^ρ) + b (1, 1 − ρ, −e^−ρ) with a, b > 0 (Friberg, 2023). The first two coordinates
/// give a and b, and so a bracket for ρ.
Split onto_exponential(const Triple& v) {
  constexpr double beyond_range = 800;  // e⁻⁸⁰⁰ is below every double
  constexpr double farthest = 1e100;    // whose square is still one
  if (v[0] <= 0 && v[1] <= 0) return by_coordinates(v, {true, false, v[2] > 0});
  if (v[1] > 0 && v[2] > 0 && v[0] <= v[1] * std::log(v[2] / v[1]))
    return by_coordinates(v, {true, true, true});
  if (v[0] > 0 && v[2] < 0 && v[1] <= v[0] * (1 + std::log(-v[2] / v[0])))
    return by_coordinates(v, {false, false, false});

  double low = v[0] > 0 ? std::clamp(1 - v[1] / v[0], -farthest, farthest) : -farthest;
  double high = v[1] > 0 ? std::clamp(v[0] / v[1], -farthest, farthest) : farthest;
  high = std::min(high, std::max(low, 0.0) + beyond_range);
  low = std::max(low, std::min(high, 0.0) - beyond_range);
  const auto third_coordinate = [&](double x) {  // times (x² − x + 1) e^−|x|
    const double small = std::exp(-std::abs(x));
    const double up = x > 0 ? 1 : small * small;
    const double down = x > 0 ? small * small : 1;
    const double a = (x - 1) * v[0] + v[1];
    const double b = v[0] - x * v[1];
    return std::pair(a * up - b * down - v[2] * (x * x - x + 1) * small,
                     (a + v[0]) * up + (b + v[1]) * down - v[2] * (2 * x - 1) * small);
  };
  const double rho = find_root(third_coordinate, low, high);

  const double small = std::exp(-std::abs(rho));
  const Triple ray = unit(rho > 0 ? Triple{rho * small, small, 1} : Triple{rho, 1, small});
  const Triple normal =
      unit(rho > 0 ? Triple{1, 1 - rho, -small} : Triple{small, (1 - rho) * small, -1});
  Split split{times(std::max(inner(v, ray), 0.0), ray),
              times(-std::max(inner(v, normal), 0.0), normal)};
  const Triple side = cross(ray, normal);
  const double turn = side[0] - rho * side[1];
  split.add(1, normal);
  split.add(share_of(-split.u[0] * turn * turn, split.s[1]), side);
  return split;
}

/// With |v₂| = z + λ, where z goes to s, the heads have s₀u₀ = αzλ and s₁u₁ = βzλ (Hien, 2015). The
/// unknown is log(z/λ), which resolves both ends.
Split onto_power(const Triple& v, double alpha) {
  constexpr double farthest = 200;  // with the next, this keeps zλ in range
  constexpr double negligible_tail = 1e-50;
  const double beta = 1 - alpha;
  const double tail = std::abs(v[2]);
  const auto mean = [&](double a, double b) { return std::pow(a, alpha) * std::pow(b, beta); };
  if (v[0] >= 0 && v[1] >= 0 && mean(v[0], v[1]) >= tail)
    return by_coordinates(v, {true, true, true});
  if (v[0] <= 0 && v[1] <= 0 && mean(-v[0] / alpha, -v[1] / beta) >= tail)
    return by_coordinates(v, {false, false, false});
  if (tail < negligible_tail)
    return by_coordinates(v, {v[0] > 0, v[1] > 0, (v[0] > 0 ? alpha : beta) > 0.5});

  Split split;
  Triple& s = split.s;
  Triple& u = split.u;
  const auto excess = [&](double x) {  // log z − log s₀ᵅs₁ᵝ
    const double odds = std::exp(x);
    u[2] = tail / (1 + odds);
    s[2] = u[2] * odds;
    double value = 0;
    double growth = 0;  // of log s₀ᵅs₁ᵝ, by log zλ
    for (const int i : {0, 1}) {
      const double weight = i == 0 ? alpha : beta;
      s[i] = positive_part(v[i], weight * s[2] * u[2]);
      u[i] = weight * s[2] * u[2] / s[i];
      value += weight * std::log(s[2] / s[i]);
      growth += weight * u[i] / (s[i] + u[i]);
    }
    return std::pair(value, (u[2] - growth * (u[2] - s[2])) / tail);
  };
  excess(find_root(excess, -farthest, farthest));
  const double product = alpha * beta * s[2] * u[2];
  s[2] = std::copysign(s[2], v[2]);
  u[2] = -std::copysign(u[2], v[2]);
  const Triple side = unit(cross(unit(s), unit(u)));
  const double turn = side[0] * s[1] - side[1] * s[0];
  split.add(1, unit(u));
  split.add(share_of(product * turn * turn, s[0] * s[1] * s[0] * s[1]), side);
  return split;
}

class NonsymmetricProjection final : public ConeProjection {
 public:
  explicit NonsymmetricProjection(const ConeBlock<double>& cone)
      : exponent_(cone.exponent),
        dual_(cone.kind == ConeKind::dual_exponential || cone.kind == ConeKind::dual_power) {}

  // For a dual cone, s and u change places in the decomposition of −v.
  double split(const double* v, double /*mu*/, double* s, double* u) override {
    const double size = std::abs(v[0]) + std::abs(v[1]) + std::abs(v[2]);
    const double divisor = (dual_ ? -1 : 1) * (size > 0 ? size : 1);
    const Triple point{v[0] / divisor, v[1] / divisor, v[2] / divisor};
    Split parts;  // times a size that is not finite, its zeros give NaN
    if (std::isfinite(size))
      parts = exponent_ > 0 ? onto_power(point, exponent_) : onto_exponential(point);
    std::ranges::copy(times(size, parts.s), dual_ ? u : s);
    std::ranges::copy(times(size, parts.u), dual_ ? s : u);
    derivative_ = parts.derivative;
    return 0;
  }

  void derivative(const double* h, double* out) override {
    for (int i = 0; i < 3; ++i) {
      const double image = inner(derivative_[i], {h[0], h[1], h[2]});
      out[i] = dual_ ? h[i] - image : image;
    }
  }

  [[nodiscard]] double derivative_work() const override { return 9 * Rates<double>::plain; }

 private:
  double exponent_;
  bool dual_;
  std::array<Triple, 3> derivative_{};
};

}  // namespace

std::unique_ptr<ConeProjection> make_nonsymmetric_projection(const ConeBlock<double>& cone) {
  return std::make_unique<NonsymmetricProjection>(cone);
}

}  // namespace symcone::splitting
