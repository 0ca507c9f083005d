// What ADMM and the Newton method share: the operators, and the count of their modelled work.
#pragma once

#include "engine/splitting/normal_system.hpp"

namespace symcone::splitting {

class Workspace {
 public:
  Workspace(const ScaledForm& scaled, const NormalPlan& plan, Watch& watch)
      : form(scaled), projection_(scaled.cones), system_(scaled, plan), watch_(watch) {}

  void split(const Vector& v, double penalty, Parts& parts) {
    const Timed timed(watch_, Phase::scaling);
    projection_.split(v, penalty, parts);
    work += projection_.split_work();
  }
  void derivative(const Vector& h, Vector& out) {
    const Timed timed(watch_, Phase::direction);
    projection_.derivative(h, out);
    work += projection_.derivative_work();
  }
  void set_penalty(double penalty) {
    const Timed timed(watch_, Phase::factor);
    work += system_.set_penalty(penalty);
  }
  /// Of a derivative at the last split, a solve, and the products with the data.
  [[nodiscard]] double cg_step_work() const {
    return projection_.derivative_work() + system_.solve_work() + form.product_work();
  }
  [[nodiscard]] double penalty() const { return system_.penalty(); }
  void solve(Vector& v) {
    const Timed timed(watch_, Phase::solve);
    system_.solve(v);
    work += system_.solve_work();
  }
  /// The share of the work from here to `last` is what progress() gives.
  void begin_iteration(double last) { span_ = {work, last}; }
  /// May throw Stop.
  void progress() const {
    watch_.progress(Phase::direction, std::min(1.0, (work - span_[0]) / (span_[1] - span_[0])));
  }

  const ScaledForm& form;
  double work = 0;

 private:
  Projection projection_;
  NormalSystem system_;
  Watch& watch_;
  std::array<double, 2> span_{0, 1};
};

}  // namespace symcone::splitting
