// A solution as SeDuMi's x and y, with z = c − Aᴴy.
#include <algorithm>
#include <array>

#include "base/memory.hpp"
#include "io/formats.hpp"
#include "io/sedumi_layout.hpp"

namespace symcone::io {
namespace {

MatArray full_vector(const SedumiLayout& layout, const Numbers& values) {
  MatArray array{layout.length(), 1, {}, false};
  for (std::size_t k = 0; k < values.size(); ++k)
    layout.scatter(static_cast<Index>(k), values[k], 0, array);
  return array;
}

/// The coordinates of the symmetric or Hermitian part. Empty if the file does not have the vector.
Numbers coordinates(const ByteInput& bytes, const MatArrays& arrays, const std::string& name,
                    const SedumiLayout& layout) {
  const auto found = arrays.find(name);
  if (found == arrays.end() || found->second.rows == 0 || found->second.columns == 0) return {};
  check_vector(bytes, name, found->second, layout.length());
  const auto count = static_cast<std::size_t>(layout.coordinates().dimension());
  require_room("the solution", sizeof(double) * static_cast<double>(count));
  std::vector<double> values(count);
  for (const MatEntry& entry : found->second.entries) {
    const Element element = layout.element(entry.row + entry.column);
    const std::complex<double> share = element.off_diagonal ? entry.value / 2.0 : entry.value;
    values[static_cast<std::size_t>(element.real)] += share.real();
    values[static_cast<std::size_t>(element.imaginary)] += element.sign * share.imag();
  }
  return values;
}

}  // namespace

bool has_sedumi_form(const Problem& problem) {
  const auto is_zero_cone = [](const Cone& cone) { return cone.kind == ConeKind::zero; };
  return problem.sense == Sense::minimize &&
         std::ranges::none_of(problem.variable_cones, is_zero_cone) &&
         std::ranges::all_of(problem.constraint_cones, is_zero_cone);
}

Solution read_sedumi_solution(ByteInput& bytes, const Problem& problem) {
  const MatArrays arrays = read_mat_file(bytes, std::array<std::string, 3>{"x", "y", "z"});
  const SedumiLayout variables(problem.variable_cones);
  const Cone rows(ConeKind::free, problem.row_count());
  Solution solution;
  solution.x = coordinates(bytes, arrays, "x", variables);
  solution.y = coordinates(bytes, arrays, "y", SedumiLayout({&rows, 1}));
  solution.z = coordinates(bytes, arrays, "z", variables);
  return solution;
}

void write_sedumi_solution(OutputFile& file, const Problem& problem, const Solution& solution) {
  const SedumiLayout variables(problem.variable_cones);
  const Cone rows(ConeKind::free, problem.row_count());
  MatArrays arrays;
  arrays["x"] = full_vector(variables, solution.x);
  arrays["y"] = full_vector(SedumiLayout({&rows, 1}), solution.y);
  arrays["z"] = full_vector(variables, solution.z);
  write_mat_file(file, arrays);
}

}  // namespace symcone::io
