#include <unistd.h>

#include <array>

#include "io/lines.hpp"
#include "io/output.hpp"
#include "io/scratch.hpp"

namespace symcone {
namespace {

TEST(Exact, SumsAndProductsKeepEveryDigit) {
  const auto n = Number::parse;
  EXPECT_EQ(io::sum(n("0.1"), n("0.2")).text(), "0.3");
  EXPECT_EQ(io::sum(n("0.1"), n("-100")).text(), "-99.9");
  EXPECT_EQ(io::sum(n("1e-20"), 1).text(), "1.00000000000000000001");
  EXPECT_EQ(io::sum(n("1/3"), n("-1/7")).text(), "4/21");
  EXPECT_TRUE(io::is_zero(io::sum(n("0.7"), n("-0.7"))));
  EXPECT_EQ(io::product(n("-0.3"), 0.5).text(), "-0.15");
  EXPECT_THROW(io::sum(1e308, 1e308), Error);
}

TEST(ConeLayout, PlacesInvertTheIndices) {
  const std::array<Cone, 2> cones{{{ConeKind::zero, 2}, {ConeKind::hermitian_psd, 9}}};
  const io::ConeLayout layout(cones);
  for (Index k = 2; k < layout.dimension(); ++k) {
    const io::Place at = layout.place(k);
    EXPECT_LE(at.i + (at.imaginary ? 1 : 0), at.j);
    EXPECT_EQ(k - 2, at.imaginary ? imaginary_index(9, at.i, at.j) : packed_index(at.i, at.j));
  }
}

using Input = Scratch;

std::string numbered_lines(const fs::path& path) {
  io::ByteInput bytes(path);
  io::Lines lines(bytes);
  std::string text;
  while (lines.next()) text += std::to_string(lines.line_number()) + std::string(lines.line());
  return text;
}

TEST_F(Input, DecodesEveryEncodingAndLineEnd) {
  using namespace std::string_literals;
  for (const std::string& text : {"a\n\nb"s, "a\r\rb\r"s,
                                  "\xEF\xBB\xBF"
                                  "a\r\n \r\nb\r\n"s,
                                  "\xFE\xFF\0a\0\n\0\n\0b"s, "a\0\n\0\n\0b\0"s}) {
    EXPECT_EQ(numbered_lines(save("a", text)), "1a3b");
  }
  EXPECT_EQ(numbered_lines(save("a", "\xFF\xFE\x3D\xD8\x00\xDE"s)), "1\xF0\x9F\x98\x80");
}

TEST_F(Input, LinesMayStraddlePieces) {
  std::string text;
  std::string expected;
  for (int line = 1; line <= 70'000; ++line) {
    text += "x\r\n";
    expected += std::to_string(line) + 'x';
  }
  io::write_file(folder / "a.gz", text);
  EXPECT_TRUE(numbered_lines(save("a", text)) == expected);
  EXPECT_TRUE(numbered_lines(folder / "a.gz") == expected);
}

TEST_F(Input, RefusesWhatIsNotAWholeFile) {
  io::write_file(folder / "a.gz", "0\n0\n");
  std::string packed = contents(folder / "a.gz");
  EXPECT_TRUE(refused(save("a", packed.substr(0, packed.size() - 1)), "cut off"));
  packed[packed.size() - 5] ^= 1;
  EXPECT_TRUE(refused(save("a", packed), "damaged"));
  EXPECT_TRUE(refused(save("a", "PK\x03\x04"), "zip"));
  EXPECT_TRUE(refused(folder, "directory"));
  EXPECT_TRUE(refused(folder / "none", "No such file"));
  EXPECT_TRUE(refused("/dev/zero", "zero byte"));
}

TEST_F(Input, RefusesAGzipFileThatUnpacksOnAndOn) {
  io::write_file(folder / "a.gz", std::string(1 << 20, ' ') + '\n');
  const std::string member = contents(folder / "a.gz");
  std::string packed;
  for (int copy = 0; copy < 200; ++copy) packed += member;
  EXPECT_TRUE(refused(save("a.gz", packed), "times its size"));
}

using Output = Scratch;

TEST_F(Output, ReplacesAFileOnlyOnCommit) {
  const fs::path path = save("a", "old");
  fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write);
  io::OutputFile(path) << std::string(200'000, 'x');
  io::check_writable(folder / "b");
  EXPECT_EQ(contents(path), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder), {}), 1);
  fs::create_symlink("a", folder / "link");
  io::write_file(folder / "link", "new");
  EXPECT_EQ(contents(path), "new");
  EXPECT_TRUE(fs::is_symlink(folder / "link"));
  EXPECT_EQ(fs::status(path).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST_F(Output, ReportsEveryFailure) {
  const auto error = [](const fs::path& path) {
    return error_of([&] { io::write_file(path, "x"); });
  };
  EXPECT_TRUE(says(error("/dev/full"), "No space"));
  EXPECT_TRUE(says(error(folder), "directory"));
  EXPECT_TRUE(says(error(folder / "none/a"), "No such file"));
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  io::OutputFile file("/dev/fd/" + std::to_string(ends[1]));
  close(ends[0]);
  close(ends[1]);
  EXPECT_TRUE(says(error_of([&] { (file << "x").commit(); }), "Broken pipe"));
}

using Solutions = Scratch;

Numbers parsed(std::initializer_list<std::string_view> texts) {
  Numbers numbers;
  for (const std::string_view text : texts) numbers.push_back(Number::parse(text));
  return numbers;
}

std::string texts(const Solution& solution) {
  std::string text;
  for (const Numbers* part : {&solution.x, &solution.s, &solution.y, &solution.z}) {
    for (std::size_t k = 0; k < part->size(); ++k) text += part->exact(k).text() + ' ';
    text += '|';
  }
  return text;
}

Problem sdpa_problem() {
  Problem problem;
  problem.variable_cones = {{ConeKind::free, 2}};
  problem.constraint_cones = {{ConeKind::psd, 2}, {ConeKind::nonnegative, 1}};
  problem.variable_names = {"007", "a\"\\\t\xE9"};
  return problem;
}

TEST_F(Solutions, KeepEveryDigit) {
  const Problem problem = sdpa_problem();
  Result result;
  result.solution = {parsed({"1.2345678901234567890123456789", "-1e-400"}),
                     parsed({"1", "0", "1/3", "0.1"}),
                     parsed({"0", "-2", "123456789012345678901234567890", "3"}),
                     {0, 0}};
  for (const char* name : {"a.sol", "a.json", "A.SOL.gz", "a.json.gz"}) {
    write_solution(folder / name, problem, result);
    EXPECT_EQ(texts(read_solution(folder / name, problem)), texts(result.solution)) << name;
    fs::copy_file(folder / name, folder / "nameless", fs::copy_options::overwrite_existing);
    EXPECT_EQ(texts(read_solution(folder / "nameless", problem)), texts(result.solution)) << name;
  }
  EXPECT_TRUE(
      says(contents(folder / "a.sol"), "\n1 1 1 1 1\n1 1 2 2 1/3\n1 2 1 1 0.1\n2 1 1 2 -2\n"));
  EXPECT_TRUE(says(contents(folder / "a.json"), "[\"007\", \"a\\\"\\\\\\u0009\xC3\xA9\"]"));
}

TEST_F(Solutions, MustFitTheProblem) {
  Problem problem = sdpa_problem();
  for (const auto& [text, message] :
       std::map<std::string, std::string>{{"1\n", "value 2 of the problem's 2"},
                                          {"1 2 3\n", "the line to end"},
                                          {"1 2\n1 3 1 1 1\n", "line 2"},
                                          {"1 2\n1 1 1 2 1\n1 1 2 1 2\n", "already given"},
                                          {R"({"x": [1]})", "1 values of x"},
                                          {R"({"x": [1, null]})", "null"},
                                          {R"({"x": [1, 2)", "not valid JSON"},
                                          {R"({"version": 4})", "expected 1"},
                                          {R"({"status": "optimal"})", "neither"},
                                          {R"({"variable_names": ["7"]})", "'007'"}}) {
    const fs::path path = save("a", text);
    EXPECT_TRUE(says(error_of([&] { read_solution(path, problem); }), message));
  }
  EXPECT_EQ(texts(read_solution(save("a", R"({"x": [1, 2], "more": {"y": [1]}})"), problem)),
            "1 2 ||||");
  EXPECT_THROW(check_solution_path(folder / "a.csv", problem), Error);
  EXPECT_THROW(check_solution_path(folder / "a.mat", problem), Error);
  EXPECT_THROW(check_solution_path(folder / "none/a.json", problem), Error);
  problem.constraint_cones[1].kind = ConeKind::zero;
  EXPECT_THROW(check_solution_path(folder / "a.sol", problem), Error);
}

TEST_F(Solutions, SedumiVectorsHoldFullMatrices) {
  if (!has_matio()) GTEST_SKIP() << "needs matio";
  Problem problem;
  problem.variable_cones = {{ConeKind::hermitian_psd, 2}, {ConeKind::free, 1}};
  problem.constraint_cones = {{ConeKind::zero, 1}};
  Result result;
  result.solution = {{1, 2, 3, 4, 5}, {0}, {6}, {7, 8, 9, 10, 0}};
  write_solution(folder / "a.mat", problem, result);
  EXPECT_EQ(texts(read_solution(folder / "a.mat", problem)), "1 2 3 4 5 ||6 |7 8 9 10 0 |");
  io::ByteInput bytes(folder / "a.mat");
  const io::MatArray x = io::read_mat_file(bytes, std::array<std::string, 1>{"x"}).at("x");
  std::vector<std::complex<double>> values;
  for (const io::MatEntry& entry : x.entries) values.push_back(entry.value);
  EXPECT_EQ(values, (std::vector<std::complex<double>>{5, 1, {2, -4}, {2, 4}, 3}));
}

TEST(Report, HasRawNumbersAndNulls) {
  Result result;
  result.primal_objective = Number::parse("1.00000000000000000000000001");
  result.dual_objective = std::nan("");
  result.precision = "256";
  result.phases = {{"schur", 0.5, 8}};
  EXPECT_EQ(
      report_json(result),
      R"({"status": "stalled", "primal_objective": 1.00000000000000000000000001, )"
      R"("dual_objective": null, "dimacs": null, "iterations": 0, "seconds": 0, "precision": "256", )"
      R"("method": {"direction": "", "structure": "", "linear_solver": "", "engine": "", "formulation": null}, "advice": null, )"
      R"("phases": [{"name": "schur", "seconds": 0.5, "flops": 8}], "objective_error": null})");
}

using Writers = Scratch;

TEST_F(Writers, AProblemInAFormatsOwnFormComesBackUnchanged) {
  Problem problem =
      read_problem(
          save("a.dat-s",
               "2\n2\n2 -1\n0.1 0\n0 1 1 2 3\n1 1 1 1 1\n2 2 1 1 0.1000000000000000000001\n"))
          .problem;
  for (const char* name : {"b.dat-s", "b.cbf.gz"}) {
    EXPECT_TRUE(write_problem(folder / name, problem).empty());
  }
  EXPECT_EQ(describe(folder / "b.dat-s"), describe(problem));
  EXPECT_EQ(read_problem(folder / "b.cbf.gz").problem.a.values.exact(0).text(),
            "1.000000000000000000001e-1");

  if (!has_matio()) GTEST_SKIP() << "needs matio";
  problem.variable_cones = {{ConeKind::rotated_second_order, 3}, {ConeKind::hermitian_psd, 2}};
  problem.constraint_cones = {{ConeKind::zero, 4}};
  problem.a.add(1, 4, 3);
  problem.a.add(1, 6, 5);
  EXPECT_EQ(write_problem(folder / "b.mat", problem),
            std::vector<std::string>{"Decimals are rounded to double precision."});
  EXPECT_EQ(describe(folder / "b.mat"), describe(problem));
  write_problem(folder / "empty.mat", Problem());
  EXPECT_EQ(describe(folder / "empty.mat"), describe(Problem()));
}

TEST_F(Writers, RefuseWhatTheFormatCannotHold) {
  Problem problem = sdpa_problem();
  const fs::path path = save("a.cbf", "old");
  EXPECT_TRUE(
      says(error_of([&] { write_problem(folder / "a.mps", problem); }), ".dat-s, .cbf or .mat"));
  problem.constraint_cones[0].logdet_weight = 1;
  EXPECT_TRUE(says(error_of([&] { write_problem(path, problem); }), "log-det"));
  problem.p.add(0, 0, 1);
  EXPECT_TRUE(says(error_of([&] { write_problem(path, problem); }), "quadratic"));
  EXPECT_EQ(contents(path), "old");
}

}  // namespace
}  // namespace symcone
