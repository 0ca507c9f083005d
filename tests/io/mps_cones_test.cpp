#include <fmt/format.h>

#include <random>

#include "io/gram_factor.hpp"
#include "io/scratch.hpp"

namespace symcone {
namespace {

using Dense = std::vector<std::vector<double>>;

SparseMatrix<double> lower_of(const Dense& matrix) {
  SparseMatrix<double> lower;
  lower.rows = std::ssize(matrix);
  for (Index j = 0; j < lower.rows; ++j) {
    for (Index i = j; i < lower.rows; ++i) {
      if (matrix[i][j] == 0) continue;
      lower.index.push_back(i);
      lower.value.push_back(matrix[i][j]);
    }
    lower.start.push_back(std::ssize(lower.index));
  }
  return lower;
}

/// The largest entry of matrix − FᵀF, relative to the diagonal.
double distance(const Dense& matrix, const std::vector<SparseVector<double>>& factor) {
  Dense rest = matrix;
  for (const auto& [index, value] : factor) {
    for (std::size_t p = 0; p < index.size(); ++p) {
      for (std::size_t q = 0; q < index.size(); ++q)
        rest[index[p]][index[q]] -= value[p] * value[q];
    }
  }
  double largest = 0;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      largest = std::max(largest, std::abs(rest[i][j]) / std::sqrt(matrix[i][i] * matrix[j][j]));
    }
  }
  return largest;
}

/// Of this rank, with rows of many scales, and rounded to so many digits.
Dense random_gram(std::mt19937& random, std::size_t order, std::size_t rank, int digits) {
  std::uniform_real_distribution<double> uniform(-1, 1);
  Dense vectors(order, std::vector<double>(rank));
  for (auto& vector : vectors) {
    const double scale = std::pow(1e4, uniform(random));
    for (double& entry : vector) entry = scale * uniform(random);
  }
  Dense matrix(order, std::vector<double>(order));
  for (std::size_t i = 0; i < order; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      double dot = 0;
      for (std::size_t k = 0; k < rank; ++k) dot += vectors[i][k] * vectors[j][k];
      matrix[i][j] = matrix[j][i] = std::stod(fmt::format("{:.{}e}", dot, digits - 1));
    }
  }
  return matrix;
}

TEST(GramFactor, ReproducesAMatrixOfAnyRankToItsDigits) {
  std::mt19937 random(1);
  for (const std::size_t rank : {1, 3, 20, 39, 60}) {
    for (const int digits : {6, 9, 12, 17}) {
      const Dense matrix = random_gram(random, 40, rank, digits);
      const auto factor = io::gram_factor(lower_of(matrix));
      ASSERT_TRUE(factor) << rank << ' ' << digits;
      EXPECT_LT(distance(matrix, *factor), std::max(std::pow(10.0, 2 - digits), 1e-12));
      if (digits == 17) {
        EXPECT_EQ(factor->size(), std::min<std::size_t>(rank, 40));
      }
    }
  }
}

TEST(GramFactor, KeepsAnArrowSparse) {
  constexpr std::size_t order = 50;
  Dense matrix(order, std::vector<double>(order));
  for (std::size_t i = 1; i < order; ++i) matrix[i][0] = matrix[0][i] = matrix[i][i] = 1;
  matrix[0][0] = order;
  const auto factor = io::gram_factor(lower_of(matrix)).value();
  EXPECT_LT(distance(matrix, factor), 1e-14);
  for (const auto& row : factor) EXPECT_LE(row.index.size(), 2);
}

TEST(GramFactor, RefusesAnIndefiniteMatrix) {
  for (const Dense& matrix : {Dense{{-1e-30}}, Dense{{0, 1}, {1, 1}}, Dense{{1, 1.01}, {1.01, 1}},
                              Dense{{1, 1, 1}, {1, 1, 0.99}, {1, 0.99, 1}},
                              Dense{{1, -0.6, -0.6}, {-0.6, 1, -0.6}, {-0.6, -0.6, 1}}}) {
    EXPECT_FALSE(io::gram_factor(lower_of(matrix)));
  }
}

class MpsCones : public Scratch {
 protected:
  /// The columns x, y and z are 0, 1 and 2; `rest` may go on with their coefficients.
  fs::path mps(const std::string& type, const std::string& rest) const {
    return save("a.mps", "ROWS\n N c\n N other\n " + type +
                             " r\nCOLUMNS\n x c 0\n y c 0\n z c 0\n" + rest + "ENDATA\n");
  }
};

