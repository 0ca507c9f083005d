/* The C API (C99). The problem and its conventions are those of problem.hpp:
 *
 *     minimise    ½ xᵀPx + cᵀx + c₀ − Σⱼ wⱼ log det sⱼ
 *     subject to  s = Ax + b ∈ constraint cones,  x ∈ variable cones
 *
 * Indices count from 0. Every argument is copied, and no pointer may be null unless its comment
 * says so. Each handle is released by its own _free function, which accepts null.
 *
 * A number is given as a double and a text, such as "0.1" or "1/3", that overrides it unless it is
 * null. Of two arrays `values` and `texts`, one may be null.
 */
#ifndef SYMCONE_SYMCONE_H
#define SYMCONE_SYMCONE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct symcone_problem symcone_problem;
typedef struct symcone_options symcone_options;
typedef struct symcone_solver symcone_solver;
typedef struct symcone_result symcone_result;
typedef struct symcone_proof symcone_proof;

const char* symcone_version(void);

/* Errors. A function that returns int returns one of these codes. If it fails, it changes no
 * handle, sets a handle that it was to make to null, and fills `error` unless that is null. */

enum symcone_code {
  SYMCONE_OK = 0,
  SYMCONE_BAD_ARGUMENT = 1, /* a null pointer, a bad size or an unknown constant */
  SYMCONE_REFUSED = 2,      /* bad data, a bad option or file, or too little memory */
  SYMCONE_INTERNAL_ERROR = 3
};

typedef struct symcone_error {
  char message[1024]; /* UTF-8, ending in a null character */
} symcone_error;

/* Problems. Indices and values are checked against the cones when the problem is used. */

enum symcone_side { SYMCONE_VARIABLES = 0, SYMCONE_CONSTRAINTS = 1 };
enum symcone_sense { SYMCONE_MINIMIZE = 0, SYMCONE_MAXIMIZE = 1 };
enum symcone_part { SYMCONE_C = 0, SYMCONE_B = 1, SYMCONE_C0 = 2, SYMCONE_A = 3, SYMCONE_P = 4 };
enum symcone_cone {
  SYMCONE_FREE = 0,
  SYMCONE_ZERO = 1,
  SYMCONE_NONNEGATIVE = 2,
  SYMCONE_SECOND_ORDER = 3,
  SYMCONE_ROTATED_SECOND_ORDER = 4,
  SYMCONE_PSD = 5, /* entry (i, j), i ≤ j, is coordinate j(j + 1)/2 + i, and is not scaled */
  SYMCONE_HERMITIAN_PSD = 6,
  SYMCONE_EXPONENTIAL = 7,
  SYMCONE_DUAL_EXPONENTIAL = 8,
  SYMCONE_POWER = 9,
  SYMCONE_DUAL_POWER = 10
};

/* A minimisation with no cones and no data. */
int symcone_problem_new(symcone_problem** problem, symcone_error* error);
/* From a file of any format that the command line reads. */
int symcone_problem_read(const char* path, symcone_problem** problem, symcone_error* error);
void symcone_problem_free(symcone_problem* problem);

/* Covers the next variables or rows. `size` is a vector's length or a matrix's order. The parameter
 * is the exponent of a power cone or of its dual, and otherwise the log-det weight, usually 0. */
int symcone_problem_add_cone(symcone_problem* problem, int side, int cone, int64_t size,
                             double parameter, const char* parameter_text, symcone_error* error);
int symcone_problem_set_sense(symcone_problem* problem, int sense, symcone_error* error);
/* Replaces c, b or c₀, which is a vector of length 1. Null `indices` stand for 0, 1, 2, … */
int symcone_problem_set_vector(symcone_problem* problem, int part, int64_t count,
                               const int64_t* indices, const double* values,
                               const char* const* texts, symcone_error* error);
/* Replaces A, or the upper triangle of P. Column j has the entries from starts[j] to
 * starts[j + 1] − 1, in any order, and starts[0] is 0. Repeated entries are summed. */
int symcone_problem_set_matrix(symcone_problem* problem, int part, int64_t columns,
                               const int64_t* starts, const int64_t* rows, const double* values,
                               const char* const* texts, symcone_error* error);

/* Options, by the names and values of the command line, as in ("time_limit", "60"). */

int symcone_options_new(symcone_options** options, symcone_error* error);
int symcone_options_set(symcone_options* options, const char* name, const char* value,
                        symcone_error* error);
void symcone_options_free(symcone_options* options);
/* The name of option 0, 1, 2, …, and then null. */
const char* symcone_option_name(int64_t index);

/* Solving. `options` and `callbacks` may be null. */

/* The solver's running estimates after an iteration; number 0 is the starting point. */
typedef struct symcone_iteration {
  int64_t number;
  double primal_objective, dual_objective;
  double primal_infeasibility, dual_infeasibility, gap;
  double primal_step, dual_step;
  double seconds;
  const char* notes; /* news in plain words, each line ending in a newline */
} symcone_iteration;

