#include "engine/interior_point/path_following.hpp"

#include "engine/interior_point/kkt/iterate_bytes.hpp"
#include "engine/interior_point/rules.hpp"
#include "engine/interior_point/start.hpp"
#include "linalg/flat.hpp"

namespace symcone {
namespace {

template <class Real>
class PathFollowing {
 public:
  PathFollowing(Prepared<Real>& problem, const Real& tolerance, const Caller<Real>& caller,
                Watch& watch)
      : problem_(problem),
        program_(problem.program),
        caller_(caller),
        watch_(watch),
        newton_(problem.program, problem.rows, problem.plan, problem.weights, watch,
                problem.backend.get()),
        rules_(problem),
        monitor_(problem, tolerance, caller),
        state_(problem.program) {}

  Outcome<Real> run(Start<Real> start) {
    Ending ending{};
    balanced_ = start.balanced;
    try {
      if (!start.saved.empty()) {
        restore(std::exchange(start.saved, {}));
      } else if (!start.point ||
                 !warm_start(problem_, *std::move(start.point), start.centred, state_)) {
        cold_start(problem_, newton_, start.boldness, state_);
      }
      ending = iterate();
    } catch (const Stop&) {
      ending = Ending::stopped;
    }
    Outcome<Real> outcome = monitor_.finish(ending, state_.at);
    outcome.solver = newton_.solver();
    return outcome;
  }

 private:
  Ending iterate() {
    auto& [at, predictor, step, residuals] = state_;
    auto& [first, lengths] = course_;
    for (;;) {
      const Measures<Real> now = measure(problem_, at, residuals);
      if (!first) first = now;
      if (caller_.save) save();
      if (const auto ending = monitor_.judge(at, now, lengths)) return *ending;
      if (!newton_.prepare(at)) return Ending::inaccurate;

      // The predictor aims at the solution. How far it gets says how much centring is needed.
      find_direction({Real(0)}, now, predictor);
      lengths = largest_steps(predictor, 1, true);
      const Real predicted = mu_after(program_, at, predictor, lengths);
      const Real mu = rules_.target(now, predicted, lengths, monitor_.goal());
      if (balanced_) rules_.keep_in_step(*first, now, mu, residuals);

      // The corrector aims at the central path, and makes up for the predictor's curvature.
      const double error = find_direction({mu, &predictor}, now, step);
      if (!std::isfinite(error)) return Ending::inaccurate;
      lengths = rules_.damped(largest_steps(step, rules_.ample_distance(), false));
      if (error <= 1 && !balanced_) correct_further(now, mu, lengths);

      monitor_.before_step(at, error, lengths);
      if (!move(lengths)) return Ending::inaccurate;
    }
  }

  /// While that gains, and a solve is cheap beside a factorisation, the step is the next predictor.
  void correct_further(const Measures<Real>& now, Real mu, Sides<double>& lengths) {
    auto& [at, predictor, step, residuals] = state_;
    for (int k = 0; now.mu > 0 && k < newton_.further_correctors(); ++k) {
      const Real lower = rules_.further_target(now, mu, lengths, monitor_.goal());
      std::swap(predictor, step);
      program_.cones.for_each_schur(&SchurCone<Real>::keep_direction);
      Sides<double> longer{0, 0};
      if (find_direction({lower, &predictor}, now, step) <= 1) {
        longer = rules_.damped(largest_steps(step, rules_.ample_distance(), false));
      }
      if (!(rules_.share_left(now, lower, longer) < rules_.share_left(now, mu, lengths))) {
        std::swap(predictor, step);
        return program_.cones.for_each_schur(&SchurCone<Real>::restore_direction);
      }
      mu = lower;
      lengths = longer;
    }
  }

  double find_direction(const Target<Real>& target, const Measures<Real>& now,
                        Vectors<Real>& direction) {
    const bool rough = target.predictor == nullptr;
    watch_.progress(Phase::direction, rough ? 0 : 0.5);
    const Sides<Real> allowed =
        rules_.allowed_errors(now, state_.at, rough ? now.mu : target.mu, monitor_.goal());
    return newton_.solve(target, state_.at, state_.residuals, allowed, rough, direction);
  }

  Sides<double> largest_steps(const Vectors<Real>& direction, double bound, bool rough) {
    watch_.progress(Phase::step, rough ? 0 : 0.5);
    const Timed timed(watch_, Phase::step);
    Sides<double> lengths = program_.cones.largest_steps(state_.at, direction, bound, rough);
    // With P, the dual residual depends on x too, and shrinks only if both sides move alike.
    if (program_.p.nonzeros() > 0) lengths.fill(std::min(lengths[primal], lengths[dual]));
    return lengths;
  }

  /// Step lengths are estimates, so the cones confirm them, and they shrink until that succeeds.
  bool move(Sides<double>& lengths) {
    constexpr int most_tries = 25;
    constexpr double shrink = 0.8;
    const Timed timed(watch_, Phase::step, program_.cones.costs().trial_flops);
    auto& [at, predictor, step, residuals] = state_;
    for (int tries = 0;; ++tries) {
      const Sides<bool> inside = program_.cones.try_steps(at, step, lengths);
      if (inside[primal] && inside[dual]) break;
      if (tries == most_tries) return false;
      for (const Side side : both_sides) {
        if (!inside[side] || program_.p.nonzeros() > 0) lengths[side] *= shrink;
      }
    }
    axpy(Real(lengths[primal]), step.x, at.x);
    axpy(Real(lengths[primal]), step.s, at.s);
    axpy(Real(lengths[dual]), step.y, at.y);
    program_.cones.for_each_schur(
        [&](SchurCone<Real>& cone) { cone.take_step(Real(lengths[dual]), state_.at); });
    return true;
  }

  void save() {
    ByteWriter out;
    out(course_.first, course_.lengths);
    monitor_.write(out);
    write_iterate(out, program_, state_.at);
    caller_.save(std::move(out.bytes));
  }

  void restore(const std::string& saved) {
    ByteReader in(saved);
    in(course_.first, course_.lengths);
    monitor_.read(in);
    if (!read_iterate(in, program_, state_.at)) throw Malformed("its iterate is not interior");
    in.finish();
  }

  Prepared<Real>& problem_;
  Program<Real>& program_;
  const Caller<Real>& caller_;
  Watch& watch_;
  NewtonSystem<Real> newton_;
  Rules<Real> rules_;
  Monitor<Real> monitor_;
  State<Real> state_;
  struct {
    std::optional<Measures<Real>> first;  // of the starting point
    Sides<double> lengths{0, 0};          // of the latest step
  } course_;
  bool balanced_ = false;
};

}  // namespace

template <class Real>
Outcome<Real> follow_path(Prepared<Real>& problem, Start<Real> start, const Real& tolerance,
                          const Caller<Real>& caller, Watch& watch) {
  return PathFollowing<Real>(problem, tolerance, caller, watch).run(std::move(start));
}

#define INSTANTIATE(Real)                                                       \
  template Outcome<Real> follow_path(Prepared<Real>&, Start<Real>, const Real&, \
                                     const Caller<Real>&, Watch&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
