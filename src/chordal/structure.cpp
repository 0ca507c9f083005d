#include "chordal/structure.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "chordal/costs.hpp"
#include "chordal/real_embedding.hpp"
#include "linalg/sparse_ldl.hpp"
#include "problem/coordinates.hpp"

namespace symcone {
namespace {

/// Below this order a dense iteration takes about as long as the analysis.
constexpr Index least_order = 150;
/// With more than this share of its entries in the data, a block's extension is nearly full.
constexpr double densest_pattern = 0.2;

struct Candidate {
  Structure structure;
  std::optional<CliqueTree> tree;
  Prediction prediction;
};

std::string describe(const Candidate& candidate) {
  const std::string cliques =
      candidate.tree ? fmt::format(" ({} cliques of up to {})", candidate.tree->cliques(),
                                   candidate.tree->largest_clique())
                     : "";
  return fmt::format("{} {:.1e}{}", structure_name(candidate.structure), candidate.prediction.cost,
                     cliques);
}

/// Dense first. A method whose merged cliques are the whole block is left out.
std::vector<Candidate> list_candidates(const BlockPattern& pattern, const SparsePattern& lower,
                                       const StructureRequest& request) {
  const LdlAnalysis analysis = analyze_ldl(lower);
  const Supernodes cliques = maximal_cliques(lower, analysis.order);
  const StructureCosts costs(pattern);
  std::vector<Candidate> candidates{{Structure::dense, {}, costs.dense(cliques)}};
  const bool automatic = request.structure == Structure::automatic;

  if (analysis.factor_nonzeros > std::numeric_limits<Row>::max() / 4.0) return candidates;

  for (const Structure structure : {Structure::conversion, Structure::completion}) {
    const bool converts = structure == Structure::conversion;
    const bool avoided = converts ? request.avoid_conversion : request.avoid_completion;
    if ((automatic ? avoided : structure != request.structure) ||
        (pattern.hermitian && !converts)) {
      continue;
    }
    Supernodes merged = merge_cliques(cliques, [&](const CliqueShape& shape) {
      return converts ? costs.converted_clique(shape) : costs.completed_clique(shape);
    });
    if (merged.size() == 1 || 4 * separator_entries(merged) > request.memory) continue;
    CliqueTree tree(lower, std::move(merged));
    const Prediction prediction = converts ? costs.conversion(tree) : costs.completion(tree);
    candidates.push_back({structure, std::move(tree), prediction});
  }
  return candidates;
}

/// Completion works on real matrices, so it takes a Hermitian block as its interleaved embedding.
void add_embedded_completion(const BlockPattern& pattern, StructureRequest request,
                             std::vector<Candidate>& candidates) {
  const bool automatic = request.structure == Structure::automatic;
  if (automatic ? request.avoid_completion : request.structure != Structure::completion) return;
  const RealEmbedding embedding{pattern.order, true};
  const auto embed = [&](std::span<const Index> rows, std::vector<Index>& to) {
    for (const Index row : rows) {
      for (const auto copy : embedding.copies(row)) to.push_back(copy.coordinate);
    }
  };
  BlockPattern real;
  real.order = 2 * pattern.order;
  real.shared = pattern.shared;
  embed(pattern.constant, real.constant);
  for (Row j = 0; j < pattern.variables.size(); ++j) {
    embed(pattern.variables[j], real.variables.items);
    real.variables.end_list();
  }
  request.structure = Structure::completion;
  std::vector<Candidate> found = list_candidates(
      real, lower_pattern(real.order, {real.variables.items, real.constant}), request);
  if (found.back().tree) candidates.push_back(std::move(found.back()));
}

struct BlockChoice {
  std::shared_ptr<const ChordalBlock> block;  // null if it stays dense
  std::string reason;
  double work = 0;
};

BlockChoice choose_structure(const BlockPattern& pattern, const StructureRequest& request) {
  const std::string block = fmt::format("Block of order {}: ", pattern.order);
  if (pattern.weighted) return {{}, block + "dense, since it has a log-det term"};
  const bool automatic = request.structure == Structure::automatic;
  const auto too_dense = [&](std::size_t entries) {
    return automatic && static_cast<double>(entries) > densest_pattern * triangle(pattern.order);
  };
  const BlockChoice full{{}, block + "dense, as is its data"};
  if (too_dense(pattern.constant.size())) return full;
  for (Row j = 0; j < pattern.variables.size(); ++j) {
    if (too_dense(pattern.variables[j].size())) return full;
  }
  const SparsePattern lower =
      lower_pattern(pattern.order, {pattern.variables.items, pattern.constant});
  if (too_dense(lower.index.size())) return full;

  std::vector<Candidate> candidates = list_candidates(pattern, lower, request);
  if (pattern.hermitian) add_embedded_completion(pattern, request, candidates);
  if (candidates.size() == 1) return {{}, block + "dense, since its cliques overlap too much"};
  // What fits comes first, by its cost; what does not, by its size.
  const auto rank = [&](const Candidate& candidate) {
    const auto [cost, bytes] = candidate.prediction;
    return bytes <= request.memory ? std::pair(0, cost) : std::pair(1, bytes);
  };
  Candidate& best = automatic ? *std::ranges::min_element(candidates, {}, rank) : candidates.back();
  std::vector<std::string> all(candidates.size());
  std::ranges::transform(candidates, all.begin(), describe);
  BlockChoice choice{
      {},
      fmt::format("{}{}{}; predicted work per iteration: {}", block, structure_name(best.structure),
                  automatic ? "" : ", as asked", fmt::join(all, ", "))};
  if (best.tree) {
    choice.block = std::make_shared<ChordalBlock>(best.structure, *std::move(best.tree));
    choice.work = best.prediction.cost;
  }
  return choice;
}

std::vector<std::pair<Index, BlockPattern>> block_patterns(
    const std::vector<UserCone>& cones, const SparsePattern& a, std::span<const Index> b,
    const std::function<bool(const UserCone&)>& wanted) {
  struct Span {
    Index first;
    Index last;
    Index pattern;  // or −1
  };
  std::vector<Span> spans;
  std::vector<std::pair<Index, BlockPattern>> patterns;
  for_each_cone(cones, [&](const UserCone& cone, Index first) {
    if (!is_matrix(cone.kind)) return;
    spans.push_back({first, first + cone.dimension(),
                     !cone.pattern && wanted(cone) ? std::ssize(patterns) : -1});
    if (spans.back().pattern < 0) return;
    BlockPattern& pattern = patterns.emplace_back(&cone - cones.data(), BlockPattern{}).second;
    pattern.order = cone.size;
    pattern.hermitian = traits(cone.kind).complex;
    pattern.weighted = cone.weight.value() > 0;
  });
  if (patterns.empty()) return patterns;

  std::vector<std::pair<const Span*, std::span<const Index>>> runs;
  const auto find_runs = [&](std::span<const Index> rows) {
    runs.clear();
    for (auto row = rows.begin(); row != rows.end();) {
      const auto span = std::ranges::upper_bound(spans, *row, {}, &Span::last);
      if (span == spans.end()) break;
      const auto first = std::lower_bound(row, rows.end(), span->first);
      row = std::lower_bound(first, rows.end(), span->last);
      if (first != row) runs.emplace_back(&*span, std::span(first, row));
    }
  };
  for (Index j = 0; j <= a.cols(); ++j) {
    const bool constant = j == a.cols();
    find_runs(constant ? b : std::span(a.index).subspan(a.start[j], a.start[j + 1] - a.start[j]));
    for (const auto& [span, rows] : runs) {
      if (span->pattern < 0) continue;
      BlockPattern& pattern = patterns[span->pattern].second;
      std::vector<Index>& list = constant ? pattern.constant : pattern.variables.items;
      for (const Index row : rows) list.push_back(row - span->first);
      if (constant) continue;
      pattern.variables.end_list();
      pattern.shared.push_back(runs.size() > 1);
    }
  }
  return patterns;
}

}  // namespace

bool StructureRequest::concerns(Index order) const {
  return structure != Structure::dense &&
         order >= (structure == Structure::automatic ? least_order : 2);
}

ChordalBlock::ChordalBlock(Structure chosen, CliqueTree cliques)
    : structure(chosen), tree(std::move(cliques)) {
  entries.reserve(tree.entries());
  tree.for_each_entry([&](Index /*entry*/, Row a, Row b) {
    const auto [i, j] = std::minmax({tree.original(a), tree.original(b)});
    entries.push_back({i, j});
  });
}

StructureChoice choose_structures(const std::vector<UserCone>& cones, const SparsePattern& a,
                                  std::span<const Index> b, const StructureRequest& request,
                                  const std::function<bool(const UserCone&)>& wanted) {
  StructureChoice all;
  for (const auto& [number, pattern] : block_patterns(cones, a, b, wanted)) {
    BlockChoice choice = choose_structure(pattern, request);
    all.reasons.push_back(std::move(choice.reason));
    if (!choice.block) continue;
    all.chordal.push_back({number, std::move(choice.block)});
    all.work.push_back(choice.work);
  }
  return all;
}

SparsePattern lower_pattern(Index order, std::initializer_list<std::span<const Index>> packed) {
  const Lists<Row> columns = collect_lists<Row>(order, [&](const auto& add) {
    for (Row i = 0; i < order; ++i) add(i, i);
    for (const std::span<const Index> rows : packed) {
      for (const Index row : rows) {
        const MatrixPlace entry = matrix_entry(order, row);
        add(entry.i, static_cast<Row>(entry.j));
      }
    }
  });
  SparsePattern lower;
  lower.rows = order;
  std::vector<Index> seen(order, -1);
  for (Index j = 0; j < order; ++j) {
    for (const Row i : columns[j]) {
      if (std::exchange(seen[i], j) != j) lower.index.push_back(i);
    }
    std::sort(lower.index.begin() + lower.start.back(), lower.index.end());
    lower.start.push_back(std::ssize(lower.index));
  }
  return lower;
}

std::string_view structure_name(Structure structure) {
  constexpr std::array<std::string_view, 4> names{"auto", "dense", "conversion", "completion"};
  return names[static_cast<int>(structure)];
}

}  // namespace symcone
