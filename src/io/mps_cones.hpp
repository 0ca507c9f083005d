// The sections of an MPS file that become second-order cones.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/quadratic_cone.hpp"
#include "io/symmetric_entries.hpp"
#include "symcone/io.hpp"

namespace symcone::io {

class MpsCones {
 public:
  explicit MpsCones(const Lines& lines) : lines_(lines), triangle_(lines) {}

  /// Starts a CSECTION on the current line.
  void open_cone(std::string name, ConeKind kind);
  void add_member(Index column) { cones_.back().cone.rows.push_back({{column, 1}}); }

  /// Starts the quadratic part of a row on the current line. That of a negative row is dropped.
  void open_row(Index row);
  [[nodiscard]] bool in_row() const { return row_.has_value(); }
  /// A line of QCMATRIX is the term value × xᵢ xⱼ.
  void add_term(Index i, Index j, const Number& value);
  /// The lines of QSECTION are one triangle of Q in ½ xᵀQx.
  SymmetricEntries& triangle() { return triangle_; }

  /// Ends the section, if it is one of these.
  void close(std::vector<std::string>& warnings);

  /// Comes before add_mps_constraints.
  void mark_quadratic(std::span<MpsRow> rows) const;
  /// Comes after it, and appends the cones. Throws for a row that is not known to be convex.
  void add_to(ProblemFile& file, std::span<const MpsRow> rows,
              std::span<const MpsColumn> columns) const;

 private:
  struct Section {
    std::string name;
    Index line = 0;
    AffineCone cone;
  };
  struct Quadratic {
    Index line = 0;
    MatrixEntries terms;
  };

  [[nodiscard]] std::map<Index, Affine> slacks(const Problem& problem) const;

  const Lines& lines_;
  std::vector<Section> cones_;
  std::map<Index, Quadratic> quadratics_;  // by row
  std::optional<Index> row_;
  Quadratic open_;
  SymmetricEntries triangle_;
  Index upper_excess_ =
      0;  // of the open QCMATRIX: its entries above the diagonal, less those below
  bool warned_of_asymmetry_ = false;
};

}  // namespace symcone::io
