// symcone._core: the public C++ API in plain Python values. _core.pyi gives their types.
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/vector.h>
#include <omp.h>

#include <chrono>
#include <memory>
#include <utility>

#include "certify.hpp"
#include "problem_state.hpp"
#include "symcone/conflict.hpp"
#include "symcone/io.hpp"
#include "symcone/solver.hpp"
#include "upper_triangle.hpp"
#include "values.hpp"

namespace symcone::python {
namespace {

// Taking the GIL can mean waiting for another thread, so signals are polled only as often as a
// person would notice.
constexpr std::chrono::milliseconds signal_interval{50};

template <class Work>
auto without_gil(const Work& work) {
  const nb::gil_scoped_release released;
  return work();
}

/// What a signal handler or the callback raises passes through solve().
Callbacks watch(nb::handle callback, std::chrono::steady_clock::time_point& next_poll) {
  const auto poll = [&next_poll] {
    if (std::chrono::steady_clock::now() < next_poll) return true;
    const nb::gil_scoped_acquire held;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    next_poll = std::chrono::steady_clock::now() + signal_interval;
    return true;
  };
  const auto iteration = [callback, poll](const Iteration& now) {
    if (callback.is_none()) return poll();
    const nb::gil_scoped_acquire held;
    return nb::cast<bool>(callback(now.number, now.primal_objective, now.dual_objective,
                                   now.primal_infeasibility, now.dual_infeasibility, now.gap,
                                   now.primal_step, now.dual_step, now.seconds,
                                   from_texts(now.notes)));
  };
  return {iteration, [poll](const Progress&) { return poll(); }};
}

/// The fields of solve(callbacks), with the number and the three errors of each iteration.
template <class Solve>
nb::dict solve_and_record(nb::handle callback, const Solve& solve) {
  auto next_poll = std::chrono::steady_clock::now() + signal_interval;
  Callbacks callbacks = watch(callback, next_poll);
  std::vector<double> history;
  callbacks.iteration = [&history, watcher = callbacks.iteration](const Iteration& now) {
    history.insert(history.end(), {static_cast<double>(now.number), now.primal_infeasibility,
                                   now.dual_infeasibility, now.gap});
    return watcher(now);
  };
  const Result result = without_gil([&] { return solve(callbacks); });
  nb::dict fields = from_result(result);
  fields["history"] = from_span<double>(history);
  fields["setup_seconds"] = result.phases.empty() ? result.seconds : result.phases[0].seconds;
  return fields;
}

nb::dict solve_problem(const Problem& problem, const nb::list& initial, const nb::dict& texts,
                       nb::handle callback) {
  const Options options = to_options(texts);
  const auto start = initial.size() > 0 ? std::optional(to_solution(initial)) : std::nullopt;
  return solve_and_record(callback, [&](const Callbacks& callbacks) {
    return start ? solve(problem, *start, options, callbacks) : solve(problem, options, callbacks);
  });
}

/// Python's Solver makes other threads wait. This refuses what its lock lets through: a call from
/// a callback or a signal handler, on the thread that is solving.
class GuardedSolver {
 public:
  GuardedSolver(const Problem& problem, const nb::dict& texts)
      : solver_(problem, to_options(texts)) {}

  void update(nb::handle c, nb::handle b, nb::handle a, nb::handle p, nb::handle c0) {
    const auto held = hold();
    Update changes;
    if (!c.is_none()) changes.c = to_full_vector(c);
    if (!b.is_none()) changes.b = to_full_vector(b);
    if (!a.is_none()) changes.a = to_matrix(nb::cast<nb::tuple>(a));
    if (!p.is_none()) changes.p = upper_triangle(to_matrix(nb::cast<nb::tuple>(p)));
    if (!c0.is_none()) changes.c0 = to_number(c0);
    solver_.update(std::move(changes));
  }

  nb::dict solve(nb::handle callback) {
    const auto held = hold();
    return solve_and_record(callback, [&](const Callbacks& given) { return solver_.solve(given); });
  }

  [[nodiscard]] Problem problem() const { return solver_.problem(); }

 private:
  struct Release {
    void operator()(bool* busy) const { *busy = false; }
  };
  std::unique_ptr<bool, Release> hold() {
    if (std::exchange(busy_, true)) throw Error("a Solver cannot be used during its own solve");
    return std::unique_ptr<bool, Release>(&busy_);
  }

