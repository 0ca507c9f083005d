#include "transform/data_pattern.hpp"

#include "base/parallel.hpp"
#include "problem/low_rank_factor.hpp"

namespace symcone {
namespace {

/// A smaller cone costs little as a whole.
constexpr Index least_order = 100;
/// The most entries of A and b, as a share of the cone's coordinates.
constexpr double densest_data = 0.25;

}  // namespace

DataPattern::DataPattern(const UserCone& cone, std::span<const Index> coordinates)
    : order_(cone.size), complex_(traits(cone.kind).complex) {
  for (Index i = 0; i < order_; ++i) packed_.push_back(packed_index(i, i));
  for (const Index coordinate : coordinates) {
    const MatrixPlace place = matrix_entry(order_, coordinate);
    if (place.i != place.j) packed_.push_back(packed_index(place.i, place.j));
  }
  std::ranges::sort(packed_);
  packed_.erase(std::unique(packed_.begin(), packed_.end()), packed_.end());
  for (const Index packed : packed_) {
    const auto [i, j] = unpack_index(packed);
    entries.push_back({static_cast<std::int32_t>(i), static_cast<std::int32_t>(j)});
  }
}

Index DataPattern::find(Index coordinate) const {
  const auto [i, j, imaginary] = matrix_entry(order_, coordinate);
  const auto found = std::ranges::lower_bound(packed_, packed_index(i, j));
  if (found == packed_.end() || *found != packed_index(i, j)) return -1;
  return found - packed_.begin() + (imaginary ? std::ssize(packed_) : 0);
}

std::vector<Index> DataPattern::whole_coordinates() const {
  std::vector<Index> coordinates = packed_;
  if (!complex_) return coordinates;
  for (const auto [i, j] : entries)
    coordinates.push_back(i == j ? -1 : imaginary_index(order_, i, j));
  return coordinates;
}

std::vector<std::shared_ptr<const DataPattern>> sparse_data_patterns(const Instance& problem) {
  const std::vector<UserCone>& cones = problem.constraint_cones;
  std::vector<Index> start{0};
  for (const UserCone& cone : cones) start.push_back(start.back() + cone.dimension());
  const auto for_each_row = [&](const auto& visit) {
    const auto visit_all = [&](const std::vector<Index>& rows, const Numbers& values) {
      for (std::size_t e = 0; e < rows.size(); ++e) {
        if (is_zero(values, e)) continue;
        visit(std::ranges::upper_bound(start, rows[e]) - start.begin() - 1, rows[e]);
      }
    };
    visit_all(problem.a.rows, problem.a.values);
    visit_all(problem.b.indices, problem.b.values);
  };
  std::vector<double> count(cones.size(), 0);
  for_each_row([&](Index number, Index /*row*/) { ++count[number]; });
  const auto is_sparse = [&](Index number) {
    const UserCone& cone = cones[number];
    return is_matrix(cone.kind) && cone.size >= least_order &&
           count[number] <= densest_data * static_cast<double>(cone.dimension());
  };
  std::vector<std::vector<Index>> coordinates(cones.size());
  for_each_row([&](Index number, Index row) {
    if (is_sparse(number)) coordinates[number].push_back(row - start[number]);
  });
  std::vector<std::shared_ptr<const DataPattern>> patterns(cones.size());
  for (Index number = 0; number < std::ssize(cones); ++number) {
    if (is_sparse(number))
      patterns[number] = std::make_shared<DataPattern>(cones[number], coordinates[number]);
  }
  return patterns;
}

void expand(const UserCone& cone, const LowRankFactor& factor, double* y) {
  const auto work = static_cast<double>(cone.dimension() * factor.rank);
  parallel_for(cone.size, work, [&](Index j, int /*worker*/) {
    for (Index i = 0; i <= j; ++i) y[packed_index(i, j)] = entry_of(factor, {i, j, false});
    for (Index i = 0; traits(cone.kind).complex && i < j; ++i) {
      y[imaginary_index(cone.size, i, j)] = entry_of(factor, {i, j, true});
    }
  });
}

}  // namespace symcone
