#include "symcone/solve.hpp"

#include "api/guard.hpp"
#include "api/options.hpp"
#include "api/setting.hpp"
#include "base/bytes.hpp"
#include "base/precision.hpp"
#include "driver/footprint.hpp"
#include "io/text.hpp"
#include "linalg/scratch.hpp"
#include "problem/standardize.hpp"
#include "symcone/checkpoint.hpp"

namespace symcone {
namespace {

/// Checks the input, runs `body`, and leaves no buffer behind. `point` may be null.
template <class Body>
auto once(const Problem& problem, const Solution* point, const Options& options, const Body& body) {
  validate(options);
  validate(problem);
  if (point != nullptr) validate(problem, *point);
  return guarded(options, [&] {
    const struct Tidy {
      ~Tidy() { release_buffers(); }
    } tidy;
    return body();
  });
}

}  // namespace

Result solve_in(const Setting& setting, const Problem& problem, const Options& options,
                const Callbacks& callbacks) try {
  return once(problem, setting.initial, options, [&] {
    return with_advice(Driver(problem, options, false).solve(setting, callbacks), options);
  });
} catch (const Malformed& error) {
  throw Error("cannot resume from " + io::as_utf8(setting.checkpoint.string()) + ": " +
              error.what() + "; remove it or name another checkpoint to start afresh");
}

Result solve(const Problem& problem, const Options& options, const Callbacks& callbacks) {
  return solve_in({}, problem, options, callbacks);
}

Result solve(const Problem& problem, const Solution& initial, const Options& options,
             const Callbacks& callbacks) {
  return solve_in({&initial}, problem, options, callbacks);
}

Result solve_with_checkpoint(const Problem& problem, const std::filesystem::path& checkpoint,
                             const Solution* initial, const Options& options,
                             const Callbacks& callbacks) {
  if (checkpoint.empty()) throw Error("the checkpoint's name is empty");
  return solve_in({initial, checkpoint}, problem, options, callbacks);
}

PlanSummary analyze(const Problem& problem, const Options& options) {
  return analyze_in({}, problem, options);
}

PlanSummary analyze_in(const Setting& setting, const Problem& problem, const Options& options) {
  return once(problem, nullptr, options, [&] {
    require_convex(problem);
    return Driver(problem, options, false).analyze(setting);
  });
}

Check check(const Problem& problem, const Solution& solution, const Options& options) {
  return once(problem, &solution, options, [&] {
    require_convex(problem);
    const Number tolerance = tolerance_of(options);
    const std::optional<int> bits = precision_bits(options.precision);
    const Compact compact(problem, solution);
    require_memory(
        verification_bytes(compact.problem(), bits.value_or(checking_bits(solution, tolerance))),
        usable_memory(options));
    const Solution adopted = compact.changes(solution) ? compact.adopt(solution) : Solution();
    Verdict verdict = verify_any(compact.problem(), compact.changes(solution) ? adopted : solution,
                                 tolerance, bits);
    verdict.check.advice = advice_for(verdict, options.caller);
    return std::move(verdict.check);
  });
}

std::string_view version() { return SYMCONE_VERSION; }

}  // namespace symcone
