// The answer to a planted problem survives every change that should not matter.
// SYMCONE_TRIALS sets the number of problems for each test, and SYMCONE_SEED the first seed.
#include <set>

#include "base/precision.hpp"
#include "io/scratch.hpp"
#include "support/known_problem.hpp"
#include "symcone/solve.hpp"

namespace symcone::test {
namespace {

using Random = std::mt19937_64;
constexpr bool has_wide = most_precision_bits > double_bits;

std::uint64_t from_environment(const char* name, std::uint64_t otherwise) {
  const char* text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  return text == nullptr ? otherwise : std::stoull(text);
}

class Property : public Scratch {
 protected:
  /// Calls body(seed) for each trial, for half as many with nonsymmetric cones, and for the seeds
  /// that are `kept` for the faults they show. No answer may be wrong. None may be missing either,
  /// unless there is no higher precision to turn to, or the run is a long one: then one in a
  /// thousand.
  template <class Body>
  void for_each_seed(std::uint64_t quick, const Body& body, std::set<std::uint64_t> kept = {}) {
    const std::uint64_t first = from_environment("SYMCONE_SEED", 0);
    const std::uint64_t trials = from_environment("SYMCONE_TRIALS", quick);
    for (std::uint64_t k = 0; k < trials; ++k) kept.insert(first + k);
    for (std::uint64_t k = 0; k < trials / 2; ++k) kept.insert(nonsymmetric_seeds + first + k);
    for (const std::uint64_t seed : kept) {
      seed_ = seed;
      SCOPED_TRACE(testing::Message() << "seed " << seed_);
      random.seed(seed_);
      body(seed_);
    }
    std::cout << solves_ << " solves; no answer to " << open_.size() << ": "
              << testing::PrintToString(open_) << '\n';
    EXPECT_LE(open_.size(), solves_ / (has_wide ? 1000 : 20));
  }

  void expect(const Problem& problem, const KnownProblem& known, const Options& options = {}) {
    const Result result = solve(problem, options);
    ++solves_;
    structures.insert(result.method.structure);
    if (result.status > Status::dual_infeasible) return open_.push_back(seed_);
    ASSERT_EQ(to_string(result.status), to_string(known.status));
    EXPECT_EQ(to_string(check(problem, result.solution).status), to_string(known.status));
    if (known.status != Status::optimal) return;
    EXPECT_NEAR(result.primal_objective->value() / known.unit, known.optimum,
                (has_wide ? 1e-5 : 1e-4) * (1 + std::abs(known.optimum)));
  }
  void expect(const KnownProblem& known, const Options& options = {}) {
    expect(known.problem(), known, options);
  }

  [[nodiscard]] std::size_t unanswered() const { return open_.size(); }

  /// Either direction, with presolve or without.
  Options any_options() {
    Options options;
    options.direction = random() % 2 == 0 ? Direction::hkm : Direction::nt;
    options.presolve = random() % 3 != 0;
    return options;
  }

  /// A matrix takes a diagonal congruence, and any other curved cone one factor.
  /// Most planted nonsymmetric cones have their slack on the boundary, where a factor of 10⁹
  /// lets rounding decide whether any point is feasible, so beside them the factors are its root.
  void expect_with_scaled_rows(KnownProblem known) {
    const bool mild = has_nonsymmetric(known.cones);
    for_each_cone(known.cones, [&](const Cone& cone, Index first) {
      Vec factors(cone.size);
      for (double& factor : factors) factor = mild ? std::sqrt(any_factor()) : any_factor();
      for (Index k = 0; k < cone.dimension(); ++k) {
        const auto [i, j, imaginary] = matrix_entry(cone.size, k);
        const double factor = is_matrix(cone.kind) ? std::sqrt(factors[i] * factors[j])
                                                   : factors[is_separable(cone.kind) ? k : 0];
        known.b[first + k] *= factor;
        for (Vec& column : known.a) column[first + k] *= factor;
      }
    });
    expect(known, any_options());
  }

  void expect_with_scaled_costs(KnownProblem known) {
    known.unit = any_factor();
    known.c = times(known.unit, known.c);
    known.p = times(known.unit, known.p);
    expect(known, any_options());
  }

  /// From 10⁻⁹ to 10⁹.
  double any_factor() { return std::pow(10.0, std::uniform_real_distribution(-9.0, 9.0)(random)); }

  std::multiset<std::string> structures;  // that each solve ended with
  Random random{0};                       // NOLINT(cert-msc32-c, cert-msc51-cpp)

