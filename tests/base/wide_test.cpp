// The wide scalars against MPFR.
#ifdef SYMCONE_HAS_MPFR
#include <gtest/gtest.h>

#include <random>
#include <thread>
#include <vector>

#include "base/real.hpp"
#include "base/wide/mpfr_bridge.hpp"

namespace symcone {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr int precisions[] = {107, 128, 192, 193, 200, 212, 255, 256, 257, 320, 1400};

/// A number that MPFR alone owns.
struct Reference {
  explicit Reference(int bits = WorkingBits::current()) { mpfr_init2(value, bits); }
  ~Reference() { mpfr_clear(value); }
  mpfr_t value;
};

bool same(const BigFloat& a, const Reference& b) {
  const MpfrOperand x(a);
  if (mpfr_nan_p(b.value) != 0) return mpfr_nan_p(x) != 0;
  return mpfr_equal_p(x, b.value) != 0 && a.negative() == (mpfr_signbit(b.value) != 0);
}

/// Long runs of zeros and ones provoke the carries, ties and cancellations.
std::vector<Limb> awkward_limbs(std::mt19937_64& random, int count) {
  std::vector<Limb> limbs(count);
  for (Limb& limb : limbs) {
    const Limb bit = Limb{1} << random() % limb_bits;
    const Limb choices[] = {0, 0, ~Limb{0}, ~Limb{0}, bit, -bit, bit - 1, random(), random()};
    limb = choices[random() % std::size(choices)];
  }
  return limbs;
}

BigFloat awkward(std::mt19937_64& random) {
  if (random() % 20 == 0)
    return std::array{0.0, -0.0, infinity, -infinity, not_a_number}[random() % 5];
  if (random() % 20 == 0) return ldexp(BigFloat(-1), static_cast<int>(random() % 9) - 4);
  const int spread = std::array{1, 3, 70, 400}[random() % 4];
  BigFloat x;
  x.assign(random() % 2 == 0, static_cast<int>(random() % spread),
           awkward_limbs(random, BigFloat::limbs_for(WorkingBits::current())));
  return x;
}

TEST(BigFloat, RoundsLimbsAsMpfrDoes) {
  std::mt19937_64 random(1);
  for (const int bits : precisions) {
    const WorkingBits working(bits);
    for (int trial = 0; trial < 2000; ++trial) {
      const int count = 1 + static_cast<int>(random() % (bits / limb_bits + 4));
      const std::vector<Limb> limbs = awkward_limbs(random, count);
      mpz_t integer;
      Reference expected;
      mpfr_set_z_2exp(expected.value, mpz_roinit_n(integer, limbs.data(), count),
                      7 - count * limb_bits, MPFR_RNDN);
      BigFloat x;
      x.assign(false, 7, limbs);
      ASSERT_TRUE(same(x, expected)) << bits << " bits, trial " << trial;
    }
  }
}

TEST(BigFloat, ArithmeticIsMpfrsBitForBit) {
  std::mt19937_64 random(2);
  for (const int bits : precisions) {
    for (int trial = 0; trial < 6000; ++trial) {
      const WorkingBits of_operands(trial % 4 == 0 ? precisions[random() % 11] : bits);
      const BigFloat a = awkward(random);
      const BigFloat b = trial % 5 == 0 ? a + ldexp(awkward(random), -bits) : awkward(random);
      const WorkingBits working(bits);
      const MpfrOperand x(a);
      const MpfrOperand y(b);
      Reference r;
      mpfr_add(r.value, x, y, MPFR_RNDN);
      ASSERT_TRUE(same(a + b, r) && same(BigFloat(a) += b, r)) << bits << ' ' << trial;
      mpfr_sub(r.value, x, y, MPFR_RNDN);
      ASSERT_TRUE(same(a - b, r) && same(BigFloat(a) -= b, r)) << bits << ' ' << trial;
      mpfr_mul(r.value, x, y, MPFR_RNDN);
      ASSERT_TRUE(same(a * b, r) && same(BigFloat(a) *= b, r)) << bits << ' ' << trial;
      mpfr_div(r.value, x, y, MPFR_RNDN);
      ASSERT_TRUE(same(a / b, r) && same(BigFloat(a) /= b, r)) << bits << ' ' << trial;
      mpfr_sqrt(r.value, x, MPFR_RNDN);
      ASSERT_TRUE(same(sqrt(a), r));
      mpfr_mul_2si(r.value, x, -77, MPFR_RNDN);
      ASSERT_TRUE(same(ldexp(a, -77), r));
      ASSERT_TRUE(a != a || static_cast<double>(a) == mpfr_get_d(x, MPFR_RNDN));
      ASSERT_EQ(a < b, mpfr_less_p(x, y) != 0);
      ASSERT_EQ(a >= b, mpfr_greaterequal_p(x, y) != 0);
      ASSERT_EQ(a == b, mpfr_equal_p(x, y) != 0);
    }
  }
}

TEST(BigFloat, ReadsTextWithOneRounding) {
  std::mt19937_64 random(3);
  for (const int bits : precisions) {
    const WorkingBits working(bits);
    for (int trial = 0; trial < 100; ++trial) {
      const Limb p = random();
      const Limb q = random() | 1;
      const std::string decimal = "-0." + std::to_string(p) + std::to_string(q) + "e" +
                                  std::to_string(static_cast<int>(random() % 800) - 500);
      Reference r;
      mpfr_set_str(r.value, decimal.c_str(), 10, MPFR_RNDN);
      ASSERT_TRUE(same(to_real<BigFloat>(Number::parse(decimal)), r)) << decimal;
      mpfr_set_ui(r.value, p, MPFR_RNDN);
      mpfr_div_ui(r.value, r.value, q, MPFR_RNDN);
      const std::string quotient = std::to_string(p) + "/" + std::to_string(q);
      ASSERT_TRUE(same(to_real<BigFloat>(Number::parse(quotient)), r)) << quotient;
    }
  }
}

TEST(BigFloat, PrintsEveryDigit) {
  std::mt19937_64 random(4);
  for (const int bits : precisions) {
    const WorkingBits working(bits);
    for (int trial = 0; trial < 200; ++trial) {
      const BigFloat x = trial == 0 ? BigFloat(0.1) : awkward(random);
      if (!isfinite(x) || x == 0) continue;
      Reference r;
      mpfr_set_str(r.value, to_number(x).text().c_str(), 10, MPFR_RNDN);
      ASSERT_TRUE(same(x, r)) << to_number(x).text();
    }
  }
}

TEST(BigFloat, EachThreadHasItsOwnPrecision) {
  const WorkingBits working(200);
  BigFloat wide;
  std::thread([&] {
    const WorkingBits other(1000);
    wide = log(BigFloat(2));
  }).join();
  Reference r(1000);
  mpfr_const_log2(r.value, MPFR_RNDN);
  EXPECT_TRUE(same(wide, r));
  BigFloat copy = 1;
  EXPECT_TRUE(same(copy = wide, r));
  EXPECT_EQ((copy *= 1).bits(), 200);
  EXPECT_TRUE(1 + epsilon<BigFloat>() > 1 && 1 + epsilon<BigFloat>() / 2 == 1);
}

TEST(DoubleDouble, IsWithinAFewUnitsOfMpfr) {
  const WorkingBits working(400);
  std::mt19937_64 random(5);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const auto draw = [&] {
    const double high = std::ldexp(uniform(random), static_cast<int>(random() % 80) - 40);
    return DoubleDouble::exact_sum(high, high * 0x1p-53 * uniform(random));
  };
  const auto close = [](DoubleDouble x, const BigFloat& exact) {
    return x.hi + x.lo == x.hi &&
           abs(BigFloat(x) - exact) <= 2 * BigFloat(epsilon<DoubleDouble>()) * abs(exact);
  };
  for (int trial = 0; trial < 5000; ++trial) {
    const DoubleDouble a = draw();
    const DoubleDouble b = trial % 3 == 0 ? a + a * draw() * 0x1p-60 : draw();
    const BigFloat x(a);
    const BigFloat y(b);
    ASSERT_TRUE(close(a + b, x + y) && close(a - b, x - y)) << trial;
    ASSERT_TRUE(close(a * b, x * y) && close(a / b, x / y)) << trial;
    ASSERT_TRUE(close(sqrt(abs(a)), sqrt(abs(x))) && close(ldexp(a, 9), x * 512)) << trial;
    ASSERT_TRUE((a <=> b) == (x <=> y));
    if (trial % 10 != 0) continue;
    ASSERT_TRUE(close(log(abs(a)), log(abs(x))));
    ASSERT_TRUE(close(a, to_real<BigFloat>(to_number(a))));
    ASSERT_TRUE(close(to_real<DoubleDouble>(to_number(x / y)), x / y));
  }
}

TEST(DoubleDouble, ExpAndLogMatchMpfr) {
  const WorkingBits working(300);
  std::mt19937_64 random(5);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const auto error = [](DoubleDouble found, auto function, DoubleDouble argument) {
    MpfrResult result;
    function(result, MpfrOperand(BigFloat(argument)), MPFR_RNDN);
    const BigFloat exact = result.take();
    return static_cast<double>(abs((BigFloat(found) - exact) / exact) / 0x1p-104);
  };
  for (int trial = 0; trial < 4000; ++trial) {
    const DoubleDouble unit = DoubleDouble::exact_sum(uniform(random), uniform(random) * 0x1p-53);
    const DoubleDouble a = unit * std::array{1e-20, 1e-5, 0.4, 3.0, 600.0}[trial % 5];
    ASSERT_LT(error(exp(a), mpfr_exp, a), 2) << a.hi;
    ASSERT_LT(error(log(exp(a)), mpfr_log, exp(a)), 2) << a.hi;
  }
  EXPECT_TRUE(exp(DoubleDouble(0)) == 1 && log(DoubleDouble(1)) == 0);
  EXPECT_TRUE(exp(DoubleDouble(710)) == infinity && exp(DoubleDouble(-infinity)) == 0);
  EXPECT_TRUE(std::isnan(exp(DoubleDouble(not_a_number)).hi) &&
              std::isnan(log(DoubleDouble(-1)).hi));
}

TEST(BigFloat, ExpIsMpfrs) {
  for (const int bits : precisions) {
    const WorkingBits working(bits);
    Reference r;
    mpfr_set_d(r.value, -3.25, MPFR_RNDN);
    mpfr_exp(r.value, r.value, MPFR_RNDN);
    EXPECT_TRUE(same(exp(BigFloat(-3.25)), r));
  }
}

template <class Real>
void check_special_values() {
  const Real big = infinity;
  EXPECT_TRUE(Real() == 0 && Real(-3) < 2.5 && 2 * Real(1.5) == 3U);
  EXPECT_TRUE(big > 1e308);
  EXPECT_TRUE(-big < 0);
  EXPECT_TRUE(big + 1 == infinity);
  EXPECT_TRUE(big * 2 == infinity);
  EXPECT_TRUE(1 / big == 0 && 1 / Real(0) == big && big / 2 == big && sqrt(big) == big);
  EXPECT_TRUE(sqrt(Real(0)) == 0 && log(Real(0)) == -big && abs(-big) == big);
  for (const Real& bad : {big * 0, big + -big, sqrt(Real(-1)), Real(not_a_number) + 1}) {
    EXPECT_FALSE(isfinite(bad) || bad < 0 || bad == big);
    EXPECT_FALSE(bad >= 0);
    EXPECT_TRUE(std::isnan(static_cast<double>(bad)));
  }
  constexpr Index largest = std::numeric_limits<Index>::max();
  EXPECT_TRUE(Real(largest) - Real(largest - 1) == 1 && Real(-largest - 1) == -0x1p63);
  EXPECT_EQ(static_cast<double>(Real(5e-324)), 5e-324);
  EXPECT_EQ(to_number(big).value(), infinity);
}

TEST(DoubleDouble, SpecialValues) {
  static_assert(std::is_trivially_copyable_v<DoubleDouble>);
  check_special_values<DoubleDouble>();
}
TEST(BigFloat, SpecialValues) { check_special_values<BigFloat>(); }

}  // namespace
}  // namespace symcone
#endif
