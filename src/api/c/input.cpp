// The functions of symcone.h that take problems and options, and solve.
#include "api/c/boundary.hpp"
#include "symcone/io.hpp"

using namespace symcone;
using namespace symcone::c;

namespace {

/// Beyond any memory, so a larger count is a mistake and nothing is read.
constexpr Index most_entries = Index{1} << 48;

static_assert(SYMCONE_FREE == static_cast<int>(ConeKind::free) &&
              SYMCONE_PSD == static_cast<int>(ConeKind::psd) &&
              SYMCONE_DUAL_POWER == static_cast<int>(ConeKind::dual_power));

Numbers numbers_from(Index count, const double* values, const char* const* texts) {
  Numbers numbers;
  numbers.reserve(count);
  for (Index e = 0; e < count; ++e) {
    const bool has_text = texts != nullptr && texts[e] != nullptr;
    numbers.push_back(has_text ? Number::parse(texts[e]) : Number(required(values, "values")[e]));
  }
  return numbers;
}

Update vector_update(int part, Index count, const Index* indices, const double* values,
                     const char* const* texts) {
  require_between(part, SYMCONE_C, SYMCONE_C0, "the part, for a vector,");
  if (part == SYMCONE_C0) {
    require_between(count, 1, 1, "the count of c0");
    if (indices != nullptr) require_between(indices[0], 0, 0, "the index of c0");
    return {.c0 = numbers_from(1, values, texts).exact(0)};
  }
  require_between(count, 0, most_entries, "count");
  VectorEntries vector{.indices = {}, .values = numbers_from(count, values, texts)};
  vector.indices.resize(count);
  for (Index e = 0; e < count; ++e) vector.indices[e] = indices != nullptr ? indices[e] : e;
  Update update;
  (part == SYMCONE_C ? update.c : update.b) = std::move(vector);
  return update;
}

Update matrix_update(int part, Index columns, const Index* starts, const Index* rows,
                     const double* values, const char* const* texts) {
  require_between(part, SYMCONE_A, SYMCONE_P, "the part, for a matrix,");
  require_between(columns, 0, most_entries, "columns");
  require_between(required(starts, "starts")[0], 0, 0, "starts[0]");
  for (Index j = 0; j < columns; ++j) {
    require_between(starts[j + 1], starts[j], most_entries, "an entry of starts, which ascends,");
  }
  const Index count = starts[columns];
  MatrixEntries matrix;
  if (count > 0) required(rows, "rows");
  matrix.values = numbers_from(count, values, texts);
  matrix.rows.assign(rows, rows + count);
  matrix.columns.reserve(count);
  for (Index j = 0; j < columns; ++j) matrix.columns.resize(starts[j + 1], j);
  Update update;
  (part == SYMCONE_A ? update.a : update.p) = std::move(matrix);
  return update;
}

void replace(Problem& problem, Update update) {
  if (update.c) problem.c = std::move(*update.c);
  if (update.b) problem.b = std::move(*update.b);
  if (update.c0) problem.c0 = std::move(*update.c0);
  if (update.a) problem.a = std::move(*update.a);
  if (update.p) problem.p = std::move(*update.p);
}

}  // namespace

// The version and the options' names are views of string literals, so they end in a null.
const char* symcone_version() { return version().data(); }

const char* symcone_option_name(int64_t index) {
  const auto table = option_table();
  return index >= 0 && index < std::ssize(table) ? table[index].name.data() : nullptr;
}

int symcone_problem_new(symcone_problem** problem, symcone_error* error) {
  return make(problem, "problem", error, [] { return Problem(); });
}

int symcone_problem_read(const char* path, symcone_problem** problem, symcone_error* error) {
  return make(problem, "problem", error, [&] {
    ProblemFile file = read_problem(required(path, "path"));
    return symcone_problem{std::move(file.problem), std::move(file.warnings)};
  });
}

void symcone_problem_free(symcone_problem* problem) { delete problem; }

