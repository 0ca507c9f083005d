// The report and the solution as JSON.
#include <fmt/format.h>

#include <cmath>

#include "io/cone_list.hpp"
#include "io/formats.hpp"
#include "io/json_text.hpp"

namespace symcone {
namespace io {
namespace {

template <class Element>
void write_array(OutputFile& file, std::string_view key, std::size_t count, Element element) {
  file << ",\n  \"" << key << "\": [";
  for (std::size_t i = 0; i < count; ++i) file << (i > 0 ? ", " : "") << element(i);
  file << ']';
}

void write_cones(OutputFile& file, std::string_view key, std::span<const Cone> cones) {
  write_array(file, key, cones.size(), [cones](std::size_t i) {
    const Cone& cone = cones[i];
    const std::string exponent = traits(cone.kind).takes_exponent
                                     ? fmt::format(R"(, "exponent": {})", cone.exponent.value())
                                     : "";
    return fmt::format(R"({{"kind": "{}", "size": {}{}}})", cone_name(cone.kind), cone.size,
                       exponent);
  });
}

void write_names(OutputFile& file, std::string_view key, std::span<const std::string> names) {
  if (names.empty()) return;
  write_array(file, key, names.size(), [names](std::size_t i) { return json_string(names[i]); });
}

void write_numbers(OutputFile& file, std::string_view key, const Numbers& values) {
  write_array(file, key, values.size(),
              [&values](std::size_t i) { return json_number(values.exact(i)); });
}

void write_factors(OutputFile& file, const std::vector<LowRankFactor>& factors) {
  file << ",\n  \"low_rank\": [";
  for (const LowRankFactor& factor : factors) {
    file << (&factor == factors.data() ? "" : ", ")
         << fmt::format(R"({{"cone": {}, "rank": {})", factor.cone, factor.rank);
    write_numbers(file, "real", Numbers(factor.real));
    if (!factor.imaginary.empty()) write_numbers(file, "imaginary", Numbers(factor.imaginary));
    file << '}';
  }
  file << ']';
}

Index version_for(const Solution& solution) {
  if (!solution.low_rank.empty()) return solution_format_version;
  return solution.rows.empty() ? 1 : 2;
}

}  // namespace

std::string json_string(std::string_view text) {
  std::string result = "\"";
  for (const char c : as_utf8(text)) {
    if (c == '"' || c == '\\') result += '\\';
    if (c != ' ' && is_blank(c)) {
      result += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      result += c;
    }
  }
  return result + '"';
}

std::string json_number(const std::optional<Number>& number) {
  if (!number || !std::isfinite(number->value())) return "null";
  std::string text = number->text();
  if (text.find('/') != std::string::npos) return json_string(text);
  return text;
}

void write_json_solution(OutputFile& file, const Problem& problem, const Result& result) {
  file << "{\n  \"format\": " << json_string(solution_format_name)
       << ",\n  \"version\": " << version_for(result.solution)
       << ",\n  \"status\": " << json_string(to_string(result.status))
       << ",\n  \"primal_objective\": " << json_number(result.primal_objective)
       << ",\n  \"dual_objective\": " << json_number(result.dual_objective);
  write_cones(file, "variable_cones", problem.variable_cones);
  write_cones(file, "constraint_cones", problem.constraint_cones);
  write_names(file, "variable_names", problem.variable_names);
  write_names(file, "constraint_names", problem.constraint_names);
  write_numbers(file, "x", result.solution.x);
  write_numbers(file, "s", result.solution.s);
  write_numbers(file, "y", result.solution.y);
  write_numbers(file, "z", result.solution.z);
  if (const std::vector<Index>& rows = result.solution.rows; !rows.empty()) {
    write_array(file, "rows", rows.size(), [&rows](std::size_t i) { return rows[i]; });
    write_numbers(file, "factor", result.solution.factor);
  }
  if (!result.solution.low_rank.empty()) write_factors(file, result.solution.low_rank);
  file << "\n}\n";
}

}  // namespace io

std::string report_json(const Result& result) {
  using io::json_number;
  using io::json_string;
  std::string dimacs;
  if (result.dimacs) {
    for (const Number& error : *result.dimacs) {
      dimacs += (dimacs.empty() ? "[" : ", ") + json_number(error);
    }
  }
  std::string phases;
  for (const PhaseTime& phase : result.phases) {
    phases +=
        fmt::format(R"({}{{"name": {}, "seconds": {}, "flops": {}}})", phases.empty() ? "" : ", ",
                    json_string(phase.name), json_number(phase.seconds), json_number(phase.flops));
  }
  return fmt::format(
      R"({{"status": "{}", "primal_objective": {}, "dual_objective": {}, "dimacs": {}, )"
      R"("iterations": {}, "seconds": {}, "precision": {}, )"
      R"("method": {{"direction": {}, "structure": {}, "linear_solver": {}, )"
      R"("engine": {}, "formulation": {}}}, )"
      R"("advice": {}, "phases": [{}], "objective_error": {}}})",
      to_string(result.status), json_number(result.primal_objective),
      json_number(result.dual_objective), result.dimacs ? dimacs + ']' : "null", result.iterations,
      json_number(result.seconds), json_string(result.precision),
      json_string(result.method.direction), json_string(result.method.structure),
      json_string(result.method.linear_solver), json_string(result.method.engine),
      result.method.formulation.empty() ? "null" : json_string(result.method.formulation),
      result.advice.empty() ? "null" : json_string(result.advice), phases,
      json_number(result.objective_error));
}

}  // namespace symcone
