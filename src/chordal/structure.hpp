// Whether a matrix cone stays dense, is converted to its cliques, or is handled by completion.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "chordal/clique_tree.hpp"
#include "problem/instance.hpp"
#include "symcone/options.hpp"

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

/// A pattern whose entries are those of a clique tree, in its order. That of a Hermitian cone under
/// completion belongs to its interleaved RealEmbedding.
struct ChordalBlock : MatrixPattern {
  ChordalBlock(Structure chosen, CliqueTree cliques);

  Structure structure;
  CliqueTree tree;
};

/// Null unless the cone lies on a chordal pattern.
template <class Weight>
std::shared_ptr<const ChordalBlock> chordal_block(const ConeBlock<Weight>& cone) {
  return std::dynamic_pointer_cast<const ChordalBlock>(cone.pattern);
}

struct ChordalCone {
  Index number;  // in its list of cones
  std::shared_ptr<const ChordalBlock> block;
};

struct StructureChoice {
  std::vector<ChordalCone> chordal;  // the cones that do not stay dense
  std::vector<double> work;          // predicted for each of those, per iteration
  std::vector<std::string> reasons;  // for people: a line for each cone that was looked at
};

/// The one place that chooses. Looks at each matrix cone that `wanted` accepts and that has no
/// pattern yet. `a` and `b` have the cones' rows, sorted.
StructureChoice choose_structures(const std::vector<UserCone>& cones, const SparsePattern& a,
                                  std::span<const Index> b, const StructureRequest& request,
                                  const std::function<bool(const UserCone&)>& wanted);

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
