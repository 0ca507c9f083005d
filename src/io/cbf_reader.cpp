// The Conic Benchmark Format, versions 1 to 4. Scalar variables and rows keep their numbers, and
// the matrices follow them. Only the three rows of an exponential cone are reversed.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numbers>
#include <set>

#include "io/cbf_nonsymmetric.hpp"
#include "io/cbf_svec.hpp"
#include "io/cone_list.hpp"
#include "io/formats.hpp"
#include "io/limits.hpp"
#include "io/symmetric_entries.hpp"

namespace symcone::io {
namespace {

/// The variables, or the rows.
struct Side {
  std::vector<Cone> cones;
  Index scalars = 0;
  std::vector<std::pair<Index, Index>> nonpositive;  ///< the L- ranges: end, then begin
  std::vector<SvecCone> svecs;
  std::vector<CbfCone> nonsymmetric;  ///< those that are not yet as a Problem has them
  std::vector<Index> orders;
  std::vector<Index> offsets{0};  ///< of the matrices, from the end of the scalars
  Index total_order = 0;

  [[nodiscard]] bool is_nonpositive(Index i) const {
    const auto range =
        std::ranges::upper_bound(nonpositive, i, {}, &std::pair<Index, Index>::first);
    return range != nonpositive.end() && range->second <= i;
  }
};

struct MatrixEntry {
  Index coordinate;
  Index i;
  Index j;
};

class CbfReader {
 public:
  explicit CbfReader(Lines& lines) : lines_(lines) { file_.format = Format::cbf; }

  ProblemFile read() {
    if (!next_line() || upper_case(words_[0]) != "VER") lines_.unexpected(lines_.line(), "VER");
    do {
      const std::string keyword = upper_case(words_[0]);
      if (keyword == "CHANGE") {
        file_.warnings.push_back(lines_.located(
            lines_.line_number(), "only the first problem is read, not those after CHANGE"));
        break;
      }
      if (words_.size() > 1) lines_.unexpected(lines_.line(), "a keyword alone on its line");
      if (!seen_.insert(keyword).second) lines_.fail(keyword + " is given twice");
      if (!read_data(keyword)) read_structure(keyword);
    } while (next_line());
    if (!seen_.contains("OBJSENSE")) lines_.unexpected("", "OBJSENSE");
    finish();
    return std::move(file_);
  }

 private:
  bool next_line() {
    while (lines_.next()) {
      split(lines_.line().substr(0, lines_.line().find('#')), words_);
      if (!words_.empty()) return true;
    }
    return false;
  }

  void expect_line(std::size_t words, std::string_view what) {
    if (!next_line() || words_.size() != words) lines_.unexpected(lines_.line(), what);
  }

  Index read_count(std::string_view what, Index lowest, Index highest) {
    expect_line(1, what);
    return lines_.integer(words_[0], what, lowest, highest);
  }

  void read_structure(const std::string& keyword) {
    const bool shapes = keyword.ends_with("VAR") || keyword.ends_with("CON");
    if (shapes && in_data_) lines_.fail(keyword + " must come before all coordinates");
    if (keyword == "VER") {
      read_count("a version", 1, 4);
    } else if (keyword == "OBJSENSE") {
      expect_line(1, "MIN or MAX");
      const std::string sense = upper_case(words_[0]);
      if (sense != "MIN" && sense != "MAX") lines_.unexpected(words_[0], "MIN or MAX");
      file_.problem.sense = sense == "MIN" ? Sense::minimize : Sense::maximize;
    } else if (keyword == "VAR" || keyword == "CON") {
      read_cones(keyword == "VAR" ? variables_ : rows_);
    } else if (keyword == "PSDVAR" || keyword == "PSDCON") {
      read_orders(keyword == "PSDVAR" ? variables_ : rows_);
    } else if (keyword == "INT") {
      refuse_any("integer variables (INT)");
    } else if (keyword == "PSDVARRANK1" || keyword == "PSDCONRANK1") {
      refuse_any("rank-one constraints (" + keyword + ")");
    } else if (keyword == "POWCONES" || keyword == "POW*CONES") {
      read_weights(keyword == "POWCONES" ? ConeKind::power : ConeKind::dual_power);
    } else {
      lines_.unexpected(words_[0], "a keyword of CBF version 4");
    }
  }