TEST_F(MpsCones, ABallKeepsItsRowAndItsDigits) {
  const ProblemFile file =
      read_problem(mps("L", " z r 0.3\nRHS\n b r 0.1\nQCMATRIX r\n x x 0.1\n y y 0.1\n"));
  EXPECT_EQ(describe(file.problem),
            "min x: nonnegative 3; s: free 1 rotated_second_order 4; c:; b: 0=0.1 1=0.05 2=0.1; "
            "A: 0,2=-0.3 1,2=-0.15 3,0=0.1 4,1=0.1; P:; c0: 0");
  EXPECT_EQ(file.problem.constraint_names,
            (std::vector<std::string>{"r", "r:0", "r:1", "r:2", "r:3"}));
  EXPECT_FALSE(file.problem.a.values.exact(1).is_double());
  EXPECT_TRUE(file.warnings.empty());
}

TEST_F(MpsCones, QsectionIsHalfOfOneTriangle) {
  const std::string full = describe(mps("G", "QCMATRIX r\n x x -1\n x y -1\n y x -1\n y y -4\n"));
  EXPECT_EQ(describe(mps("L", "QSECTION r\n x x 2\n y x 2\n y y 8\n")), full);
  const ProblemFile file = read_problem(mps("L", "QCMATRIX r\n x x 1 y 2\n y y 4\n"));
  EXPECT_EQ(describe(file.problem), full);
  ASSERT_EQ(file.warnings.size(), 2);
  EXPECT_TRUE(says(file.warnings[0], "not symmetric"));
  EXPECT_TRUE(says(file.warnings[1], "double precision"));
}

TEST_F(MpsCones, BoundsChooseTheHalfOfADoubleCone) {
  const std::string norm = "QCMATRIX r\n x x 1\n z z -1\n";
  EXPECT_TRUE(says(describe(mps("L", norm)), "free 1 second_order 2; c:; b:; A: 1,2=1 2,0=1;"));
  EXPECT_TRUE(says(describe(mps("L", "BOUNDS\n MI b z\n UP b z 0\n" + norm)), " 2,2=-1 3,0=1;"));
  EXPECT_TRUE(refused(mps("L", "BOUNDS\n FR b z\n" + norm), "only if BOUNDS give 'z' a sign"));
  EXPECT_TRUE(says(describe(mps("G", "RHS\n b r 3\nQCMATRIX r\n y z 1\n z y 1\n")),
                   "rotated_second_order 3; c:; b: 0=-3 3=3; A: 1,1=2 2,2=1.5;"));
}

TEST_F(MpsCones, SectionsThatLimitNothingAreDropped) {
  const std::string plain = describe(mps("E", ""));
  for (const char* section : {"QCMATRIX r\n", "QCMATRIX r\n x x 0\n", "QSECTION other\n x y 1\n",
                              "CSECTION k 0 QUAD\n", "SOS\nINDICATORS\n"}) {
    EXPECT_EQ(describe(mps("E", section)), plain) << section;
  }
  EXPECT_TRUE(says(describe(mps("L", "RHS\n b r 1e30\nQCMATRIX r\n x x -1\n")), "s: free 1;"));
}

TEST_F(MpsCones, ConesListTheirColumns) {
  EXPECT_TRUE(
      says(describe(mps("E", " RHS c 0\nCSECTION k 0.0 RQUAD\n z\n RHS\n x\ncsection l zero\ny\n")),
           "s: zero 1 rotated_second_order 3 zero 1; c:; b:; A: 1,2=1 2,3=1 3,0=1 4,1=1;"));
}

TEST_F(MpsCones, RefusesWhatIsNotConvex) {
  for (const auto& [text, message] : std::map<std::string, std::string>{
           {"QCMATRIX r\n x x 1 y 2\n y x 2 y 1\n", "line 9: the quadratic constraint 'r'"},
           {"QCMATRIX r\n x x -1\n y y -1\n z z 1\n", "neither convex"},
           {"RHS\n b r 1\nQCMATRIX r\n x x 1\n z z -1\n", "neither convex"},
           {"RHS\n b r 1\nQCMATRIX r\n x y 1\n y x 1\n", "neither convex"},
           {" y r 1\nQCMATRIX r\n z z -1\n", "neither convex"},
           {"QCMATRIX r\n x x 1\n y z 1\n z y 1\n", "wrong sign"},
           {"RANGES\n b r 1\nQCMATRIX r\n x x 1\n", "two sides"},
           {"QCMATRIX r\n x x 1\nQSECTION r\n", "already, from line 9"},
           {"QCMATRIX c\n", "QMATRIX"},
           {"QCMATRIX\n", "a name from ROWS"},
           {"CSECTION k 0 PEXP\n", "exponential cones"},
           {"CSECTION k 0.3 PPOW\n", "power cones"},
           {"CSECTION k 0 RQUAD\n x\n", "two or more"},
           {"CSECTION k 0 QUAD\n w\n", "in place of 'w'"}}) {
    EXPECT_TRUE(refused(mps("L", text), message)) << text;
  }
  EXPECT_TRUE(refused(mps("E", "QCMATRIX r\n x x 1\n"), "two sides"));
}

}  // namespace
}  // namespace symcone
