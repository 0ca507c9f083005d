#include <gtest/gtest.h>

#include <cmath>
#include <cstdio>
#include <fstream>
#include <string>
#include <vector>

#include "symcone/symcone.h"

namespace {

using Doubles = std::vector<double>;
using Indices = std::vector<int64_t>;

class CApi : public testing::Test {
 protected:
  CApi() {
    ok(symcone_problem_new(&problem, &error));
    ok(symcone_options_new(&options, &error));
    ok(symcone_options_set(options, "threads", "1", &error));
  }
  ~CApi() override {
    symcone_result_free(result);
    symcone_solver_free(solver);
    symcone_options_free(options);
    symcone_problem_free(problem);
  }

  void ok(int code) const { EXPECT_EQ(code, SYMCONE_OK) << error.message; }
  void fails(int code, int expected, const std::string& words) {
    EXPECT_EQ(code, expected) << words;
    EXPECT_NE(std::string(error.message).find(words), std::string::npos) << error.message;
    error = {};
  }
  void bad(int code, const std::string& words) { fails(code, SYMCONE_BAD_ARGUMENT, words); }

  void cone(int side, int kind, int64_t size, double parameter = 0, const char* text = nullptr) {
    ok(symcone_problem_add_cone(problem, side, kind, size, parameter, text, &error));
  }
  void vector(int part, const Doubles& v) {
    ok(symcone_problem_set_vector(problem, part, std::ssize(v), nullptr, v.data(), nullptr,
                                  &error));
  }
  int matrix(int part, const Indices& starts, const Indices& rows, const Doubles& v) {
    return symcone_problem_set_matrix(problem, part, std::ssize(starts) - 1, starts.data(),
                                      rows.data(), v.data(), nullptr, &error);
  }
  /// Minimise x subject to (Ax + b) in one cone.
  void one_variable(int kind, int64_t size, const Doubles& a, const Doubles& b,
                    double parameter = 0, const char* text = nullptr) {
    cone(SYMCONE_VARIABLES, SYMCONE_FREE, 1);
    cone(SYMCONE_CONSTRAINTS, kind, size, parameter, text);
    vector(SYMCONE_C, {1});
    vector(SYMCONE_B, b);
    Indices rows;
    while (rows.size() < a.size()) rows.push_back(std::ssize(rows));
    ok(matrix(SYMCONE_A, {0, std::ssize(a)}, rows, a));
  }
  /// [x 2; 2 2x] ⪰ 0.
  void root_of_two() { one_variable(SYMCONE_PSD, 2, {1, 0, 2}, {0, 2, 0}); }

  /// Returns the status.
  int solve(const symcone_callbacks* callbacks = nullptr) {
    symcone_result_free(result);
    ok(solver != nullptr ? symcone_solver_solve(solver, callbacks, &result, &error)
                         : symcone_solve(problem, options, callbacks, &result, &error));
    int status = -1;
    ok(symcone_result_status(result, &status, &error));
    return status;
  }
  Doubles field(int which) {
    const double* values = nullptr;
    int64_t count = 0;
    ok(symcone_result_values(result, which, &values, &count, &error));
    return {values, values + count};
  }
  void expect(int which, const Doubles& wanted, double tolerance = 1e-6) {
    const Doubles found = field(which);
    ASSERT_EQ(found.size(), wanted.size());
    for (std::size_t i = 0; i < found.size(); ++i) EXPECT_NEAR(found[i], wanted[i], tolerance);
  }
  void expect_optimum(double optimum) {
    ASSERT_EQ(solve(), SYMCONE_OPTIMAL);
    expect(SYMCONE_PRIMAL_OBJECTIVE, {optimum});
    expect(SYMCONE_DUAL_OBJECTIVE, {optimum});
  }
  void clear() {
    symcone_problem_free(problem);
    ok(symcone_problem_new(&problem, &error));
  }