int symcone_problem_add_cone(symcone_problem* problem, int side, int cone, int64_t size,
                             double parameter, const char* parameter_text, symcone_error* error) {
  return call(error, [&] {
    Problem& target = required(problem, "problem")->value;
    require_between(side, SYMCONE_VARIABLES, SYMCONE_CONSTRAINTS, "side");
    require_between(cone, SYMCONE_FREE, SYMCONE_DUAL_POWER, "cone");
    require_between(size, 0, most_entries, "size");
    Cone added(static_cast<ConeKind>(cone), size);
    const bool has_exponent = cone == SYMCONE_POWER || cone == SYMCONE_DUAL_POWER;
    (has_exponent ? added.exponent : added.logdet_weight) =
        numbers_from(1, &parameter, &parameter_text).exact(0);
    (side == SYMCONE_VARIABLES ? target.variable_cones : target.constraint_cones).push_back(added);
  });
}

int symcone_problem_set_sense(symcone_problem* problem, int sense, symcone_error* error) {
  return call(error, [&] {
    require_between(sense, SYMCONE_MINIMIZE, SYMCONE_MAXIMIZE, "sense");
    required(problem, "problem")->value.sense =
        sense == SYMCONE_MINIMIZE ? Sense::minimize : Sense::maximize;
  });
}

int symcone_problem_set_vector(symcone_problem* problem, int part, int64_t count,
                               const int64_t* indices, const double* values,
                               const char* const* texts, symcone_error* error) {
  return call(error, [&] {
    replace(required(problem, "problem")->value,
            vector_update(part, count, indices, values, texts));
  });
}

int symcone_problem_set_matrix(symcone_problem* problem, int part, int64_t columns,
                               const int64_t* starts, const int64_t* rows, const double* values,
                               const char* const* texts, symcone_error* error) {
  return call(error, [&] {
    replace(required(problem, "problem")->value,
            matrix_update(part, columns, starts, rows, values, texts));
  });
}

int symcone_options_new(symcone_options** options, symcone_error* error) {
  return make(options, "options", error, [] { return Options(); });
}

int symcone_options_set(symcone_options* options, const char* name, const char* value,
                        symcone_error* error) {
  return call(error, [&] {
    required(options, "options")->value.set(required(name, "name"), required(value, "value"));
  });
}

void symcone_options_free(symcone_options* options) { delete options; }

int symcone_solve(const symcone_problem* problem, const symcone_options* options,
                  const symcone_callbacks* callbacks, symcone_result** result,
                  symcone_error* error) {
  return make(result, "result", error, [&] {
    return solve(required(problem, "problem")->value, options_from(options),
                 callbacks_from(callbacks));
  });
}

int symcone_solver_new(const symcone_problem* problem, const symcone_options* options,
                       symcone_solver** solver, symcone_error* error) {
  return make(solver, "solver", error,
              [&] { return Solver(required(problem, "problem")->value, options_from(options)); });
}

int symcone_solver_update_vector(symcone_solver* solver, int part, int64_t count,
                                 const int64_t* indices, const double* values,
                                 const char* const* texts, symcone_error* error) {
  return call(error, [&] {
    required(solver, "solver")->value.update(vector_update(part, count, indices, values, texts));
  });
}

int symcone_solver_update_matrix(symcone_solver* solver, int part, int64_t columns,
                                 const int64_t* starts, const int64_t* rows, const double* values,
                                 const char* const* texts, symcone_error* error) {
  return call(error, [&] {
    required(solver, "solver")
        ->value.update(matrix_update(part, columns, starts, rows, values, texts));
  });
}

int symcone_solver_solve(symcone_solver* solver, const symcone_callbacks* callbacks,
                         symcone_result** result, symcone_error* error) {
  return make(result, "result", error,
              [&] { return required(solver, "solver")->value.solve(callbacks_from(callbacks)); });
}

void symcone_solver_free(symcone_solver* solver) { delete solver; }
