// SDPA's sparse and dense formats: minimise cᵀx subject to Σ xₖFₖ − F₀ ⪰ 0.
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "io/formats.hpp"
#include "io/limits.hpp"
#include "io/sdpa_words.hpp"
#include "io/symmetric_entries.hpp"

namespace symcone::io {
namespace {

/// Whether a word after a number reads as more of it, like the second of "1.5 e-3" or "1 /3".
bool continues_number(std::string_view word) {
  if (word == "/" || word == "-" || word == "+") return true;
  return word.find_first_of("/eEdD") == 0 && starts_number(word.substr(1));
}

class SdpaReader {
 public:
  explicit SdpaReader(Lines& lines) : lines_(lines), constant_(lines), linear_(lines) {}

  ProblemFile read(SdpaName name) {
    read_header();
    const ConeLayout layout(blocks());
    const bool dense = name != SdpaName::sparse && looks_dense(name);
    if (dense) {
      read_dense(layout);
    } else {
      read_sparse(layout);
    }
    const Triangles triangles = dense ? Triangles::both : Triangles::one;
    VectorEntries& b = file_.problem.b = constant_.take_vector(triangles, file_.warnings);
    for (std::size_t k = 0; k < b.values.size(); ++k) b.values.set(k, -b.values.exact(k));
    file_.problem.a = linear_.take(triangles, file_.warnings);
    return std::move(file_);
  }

 private:
  std::vector<Cone>& blocks() { return file_.problem.constraint_cones; }

  /// Moves to the next line that is not a comment.
  bool next_line() {
    while (lines_.next()) {
      words_ = SdpaWords(lines_.line());
      if (!words_.at_end()) return true;
      refuse_extension();
    }
    words_ = SdpaWords();
    return false;
  }

  void refuse_extension() const {
    const std::string_view line = trim(lines_.line());
    if (!line.starts_with('*')) return;
    // "*INTEGER*" also occurs. With a blank or more words, the line is an ordinary comment.
    const std::string section = upper_case(line.substr(1, line.find('*', 1) - 1));
    if (section == "INTEGER") lines_.fail("integer variables (*INTEGER) are not supported");
    if (section == "RANK1") lines_.fail("rank-one constraints (*RANK1) are not supported");
  }

  /// The next word of a list that may run over several lines. Empty at the end of the file.
  std::string_view next_word() {
    if (words_.at_end()) next_line();
    return words_.next();
  }

  /// Drops a label such as "= mDIM" after a part of the header.
  void skip_label() {
    if (!starts_number(words_.peek())) words_ = SdpaWords();
  }

  void end_list(Index count, std::string_view what) {
    if (starts_number(words_.peek())) {
      lines_.unexpected(words_.peek(), fmt::format("the line to end after {} {}", count, what));
    }
    words_ = SdpaWords();
  }

  /// Negative for a diagonal block. A letter after the size may give the kind, as in 2S or 3L.
  [[nodiscard]] Index block_size(std::string_view word) const {
    const bool lettered = word.size() > 1 && is_digit(word[word.size() - 2]);
    const std::string letter = lettered ? upper_case(word.substr(word.size() - 1)) : "";
    if (letter == "Q") lines_.fail("second-order blocks (" + excerpt(word) + ") are not supported");
    const bool diagonal = letter == "L" || letter == "D";
    if (diagonal || letter == "S") word.remove_suffix(1);
    const Index size =
        lines_.integer(word, "a block size", -count_limit, diagonal ? count_limit : order_limit);
    if (size == 0) lines_.unexpected(word, "a block size other than 0");
    return diagonal ? -std::abs(size) : size;
  }

  void read_header() {
    variables_ = lines_.integer(next_word(), "the number of variables", 0, count_limit);
    append_cone(file_.problem.variable_cones, ConeKind::free, variables_);
    skip_label();
    const Index count = lines_.integer(next_word(), "the number of blocks", 0, count_limit);
    skip_label();
    Index total = 0;
    for (Index b = 0; b < count; ++b) {
      const Index size = block_size(next_word());
      total += std::abs(size);
      if (total > count_limit) {
        lines_.fail(fmt::format("the blocks have more rows than the limit of {}", count_limit));
      }
      blocks().emplace_back(size < 0 ? ConeKind::nonnegative : ConeKind::psd, std::abs(size));
    }
    end_list(count, "block sizes");
    for (Index k = 0; k < variables_; ++k) {
      const std::string_view word = next_word();
      if (word.empty()) lines_.unexpected(word, fmt::format("cost {} of {}", k + 1, variables_));
      const Number cost = lines_.number(word);
      if (!is_zero(cost)) file_.problem.c.add(k, cost);
    }
    end_list(variables_, "costs");
  }

