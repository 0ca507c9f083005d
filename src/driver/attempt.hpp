// One pass in one precision: transforms, plan, engine, undo, verification.
#pragma once

#include "driver/checkpoint.hpp"
#include "driver/low_rank_route.hpp"
#include "driver/remedy.hpp"
#include "driver/reporter.hpp"
#include "engine/catalogue.hpp"
#include "transform/compact.hpp"

namespace symcone {

inline Side infeasible_side(Claim claim) {
  return claim == Claim::primal_infeasible ? primal : dual;
}

/// What lasts from one solve to the next.
struct Analysis {
  const Options& options;
  Number tolerance;
  Policy policy;
  bool repeats = false;
  StructureRequest structure{};
  std::unique_ptr<Compact> compact{};
  Watch watch{};
  std::optional<EngineChoice<double>> kept{};  // from the first attempt of the last solve
  LowRankRoute low_rank{};                     // until the first attempt takes it
};

struct Candidate {
  Solution solution;
  Claim claim = Claim::solution;
  Verdict verdict;
};

/// What the attempts of one solve share. Points are those of Compact::problem().
struct Run {
  Analysis& analysis;
  Reporter reporter;
  Backends* backends = nullptr;
  std::vector<AttemptRecord> history{};  // the last is the present attempt
  std::optional<Candidate> best{};       // of the solutions
  std::optional<Candidate> ray{};        // of the certificates that hold

  const Solution* given = nullptr;  // for StartFrom::given
  bool given_is_nearby = false;     // it solved the problem before an update
  Solution iterate{};               // for StartFrom::iterate: of the presolved problem, without z

  std::filesystem::path checkpoint_path{};
  std::optional<Checkpoint> checkpoint{};
  bool resuming = false;  // the checkpoint's iterate has yet to be taken up

  // Of the latest attempt.
  Method method{};
  int bits_used = 0;
  bool lacked_memory = false;
  Sides<double> least_infeasibility{1, 1};  // of any iterate of the whole problem

  [[nodiscard]] bool best_is_optimal() const { return best && best->verdict.is_answer(); }
  [[nodiscard]] bool is_settled() const {
    return (best && best->verdict.conclusive) || (ray && ray->verdict.conclusive);
  }
  [[nodiscard]] bool is_over() const { return is_settled() || reporter.limit().has_value(); }
};

/// Follows the approach in the last record of the history, and fills in the rest of that.
void attempt(Run& run);

PlanSummary plan_attempt(Run& run);

}  // namespace symcone
