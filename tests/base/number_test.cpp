#include "symcone/number.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <random>

namespace symcone {
namespace {

TEST(Number, ReadsEverySpelling) {
  for (const char* text :
       {"-0.5", "-.5", "-5.0D-01", "-5d-1", "-5.*^-1", "-50E-2", "-00.500", "1/-2", "-1.5/3"}) {
    EXPECT_EQ(Number::parse(text).value(), -0.5) << text;
  }
  EXPECT_EQ(Number::parse("+1.").value(), 1);
  EXPECT_EQ(Number::parse("1/3").value(), 1.0 / 3);
  EXPECT_EQ(Number::parse("1e500/4e500").value(), 0.25);
}

TEST(Number, RefusesWhatIsNotAFiniteNumber) {
  for (const char* text :
       {"", ".", "-", "e5", "1e", "1e+", "nan", "inf", "1e309", "1/0", "1/", "1/2/3",
        "1e300/1e-300", "0x10", "1,5", " 1", "1..2", "--1", "1e99999999999999999999"}) {
    EXPECT_THROW(Number::parse(text), Error) << text;
  }
}

TEST(Number, KnowsWhenADoubleIsExact) {
  for (const char* text : {"0", "-0.0", "3", "1.25", "1e22", "0.500000000000000000000000"}) {
    EXPECT_TRUE(Number::parse(text).is_double()) << text;
  }
  for (const char* text : {"0.1", "0.15", "1e23", "1/3", "1e-400", "9007199254740993"}) {
    EXPECT_FALSE(Number::parse(text).is_double()) << text;
  }
}

TEST(Number, KeepsItsText) {
  EXPECT_EQ(Number::parse("-.5D-400").text(), "-5e-401");
  EXPECT_EQ((-Number::parse("1/-3")).text(), "1/3");
  EXPECT_EQ(Number::parse("0.99999999999999999").text(), "9.9999999999999999e-1");
  EXPECT_EQ(Number::parse("1.23456789012345e19").text(), "1.23456789012345e+19");
  EXPECT_EQ(Number(0.1).text(), "0.1");
}

std::string significant_digits(const std::string& text) {
  std::string digits = text.substr(0, text.find('e'));
  std::erase_if(digits, [](char c) { return c == '.' || c == '-'; });
  digits.erase(digits.find_last_not_of('0') + 1);
  return digits.erase(0, digits.find_first_not_of('0'));
}

TEST(Number, RandomDecimalsAreRoundedCorrectlyAndRecoveredExactly) {
  std::mt19937 random(1);
  Numbers stored;
  for (std::size_t trial = 0; trial < 50'000; ++trial) {
    std::string text = (trial % 2 == 0 ? "-" : "") + std::to_string(1 + random() % 9) + '.';
    const auto run = trial % 5 == 0 ? random() % 18 : 0;
    text.append(run, trial % 10 == 0 ? '9' : '0');
    for (auto count = random() % (23 - run); count > 0; --count)
      text += std::to_string(random() % 10);
    const int spread = trial % 3 == 0 ? 315 : 25;
    text += 'e' + std::to_string(static_cast<int>(random() % (2 * spread - 10)) - spread);
    stored.push_back(Number::parse(text));
    const std::string recovered = (-stored.exact(trial)).text();
    ASSERT_EQ(stored[trial], std::strtod(text.c_str(), nullptr)) << text;
    ASSERT_EQ(-stored[trial], std::strtod(recovered.c_str(), nullptr)) << text;
    ASSERT_EQ(significant_digits(recovered), significant_digits(text)) << text;
  }
}

TEST(Numbers, SetReplacesTheText) {
  Numbers numbers{1, 2};
  numbers.set(1, Number::parse("1/3"));
  numbers.set(1, Number::parse("2/7"));
  numbers.push_back(4);
  EXPECT_EQ(numbers.exact(1).text(), "2/7");
  EXPECT_TRUE(numbers.exact(0).is_double() && numbers.exact(2).is_double());
  numbers.set(1, 5);
  EXPECT_EQ(numbers.exact(1).text(), "5");
}

}  // namespace
}  // namespace symcone
