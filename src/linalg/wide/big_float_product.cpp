// Chooses how to do a BigFloat product: entry by entry, or by residues and with how many guard
// bits.
#include <array>

#include "base/parallel.hpp"
#include "linalg/wide/big_float_sums.hpp"
#include "linalg/wide/residue_product.hpp"
#include "linalg/wide/residue_system.hpp"

namespace symcone::wide {
namespace {

/// A product whose residues would fill more doubles than this is split.
constexpr double largest_workspace = 1 << 22;
/// Guard bits are tried in steps of about one prime, which is shared by the two factors.
constexpr int guard_step = 10;

// Costs are in rough processor cycles.

double cost_per_term() {
  const int limbs = BigFloat::limbs_for(WorkingBits::current());
  return limbs <= BigFloat::inline_limbs ? 45 : 80 + 1.6 * limbs * limbs;
}

double cost_by_entries(const Product<BigFloat>& product, double terms) {
  constexpr double per_entry = 60;
  constexpr double per_zero_term = 6;
  const auto depth = static_cast<double>(product.a.depth);
  return product.outputs() * (per_entry + per_zero_term * depth) + terms * cost_per_term();
}

int primes_for(const Product<BigFloat>& product, int guard_bits) {
  return ResidueShape::for_sums(fixed_point_bits(guard_bits), product.a.depth).primes;
}

double entries_converted(const Product<BigFloat>& product) {
  const auto& [alpha, a, b, c, part] = product;
  return static_cast<double>((a.count + (a == b ? 0 : b.count)) * a.depth + c.rows * c.cols);
}

double cost_by_residues(const Product<BigFloat>& product, int guard_bits) {
  constexpr double multiply_adds_per_cycle = 8;
  constexpr double setup_per_prime = 400;
  constexpr double per_entry = 70;
  constexpr double per_residue = 2;
  const double primes = primes_for(product, guard_bits);
  const double digits = primes / 2;
  const double conversion = per_entry + primes * (per_residue + digits / multiply_adds_per_cycle);
  const double multiply_adds = product.outputs() * static_cast<double>(product.a.depth);
  return entries_converted(product) * conversion +
         primes * (setup_per_prime + multiply_adds / multiply_adds_per_cycle);
}

/// More guard bits cost more primes, and leave fewer entries to be done one by one. None if it is
/// cheapest to do them all so.
std::optional<int> cheapest_guard(const Product<BigFloat>& product, const ProductScaling& scaling) {
  std::array<double, most_lost_bits / guard_step + 2> entries{};
  double remaining = 0;
  for (Index j = 0; j < product.c.cols; ++j) {
    for (Index i = product.first_row(j); i < product.c.rows; ++i, ++remaining) {
      ++entries[(scaling.lost_bits(i, j) + guard_step - 1) / guard_step];
    }
  }
  double least = cost_by_entries(product, scaling.terms);
  const double per_entry = least / remaining;
  std::optional<int> best;
  for (int guard = 0; guard <= most_lost_bits && remaining > 0; guard += guard_step) {
    remaining -= entries[guard / guard_step];
    const double cost = cost_by_residues(product, guard) + remaining * per_entry;
    if (cost < least) {
      least = cost;
      best = guard;
    }
  }
  return best;
}

void accumulate_by_entries(const Product<BigFloat>& product, double cost) {
  constexpr Index rows_per_task = 32;
  const Index down = (product.c.rows + rows_per_task - 1) / rows_per_task;
  parallel_for(down * product.c.cols, cost / 2, [&](Index task, int /*worker*/) {
    const Index j = task / down;
    const Index first = task % down * rows_per_task;
    const Index last = std::min(first + rows_per_task, product.c.rows);
    for (Index i = std::max(first, product.first_row(j)); i < last; ++i) {
      accumulate_entry(product, i, j);
    }
  });
}

/// Halves the longest dimension.
void accumulate_in_parts(const Product<BigFloat>& product) {
  const auto& [alpha, a, b, c, part] = product;
  const Index m = c.rows;
  const Index n = c.cols;
  if (a.depth >= std::max(m, n)) {
    const Index h = a.depth / 2;
    accumulate({alpha, a.entries(0, h), b.entries(0, h), c, part});
    accumulate({alpha, a.entries(h, a.depth - h), b.entries(h, a.depth - h), c, part});
  } else if (part == Part::lower) {
    const Index h = n / 2;
    accumulate(product.block(0, 0, h, h));
    accumulate(product.block(h, 0, m - h, h));
    accumulate(product.block(h, h, m - h, n - h));
  } else if (m >= n) {
    accumulate(product.block(0, 0, m / 2, n));
    accumulate(product.block(m / 2, 0, m - m / 2, n));
  } else {
    accumulate(product.block(0, 0, m, n / 2));
    accumulate(product.block(0, n / 2, m, n - n / 2));
  }
}

}  // namespace

void accumulate(const Product<BigFloat>& product) {
  const Index depth = product.a.depth;
  if (depth > deepest_residue_product && std::min(product.c.rows, product.c.cols) > 1) {
    return accumulate_in_parts(product);
  }
  const double direct = cost_by_entries(product, product.outputs() * static_cast<double>(depth));
  if (depth > deepest_residue_product || direct <= cost_by_residues(product, 0)) {
    return accumulate_by_entries(product, direct);
  }
  if (entries_converted(product) * primes_for(product, 0) > largest_workspace) {
    return accumulate_in_parts(product);
  }
  const std::optional<ProductScaling> scaling = scale_product(product);
  const std::optional<int> guard = scaling ? cheapest_guard(product, *scaling) : std::nullopt;
  if (!guard) return accumulate_by_entries(product, direct);
  accumulate_by_residues(product, *scaling, *guard);
}

}  // namespace symcone::wide