  /// Some programs write such a section even when it is empty.
  void refuse_any(const std::string& what) {
    const Index line = lines_.line_number();
    if (next_line() && whole_number(words_[0]) == 0) return;
    throw Error(lines_.located(line, what + " are not supported"));
  }

  void read_weights(ConeKind kind) {
    expect_line(2, "a number of power cones and their total number of weights");
    const Index count = lines_.integer(words_[0], "a number of power cones", 0, count_limit);
    const Index total = lines_.integer(words_[1], "a number of weights", 0, count_limit);
    Index found = 0;
    for (Index k = 0; k < count; ++k) {
      auto& [values, exponent, characters] = weights_[kind].emplace_back();
      for (Index left = read_count("a number of weights", 1, count_limit); left > 0; --left) {
        expect_line(1, "a weight");
        values.push_back(lines_.number(words_[0]));
        if (!(values.back().value() > 0)) lines_.unexpected(words_[0], "a positive weight");
        characters += std::ssize(words_[0]);
      }
      if (values.size() == 2) exponent = exponent_of(values[0], values[1]);
      found += std::ssize(values);
    }
    if (found != total) lines_.fail(fmt::format("found {} weights, expected {}", found, total));
  }

  /// Of the cone @k:POW or @k:POW* on the current line.
  const CbfWeights& weights_of(ConeKind kind) {
    const auto& table = weights_[kind];
    const std::string section = kind == ConeKind::power ? "POWCONES" : "POW*CONES";
    if (table.empty()) lines_.fail("a power cone needs its weights in " + section + ", before it");
    const std::string_view number = words_[0].substr(1, words_[0].find(':') - 1);
    return table[lines_.integer(number, "an entry of " + section, 0, std::ssize(table) - 1)];
  }

  /// Returns its size.
  Index add_nonsymmetric(Side& side, ConeKind kind) {
    const CbfWeights* weights = traits(kind).takes_exponent ? &weights_of(kind) : nullptr;
    const Index size =
        lines_.integer(words_[1], "a cone's size", weights ? std::ssize(weights->values) : 3,
                       weights ? count_limit : 3);
    const CbfCone cone{kind, side.scalars, size, weights};
    if (cone.is_long()) power_claims_ += size;
    if (weights) power_claims_ += weights->characters / characters_per_power_claim;
    if (power_claims_ > long_power_limit) {
      lines_.fail(
          "there are too many power cones that are longer than 3, or have very long weights");
    }
    if (declare(cone, &side == &rows_, side.cones)) side.nonsymmetric.push_back(cone);
    return cone.size;
  }

  [[nodiscard]] ConeKind cone_kind(const std::string& name) const {
    if (name == "F") return ConeKind::free;
    if (name == "L=") return ConeKind::zero;
    if (name == "L+" || name == "L-") return ConeKind::nonnegative;
    if (name == "Q") return ConeKind::second_order;
    if (name == "QR") return ConeKind::rotated_second_order;
    if (name == "SVECPSD") return ConeKind::psd;
    if (name == "EXP") return ConeKind::exponential;
    if (name == "EXP*") return ConeKind::dual_exponential;
    if (name.starts_with('@') && name.ends_with(":POW")) return ConeKind::power;
    if (name.starts_with('@') && name.ends_with(":POW*")) return ConeKind::dual_power;
    if (name.starts_with("GMEAN")) lines_.fail("geometric mean cones (GMEAN) are not supported");
    if (name.ends_with("NORM")) lines_.fail("norm cones (" + excerpt(name) + ") are not supported");
    lines_.unexpected(
        name, "one of the cones F, L=, L+, L-, Q, QR, SVECPSD, EXP, EXP*, @k:POW and @k:POW*");
  }

  /// Returns the order of the matrix.
  Index add_svec(Side& side, Index size) {
    const Index order = packed_column(size);
    if (packed_index(0, order) != size) lines_.unexpected(words_[1], "a size n(n + 1)/2");
    if (variables_.svecs.empty() && rows_.svecs.empty()) {
      file_.warnings.push_back(lines_.located(
          lines_.line_number(), "the factor √2 of SVECPSD is taken out in double precision"));
    }
    side.svecs.push_back({side.scalars, order});
    return order;
  }

