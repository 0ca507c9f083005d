#include "parameters.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "words.hpp"

namespace symcone::app {
namespace {

struct Variant {
  std::string_view program;
  std::string_view precision;
  std::string_view tolerance;  // about two thirds of the digits, or SDPA-GMP's usual 30
};

constexpr std::array wide_variants{Variant{"sdpa_dd", "dd", "1e-20"},
                                   Variant{"sdpa_qd", "qd", "1e-30"},
                                   Variant{"sdpa_gmp", "200", "1e-30"}};

Parameters defaults(std::string_view program) {
  Parameters parameters;
  parameters.options.caller = Caller::command_line;
  for (const Variant& variant : wide_variants) {
    if (variant.program != program) continue;
    parameters.options.set("precision", variant.precision);
    parameters.options.set("tol", variant.tolerance);
    return parameters;
  }
  parameters.x_vector.decimals = parameters.x_matrix.decimals = parameters.y_matrix.decimals = 3;
  parameters.summary.decimals = 16;
  return parameters;
}

/// Sets `option` from the line that holds the parameter `name`.
void read_option(Words& words, std::string_view name, std::string_view option, Options& options) {
  try {
    options.set(option, words.peek());
  } catch (const Error&) {
    for (const OptionInfo& info : option_table()) {
      if (info.name == option) words.refuse(fmt::format("{}: {}", name, info.values));
    }
  }
  words.skip_line();
}

/// Orders positive numbers, also those that underflow a double.
double decimal_logarithm(const Number& number) {
  const std::string text = number.text();
  const std::size_t marker = text.find_first_of("eE");
  if (number.value() > 0 || marker == text.npos) return std::log10(number.value());
  return std::log10(Number::parse(text.substr(0, marker)).value()) +
         Number::parse(text.substr(marker + 1)).value();
}

}  // namespace

Parameters read_parameters(std::string_view program, const std::string& path) {
  Parameters parameters = defaults(program);
  if (path.empty()) return parameters;
  Options& options = parameters.options;
  Words words(path);

  read_option(words, "maxIteration", "max_iterations", options);
  read_option(words, "epsilonStar", "tol", options);
  const Number gap_tolerance = *options.tol;
  for (const char* ignored : {"lambdaStar", "omegaStar", "lowerBound", "upperBound", "betaStar",
                              "betaBar", "gammaStar"}) {
    words.number(ignored);
    words.skip_line();
  }
  read_option(words, "epsilonDash", "tol", options);
  if (decimal_logarithm(gap_tolerance) < decimal_logarithm(*options.tol)) {
    options.tol = gap_tolerance;
  }
  // A stock file repeats the default; that is no request to pursue it at any cost.
  if (options.tol->value() == default_tolerance) options.tol.reset();

  if (words.peek().find_first_of("0123456789") == 0) {
    const std::string named = options.precision;
    read_option(words, "precision", "precision", options);
    if (named == "dd" || named == "qd") options.precision = named;
  }
  for (NumberFormat* format :
       {&parameters.x_vector, &parameters.x_matrix, &parameters.y_matrix, &parameters.summary}) {
    if (words.peek().empty()) break;
    const std::optional<NumberFormat> parsed = NumberFormat::parse(words.peek());
    if (!parsed) words.refuse("a format such as %+8.3e, or NOPRINT");
    *format = *parsed;
    words.skip_line();
  }
  return parameters;
}

}  // namespace symcone::app
