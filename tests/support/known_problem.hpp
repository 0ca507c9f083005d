// Problems whose answers are known by construction, on every mix of cones.
#pragma once

#include <numbers>

#include "problem/coordinates.hpp"
#include "support/jordan.hpp"
#include "symcone/result.hpp"

namespace symcone::test {

/// Minimise ½ xᵀPx + cᵀx with Ax + b in the cones, for a diagonal P. All is dense, by columns.
struct KnownProblem {
  std::vector<Cone> cones;
  std::vector<Vec> a;
  Vec b;
  Vec c;
  Vec p;
  Status status = Status::optimal;
  double optimum = 0;
  double unit = 1;  // what 1 in the objective has become by scaling

  [[nodiscard]] Index variables() const { return std::ssize(c); }
  [[nodiscard]] Index rows() const { return std::ssize(b); }
  [[nodiscard]] bool is_quadratic() const { return largest(p) > 0; }

  [[nodiscard]] Problem problem() const {
    Problem out;
    out.variable_cones = {{ConeKind::free, variables()}};
    out.constraint_cones = cones;
    for (Index j = 0; j < variables(); ++j) {
      out.c.add(j, c[j]);
      if (p[j] != 0) out.p.add(j, j, p[j]);
      for (Index i = 0; i < rows(); ++i) {
        if (a[j][i] != 0) out.a.add(i, j, a[j][i]);
      }
    }
    for (Index i = 0; i < rows(); ++i) {
      if (b[i] != 0) out.b.add(i, b[i]);
    }
    return out;
  }

  /// Of a linear objective: maximise −⟨b, y⟩ with A*y = c and y in the dual cones.
  [[nodiscard]] Problem dual() const {
    const auto counts = multiplicities(cones);
    Problem out;
    out.sense = Sense::maximize;
    out.variable_cones = cones;
    for (Cone& cone : out.variable_cones) cone.kind = traits(cone.kind).dual;
    out.constraint_cones = {{ConeKind::zero, variables()}};
    for (Index i = 0; i < rows(); ++i) out.c.add(i, -counts[i] * b[i]);
    for (Index j = 0; j < variables(); ++j) {
      out.b.add(j, -c[j]);
      for (Index i = 0; i < rows(); ++i) {
        if (a[j][i] != 0) out.a.add(j, i, counts[i] * a[j][i]);
      }
    }
    return out;
  }
};

/// From this seed on, problems have exponential and power cones too.
constexpr std::uint64_t nonsymmetric_seeds = 1'000'000'000;

class ProblemPlanter {
 public:
  /// Consecutive seeds go through the 63 mixes of cones. `banded` adds a larger psd block whose
  /// data lies on a narrow band, a last row and a few more entries.
  ProblemPlanter(std::uint64_t seed, bool banded) : random_(seed) {
    using enum ConeKind;
    std::uint64_t mix = 1 + seed % 63;
    for (const ConeKind kind :
         {nonnegative, zero, second_order, rotated_second_order, psd, hermitian_psd}) {
      for (Index k = mix % 2 == 0 ? 0 : between(1, 2); k > 0; --k) {
        made_.cones.emplace_back(kind, between(kind == rotated_second_order ? 2 : 1, 6));
      }
      mix /= 2;
    }
    if (seed >= nonsymmetric_seeds) add_nonsymmetric(1 + seed / 5 % 15, seed % 4 == 0);
    used_.assign(total_dimension(made_.cones), true);
    if (banded) add_band(between(100, 130));
    const auto rows = static_cast<Index>(std::ranges::count(used_, true));
    const double density = between(0, 1) == 0 ? 1 : 0.3;
    made_.a.resize(between(1, std::min<Index>(rows, 25)), Vec(used_.size()));
    for (Vec& column : made_.a) {
      for (std::size_t i = 0; i < column.size(); ++i) {
        if (used_[i] && std::bernoulli_distribution(density)(random_)) column[i] = normal();
      }
      x_.push_back(1 + std::sin(normal()) / 2);
      made_.p.push_back(0);
    }
  }

  /// Chooses complementary s and y, then b and c to fit them.
  KnownProblem optimal(bool quadratic) {
    const auto [s, y] = pair(0);
    made_.b = sum(s, -1, image(x_));
    made_.c = adjoint(y);
    for (Index j = 0; j < made_.variables(); ++j) {
      if (quadratic) made_.p[j] = static_cast<double>(between(0, 2));
      made_.c[j] -= made_.p[j] * x_[j];
      made_.optimum += (made_.c[j] + made_.p[j] * x_[j] / 2) * x_[j];
    }
    return made_;
  }

  /// Sets the first row so that A*y = 0 and ⟨b, y⟩ = −1 for an interior y. The dual is feasible.
  KnownProblem infeasible() {
    const auto [s, y] = pair(0.5);
    const auto bend = [&, &y = y](Vec& column, double product) {
      column[0] = 0;
      column[0] = (product - inner(column, y)) / y[0];
    };
    for (Vec& column : made_.a) bend(column, 0);
    made_.b = sum(s, -1, image(x_));
    bend(made_.b, -1);
    made_.c = adjoint(pair(0.5).second);
    made_.status = Status::primal_infeasible;
    return made_;
  }

  /// Sets the first column so that Ax is interior and cᵀx = −1. The primal is feasible.
  KnownProblem unbounded() {
    const auto [s, y] = pair(0.5);
    made_.a[0] = Vec(s.size());
    made_.a[0] = times(1 / x_[0], sum(s, -1, image(x_)));
    made_.b = pair(0.5).first;
    made_.c = adjoint(y);
    made_.c[0] -= (1 + std::inner_product(x_.begin(), x_.end(), made_.c.begin(), 0.0)) / x_[0];
    made_.status = Status::dual_infeasible;
    return made_;
  }

