#include "output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace symcone::app {
namespace {

using Write = std::function<void(std::string_view)>;

/// The larger of a side's residual and its distance from the cone.
Number feasibility_error(const Number& residual, const Number& cone) {
  return cone.value() > residual.value() ? cone : residual;
}

/// SDPA names an infeasible side by the other one, along whose ray the objective is unbounded.
std::string_view phase(Status status, bool primal_feasible, bool dual_feasible) {
  if (status == Status::optimal) return "pdOPT";
  if (status == Status::primal_infeasible) return "dUNBD";
  if (status == Status::dual_infeasible) return "pUNBD";
  if (primal_feasible) return dual_feasible ? "pdFEAS" : "pFEAS";
  return dual_feasible ? "dFEAS" : "noINFO";
}

template <class Entry>
std::string row(Index length, const NumberFormat& format, const Entry& entry) {
  std::string text = "{";
  for (Index j = 0; j < length; ++j) {
    if (j > 0) text += ',';
    text += format(entry(j));
  }
  return text;
}

void write_matrix(const Problem& problem, const Numbers& values, const NumberFormat& format,
                  const Write& write) {
  if (!format.enabled) return write("NOPRINT\n");
  write("{\n");
  Index offset = 0;
  for (const Cone& block : problem.constraint_cones) {
    const Index n = block.size;
    if (block.kind != ConeKind::psd || n == 1) {
      write(row(n, format, [&](Index j) { return values.exact(offset + j); }) + "}\n");
    } else {
      for (Index i = 0; i < n; ++i) {
        const auto entry = [&](Index j) { return values.exact(offset + packed_index(i, j)); };
        write((i == 0 ? "{ " : "  ") + row(n, format, entry) + (i + 1 < n ? " },\n" : " }   }\n"));
      }
    }
    offset += block.dimension();
  }
  write("}\n");
}

}  // namespace

std::string iteration_lines(const Iteration& iteration, bool first) {
  std::string text;
  for (const std::string& note : iteration.notes) text += note + '\n';
  if (first) text += "   gap     thetaP  thetaD  objP      objD      alphaP  alphaD\n";
  return text + fmt::format("{:2} {:.1e} {:.1e} {:.1e} {:+.2e} {:+.2e} {:.1e} {:.1e}\n",
                            iteration.number, std::abs(iteration.gap),
                            iteration.primal_infeasibility, iteration.dual_infeasibility,
                            iteration.primal_objective, iteration.dual_objective,
                            iteration.primal_step, iteration.dual_step);
}

std::string summary_lines(const Problem& problem, const Result& result,
                          const Parameters& parameters, double seconds) {
  // A certificate has neither objectives nor errors, but parsers expect a number on every line.
  const Number primal = result.primal_objective.value_or(0);
  const Number dual = result.dual_objective.value_or(0);
  const DimacsErrors errors = result.dimacs.value_or(DimacsErrors{});
  const Number dual_error = feasibility_error(errors[0], errors[1]);
  const Number primal_error = feasibility_error(errors[2], errors[3]);
  const auto feasible = [&](const Number& error) {
    return result.dimacs &&
           error.value() <= parameters.options.tol.value_or(default_tolerance).value();
  };

  // The gaps come from the DIMACS errors, since the objectives may agree beyond a double.
  const double size = std::abs(primal.value()) + std::abs(dual.value());
  const double relative_gap = std::abs(errors[4].value()) * (1 + size) / std::max(1.0, size / 2);
  const double gap = errors[5].value() * (1 + size);
  const double digits = -std::log10(std::max(relative_gap, std::numeric_limits<double>::min()));
  Index order = 0;
  for (const Cone& block : problem.constraint_cones) order += block.size;

  std::string text = fmt::format("\nphase.value  = {:<10}\n   Iteration = {}\n",
                                 phase(result.status, feasible(primal_error), feasible(dual_error)),
                                 result.iterations);
  const auto add = [&](std::string_view label, const Number& value) {
    text += fmt::format("{} = {}\n", label, parameters.summary(value));
  };
  add("          mu", gap / static_cast<double>(std::max<Index>(order, 1)));
  add("relative gap", relative_gap);
  add("        gap ", gap);
  add("     digits ", result.dimacs ? digits : 0);
  add("objValPrimal", primal);
  add("objValDual  ", dual);
  add("p.feas.error", primal_error);
  add("d.feas.error", dual_error);
  text += fmt::format("total time   = {:.6f}\n", seconds);
  return result.advice.empty() ? text : text + result.advice + '\n';
}

std::string dimacs_lines(const Result& result, const NumberFormat& format) {
  if (!result.dimacs) return "";
  std::string text = "\n* DIMACS_ERRORS * \n";
  for (std::size_t i = 0; i < result.dimacs->size(); ++i) {
    text += fmt::format("err{} = {}\n", i + 1, format((*result.dimacs)[i]));
  }
  return text;
}

void write_point(const Problem& problem, const Solution& solution, const Parameters& parameters,
                 const Write& write) {
  const auto x = [&](Index k) { return solution.x.exact(k); };
  write("\nxVec = \n");
  write(parameters.x_vector.enabled ? row(std::ssize(solution.x), parameters.x_vector, x) + "}\n"
                                    : "NOPRINT\n");
  write("xMat = \n");
  write_matrix(problem, solution.s, parameters.x_matrix, write);
  write("yMat = \n");
  write_matrix(problem, solution.y, parameters.y_matrix, write);
}

}  // namespace symcone::app
