#include "api/options.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <utility>

namespace symcone {
namespace {

Options with(std::string_view name, std::string_view value) {
  Options options;
  options.set(name, value);
  return options;
}

TEST(Options, TheTableStatesTheDefaults) {
  Options options;
  for (const OptionInfo& info : option_table()) options.set(info.name, info.default_value);
  const Options defaults;
  EXPECT_EQ(options.tol->value(), 1e-7);
  EXPECT_EQ(options.precision, defaults.precision);
  EXPECT_EQ(options.direction, defaults.direction);
  EXPECT_EQ(options.presolve, defaults.presolve);
  EXPECT_EQ(options.threads, defaults.threads);
  EXPECT_EQ(options.max_iterations, defaults.max_iterations);
  EXPECT_EQ(options.time_limit, defaults.time_limit);
  EXPECT_EQ(options.memory_limit, defaults.memory_limit);
}

TEST(Options, ReadsEveryKindOfValue) {
  EXPECT_EQ(with("direction", "NT").direction, Direction::nt);
  EXPECT_EQ(with("precision", "Double").precision, "double");
  EXPECT_FALSE(with("presolve", "off").presolve);
  EXPECT_EQ(with("max-iterations", "7").max_iterations, 7);
  EXPECT_EQ(with("time_limit", "1.5e2").time_limit, 150);
  EXPECT_FALSE(with("tol", "1e-400").tol->is_double());
  EXPECT_EQ(with("memory_limit", "1000").memory_limit, 1000);
  EXPECT_EQ(with("memory_limit", "512M").memory_limit, Index{512} << 20);
  EXPECT_EQ(with("memory_limit", "4GiB").memory_limit, Index{4} << 30);
  EXPECT_EQ(with("memory_limit", "1.5 kB").memory_limit, 1536);
}

TEST(Options, ABadValueIsNamedAndChangesNothing) {
  const std::pair<const char*, const char*> cases[] = {
      {"tol", "0"},           {"tol", "-1e-400"},      {"tol", "1"},
      {"tol", "small"},       {"direction", "aho"},    {"presolve", "maybe"},
      {"threads", "-1"},      {"threads", "2.5"},      {"threads", "100000"},
      {"time_limit", "nan"},  {"time_limit", "5 min"}, {"max_iterations", "99999999999"},
      {"memory_limit", "4X"}, {"memory_limit", "-1G"}, {"memory_limit", "1e30"},
      {"precision", "half"},  {"colour", "red"},       {"threads", ""}};
  for (const auto& [name, value] : cases) {
    Options options;
    try {
      options.set(name, value);
      ADD_FAILURE() << name << " accepted " << value;
    } catch (const Error& error) {
      EXPECT_NE(std::string(error.what()).find(name), std::string::npos) << error.what();
    }
    EXPECT_NO_THROW(validate(options));
    EXPECT_TRUE(options.presolve);
  }
}

TEST(Options, FieldsSetDirectlyAreValidated) {
  Options options;
  options.time_limit = std::nan("");
  EXPECT_THROW(validate(options), Error);
  options = {};
  options.tol = -1e-7;
  EXPECT_THROW(validate(options), Error);
}

}  // namespace
}  // namespace symcone
