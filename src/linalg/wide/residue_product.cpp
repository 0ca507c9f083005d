#include "linalg/wide/residue_product.hpp"

#include "base/parallel.hpp"
#include "base/wide/limbs.hpp"
#include "linalg/scratch.hpp"
#include "linalg/wide/big_float_sums.hpp"
#include "linalg/wide/residue_system.hpp"

namespace symcone::wide {
namespace {

/// The work of converting one entry, per prime, in the units of parallel_for.
constexpr double conversion_work = 5;

Index aligned_count(Index count) {
  return (count + residue_alignment - 1) / residue_alignment * residue_alignment;
}

/// A matrix modulo each prime: all(i + j · rows, t).
struct Planes {
  Index rows;
  Index cols;
  View<double> all;

  Planes(Index height, Index width, Index primes)
      : rows(height),
        cols(width),
        all{nullptr, aligned_count(rows * cols), primes,
            padded_stride<double>(aligned_count(rows * cols))} {}
  [[nodiscard]] Index size() const { return all.stride * all.cols; }
  [[nodiscard]] View<double> plane(Index t) const { return {all.column(t), rows, cols, rows}; }

  /// Calls body(first, residues) on every batch.
  template <class Body>
  void for_batches(const Body& body) const {
    parallel_ranges(
        all.rows, residue_batch, conversion_work * static_cast<double>(size()),
        [&](Index first, Index last) { body(first, all.block(first, 0, last - first, all.cols)); });
  }

  /// Calls body(e, i, j) for the entry (i, j) at each place first + e of a batch.
  template <class Body>
  void for_entries(Index first, const Body& body) const {
    const Index count = std::min(residue_batch, rows * cols - first);
    for (Index e = 0, i = first % rows, j = first / rows; e < count; ++e) {
      body(e, i, j);
      if (++i == rows) i = 0, ++j;
    }
  }
};

/// Each thread keeps its own, because mapping fresh pages costs as much as filling them.
double* workspace(Index count) {
  thread_local AlignedVector<double> storage;
  if (std::ssize(storage) < count) storage = AlignedVector<double>(count + count / 4);
  return storage.data();
}

/// out(e, ·) = ⌊|x| / 2^unit⌋
void truncate(const BigFloat& x, std::int64_t unit, View<Limb> out, Index e) {
  const std::span<const Limb> limbs = x.limbs();
  const std::int64_t start = std::ssize(limbs) * limb_bits + unit - x.exponent();
  for (Index k = 0; k < out.cols; ++k) out(e, k) = bits_from(limbs, start + k * limb_bits);
}

void encode(const ResidueSystem& system, const Lines<BigFloat>& side, const SideScale& scale,
            int bits, const Planes& planes) {
  planes.for_batches([&](Index first, View<double> residues) {
    const Scratch<Limb> magnitudes(residues.rows, BigFloat::limbs_for(bits));
    fill_zero(magnitudes.view());
    double signs[residue_batch] = {};
    planes.for_entries(first, [&](Index e, Index i, Index l) {
      const BigFloat& x = side(i, l);
      if (x.kind() == BigFloat::Kind::zero) return;
      signs[e] = 1 - 2 * static_cast<int>(x.negative());
      truncate(x, scale.line[i] + scale.entry[l] - bits, magnitudes.view(), e);
    });
    system.encode(magnitudes.view(), signs, bits, residues);
  });
}

void multiply(const Planes& a, const Planes& b, const Planes& c, bool symmetric) {
  const double work = static_cast<double>(c.size() * a.cols) / 8;
  parallel_for(c.all.cols, work, [&](Index t, int /*worker*/) {
    std::fill(c.all.column(t) + (symmetric ? 0 : c.rows * c.cols), c.all.column(t) + c.all.rows, 0);
    if (symmetric) return rank_update<double>(1, a.plane(t), c.plane(t));
    symcone::gemm<double>(1, a.plane(t), Op::plain, b.plane(t), Op::adjoint, 0, c.plane(t));
  });
}

}  // namespace

// Truncating the factors then costs each term an eighth of an epsilon of the sum of magnitudes.
int fixed_point_bits(int guard_bits) { return WorkingBits::current() + guard_bits + 3; }

void accumulate_by_residues(const Product<BigFloat>& product, const ProductScaling& scaling,
                            int guard_bits) {
  const int bits = fixed_point_bits(guard_bits);
  const Index depth = product.a.depth;
  const ResidueShape shape = ResidueShape::for_sums(bits, depth);
  const auto system = ResidueSystem::cached(shape);
  const bool shared = product.a == product.b;
  Planes a(product.a.count, depth, shape.primes);
  Planes b(product.b.count, depth, shape.primes);
  Planes c(product.c.rows, product.c.cols, shape.primes);
  a.all.data = workspace(a.size() + (shared ? 0 : b.size()) + c.size());
  b.all.data = a.all.data + (shared ? 0 : a.size());
  c.all.data = b.all.data + b.size();

  encode(*system, product.a, scaling.a, bits, a);
  if (!shared) encode(*system, product.b, scaling.b, bits, b);
  multiply(a, b, c, shared && product.part == Part::lower);

  const Index length = system->decoded_limbs();
  const std::int64_t exponent = system->decoded_unit() + length * limb_bits - 2 * bits;
  c.for_batches([&](Index first, View<double> residues) {
    const Scratch<Limb> integers(residues.rows, length);
    const Scratch<Limb> limbs(length);
    system->decode(residues, integers.view());
    BigFloat sum;
    c.for_entries(first, [&](Index e, Index i, Index j) {
      if (i < product.first_row(j)) return;
      if (scaling.lost_bits(i, j) > guard_bits) return accumulate_entry(product, i, j);
      for (Index k = 0; k < length; ++k) limbs[k] = integers(e, k);
      assign_signed(sum, exponent + scaling.a.line[i] + scaling.b.line[j],
                    std::span(limbs.data(), length));
      add_to_entry(product, i, j, sum);
    });
  });
}

}  // namespace symcone::wide
