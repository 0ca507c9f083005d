#include "engine/splitting/anderson.hpp"

#include "linalg/dense.hpp"
#include "linalg/flat.hpp"

namespace symcone::splitting {
namespace {

/// Tikhonov's term, as a share of each difference's own square and of ‖f‖². The second keeps γ
/// bounded where f hardly changes.
constexpr double regularisation = 1e-8;

}  // namespace

Anderson::Anderson(Index memory)
    : memory_(memory),
      plain_changes_(memory),
      f_changes_(memory),
      gram_(memory, memory),
      products_(memory) {}

void Anderson::forget() { count_ = -1; }

void Anderson::retreat(Vector& v) {
  v = last_plain_;
  forget();
}

void Anderson::remember(const Vector& plain, const Vector& f) {
  if (count_++ < 0) {
    last_plain_ = plain;
    last_f_ = f;
    return;
  }
  const Index slot = (count_ - 1) % memory_;
  Vector& plain_change = plain_changes_[slot];
  Vector& f_change = f_changes_[slot];
  plain_change.resize(f.size());
  f_change.resize(f.size());
  for_each_index<double>(std::ssize(f), [&](Index i) {
    plain_change[i] = plain[i] - std::exchange(last_plain_[i], plain[i]);
    f_change[i] = f[i] - std::exchange(last_f_[i], f[i]);
  });
  for (Index k = 0; k < std::min(count_, memory_); ++k) {
    gram_(k, slot) = gram_(slot, k) = dot(f_changes_[k], f_change);
    products_[k] = k == slot ? dot(f_change, f) : products_[k] + gram_(k, slot);
  }
}

bool Anderson::step(Vector& v, const Vector& f) {
  axpy(1.0, f, v);
  remember(v, f);
  const Index used = std::min(count_, memory_);
  if (used == 0) return false;
  const Scratch<double> factor(used, used);
  copy_matrix<double>(gram_.view().block(0, 0, used, used), factor.view());
  const double square = dot(f, f);
  for (Index k = 0; k < used; ++k) factor(k, k) += regularisation * (factor(k, k) + square);
  if (!cholesky(factor.view())) return false;
  Vector gamma = products_;
  solve_triangular<double>(factor.view(), Op::plain, gamma.data());
  solve_triangular<double>(factor.view(), Op::adjoint, gamma.data());
  const auto size = std::ssize(v);
  parallel_ranges(size, flat_grain, static_cast<double>(size * used), [&](Index first, Index last) {
    for (Index k = 0; k < used; ++k) {
      axpy(last - first, -gamma[k], &plain_changes_[k][first], &v[first]);
    }
  });
  return true;
}

}  // namespace symcone::splitting
