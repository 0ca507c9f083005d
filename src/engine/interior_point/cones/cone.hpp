// What the interior-point method needs from a cone.
//
// Slacks and multipliers are flat vectors in which each cone owns a range. A slack's coordinates
// are its coefficients in some basis, and a multiplier's are its inner products with that basis, so
// ⟨s, y⟩ is a plain dot product. A PSD cone's basis spans only the data, and it keeps the rest of
// its multiplier to itself.
//
// Linearised complementarity is dy = g − H·A dx. A cone gives H in one of two ways: as a list of
// Terms, or by forming AᵀHA itself (a SchurCone).
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "linalg/matrix.hpp"
#include "problem/conic_form.hpp"

namespace symcone {

/// An iterate or a direction.
template <class Real>
struct Vectors {
  std::vector<Real> x;
  std::vector<Real> s;
  std::vector<Real> y;

  Vectors(Index variables, Index coordinates) : x(variables), s(coordinates), y(coordinates) {}
  [[nodiscard]] const std::vector<Real>& of(Side side) const { return side == primal ? s : y; }
};

/// A direction satisfies s ∘ dy + y ∘ ds = mu e − share · (s ∘ y − w e) − dsₚ ∘ dyₚ, where the last
/// term is the predictor's, if there is one. A share of 1 aims at s ∘ y = (mu + w) e.
template <class Real>
struct Target {
  Real mu;
  const Vectors<Real>* predictor = nullptr;
  Real share{1};
  Real predictor_share{1};
};

/// H = Σₜ uₜuₜᵀ / dₜ. With zₜ = uₜᵀ ds / dₜ, the direction is dy = g − Σₜ uₜzₜ. An equality has
/// dₜ = 0, and then zₜ is an unknown of the Newton system.
template <class Real>
struct Terms {
  SparseMatrix<Real> u;
  std::vector<Real> d;
  std::vector<std::int8_t> sign;  // of d; it never changes
  std::vector<bool> varies;       // whether uₜ changes with the iterate

  [[nodiscard]] Index count() const { return u.cols(); }

  /// Appends uₜ with ones in the rows first, first + step, …
  void add(Index first, Index step, Index length, int d_sign, bool u_varies) {
    for (Index k = 0; k < length; ++k) u.index.push_back(first + k * step);
    u.value.resize(u.index.size(), Real(1));
    u.start.push_back(static_cast<Index>(u.index.size()));
    d.push_back(Real(d_sign));
    sign.push_back(static_cast<std::int8_t>(d_sign));
    varies.push_back(u_varies);
  }
};

/// In the units of linalg/cost_model.hpp, per iteration unless said otherwise.
struct ConeCosts {
  double schur = 0;
  double schur_diagonal = 0;
  double apply = 0;  // one product with H
  double scale = 0;
  double direction = 0;      // one recover()
  Sides<double> step{0, 0};  // one largest_step() and try_step()
  double bytes = 0;
  double kept_bytes = 0;  // what keep_direction() adds

  // Plain counts of the leading terms, against which measured times are reported.
  double schur_flops = 0;
  double scale_flops = 0;
  double direction_flops = 0;
  double trial_flops = 0;

  ConeCosts& operator+=(const ConeCosts& more) {
    for (const auto part :
         {&ConeCosts::schur, &ConeCosts::schur_diagonal, &ConeCosts::apply, &ConeCosts::scale,
          &ConeCosts::direction, &ConeCosts::bytes, &ConeCosts::kept_bytes, &ConeCosts::schur_flops,
          &ConeCosts::scale_flops, &ConeCosts::direction_flops, &ConeCosts::trial_flops}) {
      this->*part += more.*part;
    }
    for (const Side side : both_sides) step[side] += more.step[side];
    return *this;
  }
};

template <class Real>
class ConeState {
 public:
  struct Range {
    Index offset = 0;
    Index dimension = 0;
    Index degree = 0;  // ⟨e, e⟩
    Real weight{0};    // of its log-det term
  };

  explicit ConeState(Range cone_range) : range(std::move(cone_range)) {}
  virtual ~ConeState() = default;
  ConeState(const ConeState&) = delete;
  ConeState& operator=(const ConeState&) = delete;

  /// Sets this cone's part of `at` to that of `from` (zero if null), plus shift · e.
  virtual void load(const Point<Real>* from, const Sides<Real>& shift, Vectors<Real>& at) = 0;
  virtual void store(const Vectors<Real>& at, Point<Real>& to) const = 0;

  /// Whether at + length · step is interior on that side. The last trial on each side must be of
  /// the point that becomes the iterate, because a cone may keep its factorisation.
  [[nodiscard]] virtual bool try_step(Side side, const Vectors<Real>& at, const Vectors<Real>& step,
                                      const Real& length) = 0;
  /// The flat vectors have moved; moves whatever part of the multiplier the cone keeps.
  virtual void take_step(const Real& /*dual_length*/, Vectors<Real>& /*at*/) {}

  /// Computes H at the iterate. False on a numerical failure.
  [[nodiscard]] virtual bool scale(const Vectors<Real>& at, Terms<Real>& terms) = 0;

  /// Writes g. A SchurCone's g includes −H · primal_residual.
  virtual void right_hand_side(const Target<Real>& target, const Vectors<Real>& at,
                               std::span<const Real> primal_residual, std::span<Real> g) = 0;

  /// The distance to the boundary along `step`, or `bound` if that is less. A `rough` answer only
  /// guides the choice of the target.
  [[nodiscard]] virtual double largest_step(Side side, const Vectors<Real>& at,
                                            const Vectors<Real>& step, double bound,
                                            bool rough) = 0;

  /// Only a cone that can have a weight is asked.
  [[nodiscard]] virtual Real log_det(Side /*side*/, const Vectors<Real>& /*at*/) const {
    return Real(0);
  }

  const Range range;
  ConeCosts costs;
};

template <class Real>
class SchurCone : public ConeState<Real> {
 public:
  using ConeState<Real>::ConeState;

  /// The variables that touch this cone, ascending.
  [[nodiscard]] virtual std::span<const Index> variables() const = 0;

  /// Adds the columns [first, first + panel.cols) of the lower triangle of AᵀHA to `panel`.
  /// Several threads may do so at once.
  virtual void add_schur(Index first, View<Real> panel) const = 0;
  virtual void add_schur_diagonal(std::span<Real> diagonal) const = 0;

  /// out = H v, on the coordinates that A touches.
  virtual void apply(std::span<const Real> v, std::span<Real> out) = 0;

  /// Computes step.y from step.s.
  virtual void recover(const Target<Real>& target, Vectors<Real>& step) = 0;
  /// Subtracts H · change from step.y.
  virtual void correct(std::span<const Real> change, Vectors<Real>& step) = 0;

  /// Whether the latest direction can be a target's predictor even if it is itself a corrector.
  [[nodiscard]] virtual bool corrects_again() const { return false; }
  /// These keep the cone's own part of the latest direction, return to it, and add a multiple of
  /// it.
  virtual void keep_direction() {}
  virtual void restore_direction() {}
  virtual void add_kept_direction(const Real& /*multiple*/) {}
};

}  // namespace symcone
