#include "driver/low_rank_route.hpp"

#include "base/memory.hpp"
#include "base/precision.hpp"
#include "driver/footprint.hpp"
#include "engine/low_rank/low_rank.hpp"
#include "problem/standardize.hpp"

namespace symcone {
namespace {

/// Below this order of the largest block, the interior-point method is quick and gives more digits.
constexpr Index least_order = 200;
/// The decimal logarithm of the least tolerance that the engine reaches reliably.
constexpr double least_log_tolerance = -9.5;
/// A face or a trace has many entries, and a block has about one of them.
constexpr Index long_constraints_per_block = 2;
/// Of a matrix cone, in the thin matrices of the engine.
constexpr double least_bytes_per_index = 512;

Index count_long(const std::vector<Index>& owners, Index count) {
  std::vector<std::uint8_t> length(count, 0);
  Index found = 0;
  for (const Index owner : owners) {
    if (length[owner] > low_rank::longest_simple_constraint) continue;
    if (++length[owner] > low_rank::longest_simple_constraint) ++found;
  }
  return found;
}

/// Why the automatic choice passes it over, from the options and one look at the data. An empty
/// reason is for a problem where the question does not arise.
std::optional<std::string> quick_objection(const Problem& problem, const Options& options,
                                           const Policy& policy) {
  Index blocks = 0;
  for (const auto* cones : {&problem.constraint_cones, &problem.variable_cones}) {
    blocks += std::ranges::count_if(
        *cones, [](const Cone& cone) { return is_matrix(cone.kind) && cone.size >= least_order; });
  }
  if (blocks == 0) return "";
  if (options.direction != Direction::automatic || options.structure != Structure::automatic ||
      options.formulation != Formulation::automatic || options.multiplier == Multiplier::pattern) {
    return "an option of the interior-point method is set";
  }
  if (policy.log_tolerance < least_log_tolerance) return "the tolerance is too tight for it";
  if (std::ranges::all_of(problem.c.values.values(), [](double c) { return c == 0; })) {
    return "without an objective, the answer should be an interior point";
  }
  // The constraints on a matrix are the columns of A, or its rows if that matrix is a variable.
  const auto has_few_long = [&](const std::vector<Index>& owners, Index count) {
    return count_long(owners, count) <= long_constraints_per_block * blocks;
  };
  const bool has_matrix_variable = std::ranges::any_of(
      problem.variable_cones, [](const Cone& cone) { return is_matrix(cone.kind); });
  const bool simple = has_matrix_variable
                          ? has_few_long(problem.a.rows, problem.row_count())
                          : has_few_long(problem.a.columns, problem.variable_count());
  if (!simple) return "some constraints have many entries";
  return std::nullopt;
}

/// The place among the constraint cones of each of them that the form has.
std::vector<Index> cones_with_rows(const Instance& problem) {
  std::vector<Index> numbers;
  for (Index k = 0; k < std::ssize(problem.constraint_cones); ++k) {
    if (has_rows(problem.constraint_cones[k])) numbers.push_back(k);
  }
  return numbers;
}

}  // namespace

LowRankRoute find_low_rank_route(const Problem& problem, const Options& options,
                                 const Policy& policy, bool required) {
  const auto decline = [&](const std::string& why) {
    if (required) throw Error("the low-rank engine does not fit this problem: " + why);
    LowRankRoute none;
    if (!why.empty()) none.choice.reasons = {"Not the low-rank engine: " + why};
    return none;
  };
  if (!required) {
    if (const auto why = quick_objection(problem, options, policy)) return decline(*why);
  }
  if (policy.bits.value_or(double_bits) != double_bits) return decline("it works in double alone");

  // Even a pattern has its diagonal, so an order that cannot fit is caught before one is made.
  double least_bytes = 0;
  for (const Cone& cone : problem.constraint_cones) {
    if (is_matrix(cone.kind)) least_bytes += least_bytes_per_index * static_cast<double>(cone.size);
  }
  require_memory(least_bytes, std::max(policy.memory, usable_memory({})));
  LowRankRoute route{std::make_unique<Compact>(problem, Compact::OnData{})};
  const double fixed_bytes = verification_bytes(route.compact->problem(), double_bits);
  if (!required && fixed_bytes > policy.memory) return decline("the problem is too large");
  require_memory(fixed_bytes, std::max(policy.memory, usable_memory({})));
  ConicForm<double> form = standardize<double>(route.compact->problem());
  if (const std::string why = low_rank_obstacle(form); !why.empty()) return decline(why);
  route.presolved =
      std::make_unique<Presolved<double>>(std::move(form), PresolveSettings{.reduce = false});
  route.variables = route.presolved->form().variables();
  route.rows = route.presolved->form().rows();

  auto [engine, forecast] = make_low_rank_engine(std::move(route.presolved->form()),
                                                 {.memory = policy.memory - fixed_bytes});
  route.choice = {EngineKind::low_rank, std::move(engine)};
  if (options.engine == EngineKind::low_rank) return route;
  if (!required && forecast.budget == 0) return decline(forecast.reason);
  route.choice.budget = forecast.budget;
  route.choice.reasons = {"The low-rank engine goes first: " + forecast.reason};
  return route;
}

std::vector<LowRankFactor> users_factors(const Instance& problem, bool transformed,
                                         std::vector<LowRankFactor> of_form) {
  if (of_form.empty()) return {};
  const std::vector<Index> numbers = cones_with_rows(problem);
  std::erase_if(of_form, [&](const LowRankFactor& factor) {
    return factor.cone >= std::ssize(numbers) ||
           (transformed && !problem.constraint_cones[numbers[factor.cone]].pattern);
  });
  for (LowRankFactor& factor : of_form) factor.cone = numbers[factor.cone];
  return of_form;
}

std::vector<LowRankFactor> form_factors(const Instance& problem, bool transformed,
                                        std::vector<LowRankFactor> of_user) {
  if (transformed || of_user.empty()) return {};
  const std::vector<Index> numbers = cones_with_rows(problem);
  for (LowRankFactor& factor : of_user) {
    factor.cone = std::ranges::lower_bound(numbers, factor.cone) - numbers.begin();
  }
  return of_user;
}

}  // namespace symcone
