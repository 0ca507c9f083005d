#include "io/mps_lines.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

namespace symcone::io {
namespace {

constexpr std::array<MpsHeader, 23> headers{{
    {"NAME", MpsSection::name, true},
    {"OBJSENSE", MpsSection::sense, true},
    {"OBJSENS", MpsSection::sense, true},
    {"OBJNAME", MpsSection::objective_name, true},
    {"ROWS", MpsSection::rows, false},
    {"LAZYCONS", MpsSection::rows, false},
    {"USERCUTS", MpsSection::rows, false},
    {"COLUMNS", MpsSection::columns, false},
    {"RHS", MpsSection::rhs, false},
    {"RANGES", MpsSection::ranges, false},
    {"BOUNDS", MpsSection::bounds, false},
    {"QUADOBJ", MpsSection::quadratic_triangle, false},
    {"QUADS", MpsSection::quadratic_triangle, false},
    {"QSECTION", MpsSection::quadratic_triangle, true},
    {"QMATRIX", MpsSection::quadratic_full, false},
    {"QCMATRIX", MpsSection::quadratic_terms, true},
    {"CSECTION", MpsSection::cone, true},
    {"ENDATA", MpsSection::end, false},
    {"SOS", MpsSection::unsupported, false, "special ordered sets"},
    {"SETS", MpsSection::unsupported, false, "special ordered sets"},
    {"INDICATORS", MpsSection::unsupported, false, "indicator constraints"},
    {"GENCONS", MpsSection::unsupported, false, "general constraints"},
    {"PWLOBJ", MpsSection::unsupported, false, "piecewise-linear objectives"},
}};

bool spells_infinity(std::string_view word) {
  if (word.starts_with('-') || word.starts_with('+')) word.remove_prefix(1);
  const std::string name = upper_case(word);
  return name == "INF" || name == "INFINITY";
}

}  // namespace

const MpsHeader* mps_header(const Lines& lines, std::span<const std::string_view> words) {
  // Few data lines are one word long, but in the free format data may start in the first column.
  if (words.size() > 1 && is_blank(lines.line()[0])) return nullptr;
  const std::string keyword = upper_case(words[0]);
  for (const MpsHeader& header : headers) {
    if (keyword == header.keyword && (header.takes_words || words.size() == 1)) return &header;
  }
  return nullptr;
}

ConeKind mps_cone_kind(const Lines& lines, std::string_view word) {
  const std::string type = upper_case(word);
  if (type == "QUAD") return ConeKind::second_order;
  if (type == "RQUAD") return ConeKind::rotated_second_order;
  if (type == "ZERO") return ConeKind::zero;
  const std::string elsewhere = ") are not supported in this format; CBF can hold them";
  if (type == "PEXP" || type == "DEXP") lines.fail("exponential cones (" + type + elsewhere);
  if (type == "PPOW" || type == "DPOW") lines.fail("power cones (" + type + elsewhere);
  lines.unexpected(word, "one of the cones QUAD, RQUAD and ZERO");
}

bool is_maximize_comment(std::string_view line) {
  std::string text = upper_case(line);
  std::erase_if(text, is_blank);
  return text == "*SENSE:MAXIMIZE";
}

bool split_fixed(std::string_view line, std::vector<std::string_view>& words) {
  // Columns 2–3, 5–12, 15–22, 25–36, 40–47 and 50–61, counted from 1.
  constexpr std::array<std::pair<std::size_t, std::size_t>, 6> fields{
      {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}};
  const auto part = [line](std::size_t begin, std::size_t end) {
    return trim(line.substr(std::min(begin, line.size()), end - begin));
  };
  words.clear();
  std::size_t gap = 0;
  for (const auto& [begin, end] : fields) {
    if (!part(gap, begin).empty()) return false;
    if (!part(begin, end).empty()) words.push_back(part(begin, end));
    gap = end;
  }
  constexpr std::size_t card_number = 72;  // from here on, a card may carry its number
  return !words.empty() && part(gap, card_number).empty();
}

bool is_mps_number(std::string_view word) { return starts_number(word) || spells_infinity(word); }

Number mps_limit(const Lines& lines, std::string_view word, bool lower, bool upper) {
  const double infinity = word.starts_with('-') ? -mps_infinity : mps_infinity;
  Number value = spells_infinity(word) ? infinity : lines.number(word);
  if ((lower && value.value() >= mps_infinity) || (upper && value.value() <= -mps_infinity)) {
    lines.unexpected(word, "a limit that can be met; from 1e20 on, a limit is infinite");
  }
  return value;
}

void refuse_discrete_bound(const Lines& lines, const std::string& type) {
  if (type == "BV" || type == "LI" || type == "UI") {
    lines.fail("integer variables (bound type " + type + ") are not supported");
  }
  if (type == "SC" || type == "SI") {
    lines.fail("semi-continuous variables (bound type " + type + ") are not supported");
  }
}

void set_mps_bound(const Lines& lines, std::string_view type, std::string_view word,
                   MpsColumn& column) {
  if (type == "FR" || type == "MI") column.lower = -mps_infinity;
  if (type == "FR" || type == "PL") column.upper = mps_infinity;
  if (type != "LO" && type != "UP" && type != "FX") return;
  const Number value = mps_limit(lines, word, type != "UP", type != "LO");
  if (type != "UP") column.lower = value;
  if (type != "LO") column.upper = value;
}

}  // namespace symcone::io
