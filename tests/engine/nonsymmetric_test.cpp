// The exponential and power cones and their duals, against finite differences of plain barriers.
#include <gtest/gtest.h>

#include <random>

#include "engine/interior_point/cones/nonsymmetric/arrangement.hpp"
#include "engine/interior_point/cones/program.hpp"
#include "engine/splitting/cone_projection.hpp"

namespace symcone::test {
namespace {

using enum ConeKind;
using Precise = long double;
using V = std::array<Precise, 3>;
using Block = ConeBlock<double>;

V moved(const V& v, Precise length, const V& d) {
  return {v[0] + length * d[0], v[1] + length * d[1], v[2] + length * d[2]};
}
V scaled(Precise factor, const V& v) { return moved({}, factor, v); }
Precise inner(const V& u, const V& v) { return nonsymmetric::inner(u, v); }
double distance(const V& u, const V& v) {
  const V d = moved(u, -1, v);
  return static_cast<double>(std::sqrt(inner(d, d)));
}
double size(const V& v) { return distance(v, {}); }

/// Positive inside the cone, by its definition in symcone/problem.hpp.
Precise margin(ConeKind kind, Precise a, const V& v) {
  if (kind == exponential) return v[1] > 0 && v[2] > 0 ? v[1] * std::log(v[2] / v[1]) - v[0] : -1;
  if (kind == dual_exponential) return margin(exponential, a, {v[0] - v[1], -v[0], v[2]});
  if (kind == dual_power) return margin(power, a, {v[0] / a, v[1] / (1 - a), v[2]});
  return v[0] > 0 && v[1] > 0 ? std::pow(v[0], a) * std::pow(v[1], 1 - a) - std::abs(v[2]) : -1;
}

Precise barrier(const Block& cone, const V& v) {
  const Precise a = cone.exponent;
  const Precise psi = margin(cone.kind, a, v);
  if (a == 0) return -std::log(psi * std::abs(v[cone.kind == exponential ? 1 : 0]) * v[2]);
  return -std::log(psi * (psi + 2 * std::abs(v[2]))) - (1 - a) * std::log(v[0]) -
         a * std::log(v[1]);
}

/// The derivative of the barrier along each of the directions.
Precise derivative(const Block& cone, const V& v, std::vector<V> directions) {
  if (directions.empty()) return barrier(cone, v);
  constexpr Precise h = 3e-5;
  const V d = directions.back();
  directions.pop_back();
  const Precise step = h / size(d);
  return (derivative(cone, moved(v, step, d), directions) -
          derivative(cone, moved(v, -step, d), directions)) /
         (2 * step);
}

/// The same with one more direction left open.
V form(const Block& cone, const V& v, std::vector<V> directions) {
  V result{};
  for (int k = 0; k < 3; ++k) {
    directions.emplace_back()[k] = 1;
    result[k] = derivative(cone, v, directions);
    directions.pop_back();
  }
  return result;
}

class Nonsymmetric : public testing::Test {
 protected:
  /// Calls body() several times for each cone, in a program with rows of different lengths.
  template <class Body>
  void for_each_case(const Body& body) {
    for (const auto& [kind, exponent] : {std::pair(exponential, 0.0),
                                         {dual_exponential, 0.0},
                                         {power, 0.5},
                                         {power, 0.04},
                                         {power, 0.83},
                                         {dual_power, 0.3},
                                         {dual_power, 0.97}}) {
      cone = {kind, 3, 0, nullptr, exponent};
      for (Index trial = 0; trial < 12; ++trial) {
        SCOPED_TRACE(testing::Message() << traits(kind).name << ' ' << exponent << ' ' << trial);
        ConicForm<double> form{.cones = {cone}, .p = {}, .c = {0}, .a = {}, .b = {}};
        form.a.rows = 3;
        form.a.start = {0, 1};
        form.a.index = {trial % 3};
        form.a.value = {1};
        program = lay_out(form, Direction::nt);
        body();
      }
    }
  }

  V any() {
    std::normal_distribution<double> normal;
    return {normal(random_), normal(random_), normal(random_)};
  }

  /// A point that stays inside within a ball of this radius.
  V interior(ConeKind kind, Precise radius = 0.1) {
    for (;;) {
      const V v = any();
      bool inside = true;
      for (int corner = 0; corner < 8; ++corner) {
        const V d{corner % 2 - 0.5, corner / 2 % 2 - 0.5, corner < 4 ? 0.5 : -0.5};
        inside = inside && margin(kind, cone.exponent, moved(v, 2 * radius, d)) > 0;
      }
      if (inside) return v;
    }
  }

  static Vectors<double> vectors(const V& s, const V& y) {
    Vectors<double> result(1, 3);
    std::ranges::copy(s, result.s.begin());
    std::ranges::copy(y, result.y.begin());
    return result;
  }
  [[nodiscard]] ConeState<double>& state() const { return *program.cones.all().front(); }

  V right_side(const Target<double>& target, const V& s, const V& y) const {
    std::vector<double> g(3);
    state().right_hand_side(target, vectors(s, y), {}, g);
    return {g[0], g[1], g[2]};
  }

  V scaling_times(const V& s, const V& y, const V& v) {
    EXPECT_TRUE(state().scale(vectors(s, y), program.terms));
    const SparseMatrix<double>& u = program.terms.u;
    V image{};
    for (Index t = 0; t < u.cols(); ++t) {
      V term{};
      for (Index e = u.start[t]; e < u.start[t + 1]; ++e) term[u.index[e]] = u.value[e];
      image = moved(image, inner(term, v) / program.terms.d[t], term);
    }
    return image;
  }

