// The functions of symcone.h that read a result.
#include "api/c/boundary.hpp"
#include "problem/standardize.hpp"
#include "symcone/io.hpp"

using namespace symcone;
using namespace symcone::c;

namespace {

int code_of(Status status) {
  switch (status) {
    case Status::optimal:
      return SYMCONE_OPTIMAL;
    case Status::primal_infeasible:
      return SYMCONE_PRIMAL_INFEASIBLE;
    case Status::dual_infeasible:
      return SYMCONE_DUAL_INFEASIBLE;
    case Status::near_optimal:
      return SYMCONE_NEAR_OPTIMAL;
    case Status::iteration_limit:
      return SYMCONE_ITERATION_LIMIT;
    case Status::time_limit:
      return SYMCONE_TIME_LIMIT;
    case Status::interrupted:
      return SYMCONE_INTERRUPTED;
    case Status::stalled:
      break;
  }
  return SYMCONE_STALLED;
}

const Numbers& field_of(const symcone_result* result, int field) {
  const Solution& solution = required(result, "result")->value.solution;
  require_between(field, SYMCONE_X, SYMCONE_SECONDS, "field");
  if (field >= SYMCONE_ROWS) return result->summary[field - SYMCONE_ROWS];
  return *std::array{&solution.x, &solution.s, &solution.y, &solution.z}[field];
}

}  // namespace

symcone_result::symcone_result(Result result)
    : value(std::move(result)),
      summary(SYMCONE_SECONDS - SYMCONE_ROWS + 1),
      report(report_json(value)) {
  const auto add = [this](int field, const std::optional<Number>& number) {
    if (number) summary[field - SYMCONE_ROWS].push_back(*number);
  };
  for (const Index row : value.solution.rows) add(SYMCONE_ROWS, static_cast<double>(row));
  add(SYMCONE_PRIMAL_OBJECTIVE, value.primal_objective);
  add(SYMCONE_DUAL_OBJECTIVE, value.dual_objective);
  add(SYMCONE_OBJECTIVE_ERROR, value.objective_error);
  if (value.dimacs) {
    for (const Number& error : *value.dimacs) add(SYMCONE_DIMACS, error);
  }
  add(SYMCONE_ITERATIONS, value.iterations);
  add(SYMCONE_SECONDS, value.seconds);
}

int symcone_result_status(const symcone_result* result, int* status, symcone_error* error) {
  return call(error, [&] {
    *required(status, "status") = code_of(required(result, "result")->value.status);
  });
}

int symcone_result_values(const symcone_result* result, int field, const double** values,
                          int64_t* count, symcone_error* error) {
  return call(error, [&] {
    const Numbers& numbers = field_of(result, field);
    *required(values, "values") = numbers.values().data();
    *required(count, "count") = std::ssize(numbers);
  });
}

int symcone_result_advice(const symcone_result* result, const char** advice, symcone_error* error) {
  return call(error, [&] {
    *required(advice, "advice") = required(result, "result")->value.advice.c_str();
  });
}

int symcone_result_report(const symcone_result* result, const char** json, symcone_error* error) {
  return call(error, [&] { *required(json, "json") = required(result, "result")->report.c_str(); });
}

int symcone_result_digits(symcone_result* result, int field, int64_t index, const char** text,
                          symcone_error* error) {
  return call(error, [&] {
    const Numbers& numbers = field_of(result, field);
    required(text, "text");
    if (numbers.empty()) throw BadArgument("the result lacks this field");
    require_between(index, 0, std::ssize(numbers) - 1, "index");
    result->digits = numbers.exact(index).text();
    *text = result->digits.c_str();
  });
}

int symcone_result_write(const symcone_result* result, const symcone_problem* problem,
                         const char* path, symcone_error* error) {
  return call(error, [&] {
    validate(required(problem, "problem")->value);
    validate(problem->value, required(result, "result")->value.solution);
    write_solution(required(path, "path"), problem->value, result->value);
  });
}

void symcone_result_free(symcone_result* result) { delete result; }
