// What a solve or a check returns.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "symcone/problem.hpp"

namespace symcone {

enum class Status {
  optimal,            ///< all six errors are within the tolerance, and each constraint holds
  primal_infeasible,  ///< y and z are a checked certificate; x and s are zero
  dual_infeasible,    ///< x and s are a checked certificate; y and z are zero
  near_optimal,       ///< stopped short, with errors within 1000 times the tolerance
  iteration_limit,
  time_limit,
  stalled,
  interrupted,  ///< a callback asked to stop
};

std::string_view to_string(Status status);

/// The six DIMACS errors: dual residual, dual cone, primal residual, primal cone, objective gap
/// and complementarity.
using DimacsErrors = std::array<Number, 6>;

struct Method {
  std::string direction;
  std::string structure;
  std::string linear_solver;
  std::string engine{};
  std::string formulation{};  ///< of the interior-point engine

  /// For `auto [direction, structure, linear_solver] = method`.
  template <std::size_t I>
  [[nodiscard]] std::string& get() & {
    return std::get<I>(std::tie(direction, structure, linear_solver));
  }
  template <std::size_t I>
  [[nodiscard]] std::string&& get() && {
    return std::move(get<I>());
  }
  template <std::size_t I>
  [[nodiscard]] const std::string& get() const& {
    return std::get<I>(std::tie(direction, structure, linear_solver));
  }
};

struct PhaseTime {
  std::string name;
  double seconds = 0;
  double flops = 0;  ///< by the cost model; 0 where it has none
};

struct Result {
  Status status = Status::stalled;
  std::optional<Number> primal_objective;  ///< none with a certificate
  std::optional<Number> dual_objective;
  std::optional<DimacsErrors> dimacs;
  Solution solution;  ///< the answer, the certificate, or the best iterate
  int iterations = 0;
  double seconds = 0;
  std::string precision;  ///< the highest used: "double", "dd", "qd" or the bits
  Method method;
  /// Without an answer: what was seen, and what to try. With one: a warning, or nothing.
  std::string advice;
  std::vector<PhaseTime> phases;
  /// An estimate of the objective's absolute distance from the optimum; none with a certificate.
  std::optional<Number> objective_error{};
};

/// The errors of a given solution, from the problem's own data.
struct Check {
  /// optimal, primal_infeasible or dual_infeasible if the solution proves it; else near_optimal
  /// or stalled, by its errors.
  Status status = Status::stalled;
  std::optional<Number> primal_objective;
  std::optional<Number> dual_objective;
  DimacsErrors dimacs;
  std::optional<Number>
      primal_infeasibility_error;                  ///< of (y, z) as a certificate, if it can be one
  std::optional<Number> dual_infeasibility_error;  ///< of x as a certificate, if it can be one
  std::optional<Number> objective_error{};         ///< as in Result
  std::string advice{};  ///< why small errors prove nothing, or a warning as in Result
};

}  // namespace symcone

template <>
struct std::tuple_size<symcone::Method> : std::integral_constant<std::size_t, 3> {};
template <std::size_t I>
struct std::tuple_element<I, symcone::Method> {
  using type = std::string;
};
