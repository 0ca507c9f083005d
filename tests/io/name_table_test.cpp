#include "io/name_table.hpp"

#include <gtest/gtest.h>

#include <map>
#include <random>

namespace symcone::io {
namespace {

TEST(NameTable, AgreesWithAMap) {
  std::mt19937 random(1);
  const auto draw = [&] {
    return std::string(random() % 3 * 10, ' ') + std::to_string(random() % 2000);
  };
  NameTable table;
  std::map<std::string, Index> plain;
  EXPECT_TRUE(table.empty());
  EXPECT_FALSE(table.contains(""));
  for (Index k = -2; k < 5000; ++k) {
    const std::string name = draw();
    const auto [entry, is_new] = plain.emplace(name, k);
    ASSERT_EQ(table.insert(name, k), std::pair(entry->second, is_new));
    const auto other = draw();
    ASSERT_EQ(table.find(other),
              plain.contains(other) ? std::optional(plain[other]) : std::nullopt);
  }
}

}  // namespace
}  // namespace symcone::io
