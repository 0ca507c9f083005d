// Between the wide scalars and decimal text.
#include <memory>
#include <string>

#include "base/real.hpp"
#include "base/wide/mpfr_bridge.hpp"

namespace symcone {
namespace {

/// Enough that splitting into two doubles, and not the reading, decides the rounding.
constexpr int reading_bits = BigFloat::inline_bits;
/// What two doubles hold when the second follows on from the first, its sign counting as one.
constexpr int printing_bits = 2 * std::numeric_limits<double>::digits + 1;

class Decimal {
 public:
  /// A digit takes under four bits, so an integer written out in full is read exactly. Any other
  /// operand of a quotient is read to twice the working precision.
  explicit Decimal(const std::string& text) {
    mpfr_init2(value_, 2 * WorkingBits::current() + 4 * std::ssize(text));
    mpfr_set_str(value_, text.c_str(), 10, MPFR_RNDN);
  }
  ~Decimal() { mpfr_clear(value_); }
  Decimal(const Decimal&) = delete;
  Decimal& operator=(const Decimal&) = delete;
  [[nodiscard]] mpfr_srcptr get() const { return value_; }

 private:
  mpfr_t value_;
};

/// With the digits that tell apart any two numbers of `bits`.
Number spell(const BigFloat& value, int bits) {
  const auto nearest = static_cast<double>(value);
  if (value == 0 || !std::isfinite(nearest)) return nearest;  // a Number has double's upper range
  free_mpfr_caches_at_thread_exit();
  mpfr_exp_t exponent = 0;
  const std::unique_ptr<char, void (*)(char*)> digits(
      mpfr_get_str(nullptr, &exponent, 10, mpfr_get_str_ndigits(10, bits), MpfrOperand(value),
                   MPFR_RNDN),
      mpfr_free_str);
  std::string text = digits.get();
  text.erase(text.find_last_not_of('0') + 1);
  const std::size_t point = value.negative() ? 2 : 1;
  if (text.size() > point) text.insert(point, 1, '.');
  if (exponent != 1) text += 'e' + std::to_string(exponent - 1);
  return Number::parse(text);
}

}  // namespace

template <>
BigFloat to_real<BigFloat>(const Number& number) {
  if (number.is_double()) return number.value();
  free_mpfr_caches_at_thread_exit();
  const std::string text = number.text();
  MpfrResult result;
  if (const std::size_t slash = text.find('/'); slash != std::string::npos) {
    mpfr_div(result, Decimal(text.substr(0, slash)).get(), Decimal(text.substr(slash + 1)).get(),
             MPFR_RNDN);
  } else {
    mpfr_set_str(result, text.c_str(), 10, MPFR_RNDN);
  }
  return result.take();
}

template <>
DoubleDouble to_real<DoubleDouble>(const Number& number) {
  if (number.is_double()) return number.value();
  const WorkingBits ample(reading_bits);
  return static_cast<DoubleDouble>(to_real<BigFloat>(number));
}

Number to_number(const BigFloat& value) { return spell(value, value.bits()); }

Number to_number(DoubleDouble value) {
  const WorkingBits ample(reading_bits);
  return spell(BigFloat(value), printing_bits);
}

}  // namespace symcone
