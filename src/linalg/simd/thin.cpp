// clang-format off
#include "linalg/simd/dispatch.hpp"
#include "linalg/simd/thin.hpp"
#include <cmath>
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/simd/thin.cpp"
#include <hwy/foreach_target.h>
#include "linalg/simd/rows-inl.hpp"
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace symcone::simd::HWY_NAMESPACE {

constexpr int step_vectors = thin_step / width<double>;
/// A smaller field has no direction that its squares could show.
constexpr double least_field_squares = 1e-280;

HWY_INLINE Vector<double> load(const double* row, int v) {
  return hn::LoadU(Tag<double>(), row + v * width<double>);
}
HWY_INLINE void store(Vector<double> value, double* row, int v) {
  hn::StoreU(value, Tag<double>(), row + v * width<double>);
}

/// A row is summed in registers, in pieces of `Steps` steps. If `Whole`, there is one piece.
template <int Steps, bool Whole>
double tangent_pieces(const SparseColumns<double> s, const RowGroups groups, const In<double> r,
                      const In<double> v, bool accumulate, const View<double> out, double* normal) {
  constexpr int count = Steps * step_vectors;
  constexpr Index piece = Steps * thin_step;
  const Index w = Whole ? piece : r.rows;
  const auto zero = hn::Zero(Tag<double>());
  auto curvature = zero;
  for (Index g = groups.first; g < groups.last; ++g) {
    const Index first = groups.start[g];
    const Index last = groups.start[g + 1];
    auto along = zero;
    for (Index i = first; i < last; ++i) {
      for (Index k = 0; k < w; k += piece) {
        double* target = out.data + i * w + k;
        Vector<double> sum[count];
        SYMCONE_UNROLL for (int c = 0; c < count; ++c) sum[c] = accumulate ? load(target, c) : zero;
        for (Index e = s.start[i], stop = s.start[i + 1]; e < stop; ++e) {
          const double* source = v.data + s.index[e] * w + k;
          const auto factor = broadcast(s.value[e]);
          SYMCONE_UNROLL for (int c = 0; c < count; ++c) {
            sum[c] = hn::MulAdd(load(source, c), factor, sum[c]);
          }
        }
        SYMCONE_UNROLL for (int c = 0; c < count; ++c) {
          along = hn::MulAdd(sum[c], load(r.data + i * w + k, c), along);
          store(sum[c], target, c);
        }
      }
    }
    along = hn::SumOfLanes(Tag<double>(), along);
    normal[g] = hn::GetLane(along);
    if (g >= groups.spheres) along = zero;
    auto part = zero;
    for (Index k = first * w; k < last * w; k += piece) {
      SYMCONE_UNROLL for (int c = 0; c < count; ++c) {
        const auto tangent = hn::NegMulAdd(along, load(r.data + k, c), load(out.data + k, c));
        part = hn::MulAdd(tangent, load(v.data + k, c), part);
        store(tangent, out.data + k, c);
      }
    }
    curvature = hn::Add(curvature, part);
  }
  return total<double>(curvature);
}

double tangent_f64(const SparseColumns<double>& s, const RowGroups& groups, In<double> r,
                   In<double> v, bool accumulate, View<double> out, double* normal) {
  const Index steps = r.rows / thin_step;
  auto* kernel = steps % 2 == 0 ? tangent_pieces<2, false> : tangent_pieces<1, false>;
  if (steps == 1) kernel = tangent_pieces<1, true>;
  if (steps == 2) kernel = tangent_pieces<2, true>;
  if (steps == 3) kernel = tangent_pieces<3, true>;
  if (steps == 4) kernel = tangent_pieces<4, true>;
  return kernel(s, groups, r, v, accumulate, out, normal);
}

template <int Steps, bool Whole>
void relax_pieces(const SparseColumns<double> s, const std::int32_t* group_start,
                  std::span<const std::int32_t> groups, double omega, const View<double> r,
                  double* field) {
  constexpr int count = Steps * step_vectors;
  constexpr Index piece = Steps * thin_step;
  const Index w = Whole ? piece : r.rows;
  const auto zero = hn::Zero(Tag<double>());
  const double keep = 1 - omega;
  for (const Index g : groups) {
    const Index first = group_start[g];
    const Index last = group_start[g + 1];
    auto squares = zero;
    auto along = zero;
    for (Index i = first; i < last; ++i) {
      for (Index k = 0; k < w; k += piece) {
        Vector<double> sum[count];
        SYMCONE_UNROLL for (auto& part : sum) part = zero;
        for (Index e = s.start[i], stop = s.start[i + 1]; e < stop; ++e) {
          const double* source = r.data + s.index[e] * w + k;
          const auto factor = broadcast(s.value[e]);
          SYMCONE_UNROLL for (int c = 0; c < count; ++c) {
            sum[c] = hn::MulAdd(load(source, c), factor, sum[c]);
          }
        }
        SYMCONE_UNROLL for (int c = 0; c < count; ++c) {
          squares = hn::MulAdd(sum[c], sum[c], squares);
          along = hn::MulAdd(sum[c], load(r.data + i * w + k, c), along);
          store(sum[c], field + (i - first) * w + k, c);
        }
      }
    }
    // The new group is a multiple of keep ‖F‖ R − ω F, whose norm follows from ‖R‖ = 1.
    const double ff = total<double>(squares);
    if (!(ff > least_field_squares)) continue;
    const double norm = std::sqrt(ff);
    const double inverse = 1 / std::sqrt((keep * keep + omega * omega) * ff -
                                         2 * keep * omega * norm * total<double>(along));
    const auto of_old = broadcast(keep * norm * inverse);
    const auto of_field = broadcast(-omega * inverse);
    for (Index k = 0; k < (last - first) * w; k += piece) {
      double* row = r.data + first * w + k;
      SYMCONE_UNROLL for (int c = 0; c < count; ++c) {
        store(hn::MulAdd(load(row, c), of_old, hn::Mul(load(field + k, c), of_field)), row, c);
      }
    }
  }
}

void relax_f64(const SparseColumns<double>& s, const std::int32_t* group_start,
               std::span<const std::int32_t> groups, double omega, View<double> r, double* field) {
  const Index steps = r.rows / thin_step;
  auto* kernel = steps % 2 == 0 ? relax_pieces<2, false> : relax_pieces<1, false>;
  if (steps == 1) kernel = relax_pieces<1, true>;
  if (steps == 2) kernel = relax_pieces<2, true>;
  if (steps == 3) kernel = relax_pieces<3, true>;
  if (steps == 4) kernel = relax_pieces<4, true>;
  kernel(s, group_start, groups, omega, r, field);
}

void sample_products_f64(const SparseColumns<double>& pattern, In<double> r, In<double> v,
                         double* out) {
  for (Index i = pattern.first; i < pattern.last; ++i) {
    for (Index e = pattern.start[i]; e < pattern.start[i + 1]; ++e) {
      const double* other = v.column(pattern.index[e]);
      auto sum = hn::Zero(Tag<double>());
      for (Index k = 0; k < r.rows; k += thin_step) {
        SYMCONE_UNROLL for (int c = 0; c < step_vectors; ++c) {
          sum = hn::MulAdd(load(r.column(i) + k, c), load(other + k, c), sum);
        }
      }
      out[e] = total<double>(sum);
    }
  }
}

double residual_f64(double alpha, In<double> product, const double* weight, View<double> residual) {
  const auto factor = broadcast(alpha);
  auto sum = hn::Zero(Tag<double>());
  for (Index i = 0; i < residual.cols; ++i) {
    auto squares = hn::Zero(Tag<double>());
    for (Index k = i * residual.rows; k < (i + 1) * residual.rows; k += thin_step) {
      SYMCONE_UNROLL for (int c = 0; c < step_vectors; ++c) {
        const auto next = hn::MulAdd(load(product.data + k, c), factor, load(residual.data + k, c));
        squares = hn::MulAdd(next, next, squares);
        store(next, residual.data + k, c);
      }
    }
    sum = hn::MulAdd(squares, broadcast(weight[i]), sum);
  }
  return total<double>(sum);
}

void direction_f64(double alpha, double beta, In<double> residual, const double* weight,
                   View<double> direction, View<double> step) {
  const auto length = broadcast(alpha);
  const auto memory = broadcast(beta);
  for (Index i = 0; i < step.cols; ++i) {
    const auto scale = broadcast(weight[i]);
    for (Index k = i * step.rows; k < (i + 1) * step.rows; k += thin_step) {
      SYMCONE_UNROLL for (int c = 0; c < step_vectors; ++c) {
        const auto old = load(direction.data + k, c);
        store(hn::MulAdd(old, length, load(step.data + k, c)), step.data + k, c);
        store(hn::NegMulAdd(scale, load(residual.data + k, c), hn::Mul(old, memory)),
              direction.data + k, c);
      }
    }
  }
}

}  // namespace symcone::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace symcone::simd {

double tangent_product(const SparseColumns<double>& s, const RowGroups& groups, In<double> r,
                       In<double> v, bool accumulate, View<double> out, double* normal) {
  return SYMCONE_DISPATCH(tangent_f64)(s, groups, r, v, accumulate, out, normal);
}
void relax_groups(const SparseColumns<double>& s, const std::int32_t* group_start,
                  std::span<const std::int32_t> groups, double omega, View<double> r,
                  double* field) {
  SYMCONE_DISPATCH(relax_f64)(s, group_start, groups, omega, r, field);
}
void sample_products(const SparseColumns<double>& pattern, In<double> r, In<double> v,
                     double* out) {
  SYMCONE_DISPATCH(sample_products_f64)(pattern, r, v, out);
}
double update_residual(double alpha, In<double> product, const double* weight,
                       View<double> residual) {
  return SYMCONE_DISPATCH(residual_f64)(alpha, product, weight, residual);
}
void update_direction(double alpha, double beta, In<double> residual, const double* weight,
                      View<double> direction, View<double> step) {
  SYMCONE_DISPATCH(direction_f64)(alpha, beta, residual, weight, direction, step);
}

}  // namespace symcone::simd
#endif
