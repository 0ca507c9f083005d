// The Jordan algebra of each cone on packed coordinates, by the plainest formulas.
#pragma once

#include <functional>
#include <numeric>
#include <random>

#include "linalg/dense.hpp"
#include "problem/conic_form.hpp"

namespace symcone::test {

using Vec = std::vector<double>;

/// A standard normal number by Marsaglia's polar method. Standard libraries each draw their own
/// way, and a seed must give the same problem with all of them.
inline double standard_normal(std::mt19937_64& random) {
  const auto uniform = [&] { return 0x1p-63 * static_cast<double>(random()) - 1; };
  while (true) {
    const double x = uniform();
    const double y = uniform();
    const double square = x * x + y * y;
    if (square > 0 && square <= 1) return y * std::sqrt(-2 * std::log(square) / square);
  }
}

inline Vec sum(Vec a, double weight, const Vec& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += weight * b[i];
  return a;
}

inline Vec times(double weight, const Vec& a) { return sum(Vec(a.size()), weight, a); }

inline double largest(const Vec& a) {
  double most = 0;
  for (const double value : a) most = std::abs(value) <= most ? most : std::abs(value);
  return most;
}

class Algebra {
 public:
  explicit Algebra(const ConeBlock<double>& cone) : cone_(cone), n_(cone.size) {}

  [[nodiscard]] Vec identity() const {
    return function(Vec(cone_.dimension()), [](double /*value*/) { return 1; });
  }

  [[nodiscard]] Vec product(const Vec& u, const Vec& v) const {
    Vec w(u.size());
    if (is_matrix()) {
      Matrix<C> c(n_, n_);
      gemm<C>(0.5, unpack(u), Op::plain, unpack(v), Op::plain, 0, c.view());
      gemm<C>(0.5, unpack(v), Op::plain, unpack(u), Op::plain, 1, c.view());
      return pack(c);
    }
    const bool lorentz = cone_.kind == ConeKind::second_order;
    for (Index i = 0; i < n_; ++i) w[i] = lorentz ? u[0] * v[i] + v[0] * u[i] : u[i] * v[i];
    if (lorentz) w[0] = std::inner_product(u.begin(), u.end(), v.begin(), 0.0);
    return w;
  }

  /// The quadratic representation: u v u for matrices.
  [[nodiscard]] Vec quadratic(const Vec& u, const Vec& v) const {
    return sum(times(2, product(u, product(u, v))), -1, product(product(u, u), v));
  }

  /// Applies f to the eigenvalues.
  [[nodiscard]] Vec function(Vec u, const std::function<double(double)>& f) const {
    if (is_matrix()) {
      Matrix<C> q = unpack(u);
      Vec values(n_);
      if (!hermitian_eigen(q.view(), std::span(values), true)) throw Error("no eigenvalues");
      Matrix<C> scaled = q;
      for (Index j = 0; j < n_; ++j) {
        const double image = f(values[j]);
        for (Index i = 0; i < n_; ++i) scaled(i, j) = q(i, j) * image;
      }
      Matrix<C> c(n_, n_);
      gemm<C>(1, scaled, Op::plain, q, Op::adjoint, 0, c.view());
      return pack(c);
    }
    if (cone_.kind != ConeKind::second_order) {
      for (double& value : u) value = f(value);
      return u;
    }
    const double norm = std::sqrt(std::inner_product(u.begin() + 1, u.end(), u.begin() + 1, 0.0));
    const double high = f(u[0] + norm);
    const double low = f(u[0] - norm);
    for (double& value : u) value = norm > 0 ? value * (high - low) / (2 * norm) : 0;
    u[0] = (high + low) / 2;
    return u;
  }

  [[nodiscard]] Vec power(const Vec& u, double exponent) const {
    return function(u, [&](double value) { return std::pow(value, exponent); });
  }

  [[nodiscard]] Vec eigenvalues(const Vec& u) const {
    Vec values;
    static_cast<void>(function(u, [&](double value) { return values.emplace_back(value); }));
    std::sort(values.begin(), values.end());
    return values;
  }

  /// The w with quadratic(w, y) = s.
  [[nodiscard]] Vec nt_point(const Vec& s, const Vec& y) const {
    const Vec root = power(s, 0.5);
    return quadratic(root, power(quadratic(root, y), -0.5));
  }

  [[nodiscard]] Vec random(std::mt19937_64& random) const {
    Vec u(cone_.dimension());
    for (double& value : u) value = standard_normal(random);
    return u;
  }

  [[nodiscard]] Vec random_interior(std::mt19937_64& generator) const {
    return function(random(generator), [](double value) { return 1.2 + std::sin(value); });
  }

  [[nodiscard]] bool is_matrix() const {
    return cone_.kind == ConeKind::psd || cone_.kind == ConeKind::hermitian_psd;
  }

 private:
  using C = Complex<double>;

  [[nodiscard]] Matrix<C> unpack(const Vec& u) const {
    Matrix<C> a(n_, n_);
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i <= j; ++i) {
        const bool complex = cone_.kind == ConeKind::hermitian_psd && i < j;
        a(i, j) = {u[packed_index(i, j)], complex ? u[imaginary_index(n_, i, j)] : 0};
        a(j, i) = conjugate(a(i, j));
      }
    }
    return a;
  }

  [[nodiscard]] Vec pack(const Matrix<C>& a) const {
    Vec u(cone_.dimension());
    for (Index j = 0; j < n_; ++j) {
      for (Index i = 0; i <= j; ++i) {
        u[packed_index(i, j)] = a(i, j).re;
        if (cone_.kind == ConeKind::hermitian_psd && i < j)
          u[imaginary_index(n_, i, j)] = a(i, j).im;
      }
    }
    return u;
  }

  ConeBlock<double> cone_;
  Index n_;
};

}  // namespace symcone::test
