#include "engine/splitting/cone_projection.hpp"

#include "engine/splitting/matrix_projection.hpp"
#include "engine/splitting/nonsymmetric_projection.hpp"
#include "linalg/cost_model.hpp"

namespace symcone::splitting {
namespace {

class VectorProjection : public ConeProjection {
 public:
  explicit VectorProjection(Index size) : n(size) {}

  [[nodiscard]] double derivative_work() const final {
    return Rates<double>::streamed * static_cast<double>(n);
  }

 protected:
  Index n;
};

class ZeroProjection final : public VectorProjection {
 public:
  using VectorProjection::VectorProjection;

  double split(const double* v, double /*mu*/, double* s, double* u) override {
    for (Index i = 0; i < n; ++i) {
      s[i] = 0;
      u[i] = -v[i];
    }
    return 0;
  }
  void derivative(const double* h, double* out) override { std::copy_n(h, n, out); }
};

class OrthantProjection final : public VectorProjection {
 public:
  explicit OrthantProjection(Index size) : VectorProjection(size), slope_(size) {}

  double split(const double* v, double mu, double* s, double* u) override {
    double log_det = 0;
    for (Index i = 0; i < n; ++i) {
      s[i] = positive_part(v[i], mu);
      u[i] = positive_part(-v[i], mu);
      slope_[i] = u[i] > 0 ? u[i] / (s[i] + u[i]) : 0;
      if (mu > 0) log_det += std::log(s[i]);
    }
    return log_det;
  }
  void derivative(const double* h, double* out) override {
    for (Index i = 0; i < n; ++i) out[i] = slope_[i] * h[i];
  }

 private:
  std::vector<double> slope_;
};

/// The eigenvalues of v are v₀ ± ‖tail‖, and its eigenvectors (1, ±axis) / 2.
class SecondOrderProjection final : public VectorProjection {
 public:
  explicit SecondOrderProjection(Index size) : VectorProjection(size), axis_(size - 1) {}

  double split(const double* v, double /*mu*/, double* s, double* u) override {
    const double norm = std::sqrt(dot(n - 1, v + 1, v + 1));
    const double inverse = norm > 0 ? 1 / norm : 0;
    for (Index i = 1; i < n; ++i) axis_[i - 1] = v[i] * inverse;
    inside_ = v[0] >= norm;
    opposite_ = !inside_ && v[0] <= -norm;
    slope_ = inside_ ? 0 : (opposite_ ? 1 : (norm - v[0]) * inverse / 2);
    s[0] = inside_ ? v[0] : (1 - slope_) * norm;
    u[0] = opposite_ ? -v[0] : slope_ * norm;
    for (Index i = 1; i < n; ++i) {
      s[i] = (1 - slope_) * v[i];
      u[i] = -slope_ * v[i];
    }
    return 0;
  }

  // Between the cone and its polar, D is 1 along (1, −axis), 0 along (1, axis), and else `slope_`.
  void derivative(const double* h, double* out) override {
    for (Index i = 0; i < n; ++i) out[i] = slope_ * h[i];
    if (inside_ || opposite_) return;
    const double along = dot(n - 1, axis_.data(), h + 1);
    out[0] = (h[0] - along) / 2;
    axpy(n - 1, -out[0] - slope_ * along, axis_.data(), out + 1);
  }

 private:
  std::vector<double> axis_;
  double slope_ = 0;
  bool inside_ = true;
  bool opposite_ = false;
};

}  // namespace

std::unique_ptr<ConeProjection> make_projection(const ConeBlock<double>& cone) {
  switch (cone.kind) {
    case ConeKind::zero:
      return std::make_unique<ZeroProjection>(cone.size);
    case ConeKind::nonnegative:
      return std::make_unique<OrthantProjection>(cone.size);
    case ConeKind::second_order:
      return std::make_unique<SecondOrderProjection>(cone.size);
    case ConeKind::psd:
      return make_matrix_projection<double>(cone.size);
    case ConeKind::hermitian_psd:
      return make_matrix_projection<Complex<double>>(cone.size);
    case ConeKind::exponential:
    case ConeKind::dual_exponential:
    case ConeKind::power:
    case ConeKind::dual_power:
      return make_nonsymmetric_projection(cone);
    case ConeKind::free:                  // a ConicForm has none
    case ConeKind::rotated_second_order:  // Equilibration turns it into a plain one
      break;
  }
  throw Error("no projection onto a " + std::string(traits(cone.kind).name) + " cone");
}

double split_work(const ConeBlock<double>& cone) {
  const auto n = static_cast<double>(cone.size);
  constexpr double root_finding = 500;  // multiply-adds, for some ten exponentials and their steps
  if (is_nonsymmetric(cone.kind)) return root_finding * Rates<double>::plain;
  if (!is_matrix(cone.kind)) return 2 * Rates<double>::plain * n + Rates<double>::call;
  return eigen_cost(n) * (traits(cone.kind).complex ? 2.5 : 1);
}

double projection_bytes(const ConeBlock<double>& cone) {
  constexpr double squares = 5;  // reflectors, eigenvectors and scratch
  const auto n = static_cast<double>(cone.size);
  if (is_nonsymmetric(cone.kind)) return sizeof(double) * squares * n;
  if (!is_matrix(cone.kind)) return sizeof(double) * n;
  return sizeof(double) * squares * n * n * (traits(cone.kind).complex ? 2 : 1);
}

}  // namespace symcone::splitting
