// The same for the files that only symcone-sdpa reads: parameters and initial points.
#include "api/options.hpp"
#include "input_file.hpp"
#include "problem/standardize.hpp"
#include "sdpa/initial_point.hpp"
#include "sdpa/parameters.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace symcone;
  const std::string path = test::file_of(data, size);
  const Problem problem = test::solved_problem();
  app::Parameters parameters;
  Solution point;
  try {
    if (test::extension == "param") {
      parameters = app::read_parameters("sdpa", path);
    } else {
      point = app::read_initial_point(path, size % 2 == 0, problem);
    }
  } catch (const Error&) {
    return 0;
  }
  validate(parameters.options);
  validate(problem, point);
  for (const Number& number : {Number(-1e300), Number::parse("9.99999999999999999999e-400")}) {
    static_cast<void>(parameters.x_vector(number));
  }
  return 0;
}
