// Whether a matrix cone stays dense, is converted to its cliques, or is handled by completion.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "chordal/clique_tree.hpp"
#include "symcone/options.hpp"
#include "symcone/problem.hpp"

namespace symcone {

/// Where the data of one matrix cone lies.
struct BlockPattern {
  Index order = 0;
  bool hermitian = false;
  bool weighted = false;
  Lists<Index> variables;    // the packed rows of each variable that touches the block
  std::vector<bool> shared;  // whether it touches another matrix cone too
  std::vector<Index> constant;
};

struct StructureRequest {
  Structure structure = Structure::automatic;
  bool avoid_conversion = false;  // these two bind only the automatic choice
  bool avoid_completion = false;
  double memory = std::numeric_limits<double>::infinity();

  /// Whether a cone of this order is worth a look.
  [[nodiscard]] bool concerns(Index order) const;
};

struct ChordalBlock {
  Structure structure;
  CliqueTree tree;
};

struct ChordalCone {
  Index number;  // in its list of cones
  std::shared_ptr<const ChordalBlock> block;
};

struct StructureChoice {
  std::shared_ptr<const ChordalBlock> block;  // null if it stays dense
  std::string reason;                         // a line for people
};

StructureChoice choose_structure(const BlockPattern& pattern, const StructureRequest& request);

/// The pattern of each matrix cone that `wanted` accepts, by the cone's number. `a` has the
/// problem's rows, with sorted columns.
std::vector<std::pair<Index, BlockPattern>> block_patterns(
    const std::vector<Cone>& cones, const SparsePattern& a, std::span<const Index> b,
    const std::function<bool(const Cone&)>& wanted);

/// The lower triangle, with its diagonal, of a matrix that has entries in these packed rows.
SparsePattern lower_pattern(Index order, std::initializer_list<std::span<const Index>> packed);

/// Conversion gives each entry of a variable's matrix to one clique: to the owner of that matrix's
/// first vertex if it can, so that a matrix within one clique stays whole.
inline Row clique_for_entry(const CliqueTree& tree, Row first_vertex, Row a, Row b) {
  const Row home = tree.owner(first_vertex);
  return tree.place(home, a) >= 0 && tree.place(home, b) >= 0 ? home : tree.owner(std::min(a, b));
}

std::string_view structure_name(Structure structure);

}  // namespace symcone
