// A reversible change of a ConicForm.
#pragma once

#include <memory>
#include <string_view>

#include "problem/conic_form.hpp"

namespace symcone {

enum class Effect {
  exact,       // undo() is as accurate as its input
  structure,   // exact, and asked for by the choice of structure
  units,       // exact, and part of the equilibration
  face,        // undo() searches for a multiplier, and can fail
  relaxation,  // rows were left out, and undo() may break them
  dual,        // the form became its dual
  infeasible,  // a certificate is known, and the form is empty
  unbounded,   // a ray is known, and the form only asks whether the problem is feasible
};

/// What a step did. It reads as "removed 3 constant rows", or as the verb alone without a noun.
struct Change {
  std::string_view verb;
  Index count = 0;
  std::string_view noun;  // singular
  Effect effect = Effect::exact;
};

template <class Real>
class Step {
 public:
  explicit Step(const Change& change) : change_(change) {}
  virtual ~Step() = default;
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;

  /// Turns a point of the changed form into one of the form before. Returns what it claims there.
  virtual Claim undo(Claim claim, Point<Real>& point) const = 0;
  virtual void forward(Point<Real>& point) const = 0;

  [[nodiscard]] const Change& change() const { return change_; }

 private:
  Change change_;
};

/// Null where a rule found nothing to do.
template <class Real>
using StepPointer = std::unique_ptr<Step<Real>>;

}  // namespace symcone
