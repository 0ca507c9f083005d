/* The Lovász number of a pentagon, which is √5:
 *
 *     maximise the sum of X's entries  subject to  trace X = 1,  X = 0 on the edges,  X ⪰ 0
 *
 *     cc theta.c $(pkg-config --cflags --libs symcone)
 */
#include <stdio.h>
#include <symcone/symcone.h>

enum { order = 5, coordinates = order * (order + 1) / 2 };

/* Returns 0, or else leaves a message in `error`. */
static int describe(symcone_problem* problem, symcone_error* error) {
  double c[coordinates], a[2 * order];
  int64_t starts[coordinates + 1] = {0}, rows[2 * order];
  int64_t column = 0, count = 0, edges = 0;
  const double minus_one = -1;

  /* A variable for each entry of the upper triangle. Row 0 is the trace; the others are edges. */
  for (int j = 0; j < order; ++j) {
    for (int i = 0; i <= j; ++i) {
      c[column] = i == j ? 1 : 2;
      if (i == j || j - i == 1 || j - i == order - 1) {
        rows[count] = i == j ? 0 : ++edges;
        a[count++] = 1;
      }
      starts[++column] = count;
    }
  }
  return symcone_problem_set_sense(problem, SYMCONE_MAXIMIZE, error) ||
         symcone_problem_add_cone(problem, SYMCONE_VARIABLES, SYMCONE_PSD, order, 0, NULL, error) ||
         symcone_problem_add_cone(problem, SYMCONE_CONSTRAINTS, SYMCONE_ZERO, 1 + edges, 0, NULL,
                                  error) ||
         symcone_problem_set_vector(problem, SYMCONE_C, coordinates, NULL, c, NULL, error) ||
         symcone_problem_set_vector(problem, SYMCONE_B, 1, NULL, &minus_one, NULL, error) ||
         symcone_problem_set_matrix(problem, SYMCONE_A, coordinates, starts, rows, a, NULL, error);
}

int main(void) {
  symcone_problem* problem = NULL;
  symcone_options* options = NULL;
  symcone_result* result = NULL;
  symcone_error error;
  const char* text = NULL;
  int status = SYMCONE_STALLED;

  const int failed =
      symcone_problem_new(&problem, &error) || describe(problem, &error) ||
      symcone_options_new(&options, &error) ||
      symcone_options_set(options, "tol", "1e-9", &error) ||
      symcone_options_set(options, "threads", "1", &error) ||
      symcone_solve(problem, options, NULL, &result, &error) ||
      symcone_result_status(result, &status, &error) ||
      (status == SYMCONE_OPTIMAL
           ? symcone_result_digits(result, SYMCONE_PRIMAL_OBJECTIVE, 0, &text, &error)
           : symcone_result_advice(result, &text, &error));
  if (failed) {
    fprintf(stderr, "%s\n", error.message);
  } else {
    printf("%s %s\n", status == SYMCONE_OPTIMAL ? "theta" : "no answer:", text);
  }

  symcone_result_free(result);
  symcone_options_free(options);
  symcone_problem_free(problem);
  return failed || status != SYMCONE_OPTIMAL;
}
