#include "engine/interior_point/cones/program.hpp"

#include <map>
#include <numeric>

#include "base/pages.hpp"
#include "engine/interior_point/cones/completion/completion_cone.hpp"
#include "engine/interior_point/cones/nonsymmetric/nonsymmetric_cone.hpp"
#include "engine/interior_point/cones/psd/packing.hpp"
#include "engine/interior_point/cones/small_matrices.hpp"
#include "linalg/compress.hpp"
#include "linalg/flat.hpp"
#include "problem/coordinates.hpp"

namespace symcone {
namespace {

/// Coordinates in a batch: enough to hide a virtual call, few enough to stay in cache.
constexpr Index batch_coordinates = 1024;
/// More blocks than this do not stay in cache. Up to this order, fetching one then takes longer
/// than its part of the Schur complement.
constexpr std::size_t most_cached_blocks = 100;
constexpr Index largest_small_block = 16;

template <class Real>
class Layout {
 public:
  Layout(const ConicForm<Real>& form, Direction direction) : form_(form) {
    for (const auto& cone : form.cones) {
      if (direction == Direction::hkm && is_small_matrix(cone)) ++small_matrices_[cone.size];
    }
    Index row = 0;
    Index vector_rows = 0;
    for (const auto& cone : form.cones) {
      if (is_block(cone)) {
        sources_.push_back(
            {cone.size, traits(cone.kind).complex, row, {}, {}, chordal_block(cone)});
        weights_.push_back(cone.weight);
        block_end_.push_back(row + cone.dimension());
        vector_rows_before_.push_back(vector_rows);
      } else {
        vector_rows += cone.dimension();
      }
      row += cone.dimension();
    }
    coordinate_.resize(vector_rows);
  }

  Program<Real> build(Direction direction, std::optional<Formula> forced_formula) {
    program_.source_rows = form_.rows();
    order_variables();
    add_vector_cones();
    collect_blocks();
    std::vector<Block<Real>> blocks(sources_.size());
    parallel_for(std::ssize(blocks), static_cast<double>(form_.a.nonzeros()) * 10,
                 [&](Index k, int /*worker*/) { blocks[k] = make_block(std::move(sources_[k])); });
    fill_data(blocks);
    Index offset = program_.term_rows;
    for (std::size_t k = 0; k < blocks.size(); ++k) {
      const PsdSettings<Real> settings{offset, weights_[k], direction, forced_formula};
      offset += blocks[k].dimension();
      if (blocks[k].chordal) {
        ++program_.census.completions;
        program_.cones.add(make_completion_cone(std::move(blocks[k]), settings.offset));
      } else {
        program_.cones.add(make_psd_cone(std::move(blocks[k]), settings, program_.census));
      }
    }
    program_.cones.schedule();
    fill_objective();
    return std::move(program_);
  }

 private:
  static bool is_small_matrix(const ConeBlock<Real>& cone) {
    return cone.kind == ConeKind::psd && cone.size <= largest_batched_order && cone.weight == 0 &&
           !cone.pattern;
  }

  /// Whether it is a matrix cone that stands alone, and not in a batch.
  [[nodiscard]] bool is_block(const ConeBlock<Real>& cone) const {
    return is_matrix(cone.kind) &&
           !(is_small_matrix(cone) && small_matrices_[cone.size] >= least_batched_cones);
  }

  /// Splits a sorted column into runs within one block, and single entries of the other cones.
  template <class InBlock, class Outside>
  void split(std::span<const Index> rows, std::span<const Real> values, const InBlock& in_block,
             const Outside& outside) const {
    for (std::size_t e = 0; e < rows.size();) {
      const auto k = static_cast<std::size_t>(
          std::upper_bound(block_end_.begin(), block_end_.end(), rows[e]) - block_end_.begin());
      if (k < sources_.size() && rows[e] >= sources_[k].first_row) {
        const std::size_t end =
            std::lower_bound(rows.begin() + e, rows.end(), block_end_[k]) - rows.begin();
        in_block(k, rows.subspan(e, end - e), values.subspan(e, end - e));
        e = end;
      } else {
        const Index skipped = k == 0 ? 0 : block_end_[k - 1] - vector_rows_before_[k - 1];
        outside(rows[e] - skipped, values[e]);
        ++e;
      }
    }
  }

