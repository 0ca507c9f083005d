#include "engine/interior_point/path_following.hpp"

#include "engine/interior_point/active_set.hpp"
#include "engine/interior_point/formulation.hpp"
#include "engine/interior_point/kkt/iterate_bytes.hpp"
#include "engine/interior_point/monitor.hpp"
#include "engine/interior_point/saved_state.hpp"
#include "linalg/flat.hpp"

namespace symcone {
namespace {

template <class Real>
class PathFollowing {
 public:
  PathFollowing(Prepared<Real>& problem, NewtonSystem<Real>& newton, Formulation formulation,
                const Goal<Real>& goal, Supervisor<Real>& supervisor, Watch& watch)
      : problem_(problem),
        program_(problem.program),
        newton_(newton),
        formulation_(formulation),
        supervisor_(supervisor),
        watch_(watch),
        rules_(problem),
        monitor_(problem, goal, supervisor),
        state_(program_),
        stepper_{program_, newton, rules_, state_, watch, monitor_.accuracy()},
        homotopy_(formulation == Formulation::embedding ? make_embedding(stepper_)
                                                        : make_infeasible_start(stepper_)) {}

  Outcome<Real> run(Start<Real> start) {
    Ending ending{};
    try {
      if (!restore(std::exchange(start.state, {}))) begin(std::move(start));
      ending = iterate();
    } catch (const Stop&) {
      ending = Ending::stopped;
    }
    const Uninterrupted handing_over;
    Outcome<Real> outcome = monitor_.finish(ending, state_.at);
    outcome.work = steps_ * problem_.plan.iteration_cost;
    return outcome;
  }

 private:
  void begin(Start<Real> start) {
    using Origin = typename Start<Real>::Origin;
    if (start.point) problem_.scaling.apply(*start.point);
    if (start.point && start.origin == Origin::nearby && suits_active_set(program_)) {
      program_.load(&*start.point, {Real(0), Real(0)}, state_.at);
      guess_active_set(program_, monitor_.accuracy(), state_.at);
      nearby_ = std::move(start.point);
    } else if (!start.point ||
               !warm_start(problem_, *start.point, start.origin == Origin::iterate, state_)) {
      cold_start(problem_, newton_, formulation_, state_);
    }
  }

  /// One step of the active set method, or else the start of the path.
  void guess_again() {
    const Real error = stepper_.now.worst();
    if (steps_ <= 1 || error < least_guess_error_) least_guess_error_ = error;
    const bool hopeful = steps_ < tuning::most_active_set_steps &&
                         error <= tuning::active_set_divergence * least_guess_error_;
    lengths_.fill(1);
    if (hopeful && newton_.prepare(state_.at) && take_active_set_step(stepper_)) return;
    if (!warm_start(problem_, *std::exchange(nearby_, std::nullopt), false, state_)) {
      cold_start(problem_, newton_, formulation_, state_);
    }
    monitor_.forget_progress();
  }

  Ending iterate() {
    for (;; ++steps_) {
      stepper_.now = measure(problem_, state_.at, state_.residuals);
      if (supervisor_.saves()) save();
      if (const auto ending = monitor_.judge(state_.at, stepper_.now, lengths_)) return *ending;
      stepper_.turned_down = monitor_.is_turned_down();
      if (nearby_) {
        guess_again();
        continue;
      }
      if (!newton_.prepare(state_.at)) return Ending::inaccurate;

      const Real mu = homotopy_->predict();
      const double error = homotopy_->correct(mu, lengths_);
      if (!std::isfinite(error)) return Ending::inaccurate;

      monitor_.before_step(state_.at, error, lengths_);
      if (!move()) return Ending::inaccurate;
    }
  }

