// Files as other programs save them.
#include <array>

#include "io/scratch.hpp"

namespace symcone {
namespace {

const fs::path cases = fs::path(SYMCONE_SOURCE_DIR) / "tests/e2e/cases/as-saved";

using AsSaved = Scratch;

TEST_F(AsSaved, ALetterGivesTheKindOfABlock) {
  EXPECT_TRUE(says(describe(save("a.dat-s", "0\n4\n(2S, 3l, -4L, -5s)\n")),
                   "s: psd 2 nonnegative 3 nonnegative 4 nonnegative 5;"));
  EXPECT_TRUE(refused(save("a.dat-s", "0\n1\n3Q\n"), "second-order blocks"));
  EXPECT_TRUE(refused(save("a.dat-s", "0\n1\n3X\n"), "found '3X', expected a block size"));
}

TEST_F(AsSaved, TypesetNumbersAreNumbersAndNamesStay) {
  const std::string plain = describe(save("a", "1\n1\n-2\n-1\n{-0.5,-2e-1}\n{1 -1/4}\n"));
  EXPECT_EQ(describe(save("a", "1\n1\n−2\n–1\n{−0.5,−2e−1}\n{1\u00A0−1/4}")), plain);
  const Problem problem =
      read_problem(
          save("a", "ROWS\n N z\nCOLUMNS\n e−1 z −2\n 1–2 z 1\nBOUNDS\n LO b 1–2 −Inf\nENDATA"))
          .problem;
  EXPECT_EQ(describe(problem), "min x: nonnegative 1 free 1; s:; c: 0=-2 1=1; b:; A:; P:; c0: 0");
  EXPECT_EQ(problem.variable_names, (std::vector<std::string>{"e−1", "1–2"}));
  EXPECT_TRUE(refused(save("a.dat-s", "2\n1\n1\n1\u202F000\n"), "expected a"));
}

TEST_F(AsSaved, AMinusSignMayStraddleTwoPieces) {
  for (const std::size_t blanks : {65'528, 65'529}) {
    const std::string text = "1\n1\n1\n" + std::string(blanks, ' ') + "−3\n1 1 1 1 −1\n";
    EXPECT_TRUE(says(describe(save("a.dat-s", text)), "c: 0=-3; b:; A: 0,0=-1;"));
  }
}

TEST_F(AsSaved, PulpsCommentGivesTheSenseUnlessASectionDoes) {
  const ProblemFile file = read_problem(cases / "sense-in-comment.mps");
  EXPECT_EQ(file.problem.sense, Sense::maximize);
  ASSERT_EQ(file.warnings.size(), 1);
  EXPECT_TRUE(says(file.warnings[0], "line 1: the objective is maximised"));
  for (const std::string start : {"*SENSE:Minimize\n", "*SENSE:Maximize\nOBJSENSE\n MIN\n"}) {
    const ProblemFile other = read_problem(save("a", start + "ROWS\nENDATA\n"));
    EXPECT_EQ(other.problem.sense, Sense::minimize);
    EXPECT_TRUE(other.warnings.empty());
  }
}

TEST_F(AsSaved, VectorisedMatricesBecomePsdCones) {
  const std::string start = "VER\n4\nOBJSENSE\nMIN\nVAR\n";
  EXPECT_EQ(describe(save("a", start + "7 2\nF 1\nSVECPSD 6\nCON\n4 2\nSVECPSD 3\nL= 1\n"
                                       "OBJACOORD\n3\n0 1\n3 1\n4 2\nACOORD\n2\n1 5 3\n3 6 4\n"
                                       "BCOORD\n1\n1 2\n")),
            "min x: free 1 psd 3; s: psd 2 zero 1; c: 0=1 3=2 4=1.41421; b: 1=1.41421; "
            "A: 1,5=3 3,6=4; P:; c0: 0");
  EXPECT_TRUE(refused(save("a", start + "4 1\nSVECPSD 4\n"), "n(n + 1)/2"));
  EXPECT_TRUE(refused(save("a", start + "4 1\nGMEANABS 4\n"), "geometric mean cones"));
  EXPECT_TRUE(refused(save("a", start + "4 1\nONENORM 4\n"), "norm cones"));
}

TEST_F(AsSaved, AFormatThatIsNotReadIsNamed) {
  const std::string lp = "\\* model *\\\nMinimize\n obj: x\nSubject To\n c: x >= 1\nEnd\n";
  for (const auto& [name, text, format] :
       std::vector<std::array<std::string, 3>>{{"a.lp", lp, "CPLEX's LP"},
                                               {"a.mps", lp, "CPLEX's LP"},
                                               {"a", lp, "CPLEX's LP"},
                                               {"a.lp", "/* c */\nmax: 2x;\n", "lp_solve"},
                                               {"a.nl", "g9 1 1 0\n", "AMPL's NL"},
                                               {"a.task", std::string(9, '\0'), "MOSEK's task"},
                                               {"a.mat", "\x89HDF\r\n", "HDF5"},
                                               {"a", "{\"variables\": []}", "JSON"},
                                               {"a.dat-s", "<!DOCTYPE html>\n", "HTML"}}) {
    EXPECT_TRUE(refused(save(name, text), format));
  }
  EXPECT_EQ(read_problem(save("a.lp", "ROWS\nENDATA\n")).format, Format::mps);
  EXPECT_TRUE(refused(save("a.lp", "ROWS\n"), "expected ENDATA"));
}

TEST_F(AsSaved, YalmipsFieldsPassInSilence) {
  if (!has_matio()) GTEST_SKIP() << "needs matio";
  const ProblemFile file = read_problem(cases / "yalmip-cone-fields.mat");
  EXPECT_TRUE(says(describe(file.problem), "min x: psd 2; s: zero 1; c: 0=5 1=4 2=2;"));
  EXPECT_TRUE(file.warnings.empty());
}

}  // namespace
}  // namespace symcone
