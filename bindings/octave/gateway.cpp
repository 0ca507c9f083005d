// The MEX function behind the .m files, which alone call it and give it real doubles:
//
//     result = gateway('solve', problem, initial, options, monitor)
//     [problem, warnings] = gateway('read_sdpa', path)
//     table = gateway('options')
//
// A problem has the fields variable_cones and constraint_cones, with a row [kind, size] per cone,
// and A, b, c and perhaps P as in symcone::Problem. A row may go on with a log-det weight and an
// exponent.
#include <mex.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <new>

#include "symcone/io.hpp"
#include "symcone/solve.hpp"

namespace symcone {
namespace {

// The interpreter notices Ctrl-C only while it runs, so it runs as often as a person would notice.
constexpr std::chrono::milliseconds monitor_interval{100};

std::string to_text(const mxArray* array) {
  char* const characters = mxArrayToString(array);
  if (characters == nullptr) throw Error("expected text");
  std::string text = characters;
  mxFree(characters);
  return text;
}

const mxArray* real_field(const mxArray* structure, const char* name, bool sparse) {
  const mxArray* const array = mxIsStruct(structure) ? mxGetField(structure, 0, name) : nullptr;
  if (array != nullptr && mxIsDouble(array) && !mxIsComplex(array) && mxIsSparse(array) == sparse) {
    return array;
  }
  throw Error(std::string(name) + " must be a real array");
}

std::vector<double> to_values(const mxArray* structure, const char* name) {
  const mxArray* const array = real_field(structure, name, false);
  return {mxGetPr(array), mxGetPr(array) + mxGetNumberOfElements(array)};
}

VectorEntries to_vector(const mxArray* structure, const char* name) {
  VectorEntries vector;
  const std::vector<double> values = to_values(structure, name);
  for (Index i = 0; i < std::ssize(values); ++i) {
    if (values[i] != 0) vector.add(i, values[i]);
  }
  return vector;
}

std::vector<Cone> to_cones(const mxArray* structure, const char* name) {
  const std::vector<double> table = to_values(structure, name);
  const std::size_t count = table.empty() ? 0 : mxGetM(real_field(structure, name, false));
  std::vector<Cone> cones;
  for (std::size_t k = 0; k < count; ++k) {
    cones.emplace_back(static_cast<ConeKind>(table[k]), static_cast<Index>(table[count + k]));
    if (table.size() < 4 * count) continue;
    cones.back().logdet_weight = table[2 * count + k];
    cones.back().exponent = table[3 * count + k];
  }
  return cones;
}

MatrixEntries to_matrix(const mxArray* structure, const char* name) {
  MatrixEntries matrix;
  const mxArray* const a = real_field(structure, name, true);
  const mwIndex* const starts = mxGetJc(a);
  const mwIndex* const rows = mxGetIr(a);
  const double* const values = mxGetPr(a);
  const auto columns = static_cast<Index>(mxGetN(a));
  for (Index j = 0; j < columns; ++j) {
    for (mwIndex e = starts[j]; e < starts[j + 1]; ++e) {
      matrix.add(static_cast<Index>(rows[e]), j, values[e]);
    }
  }
  return matrix;
}

Problem to_problem(const mxArray* structure) {
  Problem problem;
  problem.variable_cones = to_cones(structure, "variable_cones");
  problem.constraint_cones = to_cones(structure, "constraint_cones");
  problem.a = to_matrix(structure, "A");
  problem.b = to_vector(structure, "b");
  problem.c = to_vector(structure, "c");
  if (mxGetField(structure, 0, "P") != nullptr) problem.p = to_matrix(structure, "P");
  return problem;
}

/// From a cell array of names and values in turn.
Options to_options(const mxArray* cells) {
  Options options;
  options.caller = Caller::octave;
  for (mwIndex i = 0; i + 1 < mxGetNumberOfElements(cells); i += 2) {
    options.set(to_text(mxGetCell(cells, i)), to_text(mxGetCell(cells, i + 1)));
  }
  options.multiplier = Multiplier::full;  // SeDuMi's and SDPA-M's results are whole matrices
  return options;
}

template <class Values>
mxArray* column(const Values& values) {
  mxArray* const array = mxCreateDoubleMatrix(values.size(), 1, mxREAL);
  std::ranges::copy(values, mxGetPr(array));
  return array;
}

mxArray* text(std::string_view view) { return mxCreateString(std::string(view).c_str()); }

mxArray* texts(const std::vector<std::string>& lines) {
  mxArray* const cells = mxCreateCellMatrix(1, lines.size());
  for (std::size_t i = 0; i < lines.size(); ++i) mxSetCell(cells, i, text(lines[i]));
  return cells;
}

mxArray* scalar(const std::optional<Number>& number) {
  return mxCreateDoubleScalar(number ? number->value() : mxGetNaN());
}

mxArray* structure(std::initializer_list<std::pair<const char*, mxArray*>> fields) {
  mxArray* const result = mxCreateStructMatrix(1, 1, 0, nullptr);
  for (const auto& [name, value] : fields) {
    mxSetFieldByNumber(result, 0, mxAddField(result, name), value);
  }
  return result;
}

mxArray* from_result(const Result& result) {
  std::array<double, 6> errors{};
  for (std::size_t i = 0; i < errors.size(); ++i) {
    errors[i] = result.dimacs ? (*result.dimacs)[i].value() : mxGetNaN();
  }
  return structure({{"status", text(to_string(result.status))},
                    {"primal_objective", scalar(result.primal_objective)},
                    {"dual_objective", scalar(result.dual_objective)},
                    {"dimacs", column(errors)},
                    {"iterations", scalar(result.iterations)},
                    {"seconds", scalar(result.seconds)},
                    {"precision", text(result.precision)},
                    {"method", structure({{"direction", text(result.method.direction)},
                                          {"structure", text(result.method.structure)},
                                          {"linear_solver", text(result.method.linear_solver)},
                                          {"engine", text(result.method.engine)},
                                          {"formulation", text(result.method.formulation)}})},
                    {"advice", text(result.advice)},
                    {"objective_error", scalar(result.objective_error)},
                    {"x", column(result.solution.x.values())},
                    {"s", column(result.solution.s.values())},
                    {"y", column(result.solution.y.values())},
                    {"z", column(result.solution.z.values())}});
}

/// Calls monitor(row, notes). Ctrl-C leaves it as an exception, which passes through solve().
void call_monitor(const mxArray* monitor, const std::vector<double>& row,
                  const std::vector<std::string>& notes) {
  std::array arguments{const_cast<mxArray*>(monitor), column(row), texts(notes)};
  mexCallMATLAB(0, nullptr, static_cast<int>(arguments.size()), arguments.data(), "feval");
  mxDestroyArray(arguments[1]);
  mxDestroyArray(arguments[2]);
}

mxArray* solve_problem(const Problem& problem, const mxArray* initial, const Options& options,
                       const mxArray* monitor) {
  auto next_call = std::chrono::steady_clock::now() + monitor_interval;
  Callbacks callbacks;
  callbacks.iteration = [&](const Iteration& now) {
    call_monitor(monitor,
                 {static_cast<double>(now.number), now.primal_objective, now.dual_objective,
                  now.primal_infeasibility, now.dual_infeasibility, now.gap, now.seconds},
                 now.notes);
    return true;
  };
  callbacks.progress = [&](const Progress&) {
    if (std::chrono::steady_clock::now() < next_call) return true;
    call_monitor(monitor, {}, {});
    next_call = std::chrono::steady_clock::now() + monitor_interval;
    return true;
  };
  if (mxIsEmpty(initial)) return from_result(solve(problem, options, callbacks));
  const Solution start{to_values(initial, "x"), to_values(initial, "s"), to_values(initial, "y"),
                       to_values(initial, "z")};
  return from_result(solve(problem, start, options, callbacks));
}

/// Indices count from 0, and a diagonal block has a negative size.
mxArray* from_sdpa(const Problem& problem) {
  std::vector<Index> blocks;
  for (const Cone& cone : problem.constraint_cones) {
    blocks.push_back(cone.kind == ConeKind::psd ? cone.size : -cone.size);
  }
  return structure({{"variables", scalar(static_cast<double>(problem.variable_count()))},
                    {"blocks", column(blocks)},
                    {"a_rows", column(problem.a.rows)},
                    {"a_columns", column(problem.a.columns)},
                    {"a", column(problem.a.values.values())},
                    {"b_rows", column(problem.b.indices)},
                    {"b", column(problem.b.values.values())},
                    {"c_rows", column(problem.c.indices)},
                    {"c", column(problem.c.values.values())}});
}

mxArray* from_option_table() {
  std::vector<std::string> cells;
  for (const OptionInfo& info : option_table()) {
    for (const auto cell : {info.name, info.values, info.default_value, info.help}) {
      cells.emplace_back(cell);
    }
  }
  return texts(cells);
}

void dispatch(int output_count, mxArray** outputs, std::span<const mxArray*> inputs) {
  const std::string command = inputs.empty() ? "" : to_text(inputs[0]);
  if (command == "solve" && inputs.size() == 5 && mxIsCell(inputs[3])) {
    outputs[0] = solve_problem(to_problem(inputs[1]), inputs[2], to_options(inputs[3]), inputs[4]);
  } else if (command == "read_sdpa" && inputs.size() == 2 && output_count == 2) {
    const std::string path = to_text(inputs[1]);
    const ProblemFile file = read_problem(path);
    if (file.format != Format::sdpa) throw Error(path + ": expected a file in SDPA's format");
    outputs[0] = from_sdpa(file.problem);
    outputs[1] = texts(file.warnings);
  } else if (command == "options") {
    outputs[0] = from_option_table();
  } else {
    throw Error("this function is internal; see 'help symcone'");
  }
}

}  // namespace
}  // namespace symcone

void mexFunction(int output_count, mxArray* outputs[], int input_count, const mxArray* inputs[]) {
  // Idle OpenMP threads keep thread-local data of this file, so `clear` must not unload it.
  if (!mexIsLocked()) mexLock();
  try {
    symcone::dispatch(output_count, outputs, {inputs, static_cast<std::size_t>(input_count)});
  } catch (const symcone::Error& error) {
    mexErrMsgIdAndTxt("symcone:input", "%s", error.what());
  } catch (const std::bad_alloc&) {
    mexErrMsgIdAndTxt("symcone:memory", "Out of memory");
  }
}