  template <class InBlock, class Outside>
  void split_column(Index j, const InBlock& in_block, const Outside& outside) const {
    const Index first = form_.a.start[j];
    const auto count = static_cast<std::size_t>(form_.a.start[j + 1] - first);
    split({form_.a.index.data() + first, count}, {form_.a.value.data() + first, count}, in_block,
          outside);
  }

  void order_variables() {
    auto& order = program_.source_variable;
    order.resize(form_.variables());
    std::iota(order.begin(), order.end(), 0);
    if (sources_.empty()) return;
    // Only the magnitude counts, so that like variables keep the locality of their given order.
    // In a completion cone they follow its elimination instead, which halves its solves. Those of
    // many small blocks go block by block, so that a block is fetched from memory once.
    std::vector<std::pair<Index, Index>> key(order.size());
    for (const Index j : order) {
      double sum = 1;
      Index eliminated = 0;
      Index first_block = std::ssize(sources_);
      bool small = sources_.size() > most_cached_blocks;
      const auto in_block = [&](std::size_t k, auto rows, auto /*values*/) {
        sum += 1.0 * rows.size() * sources_[k].order;
        if (sources_[k].chordal && eliminated == 0) eliminated = rows.front() + 1;
        first_block = std::min(first_block, static_cast<Index>(k));
        small = small && sources_[k].order <= largest_small_block;
      };
      split_column(j, in_block, [](Index, const Real&) {});
      const auto emptiness = -static_cast<Index>(2 * std::log2(sum));
      key[j] = eliminated > 0 ? std::pair(Index{0}, eliminated)
               : small        ? std::pair(1 + first_block, emptiness)
                              : std::pair(emptiness, Index{0});
    }
    std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return key[a] < key[b]; });
  }

  struct Member {
    Index row;
    Index vector_row;
    const ConeBlock<Real>* cone;
  };

  /// make(batch, part) makes the cone for that part of the members. Their rows keep their order,
  /// unless one is given.
  template <class Make>
  void add_batches(Index size, const Real& weight, std::span<const Member> members,
                   const Make& make, std::span<const Index> order = {}) {
    const auto most = static_cast<std::size_t>(std::max<Index>(1, batch_coordinates / size));
    for (std::size_t first = 0; first < members.size(); first += most) {
      const auto part = members.subspan(first, std::min(most, members.size() - first));
      Batch<Real> batch{program_.term_rows, std::ssize(part), {}, weight};
      for (Index place = 0; place < size; ++place) {
        const Index k = order.empty() ? place : order[place];
        for (const Member& member : part) {
          coordinate_[member.vector_row + k] = program_.term_rows++;
          batch.rows.push_back(member.row + k);
          program_.source_row.push_back(member.row + k);
        }
      }
      program_.cones.add(make(std::move(batch), part));
    }
  }

  void add_batches(decltype(&make_orthant<Real>) make, Index size, const Real& weight,
                   std::span<const Member> members) {
    add_batches(size, weight, members, [&](Batch<Real> batch, auto /*part*/) {
      return make(std::move(batch), program_.terms);
    });
  }

  void add_nonsymmetric_cones(std::span<const Member> members) {
    if (members.empty()) return;
    std::vector<Index> length(coordinate_.size());
    for (Index j = 0; j < form_.variables(); ++j) {
      split_column(
          j, [](std::size_t, auto, auto) {}, [&](Index row, const Real&) { ++length[row]; });
    }
    std::map<NonsymmetricLayout, std::vector<Member>> by_layout;
    for (const Member& member : members) {
      NonsymmetricLayout layout{member.cone->kind, {0, 1, 2}};
      std::ranges::sort(layout.order, {},
                        [&](int k) { return std::pair(-length[member.vector_row + k], k); });
      by_layout[layout].push_back(member);
    }
    for (const auto& alike : by_layout) {
      add_batches(3, Real(0), alike.second, [&](Batch<Real> batch, std::span<const Member> part) {
        std::vector<Real> exponents;
        for (const Member& member : part) exponents.push_back(member.cone->exponent);
        return make_nonsymmetric_cones(std::move(batch), alike.first, exponents, program_.terms);
      });
    }
    program_.nonsymmetric = true;
  }

