#include "engine/interior_point/cones/nonsymmetric/shadow.hpp"

#include <algorithm>

#include "linalg/elementary.hpp"
#include "linalg/scratch.hpp"

namespace symcone::nonsymmetric {
namespace {

/// Outside this range a slope no longer changes in its first eight digits.
constexpr double least_excess = 1e-8;
constexpr double largest_excess = 1e30;
/// F is nearly linear, so these give seven digits from its slope at zero.
constexpr int newton_steps = 3;

void begin(Index count, double slope_at_zero, double* excess, double* omega) {
  for (Index c = 0; c < count; ++c) {
    excess[c] = std::clamp(excess[c], least_excess, largest_excess);
    omega[c] = excess[c] / slope_at_zero;
  }
}

}  // namespace

void exponential_slopes(Index count, double* excess) {
  const Scratch<double> omega(count);
  const Scratch<double> logs(count);
  begin(count, 2, excess, omega.data());
  for (int step = 0; step < newton_steps; ++step) {
    for (Index c = 0; c < count; ++c) logs[c] = 1 + omega[c];
    log_each(count, logs.data());
    for (Index c = 0; c < count; ++c) {
      omega[c] -= (omega[c] + logs[c] - excess[c]) * (1 + omega[c]) / (2 + omega[c]);
    }
  }
  for (Index c = 0; c < count; ++c) excess[c] /= omega[c];
}

void power_slopes(Index count, const double* beta, double* excess) {
  const Scratch<double> omega(count);
  const Scratch<double> second(count);  // 1 + Bω
  const Scratch<double> ratio(count);   // (1 + Aω) / (1 + Bω), and then its power 2α
  begin(count, 4, excess, omega.data());
  const auto first = [&](Index c) { return 1 + omega[c] + omega[c] / (1 - beta[c]); };
  for (int step = 0; step < newton_steps; ++step) {
    for (Index c = 0; c < count; ++c) {
      second[c] = 1 + omega[c] + omega[c] / beta[c];
      ratio[c] = first(c) / second[c];
    }
    log_each(count, ratio.data());
    for (Index c = 0; c < count; ++c) ratio[c] *= 2 * (1 - beta[c]);
    exp_each(count, ratio.data());
    for (Index c = 0; c < count; ++c) {
      const double below = 1 + 2 * omega[c];
      const double value = ratio[c] * second[c] * second[c] / below;
      const double growth = 2 * ((2 - beta[c]) / first(c) + (1 + beta[c]) / second[c] - 1 / below);
      omega[c] -= (value - 1 - excess[c]) / (value * growth);
    }
  }
  for (Index c = 0; c < count; ++c) excess[c] /= omega[c];
}

}  // namespace symcone::nonsymmetric
