// Big integers as residues modulo primes so small that doubles multiply and sum them exactly.
// Conversions each way are themselves matrix products, on digits.
#pragma once

#include <memory>
#include <vector>

#include "base/real.hpp"
#include "linalg/matrix.hpp"

namespace symcone::wide {

/// Conversions take this many integers at most, and always a multiple of residue_alignment.
constexpr Index residue_batch = 128;
constexpr Index residue_alignment = 8;
constexpr int digit_bits = 24;
/// The most terms in a sum of products of residues.
constexpr Index deepest_residue_product = 1024;

struct ResidueShape {
  int prime_bits;
  int primes;

  /// Holds any sum of `depth` products of two integers of `bits`.
  static ResidueShape for_sums(int bits, Index depth);
  bool operator==(const ResidueShape& other) const = default;
};

class ResidueSystem {
 public:
  explicit ResidueSystem(ResidueShape shape);
  /// The calling thread keeps the last few that it used.
  static std::shared_ptr<const ResidueSystem> cached(ResidueShape shape);

  /// magnitudes(e, ·) are the limbs of an integer of `bits`, and signs[e] is ±1. Sets
  /// residues(e, t) to that modulo prime t.
  void encode(In<Limb> magnitudes, const double* signs, int bits, View<double> residues) const;

  /// The inverse, from residues not yet reduced, which it overwrites. integers(e, ·) gets
  /// decoded_limbs() limbs in two's complement, in units of 2^decoded_unit(). The bits left off are
  /// the lower half, which truncating the factors has made meaningless.
  void decode(View<double> residues, View<Limb> integers) const;
  [[nodiscard]] Index decoded_limbs() const { return decoded_limbs_; }
  [[nodiscard]] int decoded_unit() const { return decoded_unit_; }

 private:
  void reduce(View<double> residues) const;

  ResidueShape shape_;
  std::vector<double> primes_;
  Index decoded_limbs_;
  int decoded_unit_;
  Matrix<double> digit_weights_;  // (d, t): 2^(digit_bits · d) modulo prime t
  // With M the product of the primes, Wₜ < M is 1 modulo prime t and 0 modulo the others.
  Matrix<double> basis_;                // (t, d): digit d of Wₜ; in the last column, Wₜ / M
  std::vector<double> modulus_digits_;  // of M
};

}  // namespace symcone::wide
