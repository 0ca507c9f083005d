#include "engine/interior_point/cones/psd/schur.hpp"

#include "linalg/dense.hpp"

namespace symcone {

template <class T>
void SchurFormulas<T>::set_scaling(In<T> z, In<T> y) {
  z_ = z;
  y_ = y;
  if constexpr (!is_complex<T>) {
    if (block_.spike_owner < 0) return;
    const Index n = block_.n;
    const T* u = block_.spike.data();
    const Scratch<T> p(n);
    const Scratch<T> q(n);
    hermitian_times<T>(z, u, p.data());
    hermitian_times<T>(y, u, q.data());
    spike_row_.assign(block_.constraints(), Real(0));
    for (Index k = 0; k < block_.constraints(); ++k) {
      for (Index e = block_.start[k]; e < block_.start[k + 1]; ++e) {
        const auto [i, j] = block_.positions[block_.index[e]];
        spike_row_[k] += halved_[e] * (p[i] * q[j] + p[j] * q[i]);
      }
    }
    Real& own = spike_row_[block_.spike_owner];
    own = 2 * own + block_.spike_value * dot(n, u, p.data()) * dot(n, u, q.data());
    for (Real& value : spike_row_) value *= block_.spike_value;
  }
}

template <class T>
void SchurFormulas<T>::sample_sparse(Index k, Real* g) const {
  const Index count = block_.reach[k];
  std::fill_n(g, count, Real(0));
  const Position* positions = block_.positions.data();
  [[maybe_unused]] const auto add = [&](const T& value, Index a,
                                        Index b) {  // G += value · Z(·, a) Y(b, ·)
    const T* z = z_.column(a);
    const T* y = y_.column(b);
    for (Index e = 0; e < count; ++e) {
      const auto [i, j] = positions[e];
      if constexpr (is_complex<T>) {
        g[e] += block_.pair(e, value * z[i] * conjugate(y[j]), value * z[j] * conjugate(y[i]));
      } else {
        g[e] += value * (z[i] * y[j] + z[j] * y[i]);
      }
    }
  };
  for (Index e = block_.start[k]; e < block_.start[k + 1]; ++e) {
    const auto [a, b] = positions[block_.index[e]];
    const T value = block_.template entry<T>(block_.index[e], block_.value[e]);
    if constexpr (is_wide_real<T>) {
      const Index terms = a == b ? 1 : 2;  // columns a and b of Z, and b and a of Y
      wide::add_samples(value, {z_.column(a), block_.n, terms, (b - a) * z_.stride},
                        {y_.column(b), block_.n, terms, (a - b) * y_.stride},
                        std::span(positions, count), g);
    } else {
      add(value, a, b);
      if (a != b) add(conjugate(value), b, a);
    }
  }
}

/// The lanes help a dense formula only where later constraints use each entry several times.
template <class T>
bool SchurFormulas<T>::stands_alone(Index k) const {
  const bool reused = block_.start.back() - block_.start[k] > 3 * block_.reach[k];
  return formula_[k] == Formula::sparse || (formula_[k] == Formula::dense && !reused);
}

template <class T>
void SchurFormulas<T>::add_single(Index k, Real* column) const {
  const Scratch<Real> g(block_.reach[k]);
  if (formula_[k] == Formula::sparse) {
    sample_sparse(k, g.data());
  } else {
    sample_dense(k, 1, g.data());
  }
  const Index* start = block_.start.data();
  const std::int32_t* index = block_.index.data();
  for (Index i = k; i < block_.constraints(); ++i) {
    Real& out = column[block_.variables[i]];
    if (start[i + 1] - start[i] == 1) {
      out += halved_[start[i]] * g[index[start[i]]];
    } else {
      out += sparse_dot(start[i + 1] - start[i], index + start[i], halved_.data() + start[i],
                        g.data());
    }
  }
}

/// The even columns of pq become those of P = Z U from `first` on, and the odd ones those of Q = Y
/// V.
template <class T>
void SchurFormulas<T>::multiply_factors(Index k, Index first, View<T> pq) const {
  const Index* start = products_.start.data() + 2 * (first_product_[k] + first);
  for (Index c = 0; c < pq.cols; ++c) {
    combine_columns<T>(c % 2 == 0 ? z_ : y_,
                       {start, products_.index.data(), products_.value.data(), c, c + 1}, false,
                       nullptr, pq);
  }
}

template <class T>
void SchurFormulas<T>::sample_in_bands(std::span<const Index> batch, Real* g) const {
  if constexpr (std::is_same_v<T, double>) {
    BandedSampler::Batch samples(*banded_, block_.reach[batch.front()]);
    for (Index lane = 0; lane < lanes; ++lane) {
      const Scratch<T> pq(block_.n, 2 * mixed_rank(batch, lane));
      if (pq.view().cols > 0) multiply_factors(batch[lane], 0, pq.view());
      samples.sample(lane, pq.view());
    }
    samples.interleave(g);
  }
}

/// A complex factor is taken as a real one with twice the rows; see `real_positions_`.
template <class T>
void SchurFormulas<T>::sample_in_lanes(std::span<const Index> batch, Real* g) const {
  if constexpr (lanes > 1) {
    Index highest = 0;
    for (Index lane = 0; lane < lanes; ++lane) highest = std::max(highest, mixed_rank(batch, lane));
    constexpr Index parts = is_complex<T> ? 2 : 1;
    const Index n = block_.n;
    const Index count = block_.reach[batch.front()];
    if (highest >= least_banded_rank && banded_) return sample_in_bands(batch, g);
    const Position* positions = is_complex<T> ? real_positions_.data() : block_.positions.data();
    const Scratch<Real> apart(is_complex<T> ? parts * count * lanes : 0);
    Real* sums = is_complex<T> ? apart.data() : g;
    std::fill_n(sums, parts * count * lanes, Real(0));
    for (Index first = 0; first < highest; first += ranks_at_once()) {
      const Index r = std::min(ranks_at_once(), highest - first);
      const Scratch<T> all(n, 2 * r * lanes);  // column c of each lane stands at c · lanes + lane
      const Index stride = all.view().stride;
      for (Index lane = 0; lane < lanes; ++lane) {
        const View<T> pq{&all(0, lane), n, 2 * r, stride * lanes};
        const Index filled = 2 * std::clamp<Index>(mixed_rank(batch, lane) - first, 0, r);
        if (filled > 0) multiply_factors(batch[lane], first, pq.block(0, 0, n, filled));
        fill_zero(pq.block(0, filled, n, 2 * r - filled));
      }
      const Scratch<Real> factors(2 * r * lanes, parts * n, 2 * r * lanes);
      adjoint<Real>({&real_part(all(0, 0)), parts * n, 2 * r * lanes, parts * stride},
                    factors.view());
      simd::sample_lanes(factors.data(), r, positions, parts * count, sums);
    }
    for (Index e = 0; is_complex<T> && e < count; ++e) {
      const Real sign = block_.imaginary[e] ? -1 : 1;
      const Real* pair = sums + 2 * e * lanes;
      for (Index lane = 0; lane < lanes; ++lane)
        g[e * lanes + lane] = pair[lane] + sign * pair[lanes + lane];
    }
  }
}

template <class T>
void SchurFormulas<T>::sample_mixed(std::span<const Index> batch, Real* g) const {
  if (lanes > 1) return sample_in_lanes(batch, g);
  const Index k = batch.front();
  if (formula_[k] != Formula::mixed) return;
  const Index n = block_.n;
  const Index r = rank(k);
  const Index count = block_.reach[k];
  const Scratch<T> all(n, 2 * r);
  const Index stride = 2 * all.view().stride;
  multiply_factors(k, 0, all.view());
  if constexpr (is_wide_real<T>) {
    std::fill_n(g, count, Real(0));
    wide::add_samples(Real(1), {&all(0, 0), n, r, stride}, {&all(0, 1), n, r, stride},
                      std::span(block_.positions.data(), count), g);
  } else {
    const Scratch<T> p(r, n);  // Pᴴ and Qᴴ
    const Scratch<T> q(r, n);
    adjoint<T>({&all(0, 0), n, r, stride}, p.view());
    adjoint<T>({&all(0, 1), n, r, stride}, q.view());
    for (Index e = 0; e < count; ++e) {
      const auto [i, j] = block_.positions[e];
      const T upper = dot(r, &p(0, i), &q(0, j));
      g[e] = block_.pair(e, upper, i == j ? upper : dot(r, &p(0, j), &q(0, i)));
    }
  }
}

template <class T>
void SchurFormulas<T>::sample_dense(Index k, Index spacing, Real* g) const {
  const Index n = block_.n;
  const Scratch<T> pq(n, 2 * rank(k));
  const Scratch<T> product(n, n);
  multiply_factors(k, 0, pq.view());
  const Index stride = 2 * pq.view().stride;
  gemm<T>(1, {&pq(0, 0), n, rank(k), stride}, Op::plain, {&pq(0, 1), n, rank(k), stride},
          Op::adjoint, 0, product.view());
  const View<T> whole = product.view();
  for (Index e = 0, count = block_.reach[k]; e < count; ++e) {
    const auto [i, j] = block_.positions[e];
    g[e * spacing] = block_.pair(e, whole(i, j), whole(j, i));
  }
}

/// Each constraint of the batch takes one lane, so that one pass over the data serves them all.
template <class T>
void SchurFormulas<T>::add_batch(std::span<const Index> batch, Index first,
                                 View<Real> panel) const {
  const Scratch<Real> g(block_.reach[batch.front()] * lanes);
  sample_mixed(batch, g.data());
  for (Index lane = 0; lane < std::ssize(batch); ++lane) {
    const Index k = batch[lane];
    if (formula_[k] == Formula::dense) sample_dense(k, lanes, &g[lane]);
  }
  constexpr Index chunk = 128;
  const Scratch<Real> sums(chunk * lanes);
  const Index* variables = block_.variables.data();
  for (Index top = batch.front(); top < block_.constraints(); top += chunk) {
    const Index bottom = std::min(top + chunk, block_.constraints());
    if constexpr (lanes > 1) {
      simd::dot_lanes({block_.start.data(), block_.index.data(), halved_.data(), top, bottom},
                      g.data(), sums.data());
    } else {
      for (Index i = top; i < bottom; ++i) {
        const Index e = block_.start[i];
        sums[i - top] = sparse_dot(block_.start[i + 1] - e, block_.index.data() + e,
                                   halved_.data() + e, g.data());
      }
    }
    for (Index lane = 0; lane < std::ssize(batch); ++lane) {
      Real* column = panel.column(variables[batch[lane]] - first);
      for (Index i = std::max(top, batch[lane]); i < bottom; ++i) {
        column[variables[i]] += sums[(i - top) * lanes + lane];
      }
    }
  }
}

template <class T>
void SchurFormulas<T>::add_columns(Index first, View<Real> panel) const {
  const auto& variables = block_.variables;
  const Index owner = block_.spike_owner;
  std::array<Index, lanes> batch{};
  std::size_t waiting = 0;
  for (Index k = std::lower_bound(variables.begin(), variables.end(), first) - variables.begin();
       k < block_.constraints() && variables[k] < first + panel.cols; ++k) {
    Real* column = panel.column(variables[k] - first);
    if (k < owner) column[variables[owner]] += spike_row_[k];
    for (Index i = k; k == owner && i < block_.constraints(); ++i) {
      column[variables[i]] += spike_row_[i];
    }
    if (stands_alone(k)) {
      add_single(k, column);
    } else {
      batch[waiting++] = k;
      if (waiting == lanes) add_batch({batch.data(), std::exchange(waiting, 0)}, first, panel);
    }
  }
  if (waiting > 0) add_batch({batch.data(), waiting}, first, panel);
}

template <class T>
void SchurFormulas<T>::add_diagonal(std::span<Real> diagonal) const {
  std::vector<MatrixEntry<T>> entries;
  for (Index k = 0; k < block_.constraints(); ++k) {
    Real& sum = diagonal[block_.variables[k]];
    if (k == block_.spike_owner) sum += spike_row_[k];
    list_entries(block_, k, entries);
    for (const auto& f : entries) {
      for (const auto& g : entries) {
        const T product = f.value * conjugate(z_(g.row, f.column)) * g.value * y_(g.column, f.row);
        sum += real_part(product);
      }
    }
  }
}

#define INSTANTIATE(Real)             \
  template class SchurFormulas<Real>; \
  template class SchurFormulas<Complex<Real>>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
