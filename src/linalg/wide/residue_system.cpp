#include "linalg/wide/residue_system.hpp"

#include <gmp.h>

#include <bit>

#include "base/wide/limbs.hpp"
#include "linalg/dense.hpp"
#include "linalg/scratch.hpp"
#include "linalg/wide/residue_loops.hpp"

namespace symcone::wide {
namespace {

constexpr int exact_bits = std::numeric_limits<double>::digits;
/// Larger primes would serve only shallow products, and save little there.
constexpr int most_prime_bits = 23;
/// Decoding keeps this many bits beneath the middle of the modulus: enough for the carries that it
/// ignores (under 2³⁰) and for the share of the modulus that the depth and the slack take.
constexpr int decoding_guard_bits = 56;
/// The primes fall short of a power of two: at worst, by 0.07 bits on average.
constexpr double prime_shortfall_bits = 0.125;
/// A solve moves among a few neighbouring shapes as its matrices grow more graded.
constexpr std::size_t most_cached_systems = 16;
constexpr int most_cached_primes = 4096;

int ceiling_log2(Index value) { return std::bit_width(static_cast<Limb>(value - 1)); }

bool is_prime(std::uint32_t odd) {
  for (std::uint32_t divisor = 3; divisor * divisor <= odd; divisor += 2) {
    if (odd % divisor == 0) return false;
  }
  return true;
}

/// By Fermat's little theorem.
Limb inverse_modulo(Limb value, Limb prime) {
  Limb inverse = 1;
  for (Limb power = prime - 2; power != 0; power /= 2, value = value * value % prime) {
    if (power % 2 == 1) inverse = inverse * value % prime;
  }
  return inverse;
}

double digit_at(const std::vector<Limb>& limbs, Index bit) {
  return static_cast<double>(bits_from(limbs, bit) % (Limb{1} << digit_bits));
}

Index digits_for(Index bits) { return (bits + digit_bits - 1) / digit_bits; }

}  // namespace

ResidueShape ResidueShape::for_sums(int bits, Index depth) {
  // The sums stay under M/4, so that the nearest multiple of M is never in doubt.
  const int modulus_bits = 2 * bits + ceiling_log2(depth) + 2;
  // Residues are at most half a prime, and sums of them times residues or digits at most 2⁵².
  for (int size = std::min(most_prime_bits, (exact_bits + 1 - ceiling_log2(depth)) / 2);; --size) {
    const int primes = static_cast<int>(std::ceil(modulus_bits / (size - prime_shortfall_bits)));
    if (size + digit_bits + ceiling_log2(primes) <= exact_bits) return {size, primes};
  }
}

ResidueSystem::ResidueSystem(ResidueShape shape) : shape_(shape) {
  std::vector<Limb> modulus{1};
  for (std::uint32_t odd = (1U << shape.prime_bits) - 1; primes_.size() < shape.primes; odd -= 2) {
    if (!is_prime(odd)) continue;
    primes_.push_back(odd);
    const Limb carry = mpn_mul_1(modulus.data(), modulus.data(), std::ssize(modulus), odd);
    if (carry != 0) modulus.push_back(carry);
  }
  const Index length = std::ssize(modulus);
  const int modulus_bits = static_cast<int>(length * limb_bits) - std::countl_zero(modulus.back());
  const auto surplus = static_cast<int>(shape.primes * prime_shortfall_bits);
  decoded_limbs_ = BigFloat::limbs_for((modulus_bits + surplus) / 2 + decoding_guard_bits);
  decoded_unit_ = modulus_bits - static_cast<int>(decoded_limbs_) * limb_bits;
  const Index digits = digits_for(decoded_limbs_ * limb_bits);
  for (Index d = 0; d < digits; ++d) {
    modulus_digits_.push_back(digit_at(modulus, decoded_unit_ + d * digit_bits));
  }

  digit_weights_ = Matrix<double>(digits, shape.primes);
  basis_ = Matrix<double>(shape.primes, digits + 1);
  std::vector<Limb> element(length);
  for (Index t = 0; t < shape.primes; ++t) {
    const auto prime = static_cast<Limb>(primes_[t]);
    mpn_divexact_1(element.data(), modulus.data(), length, prime);
    const Limb inverse = inverse_modulo(mpn_mod_1(element.data(), length, prime), prime);
    mpn_mul_1(element.data(), element.data(), length, inverse);
    basis_(t, digits) = static_cast<double>(inverse) / primes_[t];
    Limb weight = 1;
    for (Index d = 0; d < digits; ++d, weight = (weight << digit_bits) % prime) {
      basis_(t, d) = digit_at(element, decoded_unit_ + d * digit_bits);
      digit_weights_(d, t) = static_cast<double>(weight);
    }
  }
}

std::shared_ptr<const ResidueSystem> ResidueSystem::cached(ResidueShape shape) {
  thread_local std::vector<std::shared_ptr<const ResidueSystem>> systems;
  int primes = shape.primes;
  for (const auto& system : systems) {
    if (system->shape_ == shape) return system;
    primes += system->shape_.primes;
  }
  if (systems.size() == most_cached_systems || primes > most_cached_primes) systems.clear();
  return systems.emplace_back(std::make_shared<const ResidueSystem>(shape));
}

void ResidueSystem::reduce(View<double> residues) const {
  for (Index t = 0; t < residues.cols; ++t) {
    reduce_modulo(primes_[t], residues.rows, residues.column(t));
  }
}

void ResidueSystem::encode(In<Limb> magnitudes, const double* signs, int bits,
                           View<double> residues) const {
  const Index count = digits_for(bits);
  const Scratch<double> digits(residues.rows, count);
  split_digits(magnitudes, signs, digits.view());
  gemm<double>(1, digits.view(), Op::plain, digit_weights_.view().block(0, 0, count, shape_.primes),
               Op::plain, 0, residues);
  reduce(residues);
}

void ResidueSystem::decode(View<double> residues, View<Limb> integers) const {
  reduce(residues);
  const Scratch<double> sums(residues.rows, basis_.cols());
  gemm<double>(1, residues, Op::plain, basis_, Op::plain, 0, sums.view());
  join_digits(sums.view(), modulus_digits_.data(), integers);
}

}  // namespace symcone::wide
