// MPS and QPS, free or fixed. A line is split at blanks, and by columns if that makes no sense.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "io/formats.hpp"
#include "io/mps_cones.hpp"
#include "io/mps_lines.hpp"
#include "io/mps_model.hpp"
#include "io/name_table.hpp"
#include "io/symmetric_entries.hpp"

namespace symcone::io {
namespace {

// In the table of rows.
constexpr Index objective_row = -1;
constexpr Index unused_row = -2;

class MpsReader {
 public:
  explicit MpsReader(Lines& lines) : lines_(lines), a_(lines), c_(lines), p_(lines), cones_(lines) {
    file_.format = Format::mps;
  }

  ProblemFile read() {
    while (lines_.next()) {
      if (lines_.line().starts_with('*')) {
        if (is_maximize_comment(lines_.line())) maximize_comment_ = lines_.line_number();
        continue;
      }
      split(lines_.line(), words_);
      // A member of a cone is one word, and may have the name of a section.
      const bool member = section_ == MpsSection::cone && is_blank(lines_.line()[0]) &&
                          column_table_.contains(words_[0]);
      if (const MpsHeader* header = member ? nullptr : mps_header(lines_, words_)) {
        open(*header);
      } else if (section_ != MpsSection::end) {
        read_line();
      }
    }
    if (section_ != MpsSection::end) lines_.unexpected("", "ENDATA");
    return finish();
  }

 private:
  void warn(std::string_view message) {
    file_.warnings.push_back(lines_.located(lines_.line_number(), message));
  }

  void open(const MpsHeader& header) {
    cones_.close(file_.warnings);
    header_ = &header;
    section_ = header.section;
    if (section_ == MpsSection::quadratic_full) triangles_ = Triangles::both;
    const std::string_view rest = trim(trim(lines_.line()).substr(words_[0].size()));
    if (section_ == MpsSection::cone) return open_cone(rest);
    if (section_ == MpsSection::quadratic_terms) return open_quadratic(rest);
    if (rest.empty() || section_ == MpsSection::name) return;
    words_.erase(words_.begin());
    if (section_ == MpsSection::quadratic_triangle) return open_quadratic(rest);
    if (!read_fields()) lines_.unexpected(words_[0], expected_);
  }

  /// After the keyword come a name, perhaps a parameter, and the kind.
  void open_cone(std::string_view rest) {
    if (words_.size() < 3) lines_.unexpected(rest, "a cone's name, a number and its kind");
    cones_.open_cone(as_utf8(words_[1]), mps_cone_kind(lines_, words_.back()));
  }

  /// The row's name may hold blanks, or be followed by a remark.
  void open_quadratic(std::string_view rest) {
    std::vector<std::string_view> words;
    split(rest, words);
    const std::string_view name = words.empty() || row_table_.contains(rest) ? rest : words[0];
    Index row = 0;
    if (!find(row_table_, name, row)) lines_.unexpected(rest, "a name from ROWS");
    if (row != objective_row) return cones_.open_row(row);
    if (section_ == MpsSection::quadratic_terms) {
      lines_.unexpected(name, "a constraint; the objective's section is QMATRIX");
    }
  }

  void read_line() {
    if (read_fields()) return;
    const std::string expected = expected_;
    const auto comment = std::ranges::find_if(words_, [](auto word) { return word[0] == '$'; });
    if (words_[0][0] == '*' || comment == words_.begin()) return;
    if (comment != words_.end()) {
      words_.erase(comment, words_.end());
      if (read_fields()) return;
    }
    if (split_fixed(lines_.line(), words_) && read_fields()) return;
    lines_.unexpected(lines_.line(), expected);
  }

  /// Takes the line's fields, or changes nothing and returns false with expected_ set.
  bool read_fields() {
    switch (section_) {
      case MpsSection::sense:
        return read_sense();
      case MpsSection::objective_name:
        objective_ = words_[0];
        return (words_.size() == 1 && row_table_.empty()) || expect("one name, before ROWS");
      case MpsSection::rows:
        return read_row();
      case MpsSection::columns:
        return read_column();
      case MpsSection::rhs:
      case MpsSection::ranges:
        return read_right_side();
      case MpsSection::bounds:
        return read_bound();
      case MpsSection::quadratic_triangle:
      case MpsSection::quadratic_full:
      case MpsSection::quadratic_terms:
        return read_quadratic();
      case MpsSection::cone:
        return read_member();
      case MpsSection::unsupported:
        lines_.fail(fmt::format("{} ({}) are not supported", header_->content, header_->keyword));
      default:
        return expect("the name of a section, such as ROWS");
    }
  }

