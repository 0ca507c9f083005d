// What to try first, and what to try next when an attempt ends without a conclusive answer. These
// are pure functions.
#pragma once

#include <span>

#include "driver/approach.hpp"

namespace symcone {

/// What the caller allows.
struct Policy {
  double log_tolerance = -7;
  bool stated_tolerance = false;  // then it is pursued whatever the work
  std::optional<int> bits{};      // unless the precision is automatic
  bool automatic_formulation = true;
  double memory = std::numeric_limits<double>::infinity();
  bool presolve = true;
};

enum class RemedyKind : std::uint8_t {
  confirm_ray,
  restore_loose_rows,
  interior_point,
  cold_start,
  no_conversion,
  wider_undo,
  no_facial_reduction,
  seek_ray,
  other_formulation,
  no_presolve,
  higher_precision,
};

struct Remedy {
  RemedyKind kind;
  Approach approach;
  std::string note;  // for the log
};

/// The first row of the table that applies after these attempts, or none.
std::optional<Remedy> next_remedy(std::span<const AttemptRecord> history, const Policy& policy);

/// The precision that would come next if its work or the caller's choice did not forbid it.
std::optional<int> promising_precision(std::span<const AttemptRecord> history,
                                       const Policy& policy);

/// Goal::handover and Goal::widening_budget for an attempt in this precision.
double handover_error(int bits, const Policy& policy);
double widening_budget(int bits, const Policy& policy);

}  // namespace symcone
