// A problem made ready for the loop: scaled, laid out and planned. Nothing large is allocated yet.
#pragma once

#include "engine/interior_point/kkt/newton.hpp"
#include "transform/equilibration.hpp"

namespace symcone {

template <class Real>
struct Prepared {
  Prepared(ConicForm<Real> form, Direction direction, double memory, Backends* backends = nullptr)
      : scaling(form),
        backend(backends ? backends->open(form, direction) : nullptr),
        program(lay_out(std::move(form), direction)),
        rows(program),
        plan(backend ? backend->plan(program, rows, memory) : make_plan(program, rows, memory)) {
    weigh_residuals();
  }
  Prepared(const Prepared&) = delete;
  Prepared& operator=(const Prepared&) = delete;

  /// Takes new data. True if the plan still holds, because the nonzeros are where they were.
  bool update(ConicForm<Real> form, Direction direction, double memory) {
    scaling = Equilibration<Real>(form);
    Program<Real> next = lay_out(std::move(form), direction);
    const bool same = has_same_structure(program, next);
    program = std::move(next);
    rows = TermRows<Real>(program);
    if (!same) plan = make_plan(program, rows, memory);
    weigh_residuals();
    return same;
  }

  /// The iterate as a point of the form that was given.
  [[nodiscard]] Point<Real> point(const Vectors<Real>& at) const {
    Point<Real> result = program.store(at);
    scaling.undo(result);
    return result;
  }

  Equilibration<Real> scaling;
  std::unique_ptr<Backend<Real>> backend;  // or null
  Program<Real> program;
  TermRows<Real> rows;
  Plan plan;
  ResidualWeights weights;

 private:
  void weigh_residuals() {
    weights.primal.clear();
    weights.dual.clear();
    for (Index i = 0; i < program.coordinates(); ++i) {
      weights.primal.push_back(scaling.primal_weight(program.source_row[i]) *
                               program.basis_norm[i]);
    }
    for (const Index j : program.source_variable) weights.dual.push_back(scaling.dual_weight(j));
  }
};

}  // namespace symcone
