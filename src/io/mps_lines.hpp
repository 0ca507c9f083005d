// The two kinds of line in an MPS file: section headers, and data in free or fixed fields.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "io/lines.hpp"
#include "io/mps_model.hpp"

namespace symcone::io {

enum class MpsSection {
  name,
  sense,
  objective_name,
  rows,
  columns,
  rhs,
  ranges,
  bounds,
  quadratic_triangle,
  quadratic_full,
  quadratic_terms,
  cone,
  unsupported,  ///< unless it is empty
  end,
};

struct MpsHeader {
  std::string_view keyword;
  MpsSection section;
  bool takes_words = false;
  std::string_view content{};  ///< of a section that is not supported
};

/// The section that the current line opens, or null.
const MpsHeader* mps_header(const Lines& lines, std::span<const std::string_view> words);

/// The kind of a CSECTION. Throws for one that is not supported.
ConeKind mps_cone_kind(const Lines& lines, std::string_view word);

/// Whether the line is the comment by which PuLP marks a maximum.
bool is_maximize_comment(std::string_view line);

/// Replaces `words` by the fields in the fixed format's columns that are not blank.
/// Returns false if the line has text between those columns.
bool split_fixed(std::string_view line, std::vector<std::string_view>& words);

/// Whether the word is meant as a number, or spells infinity.
bool is_mps_number(std::string_view word);

/// The value of a bound, right side or range, with ±mps_infinity for a spelled infinity.
/// Throws if it is the wrong infinity for a lower or an upper limit.
Number mps_limit(const Lines& lines, std::string_view word, bool lower = false, bool upper = false);

/// Throws for the bound types of integer and semi-continuous variables.
void refuse_discrete_bound(const Lines& lines, const std::string& type);

/// Applies a continuous bound of this type, whose value is `word` if it has one.
void set_mps_bound(const Lines& lines, std::string_view type, std::string_view word,
                   MpsColumn& column);

}  // namespace symcone::io