  bool expect(std::string what) {
    expected_ = std::move(what);
    return false;
  }

  bool find(const NameTable& table, std::string_view name, Index& index) {
    const std::optional<Index> found = table.find(name);
    if (!found) {
      return expect(fmt::format("a name from {} in place of {}",
                                &table == &row_table_ ? "ROWS" : "COLUMNS", excerpt(name)));
    }
    index = *found;
    return true;
  }

  /// Checks that the words from `first` on are one or two pairs of a name and a number, and
  /// leaves the names' indices in targets_.
  bool find_pairs(std::size_t first, const NameTable& table) {
    if (words_.size() != first + 2 && words_.size() != first + 4) {
      return expect("a section's name, or a name and one or two pairs of a name and a number");
    }
    targets_.resize((words_.size() - first) / 2);
    for (std::size_t k = 0; k < targets_.size(); ++k) {
      if (!find(table, words_[first + 2 * k], targets_[k])) return false;
      const std::string_view number = words_[first + 2 * k + 1];
      if (!is_mps_number(number)) return expect("a number in place of " + excerpt(number));
    }
    return true;
  }

  bool read_sense() {
    const std::string sense = upper_case(words_[0].substr(0, 3));
    if (words_.size() != 1 || (sense != "MIN" && sense != "MAX")) return expect("MIN or MAX");
    sense_ = sense == "MIN" ? Sense::minimize : Sense::maximize;
    return true;
  }

  bool read_row() {
    const std::string type = upper_case(words_[0]);
    if (words_.size() != 2 || (type != "N" && type != "E" && type != "L" && type != "G")) {
      return expect("N, E, L or G, and a name");
    }
    if (type == "N" && objective_.empty()) objective_ = words_[1];
    const Index index = type != "N"               ? std::ssize(rows_)
                        : words_[1] == objective_ ? objective_row
                                                  : unused_row;
    if (!row_table_.insert(words_[1], index).second) {
      lines_.fail(fmt::format("the row {} is declared twice", excerpt(words_[1])));
    }
    if (type == "N") return true;
    rows_.emplace_back().type = type[0];
    file_.problem.constraint_names.push_back(as_utf8(words_[1]));
    return true;
  }

  bool read_column() {
    if (!find_pairs(1, row_table_)) {
      const bool marker = words_.size() > 2 && upper_case(words_[words_.size() - 2]) == "'MARKER'";
      if (!marker) return false;
      const std::string kind = upper_case(words_.back());
      if (kind == "'SOSORG'") lines_.fail("special ordered sets (SOSORG) are not supported");
      integer_ = kind == "'INTORG'";
      return integer_ || kind == "'INTEND'" || expect("the marker 'INTORG' or 'INTEND'");
    }
    if (integer_) lines_.fail("integer variables (MARKER INTORG) are not supported");
    if (words_[0] != column_name_) {
      column_name_ = words_[0];
      const auto [column, is_new] = column_table_.insert(column_name_, std::ssize(columns_));
      column_ = column;
      if (is_new) {
        columns_.emplace_back();
        file_.problem.variable_names.push_back(as_utf8(column_name_));
      }
    }
    for (std::size_t k = 0; k < targets_.size(); ++k) {
      const Number value = lines_.number(words_[2 * k + 2]);
      if (targets_[k] == objective_row) c_.add(column_, 0, 0, 0, value);
      if (targets_[k] >= 0) a_.add(targets_[k], column_, 0, 0, value);
    }
    return true;
  }

  /// A file may hold several right sides, ranges or sets of bounds. The first of each applies.
  bool in_first_set(std::string_view name) {
    if (name.empty()) return true;
    auto& [first, warned] = sets_.try_emplace(section_, name, false).first->second;
    if (name == first) return true;
    if (!std::exchange(warned, true)) {
      warn(fmt::format("only the set {} is used, not {}", excerpt(first), excerpt(name)));
    }
    return false;
  }

  bool read_right_side() {
    const std::size_t first = words_.size() % 2;
    if (!find_pairs(first, row_table_)) return false;
    if (!in_first_set(first == 1 ? words_[0] : "")) return true;
    for (std::size_t k = 0; k < targets_.size(); ++k) {
      const std::string_view word = words_[first + 2 * k + 1];
      if (targets_[k] == objective_row && section_ == MpsSection::rhs) {
        file_.problem.c0 = -lines_.number(word);
      }
      if (targets_[k] < 0) continue;
      MpsRow& row = rows_[static_cast<std::size_t>(targets_[k])];
      if (section_ == MpsSection::ranges ? row.range.has_value() : !is_zero(row.rhs)) {
        lines_.fail(fmt::format("the row {} is given twice", excerpt(words_[first + 2 * k])));
      }
      if (section_ == MpsSection::ranges) {
        row.range = mps_limit(lines_, word);
      } else {
        row.rhs = mps_limit(lines_, word, row.type != 'L', row.type != 'G');
      }
    }
    return true;
  }

