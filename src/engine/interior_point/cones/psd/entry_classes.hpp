// A block's part of the Schur complement, by classes of equal entries.
//
// Entry (α, β) of a localising matrix depends on α + β alone, and holds a variable for each term of
// its polynomial. So the block's data is A = EG, where E has a column for each class of entries
// that are multiples of each other. Then AᵀHA = Gᵀ(EᵀHE)G, and the dear part sees each entry once.
#pragma once

#include <atomic>
#include <mutex>

#include "engine/interior_point/cones/psd/schur.hpp"

namespace symcone {

template <class T>
class EntryClasses {
 public:
  using Real = RealOf<T>;

  /// Null unless it costs clearly less than `direct_cost`. The block must outlive it.
  static std::unique_ptr<EntryClasses> find(const Block<Real>& block, double direct_cost);

  EntryClasses(const Block<Real>& block, Block<Real> classes, SparseMatrix<Real> g);

  [[nodiscard]] double cost() const;
  [[nodiscard]] double flops() const {
    return formulas_.flops() + static_cast<double>(g_.nonzeros() * (2 * g_.rows + g_.cols()));
  }
  [[nodiscard]] double bytes() const;

  /// As in SchurFormulas.
  void set_scaling(In<T> z, In<T> y);
  void add_columns(Index first, View<Real> panel) const;

 private:
  /// EᵀHE is formed when a column first needs it, by all the threads that are asking.
  struct Inner {
    explicit Inner(Index panels) : done(panels) {}
    std::vector<std::once_flag> done;
    std::atomic<Index> next = 0;
  };

  void form_inner() const;
  void form_panel(Index number) const;

  const Block<Real>& block_;
  const Block<Real> classes_;  // E
  SparseMatrix<Real> g_;
  SchurFormulas<T> formulas_;
  mutable Matrix<Real> inner_;
  std::unique_ptr<Inner> progress_;
};

}  // namespace symcone