  Solver solver_;
  bool busy_ = false;  // changed only while the GIL is held
};

nb::tuple analyze_problem(const Problem& problem, const nb::dict& texts) {
  const Options options = to_options(texts);
  const PlanSummary plan = without_gil([&] { return analyze(problem, options); });
  return nb::make_tuple(plan.newton_order, from_method(plan.method), plan.memory_bytes,
                        plan.flops_per_iteration, from_texts(plan.details));
}

nb::dict check_solution(const Problem& problem, const nb::list& vectors, const nb::dict& texts) {
  const Options options = to_options(texts);
  const Solution solution = to_solution(vectors);
  return from_verdict(without_gil([&] { return check(problem, solution, options); }));
}

nb::tuple conflict_of(const Problem& problem, const nb::list& vectors, const nb::dict& texts) {
  const Options options = to_options(texts);
  const Solution certificate = to_solution(vectors);
  auto next_poll = std::chrono::steady_clock::now() + signal_interval;
  const Callbacks callbacks = watch(nb::handle(Py_None), next_poll);
  const Conflict conflict =
      without_gil([&] { return find_conflict(problem, certificate, options, callbacks); });
  nb::list members;
  for (const auto& [of_variables, first, count, name] : conflict.members) {
    members.append(nb::make_tuple(from_text(name), of_variables, first, count));
  }
  return nb::make_tuple(members, conflict.irreducible);
}

Problem make_problem(const nb::list& variable_cones, const nb::list& constraint_cones,
                     bool maximize, const nb::tuple& p, nb::handle c, nb::handle c0,
                     const nb::tuple& a, nb::handle b) {
  Problem problem;
  problem.variable_cones = to_cones(variable_cones);
  problem.constraint_cones = to_cones(constraint_cones);
  problem.sense = maximize ? Sense::maximize : Sense::minimize;
  problem.p = upper_triangle(to_matrix(p));
  problem.c = to_full_vector(c);
  problem.c0 = to_number(c0);
  problem.a = to_matrix(a);
  problem.b = to_full_vector(b);
  return problem;
}

void define_problem(nb::module_& module) {
  using Self = const Problem&;
  nb::class_<Problem>(module, "Problem")
      .def("variable_cones", [](Self self) { return from_cones(self.variable_cones); })
      .def("constraint_cones", [](Self self) { return from_cones(self.constraint_cones); })
      .def("__getstate__", to_state)
      .def("__setstate__",
           [](Problem& self, const nb::tuple& state) { new (&self) Problem(from_state(state)); })
      .def("nonzeros",
           [](Self self) { return nb::make_tuple(self.a.rows.size(), self.p.rows.size()); })
      .def("variable_count", &Problem::variable_count)
      .def("row_count", &Problem::row_count)
      .def("maximize", [](Self self) { return self.sense == Sense::maximize; })
      .def("p", [](Self self) { return from_entries(self.p); })
      .def("c", [](Self self) { return from_entries(self.c); })
      .def("c0", [](Self self) { return self.c0.value(); })
      .def("a", [](Self self) { return from_entries(self.a); })
      .def("b", [](Self self) { return from_entries(self.b); })
      .def("variable_names", [](Self self) { return from_texts(self.variable_names); })
      .def("constraint_names", [](Self self) { return from_texts(self.constraint_names); });
  module.def("make_problem", make_problem);
  module.def("read_problem", [](const std::filesystem::path& path) {
    ProblemFile file = without_gil([&] { return read_problem(path); });
    return nb::make_tuple(std::move(file.problem), from_texts(file.warnings));
  });
  module.def("write_problem", [](const std::filesystem::path& path, Self problem) {
    return from_texts(without_gil([&] { return write_problem(path, problem); }));
  });
}

void translate_error(const std::exception_ptr& exception, void* /*payload*/) {
  try {
    std::rethrow_exception(exception);
  } catch (const Error& error) {
    PyErr_SetObject(PyExc_ValueError, from_text(error.what()).ptr());
  }
}

}  // namespace
}  // namespace symcone::python

NB_MODULE(_core, module) {
  using namespace symcone;
  using namespace symcone::python;
  nb::register_exception_translator(translate_error);
  define_problem(module);
  define_certify(module, watch);
  module.def("solve", solve_problem, nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  const auto optional = nb::arg().none();
  nb::class_<GuardedSolver>(module, "Solver")
      .def(nb::init<const Problem&, const nb::dict&>())
      .def("update", &GuardedSolver::update, optional, optional, optional, optional, optional)
      .def("solve", &GuardedSolver::solve, optional)
      .def("problem", &GuardedSolver::problem);
  module.def("analyze", analyze_problem);
  module.def("check", check_solution);
  module.def("find_conflict", conflict_of);
  module.def("nearest", [](std::string_view text) { return Number::parse(text).value(); });
  module.def("version", version);
  module.def("release_threads", [] { omp_pause_resource_all(omp_pause_soft); });
  module.def("option_table", [] {
    nb::list table;
    for (const OptionInfo& info : option_table()) {
      table.append(nb::make_tuple(info.name, info.values, info.default_value, info.help));
    }
    return table;
  });
}