  bool read_bound() {
    const std::string type = upper_case(words_[0]);
    refuse_discrete_bound(lines_, type);
    const bool finite = type == "LO" || type == "UP" || type == "FX";
    const std::size_t size = words_.size();
    if (!finite && type != "FR" && type != "MI" && type != "PL") {
      return expect("one of the bound types LO, UP, FX, FR, MI and PL");
    }
    // The set's name may be missing, and a type that needs no value may have one.
    const bool valued =
        finite || size == 4 ||
        (size == 3 && !column_table_.contains(words_[2]) && is_mps_number(words_[2]));
    if (size < (valued ? 3 : 2) || size > 4 || (valued && !is_mps_number(words_.back()))) {
      return expect("a bound type, a set's name, a column and a number");
    }
    const std::size_t name = size - (valued ? 2 : 1);
    Index j = 0;
    if (!find(column_table_, words_[name], j)) return false;
    if (in_first_set(name == 2 ? words_[1] : "")) {
      set_mps_bound(lines_, type, words_.back(), columns_[static_cast<std::size_t>(j)]);
    }
    return true;
  }

  bool read_quadratic() {
    Index i = 0;
    if (!find_pairs(1, column_table_) || !find(column_table_, words_[0], i)) return false;
    for (std::size_t k = 0; k < targets_.size(); ++k) {
      const Index j = targets_[k];
      const Number value = lines_.number(words_[2 * k + 2]);
      if (section_ == MpsSection::quadratic_terms) {
        cones_.add_term(i, j, value);
      } else {
        (cones_.in_row() ? cones_.triangle() : p_).add(std::min(i, j), std::max(i, j), i, j, value);
      }
    }
    return true;
  }

  bool read_member() {
    Index j = 0;
    if (words_.size() != 1) return expect("the name of one column");
    if (!find(column_table_, words_[0], j)) return false;
    cones_.add_member(j);
    return true;
  }

  ProblemFile finish() {
    if (!objective_.empty() && row_table_.find(objective_) != objective_row) {
      lines_.fail(fmt::format("OBJNAME names {}, which is not an N row", excerpt(objective_)));
    }
    if (const std::optional<std::size_t> j = free_negative_columns(columns_)) {
      warn("a column with a negative upper bound and no lower bound, such as " +
           excerpt(file_.problem.variable_names[*j]) + ", is taken to be unbounded below");
    }
    row_table_ = {};
    column_table_ = {};
    Problem& problem = file_.problem;
    problem.c = c_.take_vector(Triangles::one, file_.warnings);
    problem.a = a_.take(Triangles::one, file_.warnings);
    problem.p = p_.take(triangles_, file_.warnings);
    problem.sense = sense_.value_or(maximize_comment_ > 0 ? Sense::maximize : Sense::minimize);
    if (!sense_ && maximize_comment_ > 0) {
      file_.warnings.push_back(lines_.located(
          maximize_comment_, "the objective is maximised, as the comment *SENSE:Maximize says"));
    }
    cones_.mark_quadratic(rows_);
    add_mps_constraints(problem, rows_, columns_);
    cones_.add_to(file_, rows_, columns_);
    return std::move(file_);
  }

  Lines& lines_;
  std::vector<std::string_view> words_;
  std::vector<Index> targets_;
  std::string expected_;
  const MpsHeader* header_ = nullptr;
  std::optional<Sense> sense_;
  Index maximize_comment_ = 0;  // its line
  MpsSection section_ = MpsSection::name;
  std::map<MpsSection, std::pair<std::string, bool>> sets_;
  bool integer_ = false;
  std::string objective_;
  std::string column_name_;
  Index column_ = 0;
  NameTable row_table_;
  NameTable column_table_;
  std::vector<MpsRow> rows_;
  std::vector<MpsColumn> columns_;
  SymmetricEntries a_;
  SymmetricEntries c_;
  SymmetricEntries p_;
  MpsCones cones_;
  Triangles triangles_ = Triangles::one;
  ProblemFile file_;
};

}  // namespace

ProblemFile read_mps(Lines& lines) { return MpsReader(lines).read(); }

}  // namespace symcone::io
