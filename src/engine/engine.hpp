// The seam between the driver and an algorithm. An engine takes a transformed problem, a start and
// a budget, and offers candidates. It knows nothing of statuses.
#pragma once

#include <optional>
#include <string>

#include "engine/watch.hpp"
#include "problem/conic_form.hpp"
#include "problem/low_rank_factor.hpp"
#include "symcone/options.hpp"

namespace symcone {

class Backends;

struct EngineSettings {
  double memory = std::numeric_limits<double>::infinity();  // bytes that it may use
  Direction direction = Direction::automatic;
  Formulation formulation = Formulation::automatic;
  Backends* backends = nullptr;  // other processes; see interior_point/kkt/backend.hpp
  bool has_moments = false;      // so it is degenerate, and has a thin interior or none
};

/// What an engine will do. Work is in the units of linalg/cost_model.hpp, for its scalar.
struct EnginePlan {
  double bytes = 0;
  double iteration_work = 0;
  Index newton_order = 0;
  Formulation formulation = Formulation::automatic;  // automatic where the engine has none
  std::string direction;                             // these two go into the report
  std::string linear_solver;
  std::string summary;               // for people: one line, without the memory
  std::vector<std::string> details;  // and more
};

template <class Real>
struct Start {
  std::optional<Point<Real>> point{};
  enum class Origin {
    guess,    // anyone's point
    nearby,   // the solution of this problem with other data
    iterate,  // this engine's own, which it takes as it is
  } origin = Origin::guess;
  /// As given to Supervisor::save(). It is used in place of `point` if the engine can read it.
  std::string state{};
  std::vector<LowRankFactor> factors{};  // of point->y, where they are known
};

template <class Real>
struct Goal {
  Real tolerance;
  /// The error at which a higher precision takes over; 0 if none will.
  double handover = 0;
  /// The modelled work that it may use. It gives up as soon as its rate shows that to be too
  /// little.
  double budget = std::numeric_limits<double>::infinity();
  /// The most modelled work for an iteration whose Newton system may be factored in a wider scalar.
  double widening_budget = 0;
};

/// An iterate's running errors, relative as the DIMACS errors are, and the step that led to it.
struct Estimate {
  Sides<double> objective{};
  Sides<double> infeasibility{};
  double gap = 0;
  Sides<double> step{};
};

/// The driver, as an engine sees it. Points are those of the form that the engine was given.
template <class Real>
class Supervisor {
 public:
  virtual ~Supervisor() = default;

  /// Once for the start, and after each iteration. False stops the engine.
  virtual bool report(const Estimate& now) = 0;
  /// A point that may prove the claim. True ends the run; otherwise a better one is wanted.
  virtual bool offer(Claim claim, Point<Real> point) = 0;
  /// For the log.
  virtual void note(std::string text) = 0;

  /// If so, save() wants each iterate before it is reported: as a point that any engine can start
  /// from, and as whatever this one needs to go on exactly.
  [[nodiscard]] virtual bool saves() const = 0;
  virtual void save(Point<Real> point, std::string state) = 0;
};

enum class Ending : std::uint8_t {
  accepted,     // Supervisor::offer() returned true
  stopped,      // by Supervisor::report() or by Stop
  stalled,      // the steps are accurate but lead nowhere
  inaccurate,   // the working precision no longer suffices
  over_budget,  // it would not get there within Goal::budget
};

template <class Real>
struct Outcome {
  Ending ending = Ending::stalled;
  std::optional<Point<Real>> best{};     // unless accepted
  std::optional<Point<Real>> centred{};  // an iterate that a higher precision can go on from
  double work = 0;
  std::string linear_solver{};         // the last that it used, if that is not the plan's
  bool widened = false;                // it used a wider scalar for a part of its work
  bool lacked_memory = false;          // for a method that would have got further
  Sides<bool> diverged{false, false};  // x, or y, grew without bound
  double certificate_error = 1;        // the least of an iterate taken as a ray
  Sides<double> infeasibility{1, 1};   // the least of any iterate
};

/// Its constructor takes a ConicForm and EngineSettings, plans, and allocates nothing large.
template <class Real>
class Engine {
 public:
  virtual ~Engine() = default;

  [[nodiscard]] virtual const EnginePlan& plan() const = 0;

  /// Takes a form with new data, and keeps all that depends only on where the nonzeros are.
  virtual void update(ConicForm<Real> form) = 0;

  /// watch.progress() and every poll (base/stop.hpp) may throw Stop. Once it has a point, it
  /// catches that and returns.
  virtual Outcome<Real> run(Start<Real> start, const Goal<Real>& goal, Supervisor<Real>& supervisor,
                            Watch& watch) = 0;

  /// Of y in the point that it last offered, saved or returned, if it keeps y as factors.
  [[nodiscard]] virtual std::vector<LowRankFactor> factors() const { return {}; }
};

}  // namespace symcone