 private:
  std::uint64_t seed_ = 0;
  std::size_t solves_ = 0;
  std::vector<std::uint64_t> open_;
};

/// The problem with these cones and these variables, in this order.
KnownProblem selected(const KnownProblem& from, const std::vector<Index>& cones,
                      const std::vector<Index>& variables) {
  std::vector<Index> firsts;
  for_each_cone(from.cones, [&](const Cone& /*cone*/, Index first) { firsts.push_back(first); });
  const auto rows_of = [&](const Vec& column) {
    Vec rows;
    for (const Index k : cones) {
      const auto first = column.begin() + firsts[k];
      rows.insert(rows.end(), first, first + from.cones[k].dimension());
    }
    return rows;
  };
  KnownProblem to{{}, {}, rows_of(from.b), {}, {}, from.status, from.optimum};
  for (const Index k : cones) to.cones.push_back(from.cones[k]);
  for (const Index j : variables) {
    to.a.push_back(rows_of(from.a[j]));
    to.c.push_back(from.c[j]);
    to.p.push_back(from.p[j]);
  }
  return to;
}

/// Each of `count` indices, and `repeats` of them again, in any order.
std::vector<Index> shuffled(Index count, int repeats, Random& random) {
  std::vector<Index> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (int k = 0; k < repeats; ++k) order.push_back(static_cast<Index>(random() % count));
  std::shuffle(order.begin(), order.end(), random);
  return order;
}

Status of_dual(Status status) {
  if (status == Status::optimal) return status;
  return status == Status::primal_infeasible ? Status::dual_infeasible : Status::primal_infeasible;
}

TEST_F(Property, PlantedAnswersAreFound) {
  for_each_seed(315, [&](std::uint64_t seed) { expect(known_problem(seed)); });
}

TEST_F(Property, WithoutPresolve) {
  for_each_seed(126,
                [&](std::uint64_t seed) {
                  Options options = any_options();
                  options.presolve = false;
                  expect(known_problem(seed), options);
                },
                {383, 431, 617, 671});  // these have dependent equalities
}

TEST_F(Property, InTheEmbedding) {
  for_each_seed(126, [&](std::uint64_t seed) {
    Options options = any_options();
    options.formulation = Formulation::embedding;
    expect(known_problem(seed), options);
  });
}

TEST_F(Property, Permuting) {
  for_each_seed(63, [&](std::uint64_t seed) {
    const KnownProblem known = known_problem(seed);
    const auto cones = shuffled(std::ssize(known.cones), 0, random);
    expect(selected(known, cones, shuffled(known.variables(), 0, random)), any_options());
  });
}

TEST_F(Property, Duplicating) {
  for_each_seed(63,
                [&](std::uint64_t seed) {
                  const KnownProblem known = known_problem(seed);
                  const auto cones = shuffled(std::ssize(known.cones), 2, random);
                  const auto variables =
                      shuffled(known.variables(), known.is_quadratic() ? 0 : 2, random);
                  expect(selected(known, cones, variables), any_options());
                },
                {1954});
}

TEST_F(Property, Dualising) {
  for_each_seed(63, [&](std::uint64_t seed) {
    KnownProblem known = known_problem(seed);
    if (known.is_quadratic()) return;
    known.status = of_dual(known.status);
    expect(known.dual(), known, any_options());
  });
}

TEST_F(Property, ConvertingBetweenFormats) {
  const auto body = [&](std::uint64_t seed) {
    const KnownProblem planted = known_problem(seed);
    if (planted.is_quadratic()) return;
    for (const std::string name : {"a.dat-s", "a.cbf", "a.mat"}) {
      if (name == "a.mat" && !has_matio()) continue;
      if (name != "a.cbf" && has_nonsymmetric(planted.cones)) continue;
      SCOPED_TRACE(name);
      KnownProblem known = planted;
      for (const std::string& note : write_problem(folder / name, known.problem())) {
        if (says(note, "changes sign")) known.optimum = -known.optimum;
        if (says(note, "change places")) known.status = of_dual(known.status);
      }
      expect(read_problem(folder / name).problem, known);
    }
  };
  for_each_seed(40, body, {924, 2759});  // in these, rounding hides a dependence
}

TEST_F(Property, ScalingRows) {
  const auto body = [&](std::uint64_t seed) { expect_with_scaled_rows(known_problem(seed)); };
  // Rounding spoils the ray of 239. In the others, a norm overlooks a violated row.
  for_each_seed(126, body, {239, 403, 703, 1217, 1411});
}

// Scaling rounds the data. That makes the first of these infeasible and the second feasible, so
// only the planted answer or none is right.
TEST_F(Property, RoundingNeverMakesAnAnswer) {
  for (const std::uint64_t seed : {607, 3403}) {
    random.seed(seed);
    expect_with_scaled_rows(known_problem(seed));
  }
  // Unbounded, with tiny costs, and with equalities that are independent only by rounding.
  random.seed(nonsymmetric_seeds + 214);
  expect_with_scaled_costs(known_problem(nonsymmetric_seeds + 214));
}

// Least x with [x 1; 1 x] ⪰ 0 and x ≥ 2 in one block, whose last row and column are tiny.
TEST_F(Property, TinyRowsOfABlockStillHold) {
  const double tiny = 1e-6;
  const Vec x_entries{1, 0, 1, 0, tiny / 100, tiny * tiny};
  const Vec constants{0, 1, 0, 0, -tiny / 50, -2 * tiny * tiny};
  for (const bool presolve : {true, false}) {
    Options options;
    options.presolve = presolve;
    expect({{{ConeKind::psd, 3}}, {x_entries}, constants, {1}, {0}, Status::optimal, 2}, options);
  }
  EXPECT_EQ(unanswered(), 0);
}

TEST_F(Property, ScalingColumns) {
  const auto body = [&](std::uint64_t seed) {
    KnownProblem known = known_problem(seed);
    for (Index j = 0; j < known.variables(); ++j) {
      const double factor = any_factor();
      known.a[j] = times(factor, known.a[j]);
      known.c[j] *= factor;
      known.p[j] *= factor * factor;
    }
    expect(known, any_options());
  };
  for_each_seed(63, body);
}

TEST_F(Property, ScalingCosts) {
  const auto body = [&](std::uint64_t seed) { expect_with_scaled_costs(known_problem(seed)); };
  // Two have variables outside all constraints, and the last a certificate of short numbers.
  for_each_seed(63, body, {192, 952, 1184});
}

TEST_F(Property, ScalingRightSides) {
  const auto body = [&](std::uint64_t seed) {
    KnownProblem known = known_problem(seed);
    known.unit = any_factor();
    known.b = times(known.unit, known.b);
    known.p = times(1 / known.unit, known.p);
    expect(known, any_options());
  };
  // Rounding makes 3838 feasible. The loop fails on 4046 at a gap that is small only as b is.
  for_each_seed(63, body, {3838, 4046});
}

// 2u ≤ x ≤ u; and least ux₁ + 2ux₂ with x₁ + x₂ ≥ 1.
TEST_F(Property, TinyContradictionsAreNotRounding) {
  const double u = 1e-11;
  const std::vector<Cone> two{{ConeKind::nonnegative, 2}};
  expect({two, {{1, -1}}, {-2 * u, u}, {1}, {0}, Status::primal_infeasible});
  const std::vector<Cone> one{{ConeKind::nonnegative, 1}};
  expect({one, {{1}, {1}}, {-1}, {u, 2 * u}, {0, 0}, Status::dual_infeasible});
  // Double precision alone cannot confirm these certificates, and may leave them open.
  if (has_wide) {
    EXPECT_EQ(unanswered(), 0);
  }
}

TEST_F(Property, EveryStructure) {
  for_each_seed(10, [&](std::uint64_t seed) {
    const KnownProblem known = known_problem(seed, true);
    for (const char* structure : {"dense", "conversion", "completion"}) {
      SCOPED_TRACE(structure);
      Options options = any_options();
      options.set("structure", structure);
      if (seed % 2 == 1) options.formulation = Formulation::embedding;
      if (options.structure == Structure::completion) options.direction = Direction::hkm;
      expect(known, options);
    }
  });
  EXPECT_GT(structures.count("conversion"), structures.size() / 6);
  EXPECT_GT(structures.count("completion"), structures.size() / 6);
}

TEST_F(Property, EveryPrecision) {
  if (!has_wide) GTEST_SKIP() << "needs MPFR";
  for_each_seed(15, [&](std::uint64_t seed) {
    for (const char* precision : {"dd", "qd"}) {
      SCOPED_TRACE(precision);
      Options options = any_options();
      options.precision = precision;
      if (seed % 2 == 1) options.formulation = Formulation::embedding;
      expect(known_problem(seed), options);
    }
  });
}

}  // namespace
}  // namespace symcone::test