  [[nodiscard]] V shadow(const V& s) const { return scaled(-1, form(cone, s, {})); }

  Block cone;
  Program<double> program;

 private:
  std::mt19937_64 random_{1};  // NOLINT(cert-msc32-c, cert-msc51-cpp)
};

TEST_F(Nonsymmetric, TheIdentityIsItsOwnShadow) {
  for_each_case([&] {
    Vectors<double> at(1, 3);
    program.load(nullptr, {1, 1}, at);
    EXPECT_LT(distance(shadow({at.s[0], at.s[1], at.s[2]}), {at.y[0], at.y[1], at.y[2]}), 1e-7);
  });
}

TEST_F(Nonsymmetric, TheRightSideHasTheGradientAndTheThirdDerivative) {
  for_each_case([&] {
    const V s = interior(cone.kind);
    const V y = interior(traits(cone.kind).dual);
    const V centring = moved(scaled(0.7, shadow(s)), -1, y);
    EXPECT_LT(distance(right_side({0.7}, s, y), centring), 1e-6 * size(shadow(s)));

    const V ds = any();
    const V w = any();
    const Vectors<double> predictor = vectors(ds, form(cone, s, {w}));
    const V third = scaled(0.5, form(cone, s, {ds, w}));
    EXPECT_LT(distance(right_side({0, &predictor, 0}, s, y), third), 1e-3 * (1 + size(third)));
  });
}

TEST_F(Nonsymmetric, TheScalingMapsBothSlacksToTheirMultipliers) {
  for_each_case([&] {
    const V s = interior(cone.kind);
    const V other = interior(cone.kind);
    const V y = shadow(other);
    EXPECT_LT(distance(scaling_times(s, y, s), y), 1e-11 * size(y));
    EXPECT_LT(distance(scaling_times(s, y, other), shadow(s)), 1e-4 * size(shadow(s)));
  });
}

TEST_F(Nonsymmetric, OnAndNearTheCentralPathTheScalingIsTheHessian) {
  for_each_case([&] {
    const V s = interior(cone.kind);
    const V d = any();
    const V expected = scaled(0.3, form(cone, s, {d}));
    for (const double off : {0.0, 1e-6, 1e-4}) {
      const V y = scaled(0.3, shadow(moved(s, off, any())));
      EXPECT_LT(distance(scaling_times(s, y, d), expected), (1e-5 + 100 * off) * size(expected));
    }
  });
}

TEST_F(Nonsymmetric, TheLargestStepEndsAtTheBoundary) {
  for_each_case([&] {
    const Sides<ConeKind> kinds{cone.kind, traits(cone.kind).dual};
    const Sides<V> at{interior(kinds[primal]), interior(kinds[dual])};
    const Sides<V> step{any(), any()};
    const Vectors<double> from = vectors(at[primal], at[dual]);
    const Vectors<double> along = vectors(step[primal], step[dual]);
    for (const Side side : both_sides) {
      const double length = state().largest_step(side, from, along, 1e6, false);
      EXPECT_GT(margin(kinds[side], cone.exponent, moved(at[side], length, step[side])), 0);
      EXPECT_TRUE(state().try_step(side, from, along, length));
      if (length == 1e6) continue;
      EXPECT_LT(margin(kinds[side], cone.exponent, moved(at[side], 1.001 * length, step[side])), 0);
      EXPECT_FALSE(state().try_step(side, from, along, 1.001 * length));
    }
  });
}

TEST_F(Nonsymmetric, TheProjectionIsMoreausDecomposition) {
  const auto split = [](splitting::ConeProjection& projection, const V& v) {
    std::array<std::array<double, 3>, 3> parts{};
    std::ranges::copy(v, parts[0].begin());
    projection.split(parts[0].data(), 0, parts[1].data(), parts[2].data());
    return std::pair(V{parts[1][0], parts[1][1], parts[1][2]},
                     V{parts[2][0], parts[2][1], parts[2][2]});
  };
  for_each_case([&] {
    const auto projection = splitting::make_projection(cone);
    const V inside = cone.exponent > 0 ? V{1, 1, 0} : V{-1, 1, 1};
    for (const double spread : {0, 0, 1, 3, 10, 10, 30}) {
      V v = any();
      for (Precise& entry : v) entry *= std::exp(spread * any()[0]);
      const auto [s, u] = split(*projection, v);
      const double noise = 1e-11 * size(v);
      EXPECT_LT(distance(moved(s, -1, u), v), noise);
      EXPECT_LT(std::abs(inner(s, u)), noise * size(v));
      EXPECT_GT(margin(cone.kind, cone.exponent, moved(s, noise, inside)), 0);
      EXPECT_GT(margin(traits(cone.kind).dual, cone.exponent, moved(u, noise, inside)), 0);
      if (spread > 0) continue;
      const std::array h{0.3, -0.8, 0.5};
      std::array<double, 3> bent{};
      projection->derivative(h.data(), bent.data());
      const auto u_at = [&](double step) {
        return split(*projection, moved(v, step, {h[0], h[1], h[2]})).second;
      };
      EXPECT_LT(
          distance({bent[0], bent[1], bent[2]}, scaled(0.5e6, moved(u_at(-1e-6), -1, u_at(1e-6)))),
          1e-6);
    }
    const auto [s, u] = split(*projection, {1, NAN, 1});
    EXPECT_TRUE(std::isnan(inner(s, u)));
  });
}

}  // namespace
}  // namespace symcone::test
