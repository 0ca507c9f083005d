#include "io/foreign_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "io/text.hpp"

namespace symcone::io {
namespace {

struct Foreign {
  std::string_view name;
  std::string_view advice;
  std::string_view extensions;   // in capitals, between blanks
  std::string_view first_words;  // the same
  std::string_view signature;    // the first bytes
};

constexpr std::string_view as_mps = "export the model as MPS";
constexpr std::string_view as_cbf = "export the model as CBF or MPS";
constexpr std::string_view as_mat = "save A, b, c and K with save -v7";
constexpr std::string_view as_any = "symcone reads SDPA, CBF, MPS and SeDuMi files";

constexpr std::array<Foreign, 17> formats{{
    {"CPLEX's LP format", as_mps, "LP RLP",
     "MINIMIZE MAXIMIZE MINIMISE MAXIMISE MINIMUM MAXIMUM MIN MAX", ""},
    {"lp_solve's LP format", as_mps, "", "MIN: MAX: MINIMIZE: MAXIMIZE: MINIMISE: MAXIMISE:", ""},
    {"CPLEX's SAV format", as_mps, "SAV", "", ""},
    {"AMPL's NL format", as_mps, "NL", "G3 B3", ""},
    {"AMPL's or MathProg's language", as_mps, "MOD", "PARAM SET", ""},
    {"GAMS's language", as_mps, "GMS", "$TITLE", ""},
    {"the OSiL format", as_mps, "OSIL", "", ""},
    {"the QPLIB format", as_mps, "QPLIB", "", ""},
    {"MOSEK's PTF format", as_cbf, "PTF", "TASK", ""},
    {"MOSEK's OPF format", as_cbf, "OPF", "[COMMENT] [HINTS]", ""},
    {"MOSEK's task format", as_cbf, "TASK JTASK", "", ""},
    {"Octave's text format", as_mat, "", "", "# Created by Octave"},
    {"Octave's binary format", as_mat, "", "", "Octave-1-"},
    {"the HDF5 format, without MATLAB's header", as_mat, "", "", "\x89HDF"},
    {"NumPy's format", as_any, "NPY", "", "\x93NUMPY"},
    {"the Matrix Market format", as_any, "MTX", "", "%%MatrixMarket"},
    {"XML or HTML", as_any, "", "<?XML <!DOCTYPE <HTML>", ""},
}};

bool lists(std::string_view list, std::string_view word) {
  std::vector<std::string_view> words;
  split(list, words);
  return std::ranges::find(words, word) != words.end();
}

/// The first word that is not in a comment of any of these formats, in capitals.
std::string first_word(std::string_view text) {
  std::vector<std::string_view> words;
  while (!text.empty()) {
    split(take_line(text), words);
    if (!words.empty() && words[0].find_first_of("\\/#*") != 0) return upper_case(words[0]);
  }
  return "";
}

}  // namespace

void refuse_foreign_format(const ByteInput& bytes, std::string_view extension,
                           std::string_view head) {
  const auto refuse = [&](const Foreign& format) {
    bytes.fail(
        fmt::format("the file is in {}, which is not supported; {}", format.name, format.advice));
  };
  const std::string word = first_word(head);
  for (const Foreign& format : formats) {
    const bool signed_so = !format.signature.empty() && head.starts_with(format.signature);
    if (signed_so || lists(format.first_words, word)) refuse(format);
  }
  for (const Foreign& format : formats) {
    if (lists(format.extensions, extension)) refuse(format);
  }
  if (word.starts_with('{') && (extension == "JSON" || head.find("\":") != head.npos)) {
    refuse({"JSON", as_any, "", "", ""});
  }
}

}  // namespace symcone::io