 private:
  Index between(Index low, Index high) { return low + Index(random_() % (high - low + 1)); }
  double normal() { return standard_normal(random_); }

  void add_nonsymmetric(std::uint64_t mix, bool alone) {
    using enum ConeKind;
    if (alone) made_.cones.clear();
    for (const ConeKind kind : {exponential, dual_exponential, power, dual_power}) {
      for (Index k = mix % 2 == 0 ? 0 : between(1, 3); k > 0; --k) {
        made_.cones.emplace_back(kind, 3);
        if (traits(kind).takes_exponent) made_.cones.back().exponent = between(1, 19) / 20.0;
      }
      mix /= 2;
    }
  }

  /// Both on their curved boundaries, both on flat ones, or one of them zero; and then `floor`
  /// times an interior point further inside.
  std::pair<Vec, Vec> nonsymmetric_pair(const Cone& cone, double floor) {
    const bool is_power = traits(cone.kind).takes_exponent;
    const double a = cone.exponent.value();
    const double t = normal();
    const double sign = normal() > 0 ? 1 : -1;
    const Vec inside = is_power ? Vec{1, 1, 0} : Vec{-1, 1, 1};
    Vec s = is_power ? Vec{std::exp((1 - a) * t), std::exp(-a * t), sign} : Vec{t, 1, std::exp(t)};
    Vec y = is_power ? Vec{a / s[0], (1 - a) / s[1], -sign} : Vec{-1, t - 1, std::exp(-t)};
    if (const Index way = between(0, 6); way == 0) {
      s = is_power ? Vec{1, 0, 0} : Vec{-1, 0, 1};
      y = {0, 1, 0};
    } else if (way < 3) {
      s = way == 1 ? sum(s, 1, inside) : Vec(3);
      y = way == 2 ? sum(y, 1, inside) : Vec(3);
    }
    if (cone.kind == ConeKind::dual_exponential || cone.kind == ConeKind::dual_power)
      std::swap(s, y);
    return {sum(s, floor, inside), sum(y, floor, inside)};
  }

  void add_band(Index n) {
    band_ = std::ssize(used_);
    made_.cones.emplace_back(ConeKind::psd, n);
    const Index width = between(1, 2);
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i <= j; ++i)
        used_.push_back(j - i <= width || between(0, 2000) == 0 || j == n - 1);
    }
  }

  [[nodiscard]] Vec image(const Vec& x) const {
    Vec total(used_.size());
    for (std::size_t j = 0; j < x.size(); ++j) total = sum(std::move(total), x[j], made_.a[j]);
    return total;
  }
  [[nodiscard]] double inner(const Vec& u, const Vec& v) const {
    const auto counts = multiplicities(made_.cones);
    double total = 0;
    for (std::size_t i = 0; i < u.size(); ++i) total += counts[i] * u[i] * v[i];
    return total;
  }
  [[nodiscard]] Vec adjoint(const Vec& y) const {
    Vec products;
    for (const Vec& column : made_.a) products.push_back(inner(column, y));
    return products;
  }

  /// s and y with eigenvalues of at least `floor`, and complementary if that is 0. Some
  /// eigenvalues then vanish on both sides.
  std::pair<Vec, Vec> pair(double floor) {
    std::pair<Vec, Vec> whole;
    for_each_cone(made_.cones, [&](const Cone& cone, Index first) {
      if (is_nonsymmetric(cone.kind)) {
        const auto [s, y] = nonsymmetric_pair(cone, floor);
        whole.first.insert(whole.first.end(), s.begin(), s.end());
        whole.second.insert(whole.second.end(), y.begin(), y.end());
        return;
      }
      const bool rotated = cone.kind == ConeKind::rotated_second_order;
      const Algebra algebra({rotated ? ConeKind::second_order : cone.kind, cone.size});
      Vec u = algebra.random(random_);
      for (Index i = 0; i < cone.dimension(); ++i) u[i] *= used_[first + i] ? 1 : 0;
      Vec s = algebra.function(u, [&](double v) { return v > 0.1 ? v + floor : floor; });
      Vec y = algebra.function(u, [&](double v) { return v < -0.1 ? floor - v : floor; });
      if (first == band_) {  // a shift keeps the pattern
        const double least = algebra.eigenvalues(u).front();
        s = sum(u, floor - least, algebra.identity());
        y = algebra.function(u, [&](double v) { return v < least + 1e-12 ? 1 + floor : floor; });
      }
      if (cone.kind == ConeKind::zero) s = times(0, s);
      for (auto [part, all] : {std::pair(&s, &whole.first), std::pair(&y, &whole.second)}) {
        Vec& v = *part;
        if (rotated) {
          v[0] = (v[0] + v[1]) / std::numbers::sqrt2;
          v[1] = v[0] - std::numbers::sqrt2 * v[1];
        }
        // Rounding must not put a zero outside its cone: scaled up, that is another problem.
        for (double& value : v) value = std::abs(value) < 1e-14 ? 0 : value;
        all->insert(all->end(), v.begin(), v.end());
      }
    });
    return whole;
  }

  std::mt19937_64 random_;
  KnownProblem made_;
  std::vector<bool> used_;  // per row: whether the data may touch it
  Index band_ = -1;         // the first row of the banded block
  Vec x_;
};

/// Of five seeds, two give a linear optimum, and one each a quadratic optimum, an infeasible
/// problem and an unbounded one.
inline KnownProblem known_problem(std::uint64_t seed, bool banded = false) {
  ProblemPlanter planter(seed, banded);
  if (seed % 5 == 3) return planter.infeasible();
  return seed % 5 == 4 ? planter.unbounded() : planter.optimal(seed % 5 == 2);
}

}  // namespace symcone::test
