// Chooses the layout of a solution file, and fits what it holds to the problem.
#include <fmt/format.h>

#include <new>

#include "base/memory.hpp"
#include "io/formats.hpp"
#include "io/mat_file.hpp"

namespace symcone {
namespace {

enum class Layout { json, csdp, sedumi };

[[noreturn]] void fail(const std::filesystem::path& path, std::string_view message) {
  throw Error(fmt::format("{}: {}", io::as_utf8(path.string()), message));
}

void check_layout(const std::filesystem::path& path, Layout layout, const Problem& problem) {
  if (layout == Layout::csdp && !io::has_sdpa_form(problem)) {
    fail(path, "a .sol file holds only the solution of a problem in SDPA's form; use .json");
  }
  if (layout != Layout::sedumi) return;
  io::require_mat_support(path.string());
  if (!io::has_sedumi_form(problem)) {
    fail(path, "a .mat file holds only the solution of a problem in SeDuMi's form; use .json");
  }
}

Layout layout_to_write(const std::filesystem::path& path, const Problem& problem) {
  const std::string extension = io::format_extension(path);
  Layout layout = Layout::json;
  if (extension == "SOL") {
    layout = Layout::csdp;
  } else if (extension == "MAT") {
    layout = Layout::sedumi;
  } else if (extension != "JSON" && !io::is_stream(path)) {
    fail(path, "the name of a solution file must end in .json, .sol or .mat");
  }
  check_layout(path, layout, problem);
  return layout;
}

Layout layout_to_read(const std::filesystem::path& path, std::string_view head) {
  const std::string extension = io::format_extension(path);
  if (extension == "JSON") return Layout::json;
  if (extension == "SOL") return Layout::csdp;
  if (extension == "MAT" || io::is_mat_file(head)) return Layout::sedumi;
  // In any encoding, an object's brace and first key come before any digit.
  const std::string_view start = head.substr(0, head.find_first_of("0123456789"));
  return start.find('{') < start.find('"') && start.find('"') != std::string_view::npos
             ? Layout::json
             : Layout::csdp;
}

void check_size(const std::filesystem::path& path, std::string_view name, const Numbers& values,
                Index expected) {
  if (std::ssize(values) == expected) return;
  fail(path, fmt::format("found {} values of {}, expected {} for this problem", values.size(), name,
                         expected));
}

Index rows_held(const Problem& problem, const Solution& solution) {
  return solution.rows.empty() ? problem.row_count() : std::ssize(solution.rows);
}

/// Other programs leave out s and z, and of a certificate also x or y.
void check_given_parts(const std::filesystem::path& path, const Problem& problem,
                       const Solution& solution) {
  const Index variables = problem.variable_count();
  const Index rows = rows_held(problem, solution);
  if (solution.x.empty() && solution.y.empty() && variables + rows > 0) {
    fail(path, "found neither x nor y, expected a solution");
  }
  if (!solution.x.empty()) check_size(path, "x", solution.x, variables);
  if (!solution.s.empty()) check_size(path, "s", solution.s, rows);
  if (!solution.y.empty()) check_size(path, "y", solution.y, rows);
  if (!solution.z.empty()) check_size(path, "z", solution.z, variables);
}

}  // namespace

Solution read_solution(const std::filesystem::path& path, const Problem& problem) try {
  io::ByteInput bytes(path);
  const Layout layout = layout_to_read(path, bytes.peek());
  check_layout(path, layout, problem);
  Solution solution;
  if (layout == Layout::json) {
    solution = io::read_json_solution(bytes, problem);
  } else if (layout == Layout::sedumi) {
    solution = io::read_sedumi_solution(bytes, problem);
  } else {
    io::Lines lines(bytes);
    solution = io::read_csdp_solution(lines, problem);
  }
  check_given_parts(path, problem, solution);
  return solution;
} catch (const TooLarge& error) {
  fail(path, error.what());
} catch (const std::bad_alloc&) {
  fail(path, "there is not enough memory to read the solution");
}

void write_solution(const std::filesystem::path& path, const Problem& problem,
                    const Result& result) {
  const Layout layout = layout_to_write(path, problem);
  check_size(path, "x", result.solution.x, problem.variable_count());
  // A solve that was stopped before its first point may have neither.
  if (layout != Layout::json || !result.solution.s.empty() || !result.solution.y.empty()) {
    check_size(path, "s", result.solution.s, rows_held(problem, result.solution));
    check_size(path, "y", result.solution.y, rows_held(problem, result.solution));
  }
  check_size(path, "z", result.solution.z, problem.variable_count());
  if (!result.solution.rows.empty() && layout != Layout::json) {
    fail(path, "only a .json file holds a solution that is on a pattern");
  }
  io::OutputFile file(path);
  if (layout == Layout::json) {
    io::write_json_solution(file, problem, result);
  } else if (layout == Layout::sedumi) {
    io::write_sedumi_solution(file, problem, result.solution);
  } else {
    io::write_csdp_solution(file, problem, result.solution);
  }
  file.commit();
}

void check_solution_path(const std::filesystem::path& path, const Problem& problem) {
  layout_to_write(path, problem);
  io::check_writable(path);
}

}  // namespace symcone
