#include "api/witness/supervision.hpp"

#include <algorithm>

namespace symcone::proof {
namespace {

/// Unless a tolerance is stated, a helping solve stays in double above this many flops an
/// iteration.
constexpr double most_wide_flops = 1e8;

}  // namespace

/// Tells an Error that a callback throws from one of the solver's.
template <class Call>
bool Supervision::from_caller(const Call& call) {
  in_callback_ = true;
  const bool goes_on = call();
  in_callback_ = false;
  return goes_on;
}

double Supervision::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Supervision::poll() {
  constexpr double seconds_between_calls = 0.05;
  const double now = seconds();
  if (now > options_.time_limit) throw Stopped{"the time limit was reached"};
  if (!callbacks_.progress || now < next_call_) return;
  next_call_ = now + seconds_between_calls;
  if (!callbacks_.progress({"proof", 0})) throw Stopped{"it was interrupted"};
}

Result Supervision::solve(const Problem& problem, Options options, const std::string& note) {
  poll();
  options.multiplier = Multiplier::full;
  options.time_limit = std::max(options_.time_limit - seconds(), 0.0);
  Callbacks noting = callbacks_;
  bool noted = note.empty();
  if (callbacks_.iteration) {
    noting.iteration = [&](Iteration iteration) {
      if (!std::exchange(noted, true)) iteration.notes.insert(iteration.notes.begin(), note);
      return from_caller([&] { return callbacks_.iteration(iteration); });
    };
  }
  if (callbacks_.progress) {
    noting.progress = [&](const Progress& progress) {
      return from_caller([&] { return callbacks_.progress(progress); });
    };
  }
  Result result = symcone::solve(problem, options, noting);
  if (result.status == Status::interrupted) throw Stopped{"it was interrupted"};
  if (result.status == Status::time_limit) throw Stopped{"the time limit was reached"};
  return result;
}

std::optional<Result> Supervision::help(const Problem& problem, const Number& tol,
                                        const char* purpose) try {
  Options options = options_;
  options.tol = tol;
  options.engine = EngineKind::automatic;
  if (!options_.tol && options.precision == "auto") {
    Options narrow = options;
    narrow.precision = "double";
    narrow.tol.reset();
    if (analyze(problem, narrow).flops_per_iteration > most_wide_flops) {
      if (tol.value() < std::numeric_limits<double>::epsilon()) return std::nullopt;
      options.precision = "double";
    }
  }
  return solve(problem, options, std::string("for the proof, a solve ") + purpose);
} catch (const Error&) {
  if (in_callback_) throw;
  return std::nullopt;
}

}  // namespace symcone::proof
