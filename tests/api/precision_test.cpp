// Solves beyond the reach of double, on problems whose optimum is known exactly.
#include "base/precision.hpp"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <future>

#include "symcone/io.hpp"
#include "symcone/solve.hpp"

namespace symcone {
namespace {

TEST(Precision, RejectsWhatIsNoPrecision) {
  for (const char* bad : {"", "quad", "0", "-64", "200 ", "2e2", "16385", "99999999999"}) {
    EXPECT_THROW(precision_bits(bad), Error) << bad;
  }
  EXPECT_EQ(precision_bits("auto"), std::nullopt);
  EXPECT_EQ(precision_bits("24"), double_bits);
}

#ifndef SYMCONE_HAS_MPFR

TEST(Precision, NeedsMpfrAboveDouble) { EXPECT_THROW(precision_bits("dd"), Error); }

#else

constexpr int judging_bits = 1500;

TEST(Precision, NamesTheScalarThatIsUsed) {
  for (const auto& [asked, used] : {std::pair{"53", "double"},
                                    {"54", "dd"},
                                    {"dd", "dd"},
                                    {"107", "107"},
                                    {"qd", "qd"},
                                    {"16384", "16384"}}) {
    EXPECT_EQ(precision_name(*precision_bits(asked)), used);
  }
}

/// Minimises x₀.
Problem minimising_first(Index variables, std::vector<Cone> cones) {
  Problem problem;
  problem.variable_cones = {{ConeKind::free, variables}};
  problem.constraint_cones = std::move(cones);
  problem.c.add(0, 1);
  return problem;
}

/// The optimum is √2: entries (row, factor) of x₀, and (row, value) of the constant.
Problem root_two(ConeKind kind) {
  using Entries = std::vector<std::pair<Index, double> >;
  const auto make = [&](Index size, const Entries& of_x, const Entries& constant) {
    Problem problem = minimising_first(1, {{kind, size}});
    for (const auto& [row, value] : of_x) problem.a.add(row, 0, value);
    for (const auto& [row, value] : constant) problem.b.add(row, value);
    return problem;
  };
  if (kind == ConeKind::second_order) return make(3, {{0, 1}}, {{1, 1}, {2, 1}});
  if (kind == ConeKind::rotated_second_order) return make(3, {{0, 1}, {1, 1}}, {{2, 2}});
  if (kind == ConeKind::psd) return make(2, {{0, 1}, {2, 0.5}}, {{1, 1}});
  return make(2, {{0, 1}, {2, 1}}, {{1, 1}, {3, 1}});
}

/// Lovász's number of the Paley graph, which is the square root of its prime order.
Problem paley_theta(Index order) {
  std::vector<bool> is_square(order);
  for (Index i = 1; i < order; ++i) is_square[i * i % order] = true;
  Problem problem = minimising_first(1 + order * (order - 1) / 4, {{ConeKind::psd, order}});
  Index edges = 0;
  for (Index j = 0; j < order; ++j) {
    problem.a.add(packed_index(j, j), 0, 1);
    for (Index i = 0; i <= j; ++i) {
      problem.b.add(packed_index(i, j), -1);
      if (is_square[j - i]) problem.a.add(packed_index(i, j), ++edges, 1);
    }
  }
  return problem;
}

Options with(const char* precision, const char* tol, Direction direction = Direction::automatic) {
  Options options;
  options.precision = precision;
  options.tol = Number::parse(tol);
  options.direction = direction;
  options.threads = 1;
  return options;
}

Number square_root(int value) {
  const WorkingBits judging(judging_bits);
  return to_number(sqrt(BigFloat(value)));
}

void expect_digits(const Result& result, const Number& optimum, int digits) {
  ASSERT_EQ(result.status, Status::optimal) << result.advice;
  const WorkingBits judging(judging_bits);
  const BigFloat allowed = to_real<BigFloat>(Number::parse("1e-" + std::to_string(digits)));
  for (const Number& found : {*result.primal_objective, *result.dual_objective}) {
    EXPECT_TRUE(abs(to_real<BigFloat>(found) / to_real<BigFloat>(optimum) - 1) < allowed)
        << found.text();
  }
}

TEST(Precision, RootTwoTo390Digits) {
  const Result result = solve(root_two(ConeKind::psd), with("1500", "1e-400"));
  expect_digits(result, square_root(2), 390);
  EXPECT_EQ(result.precision, "1500");
}

TEST(Precision, EveryConeAndDirectionBeyondDouble) {
  for (const ConeKind kind : {ConeKind::second_order, ConeKind::rotated_second_order, ConeKind::psd,
                              ConeKind::hermitian_psd}) {
    for (const Direction direction : {Direction::hkm, Direction::nt}) {
      SCOPED_TRACE(testing::Message() << static_cast<int>(kind) << static_cast<int>(direction));
      expect_digits(solve(root_two(kind), with("dd", "1e-22", direction)), square_root(2), 21);
      expect_digits(solve(root_two(kind), with("qd", "1e-45", direction)), square_root(2), 44);
    }
  }
}

TEST(Precision, DecimalDataNeverPassesThroughADouble) {
  Problem problem = minimising_first(2, {{ConeKind::zero, 1}, {ConeKind::nonnegative, 1}});
  problem.a.add(0, 1, 1);  // x₁ = 0.1 and x₀ ≥ x₁ / 3
  problem.b.add(0, Number::parse("-0.1"));
  problem.a.add(1, 0, 1);
  problem.a.add(1, 1, Number::parse("-1/3"));
  for (const bool presolve : {false, true}) {
    Options options = with("dd", "1e-25");
    options.presolve = presolve;
    expect_digits(solve(problem, options), Number::parse("1/30"), 23);
  }
}

TEST(Precision, QuadraticAndLogDetTerms) {
  Problem problem = minimising_first(2, {{ConeKind::psd, 1}});  // x₀ − log x₀ + 3x₁²/2 + x₁
  problem.constraint_cones[0].logdet_weight = 1;
  problem.a.add(0, 0, 1);
  problem.p.add(1, 1, 3);
  problem.c.add(1, 1);
  expect_digits(solve(problem, with("dd", "1e-22")), Number::parse("5/6"), 21);
  expect_digits(solve(problem, with("300", "1e-60")), Number::parse("5/6"), 59);
}

TEST(Precision, TwoPrecisionsAtOnce) {
  const Problem problem = paley_theta(17);
  auto wider = std::async(std::launch::async, [&] { return solve(problem, with("400", "1e-70")); });
  const Result narrower = solve(problem, with("160", "1e-30"));
  expect_digits(narrower, square_root(17), 29);
  expect_digits(wider.get(), square_root(17), 69);
  EXPECT_EQ(narrower.primal_objective->text(),
            solve(problem, with("160", "1e-30")).primal_objective->text());
}

TEST(Precision, PublishedOptimaTo30Digits) {
  const auto folder = std::filesystem::path(SYMCONE_SOURCE_DIR) / "../shared/problems";
  std::ifstream table(folder / "optima-36-digits.tsv");
  if (!table) GTEST_SKIP() << "there is no " << folder;
  constexpr std::uintmax_t largest_quick_file = 2000;
  int solved = 0;
  std::string file;
  std::string optimum;
  for (table >> file >> optimum; table >> file >> optimum;) {
    if (std::filesystem::file_size(folder / file) > largest_quick_file) continue;
    SCOPED_TRACE(file);
    expect_digits(solve(read_problem(folder / file).problem, with("256", "1e-32")),
                  Number::parse(optimum), 30);
    ++solved;
  }
  EXPECT_GT(solved, 0);
}

// The convex sequence nearest to a wavy one. Long runs of active second differences make M's
// condition number grow as the fourth power of their length.
TEST(Precision, WidensTheNewtonSystemAloneWhereThatIsEnough) {
  constexpr Index n = 5000;
  Problem problem;
  problem.variable_cones = {{ConeKind::free, n}};
  problem.constraint_cones = {{ConeKind::nonnegative, n - 2}};
  for (Index i = 0; i < n; ++i) {
    problem.p.add(i, i, 1);
    problem.c.add(i, -std::sin(12.5 * static_cast<double>(i) / n));
    for (Index k = 0; k < 3 && i + 2 < n; ++k) problem.a.add(i, i + k, k == 1 ? -2 : 1);
  }
  std::string notes;
  Callbacks callbacks;
  callbacks.iteration = [&](const Iteration& iteration) {
    for (const std::string& note : iteration.notes) notes += note;
    return true;
  };
  const Result result = solve(problem, {}, callbacks);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.precision, "dd");
  EXPECT_NE(notes.find("for the Newton system"), std::string::npos) << notes;
  EXPECT_EQ(notes.find("continuing in"), std::string::npos) << notes;

  Options narrow;
  narrow.precision = "double";
  EXPECT_EQ(solve(problem, narrow).precision, "double");
}

#endif

}  // namespace
}  // namespace symcone