  symcone_error error{};
  symcone_problem* problem = nullptr;
  symcone_options* options = nullptr;
  symcone_solver* solver = nullptr;
  symcone_result* result = nullptr;
};

TEST_F(CApi, GivesEveryField) {
  root_of_two();
  const double root = std::sqrt(2);
  expect_optimum(root);
  expect(SYMCONE_X, {root});
  expect(SYMCONE_S, {root, 2, 2 * root});
  expect(SYMCONE_Y, {0.5, -root / 4, 0.25}, 1e-3);
  expect(SYMCONE_Z, {0});
  expect(SYMCONE_ROWS, {});
  expect(SYMCONE_DIMACS, Doubles(6));
  expect(SYMCONE_OBJECTIVE_ERROR, {0});
  EXPECT_GE(field(SYMCONE_SECONDS).at(0), 0);
  const char* json = nullptr;
  ok(symcone_result_report(result, &json, &error));
  EXPECT_NE(std::string(json).find("\"optimal\""), std::string::npos);
}

TEST_F(CApi, EachConstantNamesItsCone) {
  const struct {
    int kind;
    int64_t size;
    Doubles a, b;
    double optimum;
    double parameter = 0;
    const char* text = nullptr;
  } cases[] = {
      {SYMCONE_ZERO, 1, {-1}, {3}, 3},
      {SYMCONE_NONNEGATIVE, 2, {1, 1}, {1, 2}, -1},
      {SYMCONE_NONNEGATIVE, 1, {1}, {0}, 2 - 2 * std::log(2), 2},
      {SYMCONE_SECOND_ORDER, 3, {1}, {0, 3, 4}, 5},
      {SYMCONE_ROTATED_SECOND_ORDER, 3, {1}, {0, 2, 4}, 4},
      {SYMCONE_HERMITIAN_PSD, 2, {1, 0, 1}, {0, 3, 0, 4}, 5},
      {SYMCONE_EXPONENTIAL, 3, {0, 0, 1}, {1, 1}, std::exp(1)},
      {SYMCONE_DUAL_EXPONENTIAL, 3, {0, 0, 1}, {-1, 0}, std::exp(-1)},
      {SYMCONE_POWER, 3, {1}, {0, 1, 1.25}, 1.25 * 1.25 * 1.25, 0, "1/3"},
      {SYMCONE_DUAL_POWER, 3, {1}, {0, 0.75, 1}, 0.25, 0.25},
  };
  for (const auto& [kind, size, a, b, optimum, parameter, text] : cases) {
    SCOPED_TRACE(kind);
    clear();
    one_variable(kind, size, a, b, parameter, text);
    expect_optimum(optimum);
  }
}

TEST_F(CApi, MaximisesAQuadratic) {
  cone(SYMCONE_VARIABLES, SYMCONE_FREE, 2);
  ok(symcone_problem_set_sense(problem, SYMCONE_MAXIMIZE, &error));
  ok(matrix(SYMCONE_P, {0, 1, 3}, {0, 1, 0}, {-2, -2, -1}));
  vector(SYMCONE_C, {3, 3});
  vector(SYMCONE_C0, {4});
  expect_optimum(7);
}

TEST_F(CApi, GivesCertificates) {
  one_variable(SYMCONE_NONNEGATIVE, 2, {1, -1}, {-1, 0});
  ASSERT_EQ(solve(), SYMCONE_PRIMAL_INFEASIBLE);
  expect(SYMCONE_PRIMAL_OBJECTIVE, {});
  EXPECT_GT(field(SYMCONE_Y).at(0), 0);
  ok(matrix(SYMCONE_A, {0, 2}, {0, 1}, {-1, -1}));
  ASSERT_EQ(solve(), SYMCONE_DUAL_INFEASIBLE);
  EXPECT_LT(field(SYMCONE_X).at(0), 0);
}

TEST_F(CApi, TakesAndGivesExactDigits) {
#ifndef SYMCONE_HAS_MPFR
  GTEST_SKIP() << "built for double precision only";
#endif
  root_of_two();
  const char* const third = "1/3";
  const int64_t place = 1;
  ok(symcone_problem_set_vector(problem, SYMCONE_B, 1, &place, nullptr, &third, &error));
  ok(symcone_options_set(options, "tol", "1e-40", &error));
  ASSERT_EQ(solve(), SYMCONE_OPTIMAL);
  const char* text = nullptr;
  ok(symcone_result_digits(result, SYMCONE_X, 0, &text, &error));
  EXPECT_NE(std::string(text).find("3570226039551584146694812070161634"), std::string::npos)
      << text << " is not 1/(3√2)";
}

TEST_F(CApi, ProvesBoundsAndInfeasibility) {
  root_of_two();
  symcone_proof* proof = nullptr;
  int proved = -1;
  bad(symcone_certify(nullptr, nullptr, nullptr, nullptr, &proof, &error), "problem is null");
  bad(symcone_proof_claim(nullptr, 0, &proved, nullptr, nullptr, &error), "proof is null");
#ifndef SYMCONE_HAS_MPFR
  fails(symcone_certify(problem, nullptr, options, nullptr, &proof, &error), SYMCONE_REFUSED, "");
  GTEST_SKIP() << "built for double precision only";
#endif
  expect_optimum(std::sqrt(2));
  ok(symcone_certify(problem, result, options, nullptr, &proof, &error));
  double lower = 0;
  double upper = 0;
  const char* text = "";
  ok(symcone_proof_claim(proof, SYMCONE_LOWER_BOUND, &proved, &lower, nullptr, &error));
  ok(symcone_proof_claim(proof, SYMCONE_UPPER_BOUND, &proved, &upper, &text, &error));
  EXPECT_EQ(proved, 1);
  EXPECT_LT(std::fma(lower, lower, -2), 0);
  EXPECT_GT(std::fma(upper, upper, -2), 0);
  EXPECT_LT(upper - lower, 1e-5);
  EXPECT_TRUE(std::string(text).starts_with("1.41421")) << text;
  const char* json = "";
  ok(symcone_proof_report(proof, &json, &error));
  EXPECT_NE(std::string(json).find(text), std::string::npos);
  ok(symcone_proof_witness(proof, &json, &error));
  EXPECT_EQ(json[0], '{');
  symcone_proof_free(proof);

  ok(matrix(SYMCONE_A, {0, 2}, {0, 2}, {1, -1}));
  ok(symcone_certify(problem, nullptr, options, nullptr, &proof, &error));
  for (const int claim :
       {SYMCONE_UPPER_BOUND, SYMCONE_NO_FEASIBLE_POINT, SYMCONE_UNBOUNDED_IF_FEASIBLE}) {
    ok(symcone_proof_claim(proof, claim, &proved, nullptr, nullptr, &error));
    EXPECT_EQ(proved, claim == SYMCONE_NO_FEASIBLE_POINT) << claim;
  }
  symcone_proof_free(proof);
}

TEST_F(CApi, SolverTakesUpdatesAndSurvivesBadOnes) {
  root_of_two();
  ok(symcone_solver_new(problem, options, &solver, &error));
  expect_optimum(std::sqrt(2));
  const Doubles b{0, 4, 0};
  ok(symcone_solver_update_vector(solver, SYMCONE_B, 3, nullptr, b.data(), nullptr, &error));
  expect_optimum(2 * std::sqrt(2));
  const Indices starts{0, 2};
  const Doubles a{1, 1};
  const auto update = [&](const Indices& rows) {
    return symcone_solver_update_matrix(solver, SYMCONE_A, 1, starts.data(), rows.data(), a.data(),
                                        nullptr, &error);
  };
  ok(update({0, 2}));
  fails(update({0, 3}), SYMCONE_REFUSED, "row 3");
  expect_optimum(4);
}

TEST_F(CApi, ACallbackSeesIterationsAndStops) {
  root_of_two();
  Indices seen;
  const auto note = [](const symcone_iteration* now, void* data) -> int {
    static_cast<Indices*>(data)->push_back(now->number);
    return now->number == 2;
  };
  const symcone_callbacks callbacks{note, nullptr, &seen};
  EXPECT_EQ(solve(&callbacks), SYMCONE_INTERRUPTED);
  EXPECT_EQ(seen, (Indices{0, 1, 2}));
  expect(SYMCONE_ITERATIONS, {2});
}

TEST_F(CApi, OptionsGoByName) {
  Indices found;
  for (int64_t i = 0; symcone_option_name(i) != nullptr; ++i) {
    if (symcone_option_name(i) == std::string("max_iterations")) found.push_back(i);
  }
  EXPECT_EQ(found.size(), 1);
  EXPECT_EQ(symcone_option_name(-1), nullptr);
  fails(symcone_options_set(options, "speed", "1", &error), SYMCONE_REFUSED, "unknown option");
  fails(symcone_options_set(options, "tol", "2", &error), SYMCONE_REFUSED, "found '2'");
  ok(symcone_options_set(options, "max_iterations", "1", &error));
  root_of_two();
  EXPECT_EQ(solve(), SYMCONE_ITERATION_LIMIT);
  const char* advice = nullptr;
  ok(symcone_result_advice(result, &advice, &error));
  EXPECT_NE(std::string(advice).find("max_iterations="), std::string::npos) << advice;
}

TEST_F(CApi, ReadsAndWritesFiles) {
  symcone_problem_free(problem);
  fails(symcone_problem_read("absent.dat-s", &problem, &error), SYMCONE_REFUSED, "absent.dat-s");
  EXPECT_EQ(problem, nullptr);
  ok(symcone_problem_read(SYMCONE_SOURCE_DIR "/examples/sqrt2.dat-s", &problem, &error));
  expect_optimum(std::sqrt(2));
  const std::string path = "c_api_test.sol";
  ok(symcone_result_write(result, problem, path.c_str(), &error));
  double x = 0;
  std::ifstream(path) >> x;
  EXPECT_NEAR(x, std::sqrt(2), 1e-6);
  std::remove(path.c_str());
  clear();
  fails(symcone_result_write(result, problem, path.c_str(), &error), SYMCONE_REFUSED, "expected 0");
}

TEST_F(CApi, NullPointersAreNamed) {
  const int64_t starts[] = {0, 1};
  const char* text = nullptr;
  const double* values = nullptr;
  int64_t count = 0;
  int status = 0;
  symcone_error* const e = &error;
  bad(symcone_problem_new(nullptr, e), "problem is null");
  bad(symcone_problem_read(nullptr, nullptr, e), "is null");
  bad(symcone_problem_add_cone(nullptr, 0, 0, 1, 0, nullptr, e), "problem is null");
  bad(symcone_problem_set_sense(nullptr, 0, e), "problem is null");
  bad(symcone_problem_set_vector(nullptr, 0, 0, nullptr, nullptr, nullptr, e), "problem is null");
  bad(symcone_problem_set_vector(problem, 0, 1, nullptr, nullptr, &text, e), "values is null");
  bad(symcone_problem_set_matrix(problem, SYMCONE_A, 1, nullptr, starts, nullptr, nullptr, e),
      "starts is null");
  bad(symcone_problem_set_matrix(problem, SYMCONE_A, 1, starts, nullptr, nullptr, nullptr, e),
      "rows is null");
  bad(symcone_options_set(nullptr, "tol", "0.1", e), "options is null");
  bad(symcone_options_set(options, "tol", nullptr, e), "value is null");
  bad(symcone_solve(nullptr, nullptr, nullptr, &result, e), "problem is null");
  bad(symcone_solve(problem, nullptr, nullptr, nullptr, e), "result is null");
  bad(symcone_solver_new(nullptr, nullptr, &solver, e), "problem is null");
  bad(symcone_solver_update_vector(nullptr, 0, 0, nullptr, nullptr, nullptr, e), "solver is null");
  bad(symcone_solver_solve(nullptr, nullptr, &result, e), "solver is null");
  bad(symcone_result_status(nullptr, &status, e), "result is null");
  bad(symcone_result_values(nullptr, 0, &values, &count, e), "result is null");
  bad(symcone_result_advice(nullptr, &text, e), "result is null");
  bad(symcone_result_report(nullptr, &text, e), "result is null");
  bad(symcone_result_digits(nullptr, 0, 0, &text, e), "result is null");
  bad(symcone_result_write(nullptr, problem, "x.sol", e), "result is null");
  EXPECT_EQ(symcone_options_new(nullptr, nullptr), SYMCONE_BAD_ARGUMENT);
}

TEST_F(CApi, BadSizesChangeNothing) {
  root_of_two();
  const double one = 1;
  const char* text = "one";
  symcone_error* const e = &error;
  bad(symcone_problem_add_cone(problem, 2, 0, 1, 0, nullptr, e), "side is 2");
  bad(symcone_problem_add_cone(problem, 0, 99, 1, 0, nullptr, e), "cone is 99");
  bad(symcone_problem_add_cone(problem, 0, 0, -1, 0, nullptr, e), "size is -1");
  for (const int64_t count : {int64_t{-1}, INT64_MAX}) {
    bad(symcone_problem_set_vector(problem, SYMCONE_C, count, nullptr, &one, nullptr, e), "count");
  }
  bad(symcone_problem_set_vector(problem, SYMCONE_C0, 2, nullptr, &one, nullptr, e), "count of c0");
  bad(symcone_problem_set_vector(problem, SYMCONE_A, 1, nullptr, &one, nullptr, e), "part");
  bad(matrix(SYMCONE_A, {1, 2}, {0}, {1}), "starts[0] is 1");
  bad(matrix(SYMCONE_A, {0, 1, 0}, {0}, {1}), "ascends");
  fails(symcone_problem_set_vector(problem, SYMCONE_C, 1, nullptr, &one, &text, e), SYMCONE_REFUSED,
        "found 'one'");
  expect_optimum(std::sqrt(2));
  bad(symcone_result_digits(result, SYMCONE_X, 1, &text, e), "index is 1");
  bad(symcone_result_digits(result, 99, 0, &text, e), "field is 99");

  symcone_result_free(result);
  vector(SYMCONE_C, {NAN});
  fails(symcone_solve(problem, options, nullptr, &result, e), SYMCONE_REFUSED, "finite");
  EXPECT_EQ(result, nullptr);
}

TEST_F(CApi, ALongMessageIsCutBetweenCharacters) {
  for (std::string name : {"", "x"}) {
    for (int i = 0; i < 1000; ++i) name += "é";
    EXPECT_EQ(symcone_options_set(options, name.c_str(), "1", &error), SYMCONE_REFUSED);
    EXPECT_TRUE(std::string(error.message).ends_with("é"));
  }
}

}  // namespace
