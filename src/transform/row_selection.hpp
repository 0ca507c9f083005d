// New cones made of old rows.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "transform/row_index.hpp"

namespace symcone {

enum class Fate : std::uint8_t { keep, drop, equality };

template <class Real>
class RowSelection {
 public:
  /// Appends a whole cone, or a stretch of a vector cone's rows, that starts at old row `first`.
  void add(const ConeBlock<Real>& cone, Index first);
  /// Appends the principal submatrix, on ascending `indices`, of the cone that starts at `first`.
  void add_submatrix(const ConeBlock<Real>& cone, Index first, std::span<const Index> indices);

  /// Appends `cones`. The linear rows meet their `fates`, or stay if there are none. A matrix cone
  /// is left to add_matrix(cone, first, number), which counts the matrix cones from 0.
  template <class AddMatrix>
  void add_all(const std::vector<ConeBlock<Real>>& cones, std::span<const Fate> fates,
               const AddMatrix& add_matrix) {
    std::vector<Index> equalities;
    Index matrices = 0;
    for_each_cone(cones, [&](const ConeBlock<Real>& cone, Index first) {
      if (is_full_matrix(cone)) {
        add_matrix(cone, first, matrices++);
      } else if (is_linear(cone) && !fates.empty()) {
        add_linear(cone, first, fates.first(cone.size), equalities);
        fates = fates.subspan(cone.size);
      } else {
        add(cone, first);
      }
    });
    for (const Index row : equalities) add({ConeKind::zero, 1, Real(0)}, row);
  }

  /// All of `cones`, with the linear rows meeting their `fates`.
  static RowSelection of(const std::vector<ConeBlock<Real>>& cones, std::span<const Fate> fates);

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] std::vector<ConeBlock<Real>> take_cones() { return std::move(cones_); }
  [[nodiscard]] bool is_identity(Index old_rows) const {
    return rows_ == old_rows && runs_.size() <= 1;
  }

  /// The new row of each old one; −1 if it has none.
  [[nodiscard]] std::vector<Index> new_rows(Index old_rows) const;
  [[nodiscard]] std::vector<Real> gather(const std::vector<Real>& old_values) const;
  /// Zero in the old rows that were not selected.
  [[nodiscard]] std::vector<Real> scatter(const std::vector<Real>& values, Index old_rows) const;

 private:
  struct Run {
    Index first;  // old row
    Index count;
  };

  void add_rows(Index first, Index count);
  void add_linear(const ConeBlock<Real>& cone, Index first, std::span<const Fate> fates,
                  std::vector<Index>& equalities);

  std::vector<ConeBlock<Real>> cones_;
  std::vector<Run> runs_;
  Index rows_ = 0;
};

}  // namespace symcone
