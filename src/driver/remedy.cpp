#include "driver/remedy.hpp"

#include <fmt/format.h>

#include "base/precision.hpp"

namespace symcone {
namespace {

// Work is in flops of a double gemm, of which two cores do about 10¹¹ in a second.

/// At the default tolerance, a higher precision may cost this much, or this multiple of the work so
/// far, in search of an answer.
constexpr double free_work = 6e12;
constexpr double work_multiple = 10;
/// And this much to make an answer conclusive.
constexpr double confirming_work = 2e10;
/// What a higher precision usually takes to go on from an iterate, and to go beyond a fresh start.
constexpr double resumed_iterations = 8;
constexpr double further_iterations = 10;
/// Precisions in a row that may fail to gain a digit.
constexpr int most_precisions_without_gain = 3;
/// A ray that fails with this many digits beyond the tolerance will not pass with more.
constexpr double spare_ray_digits = 20;

/// The decimal logarithm of an error beyond which no solution was being approached.
constexpr double largest_converging_error = -1.5;
/// That of the least error that double precision can be relied on to reach.
constexpr double least_double_error = -14;
/// A ray that is not conclusive in this precision stays as it is.
constexpr int most_confirming_bits = quad_double_bits;

using History = std::span<const AttemptRecord>;

bool approached_a_solution(const AttemptRecord& record) {
  return record.ending != Ending::stalled && record.best_error < largest_converging_error;
}

/// Whether it only tried the other formulation with fewer digits, to no avail, where more digits
/// were still open to the attempt before. The search then goes on from that one.
bool is_retry_with_fewer_digits(const AttemptRecord& record, const AttemptRecord& before) {
  return record.formulation != before.formulation && record.approach.bits < before.approach.bits &&
         approached_a_solution(before) && !before.rests_on_rounding && !record.has_optimum;
}

/// What a row looks at.
struct Situation {
  Situation(History history, const Policy& given)
      : all(history), latest(history.back()), policy(given) {
    for (const AttemptRecord& record : all) {
      if (record.approach.ray_for) continue;
      if (for_optimum.empty() || !is_retry_with_fewer_digits(record, for_optimum.back())) {
        for_optimum.push_back(record);
      } else {
        for_optimum.back().has_iterate = false;
      }
    }
  }
  /// The last attempt at the problem itself.
  [[nodiscard]] const AttemptRecord& last() const { return for_optimum.back(); }

