// An interior-point certificate involves every constraint that is in any conflict. An elastic
// problem picks a sparse one, and a deletion filter (Chinneck and Dravnieks, 1991) drops what is
// still needless. A set is only ever replaced by one that a solve has proved infeasible.
#include "symcone/conflict.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "api/subsystem.hpp"
#include "io/json_text.hpp"
#include "problem/cone_kind.hpp"
#include "symcone/io.hpp"

namespace symcone {
namespace {

/// The search may take the work of this many of its largest solves, and this much in any case.
constexpr double most_solves = 5;
constexpr double free_work = 2e9;
/// Beside its flops, a solve takes this much for each entry of its data, and in each iteration.
constexpr double work_per_entry = 3000;
constexpr double work_per_iteration = 1e6;
/// A constraint with less of the largest share is what an interior-point method leaves of a zero.
constexpr double least_share = 1e-6;

using Constraints = std::vector<Constraint>;

std::string name_of(const Problem& problem, const Constraint& constraint) {
  const auto& names = constraint.of_variables ? problem.variable_names : problem.constraint_names;
  const std::string own = names.empty() ? "" : names[constraint.first];
  const std::string_view noun = constraint.of_variables ? "variable" : "row";
  if (is_separable(constraint.cone.kind)) {
    const std::string name = own.empty() ? fmt::format("{} {}", noun, constraint.first) : own;
    if (!constraint.of_variables) return name;
    return name + (constraint.cone.kind == ConeKind::zero ? " = 0" : " >= 0");
  }
  return fmt::format("block {} ({}, {}s {} to {}{}{})", constraint.block,
                     traits(constraint.cone.kind).name, noun, constraint.first,
                     constraint.first + constraint.cone.dimension() - 1,
                     own.empty() ? "" : ", from ", own);
}

class Search {
 public:
  Search(const Problem& problem, const Solution& certificate, Options options,
         const Callbacks& callbacks)
      : problem_(problem), options_(std::move(options)), callbacks_(callbacks) {
    options_.engine = EngineKind::automatic;
    options_.multiplier = Multiplier::pattern;
    adopt(list_constraints(problem, certificate));
  }

  Conflict run() {
    const auto is_linear = [](const Constraint& c) { return is_separable(c.cone.kind); };
    if (held_.size() > 2 && std::ranges::any_of(held_, is_linear)) sparsify();
    Conflict conflict{{}, filter()};
    for (const Constraint& c : held_) {
      conflict.members.push_back(
          {c.of_variables, c.first, c.cone.dimension(), name_of(problem_, c)});
    }
    return conflict;
  }

 private:
  using Key = std::pair<bool, Index>;
  static Key key(const Constraint& c) { return {c.of_variables, c.first}; }

  void adopt(Constraints weighed) {
    std::erase_if(weighed, [](const Constraint& c) { return c.share == 0; });
    held_ = std::move(weighed);
  }

  [[nodiscard]] bool may_go_on() const {
    return !stopped_ && options_.time_limit > 0 &&
           work_ < std::max(free_work, most_solves * largest_work_);
  }

  Result solve_part(const Problem& part) {
    Result result = solve(part, options_, callbacks_);
    double work = work_per_entry * static_cast<double>(part.a.rows.size()) +
                  work_per_iteration * (result.iterations + 1);
    for (const PhaseTime& phase : result.phases) work += phase.flops;
    work_ += work;
    largest_work_ = std::max(largest_work_, work);
    options_.time_limit -= result.seconds;
    stopped_ = result.status == Status::interrupted;
    return result;
  }

  /// Takes this part for the conflict if it is infeasible.
  Status try_part(Constraints part) {
    if (part.empty()) return Status::optimal;
    const Subsystem subsystem(problem_, std::move(part), false);
    const Result result = solve_part(subsystem.problem());
    if (result.status == Status::primal_infeasible) adopt(subsystem.weighed_by(result.solution));
    return result.status;
  }

  void sparsify() {
    if (!may_go_on()) return;
    const Subsystem elastic(problem_, held_, true);
    Constraints part = elastic.weighed_by(solve_part(elastic.problem()).solution);
    const double largest = std::ranges::max(part, {}, &Constraint::share).share;
    std::erase_if(part, [&](const Constraint& c) { return c.share < least_share * largest; });
    if (part.size() < held_.size() && may_go_on()) try_part(std::move(part));
  }

  /// Drops the smallest shares first, in batches that grow while that succeeds. Returns whether
  /// each constraint that is left was shown to be needed.
  bool filter() {
    std::set<Key> needed;
    bool proved = true;
    for (std::size_t batch = held_.size() / 2;;) {
      Constraints open = held_;
      std::erase_if(open, [&](const Constraint& c) { return needed.contains(key(c)); });
      if (open.empty()) return proved;
      if (!may_go_on()) return false;
      std::ranges::stable_sort(open, {}, &Constraint::share);
      batch = std::clamp<std::size_t>(batch, 1, open.size());
      std::set<Key> left_out;
      for (std::size_t k = 0; k < batch; ++k) left_out.insert(key(open[k]));
      Constraints part = held_;
      std::erase_if(part, [&](const Constraint& c) { return left_out.contains(key(c)); });
      const Status status = try_part(std::move(part));
      if (status != Status::primal_infeasible && batch == 1) {
        needed.insert(key(open[0]));
        proved = proved && status == Status::optimal;
      }
      batch = status == Status::primal_infeasible ? 2 * batch : batch / 2;
    }
  }

  const Problem& problem_;
  Options options_;
  const Callbacks& callbacks_;
  Constraints held_;  // infeasible together
  double work_ = 0;
  double largest_work_ = 0;
  bool stopped_ = false;
};

}  // namespace

Conflict find_conflict(const Problem& problem, const Solution& certificate, const Options& options,
                       const Callbacks& callbacks) {
  const Status status = check(problem, certificate, options).status;
  if (status != Status::primal_infeasible) {
    throw Error("the solution is no certificate of primal infeasibility, so there is no conflict");
  }
  return Search(problem, certificate, options, callbacks).run();
}

std::string report_json(const Result& result, const Conflict& conflict) {
  std::string report = report_json(result);
  std::vector<std::string> members;
  for (const auto& [of_variables, first, count, name] : conflict.members) {
    members.push_back(fmt::format(R"({{"name": {}, "of_variables": {}, "first": {}, "count": {}}})",
                                  io::json_string(name), of_variables, first, count));
  }
  return report.insert(report.rfind('}'),
                       fmt::format(R"(, "conflict": {{"irreducible": {}, "members": [{}]}})",
                                   conflict.irreducible, fmt::join(members, ", ")));
}

}  // namespace symcone
