#include "io/sedumi_fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/text.hpp"

namespace symcone::io {
namespace {

constexpr std::array cone_fields{"f", "l", "q", "r", "s", "z", "xcomplex", "scomplex", "ycomplex"};

/// YALMIP's hints on how to form the Schur complement, and the weights that go with K.m.
constexpr std::array harmless{"schur_funs", "schur_data", "schur_variables", "maxdetgain"};

constexpr std::array<std::pair<std::string_view, std::string_view>, 8> unsupported{{
    {"e", "exponential cones"},
    {"ep", "exponential cones"},
    {"ed", "exponential cones"},
    {"p", "power cones"},
    {"m", "log-det terms in a file"},
    {"sos", "special ordered sets"},
    {"bl", "box cones"},
    {"bu", "box cones"},
}};

/// YALMIP gives each block of K.s a highest rank, which is its order unless the model limits it.
bool limits_rank(const MatArray& ranks, const MatArrays& arrays) {
  const auto orders = arrays.find("K.s");
  if (orders == arrays.end() || !ranks.fault.empty()) return false;
  const std::vector<MatEntry>& blocks = orders->second.entries;
  for (std::size_t k = 0; k < std::min(ranks.entries.size(), blocks.size()); ++k) {
    if (ranks.entries[k].value.real() < blocks[k].value.real()) return true;
  }
  return false;
}

}  // namespace

bool check_cone_fields(const MatArrays& arrays, const ByteInput& bytes,
                       std::vector<std::string>& warnings) {
  bool any = false;
  for (const auto& [name, array] : arrays) {
    if (name == "K") bytes.fail("K must be a structure with fields such as K.l and K.s");
    if (!name.starts_with("K.")) continue;
    any = true;
    const std::string field = name.substr(2);
    const auto among = [&](const auto& list) { return std::ranges::count(list, field) > 0; };
    if (among(cone_fields) && !array.fault.empty()) bytes.fail(array.fault);
    if (among(cone_fields) || among(harmless)) continue;
    if (array.entries.empty() && array.fault.empty()) continue;
    if (field == "rank" || field == "dualrank") {
      if (limits_rank(array, arrays))
        bytes.fail("rank constraints (" + name + ") are not supported");
      continue;
    }
    for (const auto& [known, what] : unsupported) {
      if (field != known) continue;
      const bool in_cbf = what.starts_with("exponential") || what.starts_with("power");
      bytes.fail(fmt::format("{} ({}) are not supported{}", what, name,
                             in_cbf ? " in this format; CBF can hold them" : ""));
    }
    warnings.push_back(fmt::format("{}: {} is not one of SeDuMi's fields, and is ignored",
                                   bytes.name(), excerpt(name)));
  }
  return any;
}

}  // namespace symcone::io
