// A matrix on a chordal pattern is semidefinite if and only if it is a sum of semidefinite matrices
// on the cliques (Agler, Helton, McCullough and Rodman, 1988). Each entry of a separator gets a
// variable that moves slack from the parent to the child; its dual equation makes their multipliers
// agree (Fukuda, Kojima, Murota and Nakata, 2000).
#include "linalg/compress.hpp"
#include "transform/chordal_steps.hpp"

namespace symcone {
namespace {

/// The rows of one block's cliques. A clique orders its members as the block did, which keeps the
/// signs of imaginary parts.
class CliqueRows {
 public:
  CliqueRows(std::shared_ptr<const ChordalBlock> block, bool hermitian)
      : block_(std::move(block)), parts_(hermitian ? 2 : 1) {
    std::vector<Row> places;
    for (Row k = 0; k < tree().cliques(); ++k) {
      const Index order = tree().height(k);
      places.resize(order);
      std::iota(places.begin(), places.end(), 0);
      std::ranges::sort(places, {}, [&](Row i) { return tree().original(tree().member(k, i)); });
      std::ranges::copy(inverse_permutation(places), std::back_inserter(index_.items));
      index_.end_list();
      start_.push_back(start_.back() + (hermitian ? order * order : packed_index(0, order)));
    }
  }

  [[nodiscard]] const CliqueTree& tree() const { return block_->tree; }
  [[nodiscard]] Index rows() const { return start_.back(); }

  /// For the members of clique k at two places.
  [[nodiscard]] Index row(Row k, Index a, Index b, bool imaginary) const {
    const auto [i, j] = std::minmax<Index>({index_[k][a], index_[k][b]});
    return start_[k] + (imaginary ? imaginary_index(tree().height(k), i, j) : packed_index(i, j));
  }

  /// The vertices of a row on the pattern, the earlier one second.
  [[nodiscard]] std::pair<Row, Row> vertices(Index pattern_row) const {
    const Index entry = pattern_row % tree().entries();
    const Row j = tree().column_of(entry);
    const Row k = tree().owner(j);
    return {tree().member(k, j - tree().first(k) + entry - tree().diagonal(j)), j};
  }

  /// Where an entry goes that belongs to a matrix which starts at `first_vertex`.
  [[nodiscard]] Index row_for(Index pattern_row, Row first_vertex) const {
    const auto [a, b] = vertices(pattern_row);
    const Row k = clique_for_entry(tree(), first_vertex, a, b);
    return row(k, tree().place(k, a), tree().place(k, b), pattern_row >= tree().entries());
  }

  /// Calls visit(row, row on the pattern, the parent's row or −1) for all rows, children first.
  template <class Visit>
  void for_each_row(const Visit& visit) const {
    std::vector<Index> above;
    for (Row k = 0; k < tree().cliques(); ++k) {
      const Row parent = tree().parent(k);
      above.assign(tree().width(k), -1);
      for (const Row v : tree().separator(k)) above.push_back(tree().place(parent, v));
      for (int part = 0; part < parts_; ++part) {
        for (Index j = 0; j < tree().height(k); ++j) {
          for (Index i = j + part; i < tree().height(k); ++i) {
            visit(row(k, i, j, part > 0), part * tree().entries() + tree().clique_entry(k, i, j),
                  above[j] < 0 ? -1 : row(parent, above[i], above[j], part > 0));
          }
        }
      }
    }
  }

 private:
  std::shared_ptr<const ChordalBlock> block_;
  int parts_;
  Lists<Row> index_;
  std::vector<Index> start_{0};
};

template <class Real>
class Conversion : public Step<Real> {
 public:
  Conversion(ConicForm<Real>& form, const std::vector<ChordalCone>& chosen, Index cliques)
      : Step<Real>({"converted matrix blocks to", cliques, "clique", Effect::structure}),
        map_(form.cones),
        variables_(form.variables()) {
    for (const auto& [number, block] : chosen) {
      blocks_.emplace_back(block, traits(form.cones[number].kind).complex);
      map_.resize(number, blocks_.back().rows());
    }
    for (Index j = 0; j < variables_; ++j) {
      renumber(
          std::span(form.a.index).subspan(form.a.start[j], form.a.start[j + 1] - form.a.start[j]),
          true);
    }
    renumber(form.b.index, false);
    form.a.rows = map_.rows_after();
    sort_entries(form.b, form.a.rows);
    add_links(form);
    tidy_columns(form.a);
    replace_cones(form, chosen);
    links_ = form.variables() - variables_;
  }

