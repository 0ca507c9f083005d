#include "describe.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace symcone::app {
namespace {

// More runs of equal blocks than this would scroll the plan off the screen.
constexpr int most_block_lines = 12;

// In the order of ConeKind.
constexpr std::array<std::string_view, 11> cone_names{
    "free",      "zero",          "nonnegative", "second-order",     "rotated second-order",
    "PSD",       "Hermitian PSD", "exponential", "dual exponential", "power",
    "dual power"};

std::string line(std::string_view label, std::string_view text) {
  return fmt::format("{:<18}{}\n", label, text);
}

std::string count(Index n, std::string_view noun) {
  return fmt::format("{} {}{}", n, noun, n == 1 ? "" : "s");
}

bool is_matrix(ConeKind kind) { return kind == ConeKind::psd || kind == ConeKind::hermitian_psd; }

std::string cone_totals(const std::vector<Cone>& cones) {
  struct Total {
    Index cones = 0, coordinates = 0, largest = 0;
  };
  std::array<Total, cone_names.size()> totals;
  for (const Cone& cone : cones) {
    Total& total = totals.at(static_cast<std::size_t>(cone.kind));
    ++total.cones;
    total.coordinates += cone.dimension();
    total.largest = std::max(total.largest, cone.size);
  }
  std::string text;
  for (std::size_t k = 0; k < totals.size(); ++k) {
    const auto kind = static_cast<ConeKind>(k);
    const Total& total = totals[k];
    if (total.coordinates == 0) continue;
    if (!text.empty()) text += ", ";
    if (kind <= ConeKind::nonnegative) {
      text += fmt::format("{} {}", total.coordinates, cone_names[k]);
    } else if (kind >= ConeKind::exponential) {
      text += count(total.cones, fmt::format("{} cone", cone_names[k]));
    } else {
      text += fmt::format(
          "{} of {} {}{}", count(total.cones, fmt::format("{} cone", cone_names[k])),
          is_matrix(kind) ? "order" : "length", total.cones > 1 ? "up to " : "", total.largest);
    }
  }
  return text.empty() ? "none" : text;
}

std::string size_text(double bytes) {
  constexpr std::array units{"KiB", "MiB", "GiB", "TiB"};
  std::size_t unit = 0;
  for (bytes /= 1024; bytes >= 1024 && unit + 1 < units.size(); bytes /= 1024) ++unit;
  return fmt::format("{:.1f} {}", bytes, units[unit]);
}

/// Two digits, also of a number that is too small for a double.
std::string error_text(const Number& error) {
  const std::string text = error.text();
  const std::size_t exponent = text.find('e');
  if (error.value() != 0 || exponent == text.npos) return fmt::format("{:.1e}", error.value());
  return fmt::format("{:.1f}{}", Number::parse(text.substr(0, exponent)).value(),
                     text.substr(exponent));
}

std::string objective_lines(const std::optional<Number>& primal,
                            const std::optional<Number>& dual) {
  return (primal ? line("Primal objective", primal->text()) : "") +
         (dual ? line("Dual objective", dual->text()) : "");
}

std::string_view meaning(Status status) {
  switch (status) {
    case Status::optimal:
      return "all six errors are within the tolerance";
    case Status::primal_infeasible:
      return "no point meets the constraints, and the solution proves it";
    case Status::dual_infeasible:
      return "unbounded if it is feasible at all, and the solution proves it";
    case Status::near_optimal:
      return "the errors are within 1000 times the tolerance";
    default:
      return "no answer within the tolerance";
  }
}

std::string status_line(Status status) {
  return line("Status", fmt::format("{}: {}", to_string(status), meaning(status)));
}

std::string objective_error_line(const std::optional<Number>& error) {
  return error ? line("Objective error", "about " + error_text(*error)) : "";
}

std::string advice_line(Status status, const std::string& advice) {
  return advice.empty() ? "" : line(status == Status::optimal ? "Warning" : "Advice", advice);
}

}  // namespace

std::string describe_size(std::string_view name, const Problem& problem) {
  std::string nonzeros = fmt::format("{} in the constraints", problem.a.rows.size());
  if (!problem.p.rows.empty()) {
    nonzeros += fmt::format(", {} in the quadratic term", problem.p.rows.size());
  }
  return line("Problem", name == "-" ? "standard input" : name) +
         line("Variables", cone_totals(problem.variable_cones)) +
         line("Constraints", cone_totals(problem.constraint_cones)) + line("Nonzeros", nonzeros);
}

