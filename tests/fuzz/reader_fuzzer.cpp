// Any bytes are either refused with an Error, or read as something that the solver accepts.
#include "input_file.hpp"
#include "problem/standardize.hpp"
#include "symcone/io.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace symcone;
  // A MAT-file of version 7.3, or a packed one, would only exercise HDF5 or zlib.
  constexpr std::size_t version = 124;
  if (test::extension == "mat" && size > version + 1 &&
      (data[version] + data[version + 1] == 2 || data[0] == 0x1F)) {
    return -1;
  }
  const std::filesystem::path& path = test::file_of(data, size);
  Problem problem = test::solved_problem();
  Solution solution;
  try {
    if (test::extension == "sol" || test::extension == "json") {
      solution = read_solution(path, problem);
      if (!solution.rows.empty()) validate(problem, solution);  // the solver judges these
    } else {
      problem = read_problem(path).problem;
    }
  } catch (const Error&) {
    return 0;
  }
  validate(problem);
  validate(problem, solution);
  return 0;
}
