#include "engine/interior_point/cones/psd/data_matrix.hpp"

#include "base/parallel.hpp"
#include "linalg/dense.hpp"

namespace symcone {

template <class T>
void expand(const Block<RealOf<T>>& block, const RealOf<T>* coordinates, bool both, View<T> out) {
  const Index n = block.n;
  parallel_ranges(n, 64, static_cast<double>(n * n) / 8, [&](Index first, Index last) {
    for (Index j = first; j < last; ++j) {
      const Index top = both ? 0 : j;
      std::fill(&out(top, j), out.column(j) + n, T(0));
      if constexpr (!is_complex<T>) {
        if (block.spike.empty()) continue;
        axpy<T>(n - top, coordinates[block.entries()] * block.spike[j], &block.spike[top],
                &out(top, j));
      }
    }
  });
  // An entry is read back only where a spike or its other part may be there already, because a
  // load stalls after the vector store that has just cleared it.
  const bool adds = is_complex<T> || !block.spike.empty();
  for (Index e = 0; e < block.entries(); ++e) {
    const auto [i, j] = block.positions[e];
    T value = block.template entry<T>(e, coordinates[e]);
    if (adds) value += both || i >= j ? out(i, j) : conjugate(out(j, i));
    if (both || i >= j) out(i, j) = value;
    if (both || i < j) out(j, i) = conjugate(value);
  }
}

template <class T>
void project(const Block<RealOf<T>>& block, In<T> g, Index count, RealOf<T>* coordinates) {
  for (Index e = 0; e < count; ++e) {
    const auto [i, j] = block.positions[e];
    coordinates[e] = i == j ? real_part(g(i, i)) : block.pair(e, g(i, j), g(j, i));
  }
  if constexpr (!is_complex<T>) {
    if (block.spike.empty()) return;
    const Scratch<T> image(block.n);
    parallel_ranges(block.n, 64, static_cast<double>(block.n * block.n) / 4, [&](Index a, Index b) {
      for (Index j = a; j < b; ++j) image[j] = dot(block.n, g.column(j), block.spike.data());
    });
    coordinates[block.entries()] = dot(block.n, image.data(), block.spike.data());
  }
}

template <class T>
DataMatrix<T>::DataMatrix(const Block<Real>& block) : block_(block) {
  if (block.dense) {
    dense_ = Matrix<T>(block.n, block.n);
  } else {
    start_.assign(block.n + 1, 0);
    index_.resize(block.neighbour.size());
    value_.resize(block.neighbour.size());
  }
}

template <class T>
void DataMatrix<T>::assign(const Real* coordinates) {
  zero_ = std::all_of(coordinates, coordinates + block_.dimension(),
                      [](const Real& value) { return value == 0; });
  if (block_.dense) return expand(block_, coordinates, true, dense_.view());
  if (!block_.spike.empty()) spike_ = coordinates[block_.entries()];
  Index count = 0;
  for (Index j = 0; j < block_.n; ++j) {
    for (Index k = block_.neighbour_start[j]; k < block_.neighbour_start[j + 1]; ++k) {
      const Index e = block_.neighbour_position[k];
      if (coordinates[e] == 0) continue;
      const T value = block_.template entry<T>(e, coordinates[e]);
      index_[count] = block_.neighbour[k];
      value_[count++] =
          !is_complex<T> || block_.positions[e].column == j ? value : conjugate(value);
    }
    start_[j + 1] = count;
  }
}

template <class T>
void DataMatrix<T>::multiply_rows(In<T> rows, bool accumulate, View<T> out) const {
  if (block_.dense) return gemm<T>(1, rows, Op::plain, dense_, Op::plain, accumulate ? 1 : 0, out);
  combine_columns<T>(rows, {start_.data(), index_.data(), value_.data(), 0, block_.n}, accumulate,
                     nullptr, out);
  if constexpr (!is_complex<T>) {
    if (spike_ == 0) return;
    const Scratch<T> image(rows.rows, 1);
    fill_zero(image.view());
    add_product<T>(1, rows, block_.spike.data(), image.data());
    for (Index i = 0; i < rows.rows; ++i) image[i] *= spike_;
    for (Index i = 0; i < rows.rows; i += 32) {
      const Index height = std::min<Index>(32, rows.rows - i);
      gemm<T>(1, image.view().block(i, 0, height, 1), Op::plain,
              {block_.spike.data(), 1, block_.n, 1}, Op::plain, 1,
              out.block(i, 0, height, block_.n));
    }
  }
}

template <class T>
void DataMatrix<T>::times(const T* x, T* y) const {
  if (block_.dense) return hermitian_times<T>(dense_, x, y);
  for (Index j = 0; j < block_.n; ++j) {
    if constexpr (is_complex<T>) {
      y[j] = T(0);
      for (Index k = start_[j]; k < start_[j + 1]; ++k) y[j] += conjugate(value_[k]) * x[index_[k]];
    } else {
      y[j] = sparse_dot(start_[j + 1] - start_[j], index_.data() + start_[j],
                        value_.data() + start_[j], x);
    }
  }
  if constexpr (!is_complex<T>) {
    if (spike_ == 0) return;
    axpy<T>(block_.n, spike_ * dot(block_.n, block_.spike.data(), x), block_.spike.data(), y);
  }
}

#define INSTANTIATE_ENTRY(T)                                                         \
  template void expand<T>(const Block<RealOf<T>>&, const RealOf<T>*, bool, View<T>); \
  template void project<T>(const Block<RealOf<T>>&, In<T>, Index, RealOf<T>*);       \
  template class DataMatrix<T>;
#define INSTANTIATE(Real) INSTANTIATE_ENTRY(Real) INSTANTIATE_ENTRY(Complex<Real>)
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
