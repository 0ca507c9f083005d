#include "base/precision.hpp"

#include <fmt/format.h>

#include <charconv>
#include <utility>

namespace symcone {
namespace {

constexpr std::pair<std::string_view, int> named_precisions[] = {
    {"double", double_bits}, {"dd", double_double_bits}, {"qd", quad_double_bits}};

int requested_bits(std::string_view precision) {
  for (const auto& [name, bits] : named_precisions) {
    if (precision == name) return bits;
  }
  int bits = 0;
  const char* last = precision.data() + precision.size();
  if (std::from_chars(precision.data(), last, bits).ptr != last || bits < 1) {
    throw Error(fmt::format(
        "precision: found \"{}\", expected auto, double, dd, qd or a number of bits up to {}",
        precision, most_precision_bits));
  }
  return bits;
}

}  // namespace

std::optional<int> precision_bits(std::string_view precision) {
  if (precision == "auto") return std::nullopt;
  const int bits = requested_bits(precision);
  if (bits <= double_bits) return double_bits;
  if (most_precision_bits == double_bits) {
    throw Error(
        fmt::format("precision {} needs MPFR, and this build has double only: install libmpfr-dev "
                    "and build with SYMCONE_WIDE=ON",
                    precision));
  }
  if (bits > most_precision_bits) {
    throw Error(
        fmt::format("precision: found {} bits, expected at most {}", bits, most_precision_bits));
  }
  return std::max(bits, double_double_bits);
}

double decimal_exponent(const Number& number) {
  if (number.value() != 0 || number.is_double()) return std::log10(std::abs(number.value()));
  return with_precision(std::min(quad_double_bits, most_precision_bits), [&]<class Real>() {
    return static_cast<double>(log(abs(to_real<Real>(number)))) / std::log(10.0);
  });
}

std::string precision_name(int bits) {
  for (const auto& [name, named_bits] : named_precisions) {
    if (bits == named_bits) return std::string(name);
  }
  return std::to_string(bits);
}

}  // namespace symcone
