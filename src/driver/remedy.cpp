#include "driver/remedy.hpp"

#include <fmt/core.h>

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
/// A start this many times larger can gain the one digit that an SDP has stopped short by.
constexpr double larger_scale = 10;
constexpr double digits_from_larger_start = 1;

using History = std::span<const AttemptRecord>;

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

/// Whether the last attempt failed although its precision could have sufficed. Otherwise only more
/// digits help.
bool had_a_chance(History history, const Policy& policy) {
  return !history.back().has_answer && history.back().approach.bits >= least_bits(policy);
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

bool is_affordable(History history, int bits, const Policy& policy) {
  const AttemptRecord& last = history.back();
  if (last.bytes * 2 * bits / last.approach.bits > policy.memory) return false;
  const double iterations =
      last.has_iterate ? resumed_iterations : last.iterations + further_iterations;
  const double work = iterations * last.iteration_work * slowdown(bits);
  if (last.has_answer) return work <= confirming_work;
  double done = 0;
  for (const AttemptRecord& record : history) {
    done += record.iterations * record.iteration_work * slowdown(record.approach.bits);
  }
  return policy.stated_tolerance || work <= std::max(free_work, work_multiple * done);
}

/// A row changes `next`, which begins as the last approach from the data alone, and returns its
/// note; or it does not apply, and returns nothing.
using Note = std::optional<std::string>;

Note restore_loose_rows(History history, const Policy& policy, Approach& next) {
  const AttemptRecord& last = history.back();
  if (!last.held_back_rows || !(last.broke_held_rows || had_a_chance(history, policy))) return {};
  next.restored_groups = *next.restored_groups + 1;
  return "No answer without the loose rows; starting again with them.";
}

Note interior_point(History history, const Policy& /*policy*/, Approach& next) {
  const AttemptRecord& last = history.back();
  if (last.engine == EngineKind::interior_point || last.has_answer) return {};
  if (last.approach.engine != EngineKind::automatic && last.ending != Ending::inaccurate) return {};
  next.engine = EngineKind::interior_point;
  next.start = StartFrom::best;
  return "Continuing with the interior-point method.";
}

Note cold_start(History history, const Policy& policy, Approach& /*next*/) {
  const AttemptRecord& last = history.back();
  const StartFrom start = last.approach.start;
  const bool to_blame = start == StartFrom::given || start == StartFrom::best ||
                        (start == StartFrom::iterate && last.ending == Ending::stalled);
  if (!to_blame || !had_a_chance(history, policy)) return {};
  return "No answer from that point; starting afresh.";
}

// Cliques overlap, which costs digits that the whole matrix may still have.
Note no_conversion(History history, const Policy& policy, Approach& next) {
  if (!history.back().converted || !had_a_chance(history, policy)) return {};
  next.conversion = false;
  return "No answer from the cliques; starting again without conversion.";
}

Note no_facial_reduction(History history, const Policy& policy, Approach& next) {
  const AttemptRecord& last = history.back();
  if (!last.reduced_a_face || last.approach.start == StartFrom::iterate) return {};
  if (!had_a_chance(history, policy)) return {};
  next.facial_reduction = false;
  return "No answer; starting again without facial reduction.";
}

Note other_formulation(History history, const Policy& policy, Approach& next) {
  const AttemptRecord& last = history.back();
  const auto differs = [&](const AttemptRecord& record) {
    return record.engine == EngineKind::interior_point && record.formulation != last.formulation;
  };
  if (!policy.automatic_formulation || last.engine != EngineKind::interior_point) return {};
  if (!had_a_chance(history, policy) || std::ranges::any_of(history, differs)) return {};
  const bool embedded = last.formulation == Formulation::embedding;
  next.formulation = embedded ? Formulation::infeasible_start : Formulation::embedding;
  return fmt::format("No answer; starting again {}.",
                     embedded ? "from an infeasible point" : "in the self-dual embedding");
}

Note no_presolve(History history, const Policy& policy, Approach& next) {
  const AttemptRecord& last = history.back();
  if (!last.presolved || !(last.rejected_solution || last.rejected_ray)) return {};
  if (last.approach.start == StartFrom::iterate || !had_a_chance(history, policy)) return {};
  next.presolve = false;
  return "Verification failed; solving without presolve.";
}

Note larger_start(History history, const Policy& policy, Approach& next) {
  const AttemptRecord& last = history.back();
  const bool just_short = last.best_error < policy.log_tolerance + digits_from_larger_start;
  if (!last.has_psd || !just_short || next.initial_point_scale != 1) return {};
  if (!had_a_chance(history, policy)) return {};
  next.initial_point_scale = larger_scale;
  return "Stopped just short; starting again from a larger point.";
}

Note higher_precision(History history, const Policy& policy, Approach& next) {
  const AttemptRecord& last = history.back();
  const std::optional<int> bits = promising_precision(history, policy);
  if (!bits || policy.bits || !is_affordable(history, *bits, policy)) return {};
  next.bits = *bits;
  next.engine = EngineKind::interior_point;
  // Undoing a facial reduction needs digits, so it gets another chance, unless that would waste an
  // iterate that is nearly there.
  const bool nearly_there = last.best_error < policy.log_tolerance / 2 || last.rejected_ray;
  if (!next.facial_reduction && !nearly_there) {
    next.facial_reduction = true;
  } else if (last.engine != EngineKind::interior_point) {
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
  Note (*apply)(History, const Policy&, Approach&);
};

/// Whatever left something out comes first, and the dearest last.
constexpr std::array table{
    Row{RemedyKind::restore_loose_rows, restore_loose_rows},
    Row{RemedyKind::interior_point, interior_point},
    Row{RemedyKind::cold_start, cold_start},
    Row{RemedyKind::no_conversion, no_conversion},
    Row{RemedyKind::no_facial_reduction, no_facial_reduction},
    Row{RemedyKind::other_formulation, other_formulation},
    Row{RemedyKind::no_presolve, no_presolve},
    Row{RemedyKind::larger_start, larger_start},
    Row{RemedyKind::higher_precision, higher_precision},
};

bool is_on_the_way(int bits, const Policy& policy) {
  return !policy.bits && bits < std::min(least_bits(policy), most_precision_bits);
}

}  // namespace

std::optional<Remedy> next_remedy(History history, const Policy& policy) {
  for (const Row& row : table) {
    Approach next = history.back().approach;
    next.start = StartFrom::data;
    if (Note note = row.apply(history, policy, next))
      return Remedy{row.kind, next, *std::move(note)};
  }
  return std::nullopt;
}

std::optional<int> promising_precision(History history, const Policy& policy) {
  const int bits = history.back().approach.bits;
  if (bits >= most_precision_bits) return std::nullopt;
  const int patience = history.back().has_answer ? 1 : most_precisions_without_gain;
  for (int without_gain = 0; !last_precision_gained(history, policy);) {
    if (++without_gain == patience) return std::nullopt;
  }
  // Double-double is so much cheaper than MPFR that it is worth using on the way.
  if (bits == double_bits) return double_double_bits;
  const int doubled = bits < quad_double_bits ? 2 * bits : (2 * bits + 63) / 64 * 64;
  return std::min(std::max(doubled, least_bits(policy)), most_precision_bits);
}

// A precision that cannot reach the tolerance hands over at half its digits, while the iterate is
// still well centred.
double handover_error(int bits, const Policy& policy) {
  return is_on_the_way(bits, policy) ? std::exp2(-bits / 2.0) : 0;
}

double widening_budget(int bits, const Policy& policy) {
  if (policy.bits || bits != double_bits || is_on_the_way(bits, policy)) return 0;
  const double allowed =
      policy.stated_tolerance ? std::numeric_limits<double>::infinity() : free_work;
  return allowed / (resumed_iterations * slowdown(double_double_bits));
}

}  // namespace symcone
