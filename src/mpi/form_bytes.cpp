#include "mpi/form_bytes.hpp"

#include "chordal/structure.hpp"

namespace symcone {

template <class Archive, class Real>
void transfer(Archive& archive, ConeBlock<Real>& cone) {
  archive(cone.kind, cone.size, cone.weight, cone.exponent);
}

/// All but the chordal blocks.
template <class Archive, class Real>
void transfer(Archive& archive, ConicForm<Real>& form) {
  archive(form.cones, form.c, form.c0, form.b.index, form.b.value);
  for (auto* matrix : {&form.p, &form.a})
    archive(static_cast<SparsePattern&>(*matrix), matrix->value);
}

template <class Archive>
void transfer(Archive& archive, Supernodes& nodes) {
  archive(nodes.order, nodes.first, nodes.below, nodes.parent);
}

namespace mpi {
namespace {

// These two give the arguments from which CliqueTree's constructor makes the same tree.
Supernodes cliques_of(const CliqueTree& tree) {
  Supernodes nodes;
  for (Row j = 0; j < tree.vertices(); ++j) nodes.order.push_back(tree.original(j));
  for (Row k = 0; k < tree.cliques(); ++k) {
    nodes.first.push_back(tree.first(k) + tree.width(k));
    nodes.below.push_back(static_cast<Row>(tree.separator(k).size()));
    nodes.parent.push_back(tree.parent(k));
  }
  return nodes;
}

SparsePattern pattern_of(const CliqueTree& tree) {
  std::vector<Index> packed;
  tree.for_each_entry([&](Index /*entry*/, Row i, Row j) {
    packed.push_back(packed_index(tree.original(i), tree.original(j)));
  });
  return lower_pattern(tree.vertices(), {packed});
}

}  // namespace

template <class Real>
std::string form_to_bytes(const ConicForm<Real>& form) {
  ByteWriter out;
  out(form);
  for (const ConeBlock<Real>& cone : form.cones) {
    const auto block = chordal_block(cone);
    out(block != nullptr);
    if (block) out(block->structure, pattern_of(block->tree), cliques_of(block->tree));
  }
  return std::move(out.bytes);
}

template <class Real>
ConicForm<Real> form_from_bytes(std::string_view bytes) {
  ByteReader in(bytes);
  ConicForm<Real> form;
  in(form);
  for (ConeBlock<Real>& cone : form.cones) {
    bool chordal = false;
    in(chordal);
    if (!chordal) continue;
    Structure structure{};
    SparsePattern lower;
    Supernodes cliques;
    in(structure, lower, cliques);
    cone.pattern = std::make_shared<ChordalBlock>(structure, CliqueTree(lower, std::move(cliques)));
  }
  in.finish();
  return form;
}

#define INSTANTIATE(Real)                                     \
  template std::string form_to_bytes(const ConicForm<Real>&); \
  template ConicForm<Real> form_from_bytes(std::string_view);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace mpi
}  // namespace symcone