  History all;
  const AttemptRecord& latest;
  std::vector<AttemptRecord> for_optimum;
  const Policy& policy;
};

/// The time of a flop at this precision, over that of one in a double gemm.
double slowdown(int bits) {
  if (bits <= double_bits) return 1;
  if (bits <= double_double_bits) return 25;
  return 200 * std::pow(static_cast<double>(bits) / quad_double_bits, 1.3);
}

/// The least precision that can reach the tolerance on a well-posed problem.
int least_bits(const Policy& policy) {
  const double needed = -policy.log_tolerance * std::log2(10.0) * 1.1 + 6;
  for (const int bits : {double_bits, double_double_bits, quad_double_bits}) {
    if (needed <= bits) return bits;
  }
  return static_cast<int>(std::min(1.2 * needed / 64 + 1, 1e6)) * 64;
}

int precision_after(int bits, const Policy& policy) {
  // Double-double is so much cheaper than MPFR that it is worth using on the way.
  if (bits == double_bits) return double_double_bits;
  const int doubled = bits < quad_double_bits ? 2 * bits : (2 * bits + 63) / 64 * 64;
  return std::min(std::max(doubled, least_bits(policy)), most_precision_bits);
}

/// Whether the last attempt failed although its precision could have sufficed. Otherwise only more
/// digits help.
bool failed_with_enough_digits(const Situation& now) {
  return !now.latest.has_optimum && now.last().approach.bits >= least_bits(now.policy);
}

bool has_tried_unreduced(const Situation& now) {
  return std::ranges::any_of(now.for_optimum, [](const AttemptRecord& record) {
    return !record.approach.facial_reduction;
  });
}

/// Of the tolerance, or of a double if the tolerance asks for more. The solution is then near.
bool has_half_the_digits(const Situation& now) {
  return now.last().best_error < std::max(now.policy.log_tolerance, least_double_error) / 2;
}

/// Whether the attempts in the last precision gained a digit on those before. Towards weak
/// infeasibility the errors stay as they are, and only the ray improves.
bool last_precision_gained(History& history, const Policy& policy) {
  const auto best_ray = [&] {
    double least = 0;
    for (const AttemptRecord& record : history) least = std::min(least, record.ray_error);
    return std::max(least, policy.log_tolerance - spare_ray_digits);
  };
  const AttemptRecord& last = history.back();
  const double ray_error = best_ray();
  while (!history.empty() && history.back().approach.bits == last.approach.bits) {
    history = history.first(history.size() - 1);
  }
  return history.empty() || last.approach.bits < least_bits(policy) ||
         last.best_error < history.back().best_error - 1 || ray_error < best_ray() - 1;
}

std::optional<int> promising_precision(const Situation& now) {
  History history = now.for_optimum;
  const int bits = now.last().approach.bits;
  if (bits >= most_precision_bits || now.last().rests_on_rounding) return std::nullopt;
  if (now.latest.has_optimum && bits > least_bits(now.policy)) return std::nullopt;
  for (int without_gain = 0; !last_precision_gained(history, now.policy);) {
    if (++without_gain == most_precisions_without_gain) return std::nullopt;
  }
  return precision_after(bits, now.policy);
}

/// Of repeating an attempt in a higher precision. Infinite if that is not allowed or would not fit.
double work_in(int bits, const AttemptRecord& record, bool resumes, const Policy& policy) {
  if (policy.bits || bits > most_precision_bits ||
      record.bytes * 2 * bits / record.approach.bits > policy.memory) {
    return std::numeric_limits<double>::infinity();
  }
  const double iterations = resumes ? resumed_iterations : record.iterations + further_iterations;
  return (iterations * record.iteration_work + record.verification_work) * slowdown(bits);
}

double allowed_work(const Situation& now) {
  if (now.latest.has_optimum) return confirming_work;
  if (now.policy.stated_tolerance) return std::numeric_limits<double>::max();
  double done = 0;
  for (const AttemptRecord& record : now.all) {
    done += record.iterations * record.iteration_work * slowdown(record.approach.bits);
  }
  return std::max(free_work, work_multiple * done);
}

std::optional<int> affordable_precision(const Situation& now) {
  const std::optional<int> bits = promising_precision(now);
  if (!bits || work_in(*bits, now.last(), now.last().has_iterate, now.policy) > allowed_work(now))
    return std::nullopt;
  return bits;
}

/// A row changes `next`, which begins as the last approach to the problem itself, from the data
/// alone, and returns its note; or it does not apply, and returns nothing.
using Note = std::optional<std::string>;

void ask_for_ray(Side side, const Policy& policy, Approach& next) {
  next.ray_for = side;
  next.engine = EngineKind::interior_point;
  if (policy.automatic_formulation) next.formulation = Formulation::embedding;
  next.restored_groups.reset();
  next.facial_reduction = true;
}

Note confirm_ray(const Situation& now, Approach& next) {
  const AttemptRecord& latest = now.latest;
  if (!latest.has_ray) return {};
  next.bits = latest.approach.bits;
  if (latest.approach.ray_for) {
    if (next.bits >= std::min(most_confirming_bits, most_precision_bits)) return {};
    next.bits = precision_after(next.bits, now.policy);
    if (work_in(next.bits, latest, false, now.policy) > confirming_work) return {};
  } else if (latest.iterations * latest.iteration_work * slowdown(next.bits) > confirming_work) {
    return {};
  }
  ask_for_ray(*latest.has_ray, now.policy, next);
  return fmt::format("The certificate holds only within rounding; seeking a better one{}.",
                     latest.approach.ray_for ? " in precision " + precision_name(next.bits) : "");
}

Note restore_loose_rows(const Situation& now, Approach& next) {
  if (!now.last().held_back_rows || !(now.last().broke_held_rows || failed_with_enough_digits(now)))
    return {};
  next.restored_groups = *next.restored_groups + 1;
  return "No answer without the loose rows; starting again with them.";
}

Note interior_point(const Situation& now, Approach& next) {
  const AttemptRecord& last = now.last();
  if (last.engine == EngineKind::interior_point || last.has_optimum) return {};
  next.engine = EngineKind::interior_point;
  // A point on the boundary that is far from the solution is a worse start than none.
  if (!has_half_the_digits(now)) return "Starting again with the interior-point method.";
  next.start = StartFrom::best;
  return "Continuing with the interior-point method.";
}

Note cold_start(const Situation& now, Approach& next) {
  const StartFrom start = now.last().approach.start;
  if ((start != StartFrom::given && start != StartFrom::best) || !failed_with_enough_digits(now))
    return {};
  if (start == StartFrom::given)
    next.presolve = now.policy.presolve;  // a Solver may have skipped it
  return "No answer from that point; starting afresh.";
}

// Cliques overlap, which costs digits that the whole matrix may still have.
Note no_conversion(const Situation& now, Approach& next) {
  if (!now.last().converted || !failed_with_enough_digits(now)) return {};
  next.conversion = false;
  return "No answer from the cliques; starting again without conversion.";
}

// The reduced problem is solved, and each round of reduction doubles the digits that its undo
// needs.
Note wider_undo(const Situation& now, Approach& next) {
  const AttemptRecord& last = now.last();
  const std::optional<int> bits = promising_precision(now);
  if (!last.reduced_answer || !last.undo_failed || !failed_with_enough_digits(now) || !bits)
    return {};
  if (work_in(*bits, last, false, now.policy) > confirming_work) return {};
  // The embedding needs no interior, and its solution has no huge entries, so it gets to try first.
  if (last.formulation == Formulation::embedding && last.iterations > 0 &&
      last.reduced_answer->objective && !has_tried_unreduced(now))
    return {};
  next.bits = *bits;
  return fmt::format(
      "Undoing the facial reduction needs more digits; starting afresh in precision {}.",
      precision_name(*bits));
}

Note no_facial_reduction(const Situation& now, Approach& next) {
  const AttemptRecord& last = now.last();
  if (!last.reduced_a_face || !last.undo_failed || !failed_with_enough_digits(now)) return {};
  next.facial_reduction = false;
  // What the undo needed says nothing about the problem as it was given.
  if (!has_tried_unreduced(now) && least_bits(now.policy) == double_bits) {
    next.bits = now.for_optimum.front().approach.bits;
  }
  return "No answer; starting again without facial reduction.";
}

Note seek_ray(const Situation& now, Approach& next) {
  const AttemptRecord& last = now.last();
  if (!failed_with_enough_digits(now)) return {};
  for (const Side side : both_sides) {
    const auto settles = [&](const AttemptRecord& record) {
      return record.approach.ray_for == side &&
             (record.found_feasible || record.approach.bits >= last.approach.bits);
    };
    const bool suspected =
        last.rejected_ray[side] ||
        (last.diverged[side == primal ? dual : primal] && !has_half_the_digits(now));
    if (!suspected || std::ranges::any_of(now.all, settles)) continue;
    ask_for_ray(side, now.policy, next);
    return fmt::format("No answer; asking only whether the problem is {}.",
                       side == primal ? "feasible" : "bounded");
  }
  return {};
}

Note other_formulation(const Situation& now, Approach& next) {
  const AttemptRecord& last = now.last();
  const auto differs = [&](const AttemptRecord& record) {
    return record.engine == EngineKind::interior_point && record.formulation != last.formulation &&
           !record.approach.ray_for;
  };
  if (!now.policy.automatic_formulation || last.engine != EngineKind::interior_point) return {};
  if (!(failed_with_enough_digits(now) || last.rests_on_rounding) ||
      std::ranges::any_of(now.for_optimum, differs))
    return {};
  // Where rounding stopped a path that was leading somewhere, more digits have the better prospect.
  // If they have not helped, the other formulation is the cheaper guess.
  if (approached_a_solution(last)) {
    const bool tried = std::ranges::any_of(now.all, differs);
    if (tried && !last.rests_on_rounding) return {};
    const bool digits_did_not_help = last.approach.bits > least_bits(now.policy) && !tried;
    if (!digits_did_not_help && affordable_precision(now)) return {};
  }
  const int first_bits = now.for_optimum.front().approach.bits;
  if (least_bits(now.policy) <= first_bits) next.bits = first_bits;
  const bool embedded = last.formulation == Formulation::embedding;
  next.formulation = embedded ? Formulation::infeasible_start : Formulation::embedding;
  return fmt::format("No answer; starting again {}.",
                     embedded ? "from an infeasible point" : "in the self-dual embedding");
}

// More digits may have solved only the rounding of the data, so it goes back to the first
// precision.
Note no_presolve(const Situation& now, Approach& next) {
  const auto failed_on_the_original = [](const AttemptRecord& record) {
    return record.presolved && !record.reduced_a_face &&
           (record.undo_failed || std::isfinite(record.offered_error));
  };
  const auto went_without = [](const AttemptRecord& record) {
    return !record.approach.presolve && record.approach.start != StartFrom::given;
  };
  if (!failed_with_enough_digits(now) || std::ranges::any_of(now.all, went_without) ||
      std::ranges::none_of(now.for_optimum, failed_on_the_original))
    return {};
  const Approach& first = now.for_optimum.front().approach;
  next.presolve = false;
  next.formulation = first.formulation;
  if (least_bits(now.policy) <= first.bits) next.bits = first.bits;
  return "Verification failed; solving without presolve.";
}

Note higher_precision(const Situation& now, Approach& next) {
  const AttemptRecord& last = now.last();
  const std::optional<int> bits = affordable_precision(now);
  if (!bits) return {};
  next.bits = *bits;
  next.engine = EngineKind::interior_point;
  if (last.engine != EngineKind::interior_point) {
    next.start = StartFrom::best;
  } else if (last.has_iterate) {
    next.start = StartFrom::iterate;
  }
  return fmt::format(
      "Precision {} no longer suffices; {} in precision {}.", precision_name(last.approach.bits),
      next.start == StartFrom::data ? "starting afresh" : "continuing", precision_name(*bits));
}

struct Row {
  RemedyKind kind;
  Note (*apply)(const Situation&, Approach&);
};

/// Rows that take back a simplification come first, and more digits later. Presolve is exact, so
/// more digits mend its undo too, and it is given up last.
constexpr std::array table{
    Row{RemedyKind::confirm_ray, confirm_ray},
    Row{RemedyKind::restore_loose_rows, restore_loose_rows},
    Row{RemedyKind::interior_point, interior_point},
    Row{RemedyKind::cold_start, cold_start},
    Row{RemedyKind::no_conversion, no_conversion},
    Row{RemedyKind::wider_undo, wider_undo},
    Row{RemedyKind::no_facial_reduction, no_facial_reduction},
    Row{RemedyKind::seek_ray, seek_ray},
    Row{RemedyKind::other_formulation, other_formulation},
    Row{RemedyKind::higher_precision, higher_precision},
    Row{RemedyKind::no_presolve, no_presolve},
};

bool is_intermediate_precision(int bits, const Policy& policy) {
  return !policy.bits && bits < std::min(least_bits(policy), most_precision_bits);
}

}  // namespace

std::optional<Remedy> next_remedy(History history, const Policy& policy) {
  const Situation now(history, policy);
  for (const Row& row : table) {
    if (now.latest.has_ray && row.kind != RemedyKind::confirm_ray) break;
    Approach next = now.last().approach;
    next.start = StartFrom::data;
    if (Note note = row.apply(now, next)) return Remedy{row.kind, next, *std::move(note)};
  }
  return std::nullopt;
}

std::optional<int> promising_precision(History history, const Policy& policy) {
  return promising_precision(Situation(history, policy));
}

// A precision that cannot reach the tolerance hands over at half its digits, while the iterate is
// still well centred.
double handover_error(int bits, const Policy& policy) {
  return is_intermediate_precision(bits, policy) ? std::exp2(-bits / 2.0) : 0;
}

double widening_budget(int bits, const Policy& policy) {
  if (policy.bits || bits != double_bits || is_intermediate_precision(bits, policy)) return 0;
  const double allowed =
      policy.stated_tolerance ? std::numeric_limits<double>::infinity() : free_work;
  return allowed / (resumed_iterations * slowdown(double_double_bits));
}

}  // namespace symcone