  Claim undo(Claim claim, Point<Real>& point) const override {
    point.x.resize(variables_);
    point.s = map_.restore(point.s, [&](Index k, const Real* cliques, Real* pattern) {
      blocks_[k].for_each_row([&](Index row, Index e, Index) { pattern[e] += cliques[row]; });
    });
    point.y = map_.restore(point.y, [&](Index k, const Real* cliques, Real* pattern) {
      blocks_[k].for_each_row([&](Index row, Index e, Index) { pattern[e] = cliques[row]; });
    });
    return claim;
  }

  void forward(Point<Real>& point) const override {
    point.x.resize(variables_ + links_, Real(0));
    point.s = map_.carry(point.s, [&](Index k, const Real* pattern, Real* cliques) {
      blocks_[k].for_each_row([&](Index row, Index e, Index above) {
        if (above < 0) cliques[row] = pattern[e];
      });
    });
    point.y = map_.carry(point.y, [&](Index k, const Real* pattern, Real* cliques) {
      blocks_[k].for_each_row([&](Index row, Index e, Index) { cliques[row] = pattern[e]; });
    });
  }

 private:
  /// The rows ascend, so the first in each block has that block's earliest real entry.
  void renumber(std::span<Index> rows, bool keep_together) const {
    Index current = -1;
    Row first_vertex = 0;
    for (Index& row : rows) {
      row = map_.after(row, [&](Index k, Index e) {
        if (std::exchange(current, k) != k || !keep_together) {
          first_vertex = blocks_[k].vertices(e).second;
        }
        return blocks_[k].row_for(e, first_vertex);
      });
    }
  }

  void add_links(ConicForm<Real>& form) const {
    for (Index k = 0; k < std::ssize(blocks_); ++k) {
      const Index first = map_.first_after(k);
      blocks_[k].for_each_row([&](Index row, Index /*entry*/, Index above) {
        if (above < 0) return;
        form.a.index.insert(form.a.index.end(), {first + row, first + above});
        form.a.value.insert(form.a.value.end(), {Real(1), Real(-1)});
        form.a.start.push_back(std::ssize(form.a.index));
      });
    }
    form.c.resize(form.variables(), Real(0));
    form.p.rows = form.variables();
    form.p.start.resize(form.variables() + 1, form.p.nonzeros());
  }

  static void replace_cones(ConicForm<Real>& form, const std::vector<ChordalCone>& chosen) {
    std::vector<ConeBlock<Real>> cones;
    auto next = chosen.begin();
    for (Index number = 0; number < std::ssize(form.cones); ++number) {
      if (next == chosen.end() || next->number != number) {
        cones.push_back(form.cones[number]);
        continue;
      }
      const CliqueTree& tree = (next++)->block->tree;
      for (Row k = 0; k < tree.cliques(); ++k) {
        cones.push_back({tree.height(k) == 1 ? ConeKind::nonnegative : form.cones[number].kind,
                         tree.height(k), Real(0)});
      }
    }
    form.cones = std::move(cones);
  }

  ResizedCones map_;
  Index variables_;
  Index links_ = 0;
  std::vector<CliqueRows> blocks_;
};

}  // namespace

template <class Real>
StepPointer<Real> convert_to_cliques(ConicForm<Real>& form) {
  std::vector<ChordalCone> chosen;
  for (Index number = 0; number < std::ssize(form.cones); ++number) {
    const auto block = chordal_block(form.cones[number]);
    if (block && block->structure == Structure::conversion) chosen.push_back({number, block});
  }
  Index cliques = 0;
  for (const ChordalCone& cone : chosen) cliques += cone.block->tree.cliques();
  if (chosen.empty()) return nullptr;
  return std::make_unique<Conversion<Real>>(form, chosen, cliques);
}

#define INSTANTIATE(Real) template StepPointer<Real> convert_to_cliques(ConicForm<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
