// Which Schur formula each constraint gets.
#include "engine/interior_point/cones/psd/schur.hpp"
#include "linalg/cost_model.hpp"

namespace symcone {

template <class T>
SchurFormulas<T>::SchurFormulas(const Block<Real>& block, std::optional<Formula> forced)
    : block_(block), halved_(block.value) {
  for (std::size_t e = 0; e < halved_.size(); ++e) {
    if (block.on_diagonal(block.index[e])) halved_[e] *= 0.5;
  }
  for (Index e = 0; is_complex<T> && lanes > 1 && e < block.entries(); ++e) {
    const auto [i, j] = block.positions[e];
    const int imaginary = block.imaginary[e] ? 1 : 0;
    real_positions_.push_back({2 * i + imaginary, 2 * j});
    real_positions_.push_back({2 * i + 1 - imaginary, 2 * j + 1});
  }
  std::vector<MatrixEntry<T>> entries;
  std::vector<std::int32_t> slot(block.n, -1);
  for (Index first = 0, last = 0; first < block.constraints(); first = last) {
    const Index panel = block.variables[first] / schur_panel_width;
    while (last < block.constraints() && block.variables[last] / schur_panel_width == panel) ++last;
    const Index batches = (last - first + lanes - 1) / lanes;
    for (Index k = first; k < last; ++k) {
      list_entries(block, k, entries);
      choose(k, static_cast<double>(last - first) / batches, entries, slot, forced);
      first_product_.push_back(products_.count());
    }
  }
  Index highest = 0;
  for (Index k = 0; k < block.constraints(); ++k) {
    if (formula_[k] == Formula::mixed) highest = std::max(highest, rank(k));
  }
  if (is_machine<T> && highest >= least_banded_rank) banded_.emplace(block.positions, highest);
}

/// `sharing` columns are expected to share each pass over the later constraints.
template <class T>
void SchurFormulas<T>::choose(Index k, double sharing, std::span<const MatrixEntry<T>> entries,
                              std::vector<std::int32_t>& slot, std::optional<Formula> forced) {
  using R = Rates<T>;
  const auto n = static_cast<double>(block_.n);
  const auto nonzeros = static_cast<double>(entries.size());
  const auto needed = static_cast<double>(block_.reach[k]);
  const auto later = static_cast<double>(block_.constraints() - k);
  const auto later_nonzeros = static_cast<double>(block_.start.back() - block_.start[k]);
  diagonal_cost_ += R::plain * nonzeros * nonzeros;

  const double sparse =
      R::sampled * (2 * nonzeros * needed + later_nonzeros) + R::plain * 2 * later;
  const double shared = R::sampled * later_nonzeros / sharing + R::plain * later + 3 * R::call;
  Formula best = Formula::sparse;
  double least = sparse;
  double forming = 4 * nonzeros * needed;
  if (!entries.empty() && (forced || sparse > shared + R::plain * 2 * n)) {
    const Index before = products_.count();
    append_outer_products(entries, slot, products_);
    const auto r = static_cast<double>(products_.count() - before);
    const auto stored = static_cast<double>(products_.start.back() - products_.start[2 * before]);
    const double factors = shared + R::cached * n * stored;
    // Every lane of a batch pays for its highest rank, and all lanes' factors share the cache.
    const double at_once = lanes > 1 ? std::min<double>(r, ranks_at_once()) : r;
    const double footprint = lanes > 1 ? 2 * n * at_once * lanes * sizeof(T) / cache_bytes : 0;
    const double spill = footprint > 2 ? 2.5 * lanes : (footprint > 1 ? 2.5 : 1);
    const double mixed =
        factors + R::sampled * spill * (1.5 * n * r + needed * (2 * r + r / at_once) / sharing);
    const double dense = factors + 4 * R::call +
                         std::min(R::gemm * (r + R::gemm_overhead), R::cached * (r + 2)) * n * n +
                         2.5 * R::plain * needed;
    if (forced ? forced != Formula::sparse : std::min(mixed, dense) < sparse) {
      best = forced.value_or(mixed < dense ? Formula::mixed : Formula::dense);
      least = std::min(mixed, dense);
      forming = 2 * n * stored + r * (best == Formula::mixed ? 4 * needed : 2 * n * n);
    } else {
      products_.truncate(before);
    }
  }
  formula_.push_back(best);
  cost_ += least;
  flops_ += forming + 2 * later_nonzeros;
}

template <class T>
double SchurFormulas<T>::bytes() const {
  return static_cast<double>(products_.value.size()) * (bytes_of<T>() + sizeof(std::int32_t)) +
         static_cast<double>(halved_.size()) * bytes_of<Real>() + (banded_ ? banded_->bytes() : 0);
}

#define INSTANTIATE_ENTRY(T)                                                                 \
  template SchurFormulas<T>::SchurFormulas(const Block<RealOf<T>>&, std::optional<Formula>); \
  template double SchurFormulas<T>::bytes() const;
#define INSTANTIATE(Real) INSTANTIATE_ENTRY(Real) INSTANTIATE_ENTRY(Complex<Real>)
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
