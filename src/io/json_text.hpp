// JSON values as text. Numbers keep all their digits, which a JSON library's doubles would not.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "symcone/number.hpp"

namespace symcone::io {

constexpr std::string_view solution_format_name = "symcone-solution";
/// A file has the lowest version that holds it: 2 brought "rows", and 3 "low_rank".
constexpr Index solution_format_version = 3;

std::string json_string(std::string_view text);

/// null for none, NaN or infinity; a string for a quotient.
std::string json_number(const std::optional<Number>& number);

}  // namespace symcone::io