  void add_small_matrices(Index order, std::span<const Member> members) {
    std::vector<Index> rows;
    for (const auto [i, j] : small_matrix_places(order)) rows.push_back(packed_index(i, j));
    const auto make = [&](Batch<Real> batch, auto /*part*/) {
      program_.basis_norm.resize(batch.offset + order * batch.count, 1);
      program_.basis_norm.resize(program_.term_rows, std::sqrt(2.0));
      return make_small_matrices(std::move(batch), order, program_.terms);
    };
    add_batches(std::ssize(rows), Real(0), members, make, rows);
    program_.census.blocks += std::ssize(members);
    program_.census.batched += std::ssize(members);
  }

  void add_vector_cones() {
    std::vector<Member> equalities;
    std::map<Real, std::vector<Member>> by_weight;
    std::map<Index, std::vector<Member>> by_size;
    std::map<Index, std::vector<Member>> by_order;
    std::vector<Member> nonsymmetric;
    Member next{0, 0, nullptr};
    for (const auto& cone : form_.cones) {
      next.cone = &cone;
      const auto add_rows = [&](std::vector<Member>& list) {
        for (Index k = 0; k < cone.size; ++k)
          list.push_back({next.row + k, next.vector_row + k, &cone});
      };
      switch (cone.kind) {
        case ConeKind::zero:
          add_rows(equalities);
          break;
        case ConeKind::nonnegative:
          add_rows(by_weight[cone.weight]);
          break;
        case ConeKind::second_order:
          cone.size > 1 ? by_size[cone.size].push_back(next) : add_rows(by_weight[Real(0)]);
          break;
        case ConeKind::psd:
        case ConeKind::hermitian_psd:
          if (!is_block(cone)) by_order[cone.size].push_back(next);
          break;
        case ConeKind::exponential:
        case ConeKind::dual_exponential:
        case ConeKind::power:
        case ConeKind::dual_power:
          nonsymmetric.push_back(next);
          break;
        case ConeKind::free:
        case ConeKind::rotated_second_order:
          throw std::logic_error("an equilibrated form has no such cone");
      }
      next.row += cone.dimension();
      next.vector_row += is_block(cone) ? 0 : cone.dimension();
    }
    add_batches(make_zero_cone<Real>, 1, Real(0), equalities);
    program_.equalities = program_.term_rows;
    for (const auto& [weight, list] : by_weight) add_batches(make_orthant<Real>, 1, weight, list);
    program_.linear_rows = program_.term_rows;
    for (const auto& [size, list] : by_size)
      add_batches(make_second_order_cones<Real>, size, Real(0), list);
    add_nonsymmetric_cones(nonsymmetric);
    for (const auto& [order, list] : by_order) add_small_matrices(order, list);
    program_.terms.u.rows = program_.term_rows;
    program_.basis_norm.resize(program_.term_rows, 1);
  }

  /// Gives the blocks their columns, and writes the rest of A and b.
  void collect_blocks() {
    auto& a = program_.a;
    a.start.assign(form_.variables() + 1, 0);
    a.index.resize(form_.a.nonzeros());
    a.value.resize(form_.a.nonzeros());
    filled_.resize(form_.variables());
    for (Index j = 0; j < form_.variables(); ++j) {
      const Index source = program_.source_variable[j];
      a.start[j + 1] = a.start[j] + form_.a.start[source + 1] - form_.a.start[source];
      filled_[j] = a.start[j];
      split_column(
          source,
          [&](std::size_t k, auto rows, auto values) {
            sources_[k].columns.push_back({j, rows, values});
          },
          [&](Index row, const Real& value) { put(j, coordinate_[row], value); });
    }
    program_.b.assign(program_.term_rows, Real(0));
    split(
        form_.b.index, form_.b.value,
        [&](std::size_t k, auto rows, auto values) {
          sources_[k].constant = {-1, rows, values};
        },
        [&](Index row, const Real& value) { program_.b[coordinate_[row]] = value; });
  }

  void put(Index j, Index coordinate, const Real& value) {
    program_.a.index[filled_[j]] = coordinate;
    program_.a.value[filled_[j]++] = value;
  }