  bool move() {
    const Timed timed(watch_, Phase::step, program_.cones.costs().trial_flops);
    Vectors<Real>& at = state_.at;
    const Vectors<Real>& step = state_.step;
    for (int tries = 0;; ++tries) {
      const Sides<bool> inside = program_.cones.try_steps(at, step, lengths_);
      if (inside[primal] && inside[dual]) break;
      if (tries == tuning::most_backtracks) return false;
      for (const Side side : both_sides) {
        if (!inside[side] || homotopy_->moves_both_sides_alike())
          lengths_[side] *= tuning::backtracking;
      }
    }
    const Uninterrupted whole_step;
    axpy(Real(lengths_[primal]), step.x, at.x);
    axpy(Real(lengths_[primal]), step.s, at.s);
    axpy(Real(lengths_[dual]), step.y, at.y);
    program_.cones.for_each_schur(
        [&](SchurCone<Real>& cone) { cone.take_step(Real(lengths_[dual]), at); });
    homotopy_->moved(lengths_);
    if (newton_.widened() && !std::exchange(told_of_widening_, true)) {
      supervisor_.note(
          "Precision double no longer suffices for the Newton system; factoring it in precision "
          "dd.");
    }
    return true;
  }

  const SavedState& identity() {
    if (!identity_) {
      identity_ = {digest(layout_bytes(program_)),
                   digest(to_bytes(program_.a.value, program_.b, program_.c, program_.p.value))};
    }
    return *identity_;
  }

  void save() {
    SavedState saved = identity();
    saved.history = to_bytes(lengths_, state_.kappa, monitor_.to_bytes());
    ByteWriter iterate;
    write_iterate(iterate, program_, state_.at);
    saved.iterate = std::move(iterate.bytes);
    supervisor_.save(problem_.point(state_.at), to_bytes(saved));
  }

  /// False if the bytes are not those of this program, as this build arranges it.
  bool restore(const std::string& bytes) try {
    if (bytes.empty()) return false;
    SavedState saved;
    from_bytes(bytes, saved);
    const std::size_t size = iterate_size(program_);
    ByteReader::require(saved.layout == identity().layout && saved.iterate.size() >= size &&
                        (!saved.data || saved.data == identity().data));
    ByteReader iterate(std::string_view(saved.iterate).substr(saved.iterate.size() - size));
    ByteReader::require(read_iterate(iterate, program_, state_.at));
    if (saved.history.empty()) return true;
    std::string monitor;
    from_bytes(saved.history, lengths_, state_.kappa, monitor);
    monitor_.read(monitor);
    return true;
  } catch (const Malformed&) {
    state_.kappa = Real(0);
    supervisor_.note("This build arranges the problem differently, so it centres the point anew.");
    return false;
  }

  Prepared<Real>& problem_;
  Program<Real>& program_;
  NewtonSystem<Real>& newton_;
  Formulation formulation_;
  Supervisor<Real>& supervisor_;
  Watch& watch_;
  Rules<Real> rules_;
  Monitor<Real> monitor_;
  State<Real> state_;
  Stepper<Real> stepper_;
  std::unique_ptr<Homotopy<Real>> homotopy_;
  Sides<double> lengths_{0, 0};  // of the latest step
  int steps_ = 0;
  std::optional<Point<Real>> nearby_;  // while the active set method goes on from it
  Real least_guess_error_{0};
  bool told_of_widening_ = false;
  std::optional<SavedState> identity_;
};

}  // namespace

template <class Real>
Outcome<Real> follow_path(Prepared<Real>& problem, NewtonSystem<Real>& newton,
                          Formulation formulation, Start<Real> start, const Goal<Real>& goal,
                          Supervisor<Real>& supervisor, Watch& watch) {
  return PathFollowing<Real>(problem, newton, formulation, goal, supervisor, watch)
      .run(std::move(start));
}

#define INSTANTIATE(Real)                                                               \
  template Outcome<Real> follow_path(Prepared<Real>&, NewtonSystem<Real>&, Formulation, \
                                     Start<Real>, const Goal<Real>&, Supervisor<Real>&, Watch&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
