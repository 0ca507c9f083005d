#include <zlib.h>

#include <array>
#include <complex>
#include <cstring>

#include "io/scratch.hpp"

namespace symcone {
namespace {

const fs::path cases = fs::path(SYMCONE_SOURCE_DIR) / "tests/e2e/cases";

using Sdpa = Scratch;

TEST_F(Sdpa, EveryUntidyFileIsTheCleanProblem) {
  const std::string clean =
      "min x: free 2; s: psd 2 nonnegative 2; c: 0=1 1=1; b: 1=0.5 3=-1.25; "
      "A: 0,0=1 2,1=1 3,0=1 4,1=1; P:; c0: 0";
  for (const auto& entry : fs::directory_iterator(cases / "untidy")) {
    const std::string stem = entry.path().stem();
    const ProblemFile file = read_problem(entry);
    EXPECT_EQ(describe(file.problem), clean) << stem;
    EXPECT_EQ(file.warnings.size(), stem == "both-triangles" || stem == "repeated-entry" ? 1 : 0)
        << stem;
    EXPECT_EQ(describe(save("nameless", contents(entry))), clean) << stem;
  }
}

TEST_F(Sdpa, EveryBadFileIsRefusedAtALine) {
  for (const auto& entry : fs::directory_iterator(cases / "bad")) {
    EXPECT_TRUE(refused(entry, entry.path().string() + ", line "));
  }
  EXPECT_TRUE(refused(cases / "bad/triangles-disagree.dat-s",
                      "line 11: found -0.75, expected -0.5 as in its mirror image on line 5"));
}

TEST_F(Sdpa, NothingIsMisreadSilently) {
  const std::string header = "1\n1\n2\n1\n";
  for (const auto& [text, message] :
       std::map<std::string, std::string>{{header + "1 1 1 1 0,5\n", "five numbers"},
                                          {header + "1 1 1 1 5 e-1\n", "five numbers"},
                                          {header + "1 1 1.5 1 1\n", "a row"},
                                          {header + "1 1 1 2 1\n1 1 2 1 0\n", "mirror image"},
                                          {header + "1 1 1 1 1\n*RANK1\n*1\n", "rank-one"},
                                          {header + "-1 1 1 1 1\n", "indicator"},
                                          {"2\n1\n2\n1\n1 1 1 1 1\n", "after 2 costs"},
                                          {"1\n1\n2 2\n1\n", "after 1 block sizes"},
                                          {"1000000000\n1\n2\n1\n", "cost 2 of 1000000000"},
                                          {"1\n2\n-1000000000 -1\n1\n", "limit"}}) {
    EXPECT_TRUE(refused(save("a.dat-s", text), message));
  }
  EXPECT_TRUE(refused(save("a.dat", header + "{1 0}\n{0 1}\n{1 2}\n"),
                      "entry (2, 1) of block 1 of dense matrix 1"));
}

TEST_F(Sdpa, RepeatsAreFoundInAnyOrderAndAtAnySparsity) {
  for (const std::string order : {"3", "100000"}) {
    const ProblemFile file =
        read_problem(save("a.dat-s", "2\n1\n" + order + "\n0 0\n2 1 1 2 1\n1 1 " + order +
                                         " 1 1\n1 1 1 2 1\n2 1 2 1 1\n"));
    EXPECT_EQ(file.problem.a.rows.size(), 3);
    ASSERT_EQ(file.warnings.size(), 1);
    EXPECT_TRUE(says(file.warnings[0], "line 8: an entry is given in both triangles"));
  }
}

TEST_F(Sdpa, ContentTellsSparseFromDense) {
  EXPECT_EQ(describe(save("a.dat", contents(cases / "untidy/clean.dat-s"))),
            describe(cases / "untidy/dense.dat"));
  const std::string either = "1\n1\n-5\n1\n0 1 1 1 1\n1 1 2 2 1\n";
  EXPECT_EQ(read_problem(save("a.dat", either)).problem.a.rows.size(), 5);
  EXPECT_EQ(read_problem(save("a", either)).problem.a.rows.size(), 1);
  EXPECT_EQ(read_problem(folder / "a").warnings.size(), 1);
}

using Cbf = Scratch;

const std::string cbf_start = "# comment\nVER\n3\nOBJSENSE\nMAX\n";

TEST_F(Cbf, MapsEverySection) {
  const fs::path path = save("a", cbf_start + R"(
PSDVAR
1
2
VAR
5 3
L- 1
qr 3
L= 1
PSDCON
1
2
CON
2 2
L- 1
L+ 1
OBJFCOORD
1
0 1 0 0.1
OBJACOORD
1
1 1/2
OBJBCOORD
7
FCOORD
2
0 0 1 0 3
1 0 1 1 4
ACOORD
1
0 2 5
BCOORD
2
0 1
1 2
HCOORD
1
0 3 1 0 6
DCOORD
1
0 1 1 8
)");
  EXPECT_EQ(
      describe(path),
      "max x: free 1 rotated_second_order 3 zero 1 psd 2; s: nonnegative 2 psd 2 nonnegative 1; "
      "c: 1=0.5 6=0.2; b: 0=-1 1=2 4=8; A: 0,2=-5 0,6=-6 1,7=4 3,3=6 5,0=-1; P:; c0: 7");
}

TEST_F(Cbf, RefusesByName) {
  for (const auto& [text, message] : std::map<std::string, std::string>{
           {"VAR\n4 1\nEXP 4\n", "size"},
           {"POWCONES\n1 2\n2\n1\n0\n", "a positive weight"},
           {"POWCONES\n1 1\n1\n1\nVAR\n9000000 1\n@0:POW 9000000\n", "too many power cones"},
           {"POWCONES\n1 1\n1\n1\nVAR\n3 1\n@1:POW 3\n", "an entry of POWCONES"},
           {"VAR\n3 1\n@0:POW 3\n", "POWCONES"},
           {"VAR\n1 1\nF 1\nINT\n1\n0\n", "line 9: integer variables"},
           {"VAR\n3 1\nF 2\n", "total size 2, expected 3"},
           {"VAR\n4000000000 1\n", "a total size from"},
           {"VAR\n900000000 1\nL- 900000000\n", "negate them"},
           {"VAR\n1 1\nF 1\nOBJACOORD\n2\n0 1\n", "the end of the file"},
           {"VAR\n1 1\nF 1\nOBJACOORD\n1\n0 1\nPSDVAR\n0\n", "before all coordinates"},
           {"ACOORD\n1\n0 0 1\n", "none is declared"}}) {
    EXPECT_TRUE(refused(save("a.cbf", cbf_start + text), message));
  }
}

using Mps = Scratch;

TEST_F(Mps, RangesFollowTheRowType) {
  const Problem problem = read_problem(save("a", R"(NAME
OBJSENSE
    MAXIMIZE
ROWS
 N cost
 N unused
 G g
 l l
 E up
 E down
 L loose
COLUMNS
x cost 2 unused 9
x g 1 l 1
x up 1 down 1 $ remark
x loose 1
RHS
 g 0.1 l 5
 rhs up 3 down 8
 rhs cost -2.5 loose 1e30
 other g 99
RANGES
 r g -0.2 l 1
 r up 4 down -2
ENDATA
)"))
                              .problem;
  EXPECT_EQ(describe(problem),
            "max x: nonnegative 1; s: nonnegative 4 free 1 nonnegative 4; c: 0=2; "
            "b: 0=-0.1 1=5 2=-3 3=8 5=0.3 6=-4 7=7 8=-6; "
            "A: 0,0=1 1,0=-1 2,0=1 3,0=-1 4,0=-1 5,0=-1 6,0=1 7,0=-1 8,0=1; P:; c0: 2.5");
  EXPECT_EQ(problem.b.values.exact(4).text(), "0.3");
  EXPECT_EQ(problem.constraint_names[5], "g:range");
}

TEST_F(Mps, ReadsEveryContinuousBound) {
  std::string text = "ROWS\n N z\nCOLUMNS\n";
  for (const char name : std::string("abcdefg")) text += std::string(" ") + name + " z 0\n";
  text +=
      "BOUNDS\n UP B a 4\n LO B b -1\n UP B b Inf\n FX B c 2\n FR d\n MI B e\n UP e 3\n UP B f "
      "-2\n PL B g\nENDATA\n";
  const ProblemFile file = read_problem(save("a.mps", text));
  EXPECT_EQ(describe(file.problem),
            "min x: nonnegative 1 free 5 nonnegative 1; s: nonnegative 4 zero 1; c:; b: 0=4 1=1 "
            "2=3 3=-2 4=-2; "
            "A: 0,0=-1 1,1=1 2,4=-1 3,5=-1 4,2=1; P:; c0: 0");
  EXPECT_EQ(file.problem.constraint_names,
            (std::vector<std::string>{"a:upper", "b:lower", "e:upper", "f:upper", "c:fixed"}));
  ASSERT_EQ(file.warnings.size(), 1);
  EXPECT_TRUE(says(file.warnings[0], "negative upper bound"));
}

TEST_F(Mps, FixedColumnsAllowBlanksInNames) {
  const Problem problem =
      read_problem(save("a.mps",
                        "ROWS\n N  COST\n E  ROW 1\nCOLUMNS\n"
                        "    X \xE9       ROW 1              1.5   COST                2.\n"
                        "RHS\n              ROW 1               3.\nENDATA\n"))
          .problem;
  EXPECT_EQ(describe(problem),
            "min x: nonnegative 1; s: zero 1; c: 0=2; b: 0=-3; A: 0,0=1.5; P:; c0: 0");
  EXPECT_EQ(problem.variable_names[0], "X \xC3\xA9");
}

const std::string mps_start = "ROWS\n N z\n L r\nCOLUMNS\n x z 1\n y z 1\n";

TEST_F(Mps, BothQuadraticSectionsGiveTheUpperTriangle) {
  for (const std::string section :
       {"QUADOBJ\n x x 2\n y x 1\n", "QMATRIX\n x x 2\n x y 1\n y x 1\n"}) {
    const ProblemFile file = read_problem(save("a.qps", mps_start + section + "ENDATA"));
    EXPECT_TRUE(says(describe(file.problem), "P: 0,0=2 0,1=1;"));
    EXPECT_TRUE(file.warnings.empty());
  }
}

TEST_F(Mps, RefusesByName) {
  for (const auto& [text, message] :
       std::map<std::string, std::string>{{" m 'MARKER' 'INTORG'\n w z 1\n", "integer variables"},
                                          {"BOUNDS\n BV b x\n", "integer variables"},
                                          {"BOUNDS\n SC b x 1\n", "semi-continuous"},
                                          {"BOUNDS\n LO b x 1e30\n", "a limit that can be met"},
                                          {"INDICATORS\n IF r x 1\n", "indicator constraints"},
                                          {"SOS\n S1 SOS\n", "special ordered sets"},
                                          {" w q 1\n", "in place of 'q'"},
                                          {" w r inf\n", "expected a number"},
                                          {"RHS\n b r 1\n b r 2\n", "given twice"},
                                          {"", "expected ENDATA"}}) {
    EXPECT_TRUE(refused(save("a.mps", mps_start + text), message));
  }
}

class Sedumi : public Scratch {
 protected:
  void SetUp() override {
    Scratch::SetUp();
    if (!has_matio()) GTEST_SKIP() << "needs matio";
  }

  static io::MatArray row(const std::vector<std::complex<double>>& values) {
    io::MatArray array{1, std::ssize(values), {}, false};
    for (Index k = 0; k < array.columns; ++k) array.entries.push_back({0, k, values[k]});
    return array;
  }

  fs::path save_mat(const io::MatArrays& arrays, const std::string& name = "a.mat") const {
    io::OutputFile file(folder / name);
    io::write_mat_file(file, arrays);
    file.commit();
    return folder / name;
  }
};

TEST_F(Sedumi, SumsBothTrianglesOfAFullMatrix) {
  io::MatArrays arrays{{"A", row({1, 2, 3, 4, 5, 6})},
                       {"b", row({7})},
                       {"c", row({0, 0, 0, 1, 0, 0})},
                       {"K.f", row({1})},
                       {"K.l", row({1})},
                       {"K.q", row({0})},
                       {"K.s", row({2})}};
  const std::string expected =
      "min x: free 1 nonnegative 1 psd 2; s: zero 1; c: 3=1; b: 0=-7; "
      "A: 0,0=1 0,1=2 0,2=3 0,3=9 0,4=6; P:; c0: 0";
  EXPECT_EQ(describe(save_mat(arrays)), expected);
  io::MatArray& transposed = arrays["At"] = {6, 1, arrays.extract("A").mapped().entries, true};
  for (io::MatEntry& entry : transposed.entries) std::swap(entry.row, entry.column);
  EXPECT_EQ(describe(save_mat(arrays, "nameless.gz")), expected);
}

TEST_F(Sedumi, SplitsComplexData) {
  // The row is (1 + 2i) x₁ + 3i X₁₂ = 4 + 5i, and the cost is Re(conj(i) X₁₂) = Im X₁₂.
  const io::MatArrays arrays{{"A", row({{1, 2}, 0, 0, {0, 3}, 0})},
                             {"b", row({{4, 5}})},
                             {"c", row({0, 0, 0, {0, 1}, 0})},
                             {"K.f", row({1})},
                             {"K.s", row({2})},
                             {"K.xcomplex", row({1})},
                             {"K.scomplex", row({1})},
                             {"K.ycomplex", row({1})}};
  EXPECT_EQ(describe(save_mat(arrays)),
            "min x: free 2 hermitian_psd 2; s: zero 2; c: 5=1; b: 0=-4 1=-5; "
            "A: 0,0=1 0,1=-2 0,5=-3 1,0=2 1,1=1 1,3=3; P:; c0: 0");
}

TEST_F(Sedumi, TheImaginaryPartOfASignedVariableIsFree) {
  const std::complex<double> i(0, 1);
  const io::MatArrays arrays{
      {"A", row({0, 0, 0, 0, 0, 0})},
      {"b", row({0})},
      {"c", row({1. + 2. * i, 3. + 4. * i, 5. + 6. * i, 7. + 8. * i, 9, 10})},
      {"K.f", row({1})},
      {"K.l", row({1})},
      {"K.q", row({2})},
      {"K.s", row({1})},
      {"K.z", row({1})},
      {"K.xcomplex", row({1, 2, 3, 4})}};
  EXPECT_TRUE(says(describe(save_mat(arrays)),
                   "x: free 4 nonnegative 1 second_order 3 psd 1 hermitian_psd 1; s: zero 1; "
                   "c: 0=1 1=2 2=4 3=6 4=3 5=5 6=7 7=8 8=9 9=10;"));
}

TEST_F(Sedumi, OtherFieldsMatterOnlyIfTheyChangeTheProblem) {
  io::MatArrays arrays{
      {"A", row({1, 0, 0, 1})},    {"b", row({1})},     {"c", row({0})}, {"K.s", row({2})},
      {"K.rank", row({HUGE_VAL})}, {"K.mine", row({7})}};
  const ProblemFile file = read_problem(save_mat(arrays));
  ASSERT_EQ(file.warnings.size(), 1);
  EXPECT_TRUE(says(file.warnings[0], "'K.mine' is not one of SeDuMi's fields"));
  arrays["K.dualrank"] = row({1});
  EXPECT_TRUE(refused(save_mat(arrays), "rank constraints (K.dualrank)"));
}

TEST_F(Sedumi, NoticesDamageInACompressedVariable) {
  const std::string whole =
      contents(save_mat({{"A", row({1, 1})}, {"b", row({1})}, {"c", row({1, 2})}}));
  constexpr std::size_t header = 128;
  std::array<std::uint32_t, 2> tag{};
  std::memcpy(tag.data(), whole.data() + header, sizeof tag);
  const std::size_t length = sizeof tag + tag[1];
  std::array<Bytef, 512> packed{};
  uLongf size = packed.size();
  ASSERT_EQ(compress2(packed.data(), &size, reinterpret_cast<const Bytef*>(whole.data() + header),
                      length, Z_NO_COMPRESSION),
            Z_OK);
  tag = {15, static_cast<std::uint32_t>(size)};
  const auto file = [&] {
    return save("b.mat", whole.substr(0, header) +
                             std::string(reinterpret_cast<char*>(tag.data()), sizeof tag) +
                             std::string(packed.begin(), packed.begin() + size) +
                             whole.substr(header + length));
  };
  EXPECT_EQ(describe(file()), describe(folder / "a.mat"));
  packed[size - 6] ^= 1;  // within the last entry of A
  EXPECT_TRUE(refused(file(), "damaged"));
}

TEST_F(Sedumi, RefusesByName) {
  const io::MatArrays good{
      {"A", row({1, 1})}, {"b", row({1})}, {"c", row({1, 2})}, {"K.l", row({2})}};
  for (const auto& [name, value, message] :
       std::vector<std::tuple<std::string, double, std::string>>{{"K.l", 3, "to match K"},
                                                                 {"K.l", 1.5, "an integer"},
                                                                 {"K.s", 3e9, "an integer"},
                                                                 {"K.e", 1, "exponential"},
                                                                 {"K.xcomplex", 3, "from 1 to 2"},
                                                                 {"K.m", 1, "log-det"},
                                                                 {"K.sos", 1, "special ordered"},
                                                                 {"K.q", std::nan(""), "NaN"},
                                                                 {"c", 1, "length 2"},
                                                                 {"b", std::nan(""), "NaN"}}) {
    io::MatArrays arrays = good;
    arrays[name] = row({value});
    EXPECT_TRUE(refused(save_mat(arrays), message));
  }
  const std::string whole = contents(save_mat(good));
  EXPECT_TRUE(refused(save("a.mat", whole.substr(0, whole.size() - 8)), "cut off"));
  EXPECT_TRUE(refused(save("a.mat", "# Created by Octave\n"), "save -v7"));
}

}  // namespace
}  // namespace symcone