/* Either may be null. They run on the calling thread, and return 0 to go on or anything else to
 * stop the solve. They must return, and must free no handle that the solve was given. */
typedef struct symcone_callbacks {
  int (*iteration)(const symcone_iteration* iteration, void* data);
  int (*progress)(const char* phase, double fraction, void* data); /* within long iterations */
  void* data;
} symcone_callbacks;

/* A solve that finds no answer still succeeds: see the result's status. */
int symcone_solve(const symcone_problem* problem, const symcone_options* options,
                  const symcone_callbacks* callbacks, symcone_result** result,
                  symcone_error* error);

/* A solver keeps its analysis and its last solution from one solve to the next. Its updates take
 * the arguments of symcone_problem_set_vector and _set_matrix. One thread at a time may use it. */
int symcone_solver_new(const symcone_problem* problem, const symcone_options* options,
                       symcone_solver** solver, symcone_error* error);
int symcone_solver_update_vector(symcone_solver* solver, int part, int64_t count,
                                 const int64_t* indices, const double* values,
                                 const char* const* texts, symcone_error* error);
int symcone_solver_update_matrix(symcone_solver* solver, int part, int64_t columns,
                                 const int64_t* starts, const int64_t* rows, const double* values,
                                 const char* const* texts, symcone_error* error);
int symcone_solver_solve(symcone_solver* solver, const symcone_callbacks* callbacks,
                         symcone_result** result, symcone_error* error);
void symcone_solver_free(symcone_solver* solver);

/* Results. */

enum symcone_status {
  SYMCONE_OPTIMAL = 0,
  SYMCONE_PRIMAL_INFEASIBLE = 1, /* y and z are a certificate */
  SYMCONE_DUAL_INFEASIBLE = 2,   /* x and s are a certificate */
  SYMCONE_NEAR_OPTIMAL = 3,
  SYMCONE_ITERATION_LIMIT = 4,
  SYMCONE_TIME_LIMIT = 5,
  SYMCONE_STALLED = 6,
  SYMCONE_INTERRUPTED = 7
};

/* Each is a vector, named as in Solution and Result. What a result lacks has length 0. */
enum symcone_field {
  SYMCONE_X = 0,
  SYMCONE_S = 1,
  SYMCONE_Y = 2,
  SYMCONE_Z = 3,
  SYMCONE_ROWS = 4, /* those that s and y are for, if the option `multiplier` left some out */
  SYMCONE_PRIMAL_OBJECTIVE = 5,
  SYMCONE_DUAL_OBJECTIVE = 6,
  SYMCONE_OBJECTIVE_ERROR = 7,
  SYMCONE_DIMACS = 8,
  SYMCONE_ITERATIONS = 9,
  SYMCONE_SECONDS = 10
};

int symcone_result_status(const symcone_result* result, int* status, symcone_error* error);
/* These three give memory that lasts as long as the result. The report is one JSON object. */
int symcone_result_values(const symcone_result* result, int field, const double** values,
                          int64_t* count, symcone_error* error);
int symcone_result_advice(const symcone_result* result, const char** advice, symcone_error* error);
int symcone_result_report(const symcone_result* result, const char** json, symcone_error* error);
/* Every digit of one entry, as a decimal. The text lasts until the next call with this result. */
int symcone_result_digits(symcone_result* result, int field, int64_t index, const char** text,
                          symcone_error* error);
/* Writes the solution of `problem` in the format that the extension names. */
int symcone_result_write(const symcone_result* result, const symcone_problem* problem,
                         const char* path, symcone_error* error);
void symcone_result_free(symcone_result* result);

/* Bounds on the optimum that hold whatever the rounding, as in certify.hpp. */

enum symcone_claim {
  SYMCONE_LOWER_BOUND = 0,
  SYMCONE_UPPER_BOUND = 1,
  SYMCONE_NO_FEASIBLE_POINT = 2,
  SYMCONE_UNBOUNDED_IF_FEASIBLE = 3
};

/* Starts from the solution in `result`, or solves first if that is null. */
int symcone_certify(const symcone_problem* problem, const symcone_result* result,
                    const symcone_options* options, const symcone_callbacks* callbacks,
                    symcone_proof** proof, symcone_error* error);
/* Sets `proved` to 1 or 0. A proved bound also sets `value` and `text`, unless they are null; both
 * are rounded away from the optimum. Texts last as long as the proof. */
int symcone_proof_claim(const symcone_proof* proof, int claim, int* proved, double* value,
                        const char** text, symcone_error* error);
/* JSON: the claims, with the advice on those that have no proof; and the witness. */
int symcone_proof_report(const symcone_proof* proof, const char** json, symcone_error* error);
int symcone_proof_witness(symcone_proof* proof, const char** json, symcone_error* error);
void symcone_proof_free(symcone_proof* proof);

#ifdef __cplusplus
}
#endif

#endif
