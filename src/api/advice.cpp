#include "api/advice.hpp"

#include <fmt/format.h>

#include "base/precision.hpp"
#include "verify/thresholds.hpp"

namespace symcone {
namespace {

std::string spelt(std::string name, std::string_view value, Caller caller) {
  const bool bare = value.empty();
  switch (caller) {
    case Caller::command_line:
      std::ranges::replace(name, '_', '-');
      return bare ? "--" + name : fmt::format("--{} {}", name, value);
    case Caller::python:
      return bare ? name + '=' : fmt::format("{}=\"{}\"", name, value);
    case Caller::octave:
      return bare ? "options." + name : fmt::format("options.{} = '{}'", name, value);
    case Caller::cpp:
      break;
  }
  return bare ? "Options::" + name : fmt::format("Options::set(\"{}\", \"{}\")", name, value);
}

std::string explanation(Reason reason, const std::optional<Number>& objective_error) {
  switch (reason) {
    case Reason::none:
    case Reason::large_errors:
      break;
    case Reason::violated_constraint:
      return "The six errors are small beside the largest data, but the point breaks a constraint.";
    case Reason::violated_dual_constraint:
      return "The six errors are small beside the largest data, but the multipliers break a dual "
             "constraint.";
    case Reason::large_gap:
      return "The gap is small only beside the objective's constant, or because the data is small.";
    case Reason::rests_on_rounding:
      return "The solution is so large that the last digits of the data move the objective. If "
             "those are exact, ask for {tol=1e-16}.";
    case Reason::contradicted:
      return "Whatever its errors, this point is no optimum: facial reduction shows that exactly.";
    case Reason::no_gain:
      return "As a certificate, it gains nothing.";
    case Reason::inexact_ray:
      return "As a certificate, it misses by more than rounding explains, and so rules out only "
             "small solutions.";
    case Reason::uncertain_objective:
      return fmt::format(
          "The objective may be off by {:.0e}, which is more than the tolerance suggests: the "
          "solution is large, or the problem has no interior point. A smaller {{tol}} shows "
          "whether it moves.",
          objective_error.value_or(std::numeric_limits<double>::infinity()).value());
    case Reason::excludes_up_to_size:
      return fmt::format(
          "The certificate is not exact: it rules out every solution of a size up to {:.0e}. The "
          "problem is probably weakly infeasible.",
          astronomical_size);
  }
  return {};
}

std::string what_was_seen(const Diagnosis& seen) {
  if (seen.has_no_optimum) {
    return "A chain of faces shows that the problem is infeasible or unbounded, but only weakly: a "
           "certificate would need larger numbers than can be checked.";
  }
  if (seen.seems_infeasible) {
    return "The problem is probably infeasible or unbounded, perhaps only weakly, but no "
           "certificate was accurate enough to prove it.";
  }
  if (seen.limit || !(seen.diverged[primal] || seen.diverged[dual])) return {};
  return fmt::format(
      "The {} grew very large. If the solution is not meant to be, the {} may have no interior "
      "point: the optimum is not attained, or the problem is weakly infeasible. Bounding the "
      "variables or removing constraints that force a matrix to be singular usually helps.",
      seen.diverged[primal] ? "variables" : "multipliers",
      seen.diverged[primal] ? "dual" : "primal");
}

std::string what_to_try(const Diagnosis& seen) {
  if (seen.limit == Limit::interrupt) {
    return seen.has_checkpoint && seen.unsaved.empty()
               ? "The solve was stopped; run it again to resume from the checkpoint."
               : "The solve was stopped; pass its solution as the initial point to go on.";
  }
  if (seen.limit) {
    return fmt::format(
        "The limit came first. Raise {{{}}}, or pass this solution as the initial point to go on.",
        seen.limit == Limit::time ? "time_limit" : "max_iterations");
  }
  if (!seen.too_large.empty()) return "Another attempt did not fit: " + seen.too_large + '.';
  if (seen.lacked_memory) {
    return "Without memory for the Schur complement, this is as far as conjugate gradients got. "
           "Allow more memory, or ask for less with {tol}.";
  }
  const std::string cause = seen.ending == Ending::inaccurate || seen.ending == Ending::stopped
                                ? "Rounding errors stopped the progress."
                                : "The steps became too short to make progress.";
  if (!seen.untried_bits) return cause + " Try a larger {tol}, or rescale the data.";
  return fmt::format("{} Try {{precision={}}}, which takes longer, or a larger {{tol}}.", cause,
                     precision_name(*seen.untried_bits));
}

}  // namespace

std::string advice_for(const Result& result, const Diagnosis& diagnosis, Caller caller) {
  std::string text = explanation(diagnosis.reason, result.objective_error);
  const auto add = [&](const std::string& more) {
    text += (text.empty() || more.empty() ? "" : " ") + more;
  };
  if (result.status > Status::dual_infeasible) {
    if (diagnosis.limit != Limit::interrupt) add(what_was_seen(diagnosis));
    if (!diagnosis.has_no_optimum || diagnosis.limit) add(what_to_try(diagnosis));
  } else if (result.status != Status::optimal && text.empty() && diagnosis.nearest_miss) {
    text = fmt::format(
        "Some points miss the constraints by only {:.0e} of the largest data. The conflict is "
        "small beside that, or the problem is weakly infeasible.",
        *diagnosis.nearest_miss);
  } else if (text.empty() && diagnosis.ray_of_a_face) {
    text =
        "The constraints force a matrix to be singular, so the problem may be only weakly "
        "infeasible: a tiny change of the data may give it a solution.";
  }
  text = spell_options(text, caller);
  if (!diagnosis.unsaved.empty())
    add("The last checkpoint was not saved: " + diagnosis.unsaved + '.');
  return text;
}

std::string advice_for(const Verdict& verdict, Caller caller) {
  return spell_options(explanation(verdict.reason, verdict.check.objective_error), caller);
}

std::string spell_options(std::string_view text, Caller caller) {
  std::string out;
  for (std::size_t open = 0; (open = text.find('{')) != text.npos;) {
    const std::size_t close = text.find('}', open);
    const std::string_view option = text.substr(open + 1, close - open - 1);
    const std::size_t equals = std::min(option.find('='), option.size());
    out += text.substr(0, open);
    out += spelt(std::string(option.substr(0, equals)),
                 option.substr(std::min(equals + 1, option.size())), caller);
    text.remove_prefix(close + 1);
  }
  return out += text;
}

}  // namespace symcone
