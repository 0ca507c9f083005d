// Matrix products in double-double, at seven vector operations per multiply-add.
// clang-format off
#include "linalg/simd/dispatch.hpp"
#include "base/parallel.hpp"
#include "linalg/wide/product.hpp"
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/wide/double_double_product.cpp"
#include <hwy/foreach_target.h>
#include "linalg/wide/double_double-inl.hpp"
// clang-format on

#ifndef SYMCONE_DOUBLE_DOUBLE_BLOCKS
#define SYMCONE_DOUBLE_DOUBLE_BLOCKS
namespace symcone::wide {
/// A packed block of a, block_order × block_depth, stays in the second-level cache.
constexpr Index block_order = 96;
constexpr Index block_depth = 64;
}  // namespace symcone::wide
#endif

HWY_BEFORE_NAMESPACE();
namespace symcone::wide::HWY_NAMESPACE {

/// A tile is one vector high. Its sums take half of the registers.
constexpr int tile_width = lanes >= 8 ? 8 : 4;
/// The terms that share one offset. Longer runs lose bits, and shorter ones time.
constexpr Index run_length = 16;
/// Two, and room for the rounding of the offset itself.
constexpr double offset_ratio = 2.0625;

struct PackedRow {
  double hi[tile_width];
  double lo[tile_width];
  double size[tile_width];
};

/// sums += a bᵀ over one run. Each sum starts at an offset, over twice the magnitude of all its
/// terms, so no term halves or doubles it. Its change is then exact, and gives what was rounded
/// off.
template <int Width>
HWY_INLINE void add_run(const double* a, const PackedRow* b, Index length, Pairs* sums) {
  Doubles offset[Width];
  Pairs run[Width];
#pragma GCC unroll 8
  for (Doubles& size : offset) size = hn::Zero(tag);
  for (Index l = 0; l < length; ++l) {
    const Doubles size = hn::Abs(hn::Load(tag, a + 2 * lanes * l));
#pragma GCC unroll 8
    for (int j = 0; j < Width; ++j) {
      offset[j] = hn::MulAdd(size, hn::Set(tag, b[l].size[j]), offset[j]);
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < Width; ++j) run[j] = {offset[j], hn::Zero(tag)};
  for (Index l = 0; l < length; ++l) {
    const Pairs x{hn::Load(tag, a + 2 * lanes * l), hn::Load(tag, a + 2 * lanes * l + lanes)};
#pragma GCC unroll 8
    for (int j = 0; j < Width; ++j) {
      const Pairs y = broadcast({b[l].hi[j], b[l].lo[j]});
      const Doubles next = hn::MulAdd(x.hi, y.hi, run[j].hi);
      const Doubles dropped = product_residual(x.hi, y.hi, run[j].hi - next);
      run[j] = {next, run[j].lo + plus_cross_terms(dropped, x, y)};
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < Width; ++j) sums[j] = plus(sums[j], {run[j].hi - offset[j], run[j].lo});
}

/// Panels of `lanes` lines; in each, for every entry, a vector of high and one of low parts.
void pack_left(const Lines<DoubleDouble>& a, double* packed) {
  for (Index i = 0; i < a.count; i += lanes) {
    const Index count = std::min(lanes, a.count - i);
    for (Index l = 0; l < a.depth; ++l, packed += 2 * lanes) {
      const Pairs x = a.line_step == 1 ? load(&a(i, l), count) : broadcast(0);
      hn::Store(x.hi, tag, packed);
      hn::Store(x.lo, tag, packed + lanes);
      for (Index r = 0; a.line_step != 1 && r < count; ++r) {
        packed[r] = a(i + r, l).hi;
        packed[lanes + r] = a(i + r, l).lo;
      }
    }
  }
}

/// Adds the columns from j on, up to Width of them.
template <int Width>
void add_columns(const Product<DoubleDouble>& product, const double* left, Index j) {
  const auto& [alpha, a, b, c, part] = product;
  const Index width = std::min<Index>(Width, c.cols - j);
  PackedRow right[block_depth];
  for (Index l = 0; l < b.depth; ++l) {
    for (int t = 0; t < Width; ++t) {
      const DoubleDouble& y = b(j + std::min<Index>(t, width - 1), l);
      right[l].hi[t] = y.hi;
      right[l].lo[t] = y.lo;
      right[l].size[t] = offset_ratio * std::abs(y.hi);
    }
  }
  for (Index i = product.first_row(j) / lanes * lanes; i < c.rows; i += lanes) {
    Pairs sums[Width];
    for (Pairs& sum : sums) sum = broadcast(0);
    for (Index l = 0; l < a.depth; l += run_length) {
      add_run<Width>(left + 2 * (i * a.depth + lanes * l), right + l,
                     std::min(run_length, a.depth - l), sums);
    }
    for (Index t = 0; t < width; ++t) {
      DoubleDouble* out = &c(i, j + t);
      const Pairs sum = plus(load(out, c.rows - i), times(broadcast(alpha), sums[t]));
      store(normalised(sum), out, product.first_row(j + t) - i, c.rows - i);
    }
  }
}

/// For at most block_order rows.
void accumulate_block(const Product<DoubleDouble>& whole) {
  HWY_ALIGN double left[2 * block_order * block_depth];
  for (Index l = 0; l < whole.a.depth; l += block_depth) {
    const Index depth = std::min(block_depth, whole.a.depth - l);
    Product<DoubleDouble> product = whole;
    product.a = whole.a.entries(l, depth);
    product.b = whole.b.entries(l, depth);
    pack_left(product.a, left);
    Index j = 0;
    for (; j + tile_width / 2 < whole.c.cols; j += tile_width) {
      add_columns<tile_width>(product, left, j);
    }
    if (j < whole.c.cols) add_columns<tile_width / 2>(product, left, j);
  }
}

}  // namespace symcone::wide::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace symcone::wide {

void accumulate(const Product<DoubleDouble>& product) {
  const View<DoubleDouble>& c = product.c;
  const Index down = (c.rows + block_order - 1) / block_order;
  const Index across = (c.cols + block_order - 1) / block_order;
  const double work = product.outputs() * static_cast<double>(product.a.depth);
  parallel_for(down * across, work, [&](Index task, int /*worker*/) {
    const Index i = task % down * block_order;
    const Index j = task / down * block_order;
    if (i < product.first_row(j)) return;
    SYMCONE_DISPATCH(accumulate_block)
    (product.block(i, j, std::min(block_order, c.rows - i), std::min(block_order, c.cols - j)));
  });
}

}  // namespace symcone::wide
#endif
