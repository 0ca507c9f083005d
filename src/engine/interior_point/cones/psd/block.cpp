#include "engine/interior_point/cones/psd/block.hpp"

#include <numeric>

#include "linalg/cost_model.hpp"
#include "problem/rank_one.hpp"

namespace symcone {
namespace {

/// Below this order, dense products beat any bookkeeping.
constexpr Index least_sparse_order = 24;

Position unpack(Index packed) {
  const auto [i, j] = unpack_index(packed);
  return {static_cast<std::int32_t>(i), static_cast<std::int32_t>(j)};
}

/// A column split into the entries among the indices of its longest packed column, and the rest.
template <class Real>
struct Split {
  SparseVector<Real> square;
  SparseVector<Real> rest;
};

template <class Real>
Split<Real> split_square(const BlockColumn<Real>& f, Index first_row, Index n) {
  const auto packed_column = [&](Index j) {
    return std::span(std::ranges::lower_bound(f.rows, first_row + packed_index(0, j)),
                     std::ranges::lower_bound(f.rows, first_row + packed_index(0, j + 1)));
  };
  Index longest = 0;
  for (Index j = 1; j < n; ++j) {
    if (packed_column(j).size() > packed_column(longest).size()) longest = j;
  }
  std::vector<bool> inside(n, false);
  for (const Index row : packed_column(longest)) {
    inside[row - first_row - packed_index(0, longest)] = true;
  }
  Split<Real> split;
  split.square.index.reserve(f.rows.size());
  split.square.value.reserve(f.rows.size());
  for (Index j = 0, e = 0; j < n; ++j) {
    for (const Index row : packed_column(j)) {
      const bool square = inside[j] && inside[row - first_row - packed_index(0, j)];
      SparseVector<Real>& part = square ? split.square : split.rest;
      part.index.push_back(row);
      part.value.push_back(f.values[e++]);
    }
  }
  return split;
}

/// If there is a spike, its owner in `source` is left with the rest of its entries.
template <class Real>
Split<Real> extract_spike(BlockSource<Real>& source, Block<Real>& block) {
  if (source.hermitian || source.order < least_sparse_order) return {};
  BlockColumn<Real>* largest = &source.constant;
  std::size_t total = largest->rows.size() + source.order;
  for (auto& column : source.columns) {
    total += column.rows.size();
    if (column.rows.size() > largest->rows.size()) largest = &column;
  }
  if (2 * largest->rows.size() <= total) return {};
  Split<Real> split = split_square(*largest, source.first_row, source.order);
  // Outnumbering all the rest, it surely has an entry of its own to serve as the probe.
  if (2 * split.square.index.size() <= total) return {};
  block.spike =
      rank_one_vector<Real>(split.square.index, split.square.value, source.first_row, source.order);
  if (block.spike.empty()) return {};
  block.spike_value = split.square.value.back();
  if (largest != &source.constant) block.spike_owner = largest - source.columns.data();
  largest->rows = split.rest.index;
  largest->values = split.rest.value;
  return split;
}

/// position_of(row) numbers the rows of the block, from the last constraint to the constant.
template <class Real, class PositionOf>
void copy_data(const BlockSource<Real>& source, const PositionOf& position_of, Block<Real>& block) {
  block.start.assign(1, 0);
  for (const auto& column : source.columns) {
    block.variables.push_back(column.variable);
    const auto count = static_cast<Index>(column.rows.size());
    block.start.push_back(block.start.back() + count);
  }
  block.index.resize(block.start.back());
  block.value.resize(block.start.back());
  block.reach.assign(block.constraints() + 1, 0);
  for (Index k = block.constraints() - 1; k >= 0; --k) {
    for (Index e = 0; e < block.start[k + 1] - block.start[k]; ++e) {
      block.index[block.start[k] + e] = position_of(source.columns[k].rows[e] - source.first_row);
      block.value[block.start[k] + e] = source.columns[k].values[e];
    }
    block.reach[k] = block.entries();
  }
  for (std::size_t e = 0; e < source.constant.rows.size(); ++e) {
    block.constant.index.push_back(position_of(source.constant.rows[e] - source.first_row));
    block.constant.value.push_back(source.constant.values[e]);
  }
}

template <class Real>
void number_positions(const BlockSource<Real>& source, std::span<const Index> spike_rows,
                      Block<Real>& block) {
  const Index n = source.order;
  AlignedVector<std::int32_t> number(source.hermitian ? n * n : packed_index(0, n));  // from 1
  const auto position_of = [&](Index row) {
    std::int32_t& slot = number[row];
    if (slot == 0) {
      if (block.entries() == std::numeric_limits<std::int32_t>::max()) {
        throw Error("the data of a semidefinite block touches more than 2^31 of its entries");
      }
      const auto [i, j, imaginary] = matrix_entry(n, row);
      block.positions.push_back({static_cast<std::int32_t>(i), static_cast<std::int32_t>(j)});
      if (source.hermitian) block.imaginary.push_back(imaginary);
      slot = static_cast<std::int32_t>(block.entries());
    }
    return slot - 1;
  };

  copy_data(source, position_of, block);
  for (Index i = 0; i < n; ++i) position_of(packed_index(i, i));
  if (!spike_rows.empty()) {
    const auto own = std::find_if(spike_rows.begin(), spike_rows.end(),
                                  [&](Index row) { return number[row - source.first_row] == 0; });
    block.spike_probe = unpack(*own - source.first_row);
  }
}

template <class Real>
void list_neighbours(Block<Real>& block) {
  block.neighbour_start.assign(block.n + 1, 0);
  for (const auto [i, j] : block.positions) {
    ++block.neighbour_start[j + 1];
    if (i != j) ++block.neighbour_start[i + 1];
  }
  auto& start = block.neighbour_start;
  std::partial_sum(start.begin(), start.end(), start.begin());
  block.neighbour.resize(start.back());
  block.neighbour_position.resize(start.back());
  std::vector<Index> next(start);
  for (std::int32_t e = 0; e < block.entries(); ++e) {
    const auto [i, j] = block.positions[e];
    block.neighbour[next[j]] = i;
    block.neighbour_position[next[j]++] = e;
    if (i == j) continue;
    block.neighbour[next[i]] = j;
    block.neighbour_position[next[i]++] = e;
  }
}

}  // namespace

template <class Real>
Block<Real> make_block(BlockSource<Real> source) {
  Block<Real> block;
  block.n = source.order;
  block.first_row = source.first_row;
  if (source.chordal) {
    block.chordal = source.chordal;
    block.chordal->tree.for_each_entry([&](Index, Row i, Row j) {
      block.positions.push_back({j, i});
    });
    copy_data(
        source, [](Index row) { return static_cast<std::int32_t>(row); }, block);
    return block;
  }
  block.original.resize(block.n);
  std::iota(block.original.begin(), block.original.end(), 0);
  const Split<Real> spike = extract_spike(source, block);
  number_positions(source, spike.square.index, block);

  const double density = 2.0 * block.entries() / static_cast<double>(block.n * block.n);
  block.dense = block.n < least_sparse_order || density > densest_sparse_product<Real>;
  if (block.dense) return block;
  if (block.spike.empty() && !source.hermitian) {
    block.slack_pattern =
        plan_sparse_slack(block.positions, block.original, Rates<Real>::cached / Rates<Real>::gemm);
  }
  list_neighbours(block);
  return block;
}

#define INSTANTIATE(Real) template Block<Real> make_block(BlockSource<Real>);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