  /// Whether the line has the five numbers of a sparse entry. Adds its numbers to `count`.
  static bool is_entry(SdpaWords words, double& count) {
    Index found = 0;
    bool valid = true;
    for (std::string_view word; starts_number(word = words.next()); ++found) {
      if (found < 4) valid = valid && whole_number(word).value_or(-1) >= (found == 0 ? 0 : 1);
    }
    count += static_cast<double>(found);
    return valid && found == 5;
  }

  bool looks_dense(SdpaName name) {
    Index entries = 0;
    Index others = 0;
    double numbers = 0;
    for (std::string_view rest = lines_.look_ahead(); !rest.empty();) {
      SdpaWords words(take_line(rest));
      if (!words.at_end()) ++(is_entry(words, numbers) ? entries : others);
    }
    double per_matrix = 0;
    for (const Cone& block : blocks()) {
      const auto size = static_cast<double>(block.size);
      per_matrix += block.kind == ConeKind::psd ? size * size : size;
    }
    if (numbers != per_matrix * static_cast<double>(variables_ + 1)) return others > entries;
    if (others > 0 || entries == 0) return true;
    file_.warnings.push_back(lines_.located(
        lines_.line_number() + 1,
        name == SdpaName::dense
            ? "the matrices could be sparse, but are read as dense; for sparse, use a .dat-s name"
            : "the matrices could be dense, but are read as sparse; for dense, use a .dat name"));
    return name == SdpaName::dense;
  }

  void add(const ConeLayout& layout, Index matrix, const Place& at, const Number& value) {
    const Index row = layout.coordinate(at.cone, at.i, at.j);
    if (matrix == 0) {
      constant_.add(row, 0, at.i, at.j, value);
    } else {
      linear_.add(row, matrix - 1, at.i, at.j, value);
    }
  }

  void read_sparse(const ConeLayout& layout) {
    Index last_matrix = 0;
    while (next_line()) {
      do {
        const Index matrix = read_matrix_number();
        const Place at = read_place(words_, lines_, blocks());
        add(layout, matrix, at, lines_.number(words_.next()));
        last_matrix = std::max(last_matrix, matrix);
      } while (!words_.at_end() && another_entry_follows());
    }
    if (last_matrix < variables_) {
      file_.warnings.push_back(lines_.located(
          lines_.line_number(),
          fmt::format("the file ends with no entry of matrix {}; is it cut off?", variables_)));
    }
  }

  Index read_matrix_number() {
    if (!words_.starts_with('-')) return words_.integer(lines_, "a matrix number", 0, variables_);
    lines_.fail(
        "found a negative matrix number; indicator constraints on integer variables are not "
        "supported");
  }

  /// Tells a second entry on the line from a remark.
  [[nodiscard]] bool another_entry_follows() const {
    SdpaWords rest = words_;
    const std::string_view word = rest.next();
    if (!starts_number(word) && !continues_number(word)) return false;
    for (int field = 1; field < 5; ++field) {
      if (rest.next().empty()) {
        lines_.unexpected(lines_.line(), "five numbers: matrix, block, row, column and value");
      }
    }
    return true;
  }

  void read_dense(const ConeLayout& layout) {
    for (Index matrix = 0; matrix <= variables_; ++matrix) {
      for (std::size_t b = 0; b < blocks().size(); ++b) read_dense_block(layout, matrix, b);
    }
    if (const std::string_view word = next_word(); !word.empty()) {
      lines_.unexpected(word, fmt::format("the file to end after dense matrix {}", variables_));
    }
  }

  void read_dense_block(const ConeLayout& layout, Index matrix, std::size_t b) {
    const Index size = blocks()[b].size;
    const bool full = blocks()[b].kind == ConeKind::psd;
    for (Index i = 0; i < size; ++i) {
      for (Index j = full ? 0 : i; j < (full ? size : i + 1); ++j) {
        const std::string_view word = next_word();
        if (word.empty()) {
          lines_.unexpected(word, fmt::format("entry ({}, {}) of block {} of dense matrix {}",
                                              i + 1, j + 1, b + 1, matrix));
        }
        const Number value = lines_.number(word);
        if (!is_zero(value)) add(layout, matrix, {b, i, j, false}, value);
      }
    }
  }

  Lines& lines_;
  SdpaWords words_;
  ProblemFile file_;
  Index variables_ = 0;
  SymmetricEntries constant_;
  SymmetricEntries linear_;
};

}  // namespace

ProblemFile read_sdpa(Lines& lines, SdpaName name) { return SdpaReader(lines).read(name); }

}  // namespace symcone::io
