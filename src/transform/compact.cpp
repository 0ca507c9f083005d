#include "transform/compact.hpp"

#include <fmt/format.h>

#include "base/vectors.hpp"
#include "chordal/completion.hpp"
#include "chordal/packing.hpp"
#include "linalg/compress.hpp"
#include "problem/low_rank_factor.hpp"
#include "transform/face.hpp"

namespace symcone {
namespace {

/// Presolve cannot look inside a cone on a pattern, so a cone is huge only where the dense copies
/// of a solution and its verification would take this much memory, or this share of all there is.
constexpr double huge_bytes = 128 << 20;
constexpr double huge_share = 0.25;
constexpr double dense_bytes_per_square = 16;

[[noreturn]] void refuse(Index cone, std::string_view why) {
  throw Error(fmt::format("the rows that the solution lists for constraint cone {} {}", cone, why));
}

/// The tree whose entries are the listed rows, eliminated in the order of the diagonal ones.
CliqueTree listed_tree(Index number, Index order, std::span<const Index> rows) {
  std::vector<Index> elimination;
  for (const Index row : rows) {
    if (const auto [i, j] = unpack_index(row); i == j) elimination.push_back(i);
  }
  if (std::ssize(elimination) != order) refuse(number, "lack a part of its diagonal");
  const SparsePattern lower = lower_pattern(order, {rows});
  Supernodes cliques = maximal_cliques(lower, elimination);
  double entries = 0;
  for (Row k = 0; k < cliques.size(); ++k) {
    entries += triangle(static_cast<double>(cliques.height(k))) - triangle(cliques.below[k]);
  }
  if (entries != static_cast<double>(rows.size())) {
    refuse(number, "are not a chordal pattern in the order of their diagonal");
  }
  return {lower, std::move(cliques)};
}

}  // namespace

Compact::Compact(const Problem& problem, const StructureRequest& request) : user_(problem) {
  choose(request);
}

Compact::Compact(const Problem& problem, OnData /*tag*/) : user_(problem), on_data_(true) {
  auto patterns = sparse_data_patterns(instance_.emplace(problem));
  for (Index number = 0; number < std::ssize(patterns); ++number) {
    if (patterns[number]) patterns_.push_back({number, {}, std::move(patterns[number])});
  }
  if (has_patterns()) rewrite();
}

void Compact::update(const StructureRequest& request) {
  if (!has_patterns() || !rewrite()) choose(request);
}

void Compact::choose(const StructureRequest& request) {
  patterns_.clear();
  reasons_.clear();
  const Instance& problem = instance_.emplace(user_);
  const auto is_huge = [&](const UserCone& cone) {
    const double bytes = dense_bytes_per_square * std::pow(static_cast<double>(cone.size), 2);
    return cone.kind == ConeKind::psd && request.concerns(cone.size) &&
           bytes > std::min(huge_bytes, huge_share * request.memory);
  };
  if (std::ranges::none_of(problem.constraint_cones, is_huge)) return;
  const auto sorted_pattern = [&](Index columns, const std::vector<Index>& rows,
                                  const Numbers& values, const auto& of) {
    SparseMatrix<double> pattern =
        gather_columns<double>(problem.row_count(), columns, [&](const auto& emit) {
          for (std::size_t e = 0; e < rows.size(); ++e) {
            if (!is_zero(values, e)) emit(rows[e], of(e), 1.0);
          }
        });
    tidy_columns(pattern);
    return pattern;
  };
  const auto a = sorted_pattern(problem.variable_count(), problem.a.rows, problem.a.values,
                                [&](std::size_t e) { return problem.a.columns[e]; });
  const auto b =
      sorted_pattern(1, problem.b.indices, problem.b.values, [](std::size_t) { return 0; });
  StructureChoice choice =
      choose_structures(problem.constraint_cones, a, b.index, request, is_huge);
  for (std::size_t k = 0; k < choice.chordal.size(); ++k) {
    auto& [number, block] = choice.chordal[k];
    // Presolve then sees the face, and chooses a structure for what is left.
    const auto n = static_cast<double>(problem.constraint_cones[number].size);
    const bool dense_copies_are_cheap =
        request.structure == Structure::automatic && choice.work[k] > n * n * n / 3 &&
        dense_bytes_per_square * n * n <= huge_share * request.memory;
    if (dense_copies_are_cheap && may_have_a_face(user_, a, number)) continue;
    patterns_.push_back({number, std::move(block)});
  }
  if (!has_patterns()) return;
  reasons_ = std::move(choice.reasons);
  rewrite();
}

Compact::Compact(const Problem& problem, const Solution& solution) : user_(problem) {
  instance_.emplace(problem);
  if (solution.rows.empty()) return;
  std::vector<Index> starts;
  for_each_cone(problem.constraint_cones,
                [&](const Cone&, Index first) { starts.push_back(first); });
  const Lists<Index> listed = collect_lists<Index>(std::ssize(starts), [&](const auto& add) {
    for (const Index row : solution.rows) {
      const Index number = std::ranges::upper_bound(starts, row) - starts.begin() - 1;
      add(number, row - starts[number]);
    }
  });
  for (Index number = 0; number < listed.size(); ++number) {
    const Cone& cone = problem.constraint_cones[number];
    if (std::ssize(listed[number]) == cone.dimension()) continue;
    if (factor_of(solution.low_rank, number) != nullptr && !(cone.logdet_weight.value() > 0)) {
      patterns_.push_back(
          {number,
           {},
           std::make_shared<DataPattern>(instance_->constraint_cones[number], listed[number])});
      continue;
    }
    if (cone.kind != ConeKind::psd || cone.logdet_weight.value() > 0) {
      refuse(number, "are not all of its rows");
    }
    patterns_.push_back(
        {number, std::make_shared<ChordalBlock>(Structure::completion,
                                                listed_tree(number, cone.size, listed[number]))});
  }
  if (has_patterns() && !rewrite()) {
    throw Error("the rows that the solution lists lack an entry of the problem's data");
  }
}

bool Compact::rewrite() {
  a_ = {};
  b_ = {};
  instance_.emplace(user_, a_, b_);
  map_.emplace(user_.constraint_cones);
  for (const auto& [number, block, data] : patterns_) {
    UserCone& cone = instance_->constraint_cones[number];
    cone.pattern = block ? std::shared_ptr<const MatrixPattern>(block) : data;
    map_->resize(number, cone.dimension());
  }
  bool covered = true;
  const auto within = [&](Index k, Index packed) {
    const PatternCone& cone = patterns_[k];
    const Index row = cone.data ? cone.data->find(packed) : pattern_row(cone.block->tree, packed);
    covered = covered && row >= 0;
    return row;
  };
  const MatrixEntries& a = user_.a;
  for (std::size_t e = 0; e < a.rows.size(); ++e) {
    if (!is_zero(a.values, e))
      a_.add(map_->after(a.rows[e], within), a.columns[e], a.values.exact(e));
  }
  const VectorEntries& b = user_.b;
  for (std::size_t e = 0; e < b.indices.size(); ++e) {
    if (!is_zero(b.values, e)) b_.add(map_->after(b.indices[e], within), b.values.exact(e));
  }
  return covered;
}

std::vector<Index> Compact::user_rows() const {
  std::vector<Index> rows;
  auto next = patterns_.begin();
  for_each_cone(user_.constraint_cones, [&](const Cone& cone, Index first) {
    if (next != patterns_.end() && next->number == &cone - user_.constraint_cones.data()) {
      for (const Index row :
           next->data ? next->data->whole_coordinates() : packed_rows(next->block->tree, false)) {
        rows.push_back(row < 0 ? row : first + row);
      }
      ++next;
    } else {
      for (Index i = 0; i < cone.dimension(); ++i) rows.push_back(first + i);
    }
  });
  return rows;
}

void Compact::list_rows(Solution& solution) const {
  if (!has_patterns()) return;
  solution.rows = user_rows();
  if (std::ranges::min(solution.rows) >= 0) return;
  for (Numbers* values : {&solution.s, &solution.y}) {
    Numbers kept;
    for (std::size_t k = 0; k < values->size(); ++k) {
      if (solution.rows[k] >= 0) kept.push_back(values->exact(k));
    }
    *values = std::move(kept);
  }
  std::erase(solution.rows, -1);
}

Solution Compact::adopt(const Solution& solution) const {
  std::vector<std::pair<Index, Index>> listed;
  for (const Index row : solution.rows) listed.emplace_back(row, listed.size());
  std::ranges::sort(listed);
  Solution adopted{solution.x, {}, {}, solution.z};
  adopted.low_rank = solution.low_rank;
  // For each row that a factor covers, its value.
  std::vector<std::optional<double>> factored(solution.low_rank.empty() ? 0
                                                                        : problem().row_count());
  const std::vector<UserCone>& cones = problem().constraint_cones;
  for_each_cone(cones, [&](const UserCone& cone, Index first) {
    if (const LowRankFactor* factor = factor_of(solution.low_rank, &cone - cones.data())) {
      for_each_place(cone, [&](Index k, const MatrixPlace& at) {
        factored[first + k] = entry_of(*factor, at);
      });
    }
  });
  for (Index place : user_rows()) {
    if (!listed.empty()) {
      const auto found = std::ranges::lower_bound(listed, std::pair(place, Index{0}));
      place = found != listed.end() && found->first == place ? found->second : -1;
    }
    if (!solution.s.empty()) adopted.s.push_back(place < 0 ? Number() : solution.s.exact(place));
    if (!factored.empty() && factored[adopted.y.size()]) {
      adopted.y.push_back(*factored[adopted.y.size()]);
    } else if (!solution.y.empty() || !factored.empty()) {
      adopted.y.push_back(place < 0 || solution.y.empty() ? Number() : solution.y.exact(place));
    }
  }
  return adopted;
}

double Compact::completion_numbers() const {
  double largest = 0;
  for (const PatternCone& cone : patterns_) {
    if (cone.block) largest = std::max<double>(largest, cone.block->tree.vertices());
  }
  return has_patterns() ? 2 * static_cast<double>(map_->rows_before()) + largest * largest : 0;
}

void Compact::publish_factors(Solution& solution, Multiplier multiplier) const {
  if (multiplier == Multiplier::factor) return list_rows(solution);
  const std::vector<LowRankFactor> factors = std::exchange(solution.low_rank, {});
  if (!has_patterns()) return;
  const auto scatter = [&](Index k, const double* kept, double* whole) {
    for (const Index coordinate : patterns_[k].data->whole_coordinates()) {
      if (coordinate >= 0) whole[coordinate] = *kept;
      ++kept;
    }
  };
  const auto multiply = [&](Index k, const double* /*kept*/, double* whole) {
    const Cone& cone = user_.constraint_cones[patterns_[k].number];
    if (const LowRankFactor* factor = factor_of(factors, patterns_[k].number)) {
      expand({cone.kind, cone.size}, *factor, whole);
    }
  };
  solution.s = to_numbers(map_->restore(to_reals<double>(solution.s), scatter));
  solution.y = to_numbers(map_->restore(to_reals<double>(solution.y), multiply));
}

template <class Real>
void Compact::publish(Solution& solution, Multiplier multiplier) const {
  if (on_data_) return publish_factors(solution, multiplier);
  if (!has_patterns()) return;
  const std::vector<Real> y = to_reals<Real>(solution.y);
  if (multiplier != Multiplier::full) {
    std::vector<Real> factor(y.size(), Real(0));
    for (Index k = 0; k < std::ssize(patterns_); ++k) {
      const CliqueTree& tree = patterns_[k].block->tree;
      const auto first = y.begin() + map_->first_after(k);
      std::ranges::move(completion_factor<Real>(tree, {first, first + tree.entries()}),
                        factor.begin() + map_->first_after(k));
    }
    solution.rows = user_rows();
    solution.factor = to_numbers(std::move(factor));
    return;
  }
  solution.y = to_numbers(map_->restore(y, [&](Index k, const Real* kept, Real* packed) {
    pack_completion(patterns_[k].block->tree, false, kept, packed);
  }));
  solution.s = to_numbers(
      map_->restore(to_reals<Real>(solution.s), [&](Index k, const Real* kept, Real* packed) {
        unpack_pattern(patterns_[k].block->tree, false, kept, packed);
      }));
}

#define INSTANTIATE(Real) template void Compact::publish<Real>(Solution&, Multiplier) const;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
