#include "verify/proof/rational.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>
#include <numeric>

namespace symcone::proof {
namespace {

/// Well beyond the widest precision. A short text must not ask for a huge integer.
constexpr long largest_exponent = 20'000;

Integer power_of_ten(long exponent) {
  Integer power;
  mpz_ui_pow_ui(power.get_mpz_t(), 10, exponent);
  return power;
}

[[noreturn]] void reject(std::string_view text, const std::string& expected) {
  constexpr std::size_t shown = 40;
  throw Error("found '" + std::string(text.substr(0, shown)) + "', expected " + expected);
}

Rational parse_decimal(std::string_view text) {
  const std::size_t mark = text.find('e');
  long exponent = 0;
  if (mark != text.npos) {
    const char* const last = text.data() + text.size();
    const char* const first = text.data() + mark + (text.substr(mark).starts_with("e+") ? 2 : 1);
    const auto [end, error] = std::from_chars(first, last, exponent);
    if (error != std::errc() || end != last) reject(text, "a number");
    if (exponent < -largest_exponent || exponent > largest_exponent) {
      reject(text, "an exponent of at most " + std::to_string(largest_exponent) + " in a proof");
    }
  }
  std::string digits(text.substr(0, mark));
  if (const std::size_t point = digits.find('.'); point != digits.npos) {
    digits.erase(point, 1);
    exponent -= static_cast<long>(digits.size() - point);
  }
  Rational value;
  if (digits.find_first_not_of("0123456789", text.starts_with('-') ? 1 : 0) != digits.npos ||
      value.get_num().set_str(digits, 10) != 0) {
    reject(text, "a number");
  }
  if (exponent > 0) value.get_num() *= power_of_ten(exponent);
  if (exponent < 0) mpz_ui_pow_ui(value.get_den_mpz_t(), 10, -exponent);
  value.canonicalize();
  return value;
}

}  // namespace

Rational parse_rational(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == text.npos) return parse_decimal(text);
  const Rational bottom = parse_decimal(text.substr(slash + 1));
  if (bottom == 0) reject(text, "a denominator other than zero");
  return parse_decimal(text.substr(0, slash)) / bottom;
}

Rational exact(const Number& number) {
  return number.is_double() ? Rational(number.value()) : parse_rational(number.text());
}

long binary_exponent(const Rational& value) {
  return static_cast<long>(mpz_sizeinbase(value.get_num_mpz_t(), 2)) -
         static_cast<long>(mpz_sizeinbase(value.get_den_mpz_t(), 2));
}

Rational times_power_of_two(const Rational& value, long exponent) {
  if (exponent >= 0) return value << exponent;
  return value >> -exponent;
}

double to_double(const Rational& value, long exponent) {
  constexpr long beyond_range = 4096;
  long above = 0;
  long below = 0;
  const double top = mpz_get_d_2exp(&above, value.get_num_mpz_t());
  const double bottom = mpz_get_d_2exp(&below, value.get_den_mpz_t());
  const long power = std::clamp(above - below + exponent, -beyond_range, beyond_range);
  return std::ldexp(top / bottom, static_cast<int>(power));
}

std::string decimal_above(const Rational& value, long digits) {
  if (value == 0) return "0";
  const double magnitude = std::log10(2.0) * static_cast<double>(binary_exponent(value));
  long exponent = static_cast<long>(std::floor(magnitude)) + 1 - digits;
  Integer top = value.get_num();
  Integer bottom = value.get_den();
  (exponent < 0 ? top : bottom) *= power_of_ten(std::abs(exponent));
  mpz_cdiv_q(top.get_mpz_t(), top.get_mpz_t(), bottom.get_mpz_t());  // rounds up
  if (top == 0) return "0";

  // The rest only spells top × 10^exponent.
  std::string text = Integer(abs(top)).get_str();
  exponent += std::ssize(text) - 1;
  text.erase(text.find_last_not_of('0') + 1);
  const bool plain = exponent >= 0 && exponent < digits;
  const std::size_t point = plain ? exponent + 1 : 1;
  if (text.size() > point) text.insert(point, 1, '.');
  if (text.size() < point) text.resize(point, '0');
  return (top < 0 ? "-" : "") + text + (plain ? "" : 'e' + std::to_string(exponent));
}

double double_above(const Rational& value) {
  constexpr double largest = std::numeric_limits<double>::max();
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (value > largest) return infinity;
  if (value < -largest) return -largest;
  const double toward_zero = value.get_d();
  return value > toward_zero ? std::nextafter(toward_zero, infinity) : toward_zero;
}

void Sum::add(long factor, const Rational& a, const Rational& b) {
  if (sgn(b) == 0 || add_small(factor, a, b)) return;
  term_ = a.get_num() * factor;
  term_ *= b.get_num();
  denominator_ = a.get_den() * b.get_den();
  add_quotient(term_, denominator_);
}

/// The usual case, without a long division: a is short, and b's denominator is a power of two.
bool Sum::add_small(long factor, const Rational& a, const Rational& b) {
  const unsigned long b_twos = mpz_scan1(b.get_den_mpz_t(), 0);
  if (mpz_sizeinbase(b.get_den_mpz_t(), 2) != b_twos + 1 || !a.get_num().fits_slong_p() ||
      !a.get_den().fits_ulong_p()) {
    return false;
  }
  const int a_twos = std::countr_zero(a.get_den().get_ui());
  const unsigned long odd = a.get_den().get_ui() >> a_twos;
  const unsigned long growth = odd_ % odd == 0 ? 1 : odd / std::gcd(odd_, odd);
  unsigned long common = 0;
  long top = 0;
  if (__builtin_mul_overflow(odd_, growth, &common) ||
      __builtin_mul_overflow(a.get_num().get_si(), factor, &top) ||
      __builtin_mul_overflow(top, common / odd, &top)) {
    return false;
  }
  const unsigned long twos = a_twos + b_twos;
  if (growth > 1) small_top_ *= growth;
  if (twos > twos_) small_top_ <<= twos - twos_;
  odd_ = common;
  twos_ = std::max(twos_, twos);
  term_ = b.get_num() * top;
  term_ <<= twos_ - twos;
  small_top_ += term_;
  return true;
}

void Sum::add_quotient(const Integer& top, const Integer& bottom) {
  if (mpz_divisible_p(bottom_.get_mpz_t(), bottom.get_mpz_t()) == 0) {
    scale_ = gcd(bottom_, bottom);
    mpz_divexact(scale_.get_mpz_t(), bottom.get_mpz_t(), scale_.get_mpz_t());
    top_ *= scale_;
    bottom_ *= scale_;
  }
  mpz_divexact(scale_.get_mpz_t(), bottom_.get_mpz_t(), bottom.get_mpz_t());
  mpz_addmul(top_.get_mpz_t(), top.get_mpz_t(), scale_.get_mpz_t());
}

void Sum::take(Rational& result) {
  denominator_ = odd_;
  denominator_ <<= twos_;
  if (top_ == 0) {
    result.get_num() = small_top_;
    result.get_den() = denominator_;
  } else {
    add_quotient(small_top_, denominator_);
    result.get_num() = top_;
    result.get_den() = bottom_;
  }
  result.canonicalize();
  top_ = small_top_ = twos_ = 0;
  bottom_ = odd_ = 1;
}

}  // namespace symcone::proof
