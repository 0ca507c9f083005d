// Builds large problems in memory, solves them through the public API, and prints the cost.
#include <sys/resource.h>

#include <algorithm>
#include <charconv>
#include <cinttypes>
#include <cstdio>
#include <random>
#include <string>
#include <vector>

#include "symcone/solve.hpp"

namespace {

using symcone::ConeKind;
using symcone::Index;
using symcone::packed_index;
using symcone::Problem;

constexpr const char* usage =
    "usage: bench_scale lp VARIABLES     a sparse staircase linear program\n"
    "       bench_scale socp VARIABLES   the same over second-order cones of size 4\n"
    "       bench_scale exp CONES        the same over exponential cones\n"
    "       bench_scale hermitian ORDER  a complex semidefinite program, and its real embedding\n";

class Random {
 public:
  double between(double low, double high) {
    return std::uniform_real_distribution<double>(low, high)(engine_);
  }
  Index below(Index end) { return static_cast<Index>(engine_() % end); }

 private:
  std::mt19937_64 engine_{1};
};

/// Minimises cᵀx with Ax + b = 0 and x in cones. A is banded, so the fill is linear in n. Both b
/// and c come from interior points, so the problem and its dual are strictly feasible.
Problem staircase(Index n, ConeKind kind) {
  const Index cone_size = kind == ConeKind::exponential ? 3 : 4;
  constexpr Index entries_per_column = 3;
  constexpr Index band = 6;
  const Index m = (n + 1) / 2;
  Random random;
  Problem problem;
  problem.constraint_cones.emplace_back(ConeKind::zero, m);
  const Index step = kind == ConeKind::nonnegative ? n : cone_size;
  for (Index j = 0; j < n; j += step) {
    problem.variable_cones.emplace_back(kind, std::min(step, n - j));
  }
  const auto interior = [&](Index j) {
    if (kind == ConeKind::nonnegative) return random.between(0.1, 2);
    // These lie inside the exponential cone and inside its dual.
    if (kind == ConeKind::exponential) return random.between(0.5, 1) * (j % 3 == 0 ? -2 : 1);
    return j % cone_size == 0 ? random.between(2, 3) : random.between(-1, 1);
  };

  std::vector<double> y(m);
  for (double& entry : y) entry = random.between(-1, 1);
  std::vector<double> b(m);
  for (Index j = 0; j < n; ++j) {
    const double x = interior(j);
    double cost = interior(j);
    Index i = j / 2;
    for (Index k = 0; k < entries_per_column && i < m; ++k) {
      const double value = random.between(0.5, 1.5) * (random.below(2) == 0 ? 1 : -1);
      problem.a.add(i, j, value);
      b[i] -= value * x;
      cost += value * y[i];
      i += 1 + random.below(band / entries_per_column);
    }
    problem.c.add(j, cost);
  }
  for (Index i = 0; i < m; ++i) problem.b.add(i, b[i]);
  return problem;
}

/// Minimises Σ xₖ tr Fₖ with I + Σ xₖFₖ ⪰ 0, for 2n random sparse Hermitian Fₖ of order n.
/// The embedding has [Re F, −Im F; Im F, Re F] for each F, and the same optimum.
Problem hermitian(Index n, bool embedded) {
  constexpr Index entries_per_matrix = 10;
  const Index variables = std::min(2 * n, (n * n + 1) / 2);
  Random random;
  Problem problem;
  problem.variable_cones.emplace_back(ConeKind::free, variables);
  problem.constraint_cones.emplace_back(embedded ? ConeKind::psd : ConeKind::hermitian_psd,
                                        embedded ? 2 * n : n);
  for (Index i = 0; i < problem.constraint_cones[0].size; ++i) problem.b.add(packed_index(i, i), 1);
  for (Index k = 0; k < variables; ++k) {
    for (Index entry = 0; entry < entries_per_matrix; ++entry) {
      const Index j = random.below(n);
      const Index i = entry == 0 ? j : random.below(j + 1);
      const double real = random.between(-1, 1);
      problem.a.add(packed_index(i, j), k, real);
      if (embedded) problem.a.add(packed_index(n + i, n + j), k, real);
      if (i == j) {
        problem.c.add(k, real);
      } else if (const double imaginary = random.between(-1, 1); embedded) {
        problem.a.add(packed_index(i, n + j), k, -imaginary);
        problem.a.add(packed_index(j, n + i), k, imaginary);
      } else {
        problem.a.add(symcone::imaginary_index(n, i, j), k, imaginary);
      }
    }
  }
  return problem;
}

double peak_mebibytes() {
  rusage resources{};
  getrusage(RUSAGE_SELF, &resources);
  return static_cast<double>(resources.ru_maxrss) / 1024;
}

symcone::Result solve_and_print(const std::string& name, const Problem& problem) {
  double set_up = 0;
  double last = 0;
  symcone::Callbacks callbacks;
  callbacks.iteration = [&](const symcone::Iteration& iteration) {
    if (set_up == 0) set_up = iteration.seconds;
    last = iteration.seconds;
    return true;
  };
  symcone::Result result = symcone::solve(problem, {}, callbacks);
  std::printf("%s: %" PRId64
              " variables, %s, objective %.8g, %d iterations, %.3f s, %.4f s per iteration, "
              "peak %.0f MiB\n",
              name.c_str(), problem.variable_count(), std::string(to_string(result.status)).c_str(),
              result.primal_objective.value_or(0).value(), result.iterations, result.seconds,
              (last - set_up) / std::max(result.iterations, 1), peak_mebibytes());
  return result;
}

/// Whether every solve was optimal.
bool run(const std::string& mode, Index size) {
  constexpr symcone::Status optimal = symcone::Status::optimal;
  if (mode == "exp")
    return solve_and_print(mode, staircase(3 * size, ConeKind::exponential)).status == optimal;
  if (mode != "hermitian") {
    const ConeKind kind = mode == "lp" ? ConeKind::nonnegative : ConeKind::second_order;
    return solve_and_print(mode, staircase(size, kind)).status == optimal;
  }
  const symcone::Result complex = solve_and_print("hermitian", hermitian(size, false));
  const symcone::Result real = solve_and_print("real embedding", hermitian(size, true));
  std::printf("speed-up of complex arithmetic: %.2f\n", real.seconds / complex.seconds);
  return complex.status == optimal && real.status == optimal;
}

}  // namespace

int main(int argc, char** argv) {
  const std::string mode = argc == 3 ? argv[1] : "";
  const std::string_view count = argc == 3 ? argv[2] : "";
  Index size = 0;
  const char* const end = count.data() + count.size();
  if ((mode != "lp" && mode != "socp" && mode != "exp" && mode != "hermitian") ||
      std::from_chars(count.data(), end, size).ptr != end || size < 1) {
    std::fputs(usage, stderr);
    return 2;
  }
  try {
    return run(mode, size) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_scale: %s\n", error.what());
    return 2;
  }
}