std::string describe_blocks(const Problem& problem) {
  const double cells =
      static_cast<double>(problem.row_count()) * static_cast<double>(problem.variable_count());
  const double filled = static_cast<double>(problem.a.rows.size());
  std::string text = cells > 0 ? line("Density", fmt::format("{:.3g}%", 100 * filled / cells)) : "";
  Index blocks = 0;
  int lines = 0;
  for (const std::vector<Cone>* cones : {&problem.constraint_cones, &problem.variable_cones}) {
    for (auto run = cones->begin(); run != cones->end();) {
      const Cone& cone = *run;
      const auto end = std::find_if(run, cones->end(), [&](const Cone& other) {
        return other.kind != cone.kind || other.size != cone.size ||
               other.logdet_weight.value() != cone.logdet_weight.value();
      });
      const Index first = blocks + 1;
      if (is_block(cone)) blocks += end - run;
      run = end;
      if (blocks < first || ++lines > most_block_lines) continue;
      const bool weighted = cone.logdet_weight.value() != 0;
      text += line(blocks == first ? fmt::format("Block {}", first)
                                   : fmt::format("Blocks {}-{} ", first, blocks),
                   fmt::format("{} {} of {} {}{}", cone_names[static_cast<std::size_t>(cone.kind)],
                               cones == &problem.variable_cones ? "variable" : "constraint",
                               is_matrix(cone.kind) ? "order" : "length", cone.size,
                               weighted ? ", log-det weight " + cone.logdet_weight.text() : ""));
    }
  }
  if (lines > most_block_lines) text += line("", fmt::format("... {} blocks in all", blocks));
  return text;
}

std::string describe_plan(const PlanSummary& plan) {
  const std::string method =
      plan.method.engine == "low-rank"
          ? line("Low-rank factor", "by " + plan.method.linear_solver)
          : line("Newton system",
                 fmt::format("order {}, {}", plan.newton_order, plan.method.linear_solver)) +
                (plan.method.direction.empty() ? "" : line("Direction", plan.method.direction)) +
                line("Structure", plan.method.structure);
  std::string text =
      method + line("Predicted memory", size_text(plan.memory_bytes)) +
      line("Predicted work", fmt::format("{:.1e} flops per iteration", plan.flops_per_iteration));
  for (const std::string& detail : plan.details) text += detail + '\n';
  return text;
}

std::string describe_result(const Result& result) {
  std::string text = '\n' + status_line(result.status) +
                     objective_lines(result.primal_objective, result.dual_objective);
  if (result.dimacs) {
    std::string errors;
    for (const Number& error : *result.dimacs) {
      errors += (errors.empty() ? "" : " ") + error_text(error);
    }
    text += line("DIMACS errors", errors);
  }
  text += objective_error_line(result.objective_error);
  text += line("Work",
               fmt::format("{} in {:.3f} s, precision {}", count(result.iterations, "iteration"),
                           result.seconds, result.precision));
  return text + advice_line(result.status, result.advice);
}

std::string describe_phases(const Result& result) {
  std::string text = fmt::format("\n{:<26}{:>10}{:>7}{:>10}\n", "phase", "seconds", "%", "GFlop/s");
  for (const PhaseTime& phase : result.phases) {
    text += fmt::format("{:<26}{:10.4f}{:7.1f}", phase.name, phase.seconds,
                        result.seconds > 0 ? 100 * phase.seconds / result.seconds : 0);
    if (phase.flops > 0 && phase.seconds > 0) {
      text += fmt::format("{:10.2f}", 1e-9 * phase.flops / phase.seconds);
    }
    text += '\n';
  }
  return text;
}

std::string describe_proof(const Proof& proof) {
  std::string text = "\n";
  if (proof.primal_infeasible) text += line("Proved", "primal infeasible: no x is feasible");
  if (proof.dual_infeasible) text += line("Proved", "dual infeasible: unbounded if feasible");
  if (proof.lower || proof.upper || !proof.proves_anything()) {
    text += line("Lower bound", proof.lower ? proof.lower->text : "not proved");
    text += line("Upper bound", proof.upper ? proof.upper->text : "not proved");
  }
  text += line("Work", fmt::format("{:.3f} s to solve, {:.3f} s to prove", proof.solve_seconds,
                                   proof.seconds - proof.solve_seconds));
  return proof.advice.empty() ? text : text + '\n' + proof.advice + '\n';
}

std::string describe_check(const Check& check) {
  constexpr std::array names{"Dual residual", "Dual cone",     "Primal residual",
                             "Primal cone",   "Objective gap", "Complementarity"};
  std::string text = status_line(check.status);
  if (check.status != Status::primal_infeasible && check.status != Status::dual_infeasible) {
    text += objective_lines(check.primal_objective, check.dual_objective);
    for (std::size_t i = 0; i < names.size(); ++i) {
      text += line(names[i], error_text(check.dimacs[i]));
    }
    text += objective_error_line(check.objective_error);
  }
  const auto certificate = [&](std::string_view side, const std::optional<Number>& error) {
    if (!error || check.status == Status::optimal) return;
    text += line("As a certificate",
                 fmt::format("of {} infeasibility, error {}", side, error_text(*error)));
  };
  certificate("primal", check.primal_infeasibility_error);
  certificate("dual", check.dual_infeasibility_error);
  return text + advice_line(check.status, check.advice);
}

}  // namespace symcone::app