  void add_block_data(const Block<Real>& block) {
    const auto offset = std::ssize(program_.b);
    program_.b.resize(offset + block.dimension(), Real(0));
    program_.source_row.resize(program_.b.size(), block.first_row);
    for (Index k = 0; k < block.constraints(); ++k) {
      for (Index e = block.start[k]; e < block.start[k + 1]; ++e) {
        put(block.variables[k], offset + block.index[e], block.value[e]);
      }
    }
    for (std::size_t e = 0; e < block.constant.index.size(); ++e) {
      program_.b[offset + block.constant.index[e]] = block.constant.value[e];
    }
    for (Index e = 0; e < block.entries(); ++e) {
      program_.basis_norm.push_back(block.on_diagonal(e) ? 1 : std::sqrt(2.0));
    }
    if (block.spike.empty()) return;
    program_.basis_norm.push_back(static_cast<double>(dot(block.spike, block.spike)));
    if (block.spike_owner < 0) {
      program_.b.back() = block.spike_value;
    } else {
      put(block.variables[block.spike_owner], offset + block.entries(), block.spike_value);
    }
  }

  void fill_data(const std::vector<Block<Real>>& blocks) {
    for (const Block<Real>& block : blocks) add_block_data(block);
    auto& a = program_.a;
    a.rows = std::ssize(program_.b);
    if (std::any_of(blocks.begin(), blocks.end(), [](auto& b) { return b.spike_owner >= 0; })) {
      Index kept = 0;  // a spike's entries have become one
      for (Index j = 0; j < a.cols(); ++j) {
        for (Index e = std::exchange(a.start[j], kept); e < filled_[j]; ++e, ++kept) {
          a.index[kept] = a.index[e];
          a.value[kept] = a.value[e];
        }
      }
      a.start.back() = kept;
      a.index = {a.index.begin(), a.index.begin() + kept};
      a.value = {a.value.begin(), a.value.begin() + kept};
      a.index.shrink_to_fit();
      a.value.shrink_to_fit();
    }
    program_.a_rows = transposed(a);
  }

  void fill_objective() {
    const Index m = form_.variables();
    program_.c0 = form_.c0;
    for (const Index j : program_.source_variable) program_.c.push_back(form_.c[j]);
    program_.p.rows = m;
    program_.p.start.assign(m + 1, 0);
    if (form_.p.nonzeros() == 0) return;
    std::vector<Index> ours(m);
    for (Index j = 0; j < m; ++j) ours[program_.source_variable[j]] = j;
    const SparseMatrix<Real> lower = transposed(form_.p);
    SparseMatrix<Real> full;
    full.rows = m;
    for (const Index j : program_.source_variable) {
      for (const SparseMatrix<Real>* half : {&form_.p, &lower}) {
        for (Index e = half->start[j]; e < half->start[j + 1]; ++e) {
          if (half == &lower && half->index[e] == j) continue;
          full.index.push_back(ours[half->index[e]]);
          full.value.push_back(half->value[e]);
        }
      }
      full.start.push_back(std::ssize(full.index));
    }
    program_.p = transposed(full);
  }

  const ConicForm<Real>& form_;
  std::array<Index, largest_batched_order + 1> small_matrices_{};  // how many, by order
  Program<Real> program_;
  std::vector<BlockSource<Real>> sources_;
  std::vector<Real> weights_;
  std::vector<Index> block_end_;
  std::vector<Index> vector_rows_before_;
  std::vector<Index> coordinate_;  // of each row outside the blocks, counting only those
  std::vector<Index> filled_;      // per column of A
};

}  // namespace

template <class Real>
void Program<Real>::load(const Point<Real>* from, const Sides<Real>& shift,
                         Vectors<Real>& at) const {
  for (Index j = 0; j < variables(); ++j) at.x[j] = from ? from->x[source_variable[j]] : Real(0);
  cones.for_each([&](ConeState<Real>& cone) { cone.load(from, shift, at); });
}

template <class Real>
Point<Real> Program<Real>::store(const Vectors<Real>& at) const {
  Point<Real> point{zeros<Real>(variables()), zeros<Real>(source_rows), zeros<Real>(source_rows)};
  for (Index j = 0; j < variables(); ++j) point.x[source_variable[j]] = at.x[j];
  cones.for_each([&](ConeState<Real>& cone) { cone.store(at, point); });
  return point;
}

template <class Real>
Program<Real> lay_out(ConicForm<Real> form, Direction direction,
                      std::optional<Formula> forced_formula) {
  return Layout<Real>(form, direction).build(direction, forced_formula);
}

#define INSTANTIATE(Real)        \
  template struct Program<Real>; \
  template Program<Real> lay_out(ConicForm<Real>, Direction, std::optional<Formula>);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
