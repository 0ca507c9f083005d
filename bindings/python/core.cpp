// symcone._core: the public C++ API in plain Python values. _core.pyi gives their types.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>
#include <omp.h>

#include <chrono>
#include <memory>

#include "symcone/io.hpp"
#include "symcone/solve.hpp"

namespace nb = nanobind;

namespace symcone {
namespace {

// Taking the GIL can mean waiting for another thread, so signals are polled only as often as a
// person would notice.
constexpr std::chrono::milliseconds signal_interval{50};

template <class T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class T>
std::vector<T> to_vector(nb::handle array) {
  const auto view = nb::cast<Array<T>>(array);
  return {view.data(), view.data() + view.size()};
}

Number to_number(nb::handle number) {
  if (nb::isinstance<nb::str>(number)) return Number::parse(nb::cast<std::string_view>(number));
  return nb::cast<double>(number);
}

Numbers to_numbers(nb::handle values) {
  if (!nb::isinstance<nb::list>(values)) return to_vector<double>(values);
  Numbers numbers;
  for (const nb::handle value : values) numbers.push_back(to_number(value));
  return numbers;
}

std::vector<Cone> to_cones(const nb::list& list) {
  std::vector<Cone> cones;
  for (const nb::handle cone : list) {
    cones.emplace_back(static_cast<ConeKind>(nb::cast<int>(cone[0])), nb::cast<Index>(cone[1]));
    cones.back().logdet_weight = to_number(cone[2]);
  }
  return cones;
}

MatrixEntries to_matrix(const nb::tuple& entries) {
  return {to_vector<Index>(entries[0]), to_vector<Index>(entries[1]), to_numbers(entries[2])};
}

VectorEntries to_sparse_vector(const nb::tuple& entries) {
  return {to_vector<Index>(entries[0]), to_numbers(entries[1])};
}

Solution to_solution(const nb::list& vectors) {
  return {to_numbers(vectors[0]), to_numbers(vectors[1]), to_numbers(vectors[2]),
          to_numbers(vectors[3]), to_vector<Index>(vectors[4])};
}

Options to_options(const nb::dict& texts) {
  Options options;
  for (const auto [name, text] : texts) {
    options.set(nb::cast<std::string_view>(name), nb::cast<std::string_view>(text));
  }
  return options;
}

/// Files put their own bytes into names and messages, and those need not be UTF-8.
nb::object from_text(std::string_view text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

nb::list from_texts(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(from_text(text));
  return list;
}

template <class T>
nb::object from_span(std::span<const T> values) {
  auto copy = std::make_unique<T[]>(values.size());
  std::ranges::copy(values, copy.get());
  const nb::capsule owner(copy.get(), [](void* data) noexcept { delete[] static_cast<T*>(data); });
  return nb::cast(nb::ndarray<nb::numpy, T, nb::ndim<1>>(copy.release(), {values.size()}, owner));
}

nb::object from_number(const Number& number) {
  return number.is_double() ? nb::cast(number.value()) : nb::cast(number.text());
}

/// The nearest doubles, and the exact values or None if those are the doubles.
nb::tuple from_numbers(const Numbers& numbers) {
  std::size_t i = 0;
  while (i < numbers.size() && numbers.exact(i).is_double()) ++i;
  if (i == numbers.size()) return nb::make_tuple(from_span(numbers.values()), nb::none());
  nb::list exact;
  for (i = 0; i < numbers.size(); ++i) exact.append(from_number(numbers.exact(i)));
  return nb::make_tuple(from_span(numbers.values()), exact);
}

nb::list from_cones(const std::vector<Cone>& cones) {
  nb::list list;
  for (const Cone& cone : cones) {
    list.append(
        nb::make_tuple(static_cast<int>(cone.kind), cone.size, from_number(cone.logdet_weight)));
  }
  return list;
}

nb::tuple from_entries(const MatrixEntries& matrix) {
  return nb::make_tuple(from_span<Index>(matrix.rows), from_span<Index>(matrix.columns),
                        from_span(matrix.values.values()));
}

nb::tuple from_entries(const VectorEntries& vector) {
  return nb::make_tuple(from_span<Index>(vector.indices), from_span(vector.values.values()));
}

nb::tuple from_method(const Method& method) {
  return nb::make_tuple(method.direction, method.structure, method.linear_solver);
}

/// What a Result and a Check share.
template <class Verdict>
nb::dict from_verdict(const Verdict& verdict) {
  const auto optional = [](const std::optional<Number>& number) {
    return number ? from_number(*number) : nb::none();
  };
  nb::dict fields;
  fields["status"] = to_string(verdict.status);
  fields["primal_objective"] = optional(verdict.primal_objective);
  fields["dual_objective"] = optional(verdict.dual_objective);
  nb::list errors;
  if (const std::optional<DimacsErrors> dimacs = verdict.dimacs) {
    for (const Number& error : *dimacs) errors.append(from_number(error));
  }
  fields["dimacs"] = errors;
  return fields;
}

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

nb::dict solve_problem(const Problem& problem, const nb::list& initial, const nb::dict& texts,
                       nb::handle callback) {
  const Options options = to_options(texts);
  const auto start = initial.size() > 0 ? std::optional(to_solution(initial)) : std::nullopt;
  auto next_poll = std::chrono::steady_clock::now() + signal_interval;
  const Callbacks callbacks = watch(callback, next_poll);
  const Result result = without_gil([&] {
    return start ? solve(problem, *start, options, callbacks) : solve(problem, options, callbacks);
  });
  nb::dict fields = from_verdict(result);
  fields["x"] = from_numbers(result.solution.x);
  fields["s"] = from_numbers(result.solution.s);
  fields["y"] = from_numbers(result.solution.y);
  fields["z"] = from_numbers(result.solution.z);
  fields["rows"] = from_span<Index>(result.solution.rows);
  fields["factor"] = from_numbers(result.solution.factor);
  fields["iterations"] = result.iterations;
  fields["seconds"] = result.seconds;
  fields["precision"] = result.precision;
  fields["method"] = from_method(result.method);
  fields["advice"] = from_text(result.advice);
  return fields;
}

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

Problem make_problem(const nb::list& variable_cones, const nb::list& constraint_cones,
                     bool maximize, const nb::tuple& p, const nb::tuple& c, nb::handle c0,
                     const nb::tuple& a, const nb::tuple& b) {
  Problem problem;
  problem.variable_cones = to_cones(variable_cones);
  problem.constraint_cones = to_cones(constraint_cones);
  problem.sense = maximize ? Sense::maximize : Sense::minimize;
  problem.p = to_matrix(p);
  problem.c = to_sparse_vector(c);
  problem.c0 = to_number(c0);
  problem.a = to_matrix(a);
  problem.b = to_sparse_vector(b);
  return problem;
}

void define_problem(nb::module_& module) {
  using Self = const Problem&;
  nb::class_<Problem>(module, "Problem")
      .def("variable_cones", [](Self self) { return from_cones(self.variable_cones); })
      .def("constraint_cones", [](Self self) { return from_cones(self.constraint_cones); })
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
}  // namespace symcone

NB_MODULE(_core, module) {
  using namespace symcone;
  nb::register_exception_translator(translate_error);
  define_problem(module);
  module.def("solve", solve_problem, nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  module.def("analyze", analyze_problem);
  module.def("check", check_solution);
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
