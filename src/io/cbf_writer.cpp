// The Conic Benchmark Format. The version is the lowest that has the problem's cones.
#include <algorithm>
#include <map>

#include "io/cone_list.hpp"
#include "io/exact.hpp"
#include "io/formats.hpp"
#include "io/rewriter.hpp"

namespace symcone::io {
namespace {

/// A coordinate as CBF numbers it: a scalar, or entry (i, j) of a matrix.
struct Address {
  bool matrix;
  Index number;
  Index i;
  Index j;
};

bool is_exponential(ConeKind kind) { return is_nonsymmetric(kind) && !traits(kind).takes_exponent; }

/// The distinct exponents of the power cones, and those of their duals.
class Exponents {
 public:
  explicit Exponents(const Problem& problem) {
    for (const auto* cones : {&problem.variable_cones, &problem.constraint_cones}) {
      for (const Cone& cone : *cones) {
        if (traits(cone.kind).takes_exponent) numbers_[cone.kind][cone.exponent.text()] = 0;
      }
    }
    for (auto& table : numbers_) {
      Index next = 0;
      for (auto& entry : table.second) entry.second = next++;
    }
  }

  [[nodiscard]] bool empty() const { return numbers_.empty(); }
  [[nodiscard]] Index number(const Cone& cone) const {
    return numbers_.at(cone.kind).at(cone.exponent.text());
  }

  /// The exponent p/q has the weights p and q − p.
  void write(OutputFile& file) const {
    for (const auto& [kind, table] : numbers_) {
      file << (kind == ConeKind::power ? "\nPOWCONES\n" : "\nPOW*CONES\n") << std::ssize(table)
           << ' ' << 2 * std::ssize(table) << '\n';
      for (const auto& [text, number] : table) {
        const std::size_t slash = text.find('/');
        const Number top = Number::parse(text.substr(0, slash));
        const Number bottom =
            slash == std::string::npos ? 1 : Number::parse(text.substr(slash + 1));
        const double sign = top.value() < 0 ? -1 : 1;
        file << "2\n" << product(top, sign) << '\n' << product(sum(bottom, -top), sign) << '\n';
      }
    }
  }

 private:
  std::map<ConeKind, std::map<std::string, Index>> numbers_;
};

/// The variables, or the rows.
class Side {
 public:
  explicit Side(std::span<const Cone> cones) : cones_(cones), layout_(cones) {
    for (const Cone& cone : cones) {
      numbers_.push_back(is_matrix(cone.kind) ? matrices_++ : scalars_);
      if (!is_matrix(cone.kind)) scalars_ += cone.size;
    }
  }

  [[nodiscard]] Address address(Index coordinate) const {
    const Place at = layout_.place(coordinate);
    if (is_matrix(cones_[at.cone].kind)) return {true, numbers_[at.cone], at.j, at.i};
    const bool reversed = is_exponential(cones_[at.cone].kind);
    return {false, numbers_[at.cone] + (reversed ? 2 - at.i : at.i), 0, 0};
  }

  void write(OutputFile& file, std::string_view keyword, const Exponents& exponents) const {
    if (matrices_ > 0) file << "\nPSD" << keyword << '\n' << matrices_ << '\n';
    for (const Cone& cone : cones_) {
      if (is_matrix(cone.kind)) file << cone.size << '\n';
    }
    if (scalars_ == 0) return;
    file << '\n' << keyword << '\n' << scalars_ << ' ' << std::ssize(cones_) - matrices_ << '\n';
    for (const Cone& cone : cones_) {
      if (traits(cone.kind).takes_exponent) file << '@' << exponents.number(cone) << ':';
      if (!is_matrix(cone.kind)) file << symbol(cone.kind) << ' ' << cone.size << '\n';
    }
  }

 private:
  static std::string_view symbol(ConeKind kind) {
    switch (kind) {
      case ConeKind::free:
        return "F";
      case ConeKind::zero:
        return "L=";
      case ConeKind::nonnegative:
        return "L+";
      case ConeKind::second_order:
        return "Q";
      case ConeKind::rotated_second_order:
        return "QR";
      case ConeKind::exponential:
        return "EXP";
      case ConeKind::dual_exponential:
        return "EXP*";
      case ConeKind::power:
        return "POW";
      case ConeKind::dual_power:
        return "POW*";
      case ConeKind::psd:
      case ConeKind::hermitian_psd:
        break;
    }
    return {};
  }