  void read_cones(Side& side) {
    expect_line(2, "a total size and a number of cones");
    const Index total = lines_.integer(words_[0], "a total size", 0, count_limit);
    const Index count = lines_.integer(words_[1], "a number of cones", 0, count_limit);
    for (Index k = 0; k < count; ++k) {
      expect_line(2, "a cone and its size");
      const std::string name = upper_case(words_[0]);
      ConeKind kind = cone_kind(name);
      if (is_nonsymmetric(kind)) {
        side.scalars += add_nonsymmetric(side, kind);
        continue;
      }
      const Index least = is_linear(kind) ? 0 : kind == ConeKind::rotated_second_order ? 2 : 1;
      const Index size = lines_.integer(words_[1], "a cone's size", least, count_limit);
      if (name == "L-") side.nonpositive.emplace_back(side.scalars + size, side.scalars);
      if (name == "L-" && &side == &variables_) kind = ConeKind::free;
      append_cone(side.cones, kind, kind == ConeKind::psd ? add_svec(side, size) : size);
      side.scalars += size;
    }
    if (side.scalars != total) {
      lines_.fail(fmt::format("found cones of total size {}, expected {}", side.scalars, total));
    }
  }

  void read_orders(Side& side) {
    const Index count = read_count("a number of matrices", 0, count_limit);
    for (Index k = 0; k < count; ++k) {
      const Index order = read_count("a matrix order", 1, order_limit);
      side.total_order += order;
      if (side.total_order > count_limit) {
        lines_.fail(fmt::format("the matrices have more rows than the limit of {}", count_limit));
      }
      side.orders.push_back(order);
      side.offsets.push_back(side.offsets.back() + packed_index(0, order));
    }
  }

  [[nodiscard]] Index variable(std::size_t word) const {
    return lines_.integer(words_[word], "a variable", 0, variables_.scalars - 1);
  }
  [[nodiscard]] Index row() const {
    return lines_.integer(words_[0], "a constraint", 0, rows_.scalars - 1);
  }

  /// The matrix is named by the given word, and its entry by the two before the value.
  [[nodiscard]] MatrixEntry matrix_entry(const Side& side, std::size_t word) const {
    const auto matrix = static_cast<std::size_t>(
        lines_.integer(words_[word], &side == &rows_ ? "a PSD constraint" : "a PSD variable", 0,
                       std::ssize(side.orders) - 1));
    const Index last = side.orders[matrix] - 1;
    const Index i = lines_.integer(words_[words_.size() - 3], "a row", 0, last);
    const Index j = lines_.integer(words_[words_.size() - 2], "a column", 0, last);
    return {side.scalars + side.offsets[matrix] + packed_index(i, j), i, j};
  }

  /// Reads a list whose lines are `indices` integers and a value. `locate` gives the row and the
  /// column of the current line, and the entry of a symmetric matrix that they stand for.
  template <class Locate>
  MatrixEntries read_list(std::string_view keyword, std::size_t indices, Locate locate) {
    in_data_ = true;
    SymmetricEntries entries(lines_);
    const Index count = read_count("a number of entries", 0, count_limit * order_limit);
    const std::string what =
        fmt::format("one of the {} entries of {}, with {} numbers", count, keyword, indices + 1);
    for (Index k = 0; k < count; ++k) {
      expect_line(indices + 1, what);
      const auto [column, at] = locate();
      entries.add(at.coordinate, column, at.i, at.j, lines_.number(words_.back()));
    }
    return entries.take(Triangles::one, file_.warnings);
  }

