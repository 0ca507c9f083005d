// A problem on its way to a Result: attempts, with a remedy between each and the next.
#pragma once

#include <filesystem>

#include "driver/attempt.hpp"

namespace symcone {

/// What may surround a solve. Each part may be absent.
struct Setting {
  const Solution* initial = nullptr;
  std::filesystem::path checkpoint{};
  Backends* backends = nullptr;
  bool known_convex = false;
};

/// Why a solve ended as it did, from which the advice is worded.
struct Diagnosis {
  Reason reason = Reason::none;  // of the verdict on the result
  std::optional<Limit> limit{};
  bool has_checkpoint = false;
  Ending ending = Ending::accepted;
  bool has_no_optimum = false;    // once its faces are reduced
  bool seems_infeasible = false;  // a ray came close
  Sides<bool> diverged{false, false};
  bool lacked_memory = false;
  std::optional<int> untried_bits{};
  bool ray_of_a_face = false;  // it was found only after a facial reduction, and needed confirming
  std::optional<double> nearest_miss{};  // of a side that a certificate shows to be infeasible
  std::string too_large{};               // why another attempt did not fit
  std::string unsaved{};                 // why the latest checkpoint was not written
};

struct Conclusion {
  Result result;  // without its advice
  Diagnosis diagnosis;
};

/// The problem and the options must be valid, and must outlive it.
class Driver {
 public:
  /// If it `repeats`, it keeps the first attempt's engine and the last optimum for the next solve.
  Driver(const Problem& problem, const Options& options, bool repeats);

  /// The problem's data has changed, but not its cones.
  void update();

  Conclusion solve(const Setting& setting, const Callbacks& callbacks);
  PlanSummary analyze(const Setting& setting);

 private:
  [[nodiscard]] Approach first_approach(bool has_initial) const;
  [[nodiscard]] std::optional<Solution> adopt_saved(std::optional<Solution> saved) const;
  /// `engine` is the first attempt's, as far as that is known.
  void analyse_structure(double memory, EngineKind engine);
  [[nodiscard]] EngineKind first_engine(const Solution* initial, const Checkpoint* saved) const;
  void leave_low_rank_route(Run& run);
  void take_up(Run& run, Checkpoint& saved) const;
  void begin(Run& run, const Setting& setting, std::optional<Solution>& adopted);
  [[nodiscard]] std::string make_attempts(Run& run);
  Conclusion conclude(Run& run, std::string too_large);
  [[nodiscard]] Conclusion conclude_without_point(const Run& run) const;
  void add_figures(const Run& run, Result& result) const;

  const Problem& problem_;
  Analysis analysis_;
  std::optional<Solution> last_optimum_;  // with its rows listed
  bool presolve_was_idle_ = false;        // in the last solve, so a warm start does without it
  bool may_be_low_rank_ = true;           // until that engine is passed over, or fails
};

Number tolerance_of(const Options& options);

}  // namespace symcone
