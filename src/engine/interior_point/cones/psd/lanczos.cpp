#include "engine/interior_point/cones/psd/lanczos.hpp"

#include <array>

#include "linalg/vector_ops.hpp"

namespace symcone {
namespace {

constexpr int most_steps = 60;
/// Earlier than this, a small residual more likely marks a cluster than the end of the spectrum.
constexpr int fewest_steps = 8;
/// An estimate that need be no better than `coarse` is good enough after these few steps.
constexpr double coarse = 0.05;
constexpr int fewest_coarse_steps = 5;
constexpr int most_coarse_steps = 6;

struct Tridiagonal {
  std::array<double, most_steps> diagonal;
  std::array<double, most_steps> below;
  int size = 0;
};

struct RitzPair {
  double value;
  double residual;
};

/// Laguerre's iteration from below, on the pivots of T − λI and their derivatives.
RitzPair smallest_ritz_pair(const Tridiagonal& t) {
  double lambda = 0;
  double scale = 0;
  for (int i = 0; i < t.size; ++i) {
    const double radius = (i > 0 ? t.below[i - 1] : 0) + t.below[i];
    lambda = std::min(lambda, t.diagonal[i] - radius);
    scale = std::max(scale, abs(t.diagonal[i]) + radius);
  }
  lambda -= 1e-3 * scale;
  for (int round = 0; round < 30; ++round) {
    double first = 0;   // Σ 1 / (λᵢ − λ)
    double second = 0;  // Σ 1 / (λᵢ − λ)²
    double inverse = 0;
    double slope = 0;
    double bend = 0;
    for (int i = 0; i < t.size; ++i) {
      const double ratio = i > 0 ? t.below[i - 1] * t.below[i - 1] * inverse : 0;
      inverse = 1 / (t.diagonal[i] - lambda - ratio);
      bend = ratio * (bend + 2 * slope * slope) * inverse;
      slope = (1 + ratio * slope) * inverse;
      first += slope;
      second += slope * slope + bend;
    }
    if (!(first > 0)) break;  // rounded past the eigenvalue; another step would go to the next
    const double spread = std::max(0.0, (t.size - 1) * (t.size * second - first * first));
    const double step = t.size / (first + sqrt(spread));
    if (!(step > 0) || !isfinite(step)) break;
    lambda += step;
    if (step <= 1e-5 * abs(lambda) + 1e-14 * scale) break;
  }
  // The eigenvector, from its last entry upwards: the direction in which it grows.
  double later = 0;
  double entry = 1;
  double squares = 1;
  for (int i = t.size - 1; i > 0; --i) {
    const double earlier = ((lambda - t.diagonal[i]) * entry - t.below[i] * later) / t.below[i - 1];
    later = std::exchange(entry, earlier);
    squares += entry * entry;
  }
  return {lambda, t.below[t.size - 1] / sqrt(squares)};
}

}  // namespace

template <class T>
double lanczos_step(Index n, const std::function<void(T*, T*)>& apply, double bound,
                    double accuracy) {
  using Real = RealOf<T>;
  const Scratch<T> work(n, 4);
  T* previous = &work(0, 0);
  T* current = &work(0, 1);
  T* next = &work(0, 2);
  T* input = &work(0, 3);
  std::uint64_t state = 1;  // a fixed sequence without symmetry, so that runs repeat
  for (Index i = 0; i < n; ++i) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    current[i] = T(static_cast<double>(state >> 40) / (1 << 23) - 1);
  }
  Real norm = sqrt(real_part(dot(n, current, current)));

  Tridiagonal t;
  const Index steps = std::min<Index>(n + 2, accuracy > coarse ? most_coarse_steps : most_steps);
  const Index fewest = std::min<Index>(n, accuracy > coarse ? fewest_coarse_steps : fewest_steps);
  for (;;) {
    const Real shrink = 1 / norm;
    for (Index i = 0; i < n; ++i) input[i] = current[i] = current[i] * shrink;
    apply(input, next);
    if (t.size > 0) axpy(n, T(-norm), previous, next);
    const Real alpha = real_part(dot(n, current, next));
    axpy(n, T(-alpha), current, next);
    norm = sqrt(real_part(dot(n, next, next)));
    t.diagonal[t.size] = static_cast<double>(alpha);
    t.below[t.size++] = static_cast<double>(norm);
    if (!isfinite(t.below[t.size - 1])) return 0;

    const bool exhausted = t.size == steps || t.below[t.size - 1] <= 1e-9 / bound;
    if (exhausted || t.size >= fewest) {
      const auto [value, residual] = smallest_ritz_pair(t);
      const bool clear = value - 2 * residual > -1 / bound && residual < 0.2 / bound;
      if (exhausted || clear || residual <= accuracy * std::max(-value, 1 / bound)) {
        return 1 / std::max(0.5 * residual - value, 1 / bound);
      }
    }
    std::swap(previous, current);
    std::swap(current, next);
  }
}

#define INSTANTIATE_ENTRY(T) \
  template double lanczos_step<T>(Index, const std::function<void(T*, T*)>&, double, double);
#define INSTANTIATE(Real) INSTANTIATE_ENTRY(Real) INSTANTIATE_ENTRY(Complex<Real>)
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