  bool read_data(const std::string& keyword) {
    using Located = std::pair<Index, MatrixEntry>;
    const auto scalar = [](Index i) { return MatrixEntry{i, 0, 0}; };
    if (keyword == "OBJBCOORD") {
      expect_line(1, "the objective's constant");
      file_.problem.c0 = lines_.number(words_[0]);
    } else if (keyword == "OBJACOORD") {
      add_costs(read_list(keyword, 1, [&] { return Located(0, scalar(variable(0))); }));
    } else if (keyword == "OBJFCOORD") {
      add_costs(as_inner_products(
          read_list(keyword, 3, [&] { return Located(0, matrix_entry(variables_, 0)); })));
    } else if (keyword == "ACOORD") {
      add_linear(read_list(keyword, 2, [&] { return Located(variable(1), scalar(row())); }));
    } else if (keyword == "FCOORD") {
      MatrixEntries transposed = as_inner_products(
          read_list(keyword, 4, [&] { return Located(row(), matrix_entry(variables_, 1)); }));
      std::swap(transposed.rows, transposed.columns);
      add_linear(transposed);
    } else if (keyword == "HCOORD") {
      add_linear(
          read_list(keyword, 4, [&] { return Located(variable(1), matrix_entry(rows_, 0)); }));
    } else if (keyword == "BCOORD") {
      add_constants(read_list(keyword, 1, [&] { return Located(0, scalar(row())); }));
    } else if (keyword == "DCOORD") {
      add_constants(read_list(keyword, 3, [&] { return Located(0, matrix_entry(rows_, 0)); }));
    } else {
      return false;
    }
    return true;
  }

  /// In ⟨F, X⟩, a coordinate of X off the diagonal occurs twice.
  [[nodiscard]] MatrixEntries as_inner_products(MatrixEntries entries) const {
    const std::vector<Cone> cones = all_cones(variables_);
    const ConeLayout layout(cones);
    for (std::size_t k = 0; k < entries.rows.size(); ++k) {
      if (!layout.off_diagonal(entries.rows[k])) continue;
      entries.values.set(k, product(entries.values.exact(k), 2));
    }
    return entries;
  }

  [[nodiscard]] Number row_value(const MatrixEntries& entries, std::size_t k) const {
    const Number value = entries.values.exact(k);
    return rows_.is_nonpositive(entries.rows[k]) ? -value : value;
  }

  void add_costs(const MatrixEntries& entries) {
    for (std::size_t k = 0; k < entries.rows.size(); ++k) {
      file_.problem.c.add(entries.rows[k], entries.values.exact(k));
    }
  }
  void add_linear(const MatrixEntries& entries) {
    for (std::size_t k = 0; k < entries.rows.size(); ++k) {
      file_.problem.a.add(entries.rows[k], entries.columns[k], row_value(entries, k));
    }
  }
  void add_constants(const MatrixEntries& entries) {
    for (std::size_t k = 0; k < entries.rows.size(); ++k) {
      file_.problem.b.add(entries.rows[k], row_value(entries, k));
    }
  }

  static std::vector<Cone> all_cones(const Side& side) {
    std::vector<Cone> cones = side.cones;
    for (const Index order : side.orders) cones.emplace_back(ConeKind::psd, order);
    return cones;
  }

  /// An L- variable keeps its sign: it is free, with a last row −x ≥ 0.
  void finish() {
    Problem& problem = file_.problem;
    problem.variable_cones = all_cones(variables_);
    problem.constraint_cones = all_cones(rows_);
    constexpr double root = std::numbers::sqrt2;
    unpack_svec(variables_.svecs, root, problem.c.indices, problem.c.values);
    unpack_svec(variables_.svecs, root, problem.a.columns, problem.a.values);
    unpack_svec(rows_.svecs, root / 2, problem.a.rows, problem.a.values);
    unpack_svec(rows_.svecs, root / 2, problem.b.indices, problem.b.values);
    const Index first = rows_.scalars + rows_.offsets.back();
    Index count = 0;
    for (const auto& [end, begin] : variables_.nonpositive) count += end - begin;
    if (count > nonpositive_limit) {
      lines_.fail(fmt::format("found {} variables in L-, expected at most {}; negate them", count,
                              nonpositive_limit));
    }
    Index row = first;
    for (const auto& [end, begin] : variables_.nonpositive) {
      for (Index j = begin; j < end; ++j) problem.a.add(row++, j, -1);
    }
    append_cone(problem.constraint_cones, ConeKind::nonnegative, count);
    complete(variables_.nonsymmetric, rows_.nonsymmetric, problem);
  }

  Lines& lines_;
  std::vector<std::string_view> words_;
  std::set<std::string> seen_;
  bool in_data_ = false;
  std::map<ConeKind, std::vector<CbfWeights>> weights_;
  Index power_claims_ = 0;
  Side variables_;
  Side rows_;
  ProblemFile file_;
};

}  // namespace

ProblemFile read_cbf(Lines& lines) { return CbfReader(lines).read(); }

}  // namespace symcone::io
