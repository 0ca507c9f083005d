// The text files that are built into the program: the page, the examples and the API's description.
#pragma once

#include <span>
#include <string_view>

namespace symcone::server {

struct Asset {
  std::string_view name;  ///< as in "web/index.html"
  std::string_view text;
};

std::span<const Asset> assets();

}  // namespace symcone::server