  std::span<const Cone> cones_;
  ConeLayout layout_;
  std::vector<Index> numbers_;
  Index scalars_ = 0;
  Index matrices_ = 0;
};

/// The rows or the columns of a list of entries, and whether a section takes those of matrices.
struct Axis {
  const Side& side;
  std::span<const Index> coordinates;
  bool matrix;
};

/// Writes the entries that belong to a section. In an inner product ⟨F, X⟩, the coefficient of a
/// coordinate off the diagonal is shared by two entries of F.
void write_section(OutputFile& file, std::string_view keyword, std::initializer_list<Axis> axes,
                   const Numbers& values, bool inner_product = false) {
  const auto belongs = [axes](std::size_t k) {
    return std::ranges::all_of(axes, [k](const Axis& axis) {
      return axis.side.address(axis.coordinates[k]).matrix == axis.matrix;
    });
  };
  Index count = 0;
  for (std::size_t k = 0; k < values.size(); ++k) count += belongs(k) ? 1 : 0;
  if (count > 0) file << '\n' << keyword << '\n' << count << '\n';
  for (std::size_t k = 0; k < values.size() && count > 0; ++k) {
    if (!belongs(k)) continue;
    Address entry{};
    for (const Axis& axis : axes) {
      const Address at = axis.side.address(axis.coordinates[k]);
      file << at.number << ' ';
      if (at.matrix) entry = at;
    }
    if (entry.matrix) file << entry.i << ' ' << entry.j << ' ';
    file << product(values.exact(k), inner_product && entry.i != entry.j ? 0.5 : 1) << '\n';
  }
}

bool has_matrix_variable_in_matrix_row(const Problem& problem) {
  const Side variables(problem.variable_cones);
  const Side rows(problem.constraint_cones);
  for (std::size_t k = 0; k < problem.a.rows.size(); ++k) {
    if (rows.address(problem.a.rows[k]).matrix && variables.address(problem.a.columns[k]).matrix)
      return true;
  }
  return false;
}

}  // namespace

void write_cbf(OutputFile& file, Rewriter& rewriter) {
  const Problem& problem = rewriter.problem();
  // CBF reverses an exponential cone, and variables are to keep their numbers.
  rewriter.constrain_by_rows(
      {ConeKind::hermitian_psd, ConeKind::exponential, ConeKind::dual_exponential});
  rewriter.replace_rows({ConeKind::hermitian_psd});
  if (has_matrix_variable_in_matrix_row(problem)) rewriter.constrain_by_rows({ConeKind::psd});
  rewriter.tidy();

  const Side variables(problem.variable_cones);
  const Side rows(problem.constraint_cones);
  const Exponents exponents(problem);
  const Index version = !exponents.empty() ? 3 : has_nonsymmetric(problem.constraint_cones) ? 2 : 1;
  file << "VER\n" << version << '\n';
  exponents.write(file);
  file << "\nOBJSENSE\n" << (problem.sense == Sense::minimize ? "MIN\n" : "MAX\n");
  variables.write(file, "VAR", exponents);
  rows.write(file, "CON", exponents);
  const auto& [a, b, c] = std::tie(problem.a, problem.b, problem.c);
  write_section(file, "OBJFCOORD", {{variables, c.indices, true}}, c.values, true);
  write_section(file, "OBJACOORD", {{variables, c.indices, false}}, c.values);
  if (!is_zero(problem.c0)) file << "\nOBJBCOORD\n" << problem.c0 << '\n';
  write_section(file, "FCOORD", {{rows, a.rows, false}, {variables, a.columns, true}}, a.values,
                true);
  write_section(file, "ACOORD", {{rows, a.rows, false}, {variables, a.columns, false}}, a.values);
  write_section(file, "BCOORD", {{rows, b.indices, false}}, b.values);
  write_section(file, "HCOORD", {{rows, a.rows, true}, {variables, a.columns, false}}, a.values);
  write_section(file, "DCOORD", {{rows, b.indices, true}}, b.values);
}

}  // namespace symcone::io
