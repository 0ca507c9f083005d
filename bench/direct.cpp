// What bench/cluster.py holds symcone-mpi to. Each use prints one number of seconds.
//
//     bench_direct THREADS         a large dgemm
//     bench_direct THREADS FILE    a threaded solve that factors in full precision at every step
#include <fmt/format.h>

#include "api/setting.hpp"
#include "base/parallel.hpp"
#include "engine/interior_point/kkt/backend.hpp"
#include "linalg/dense.hpp"
#include "symcone/io.hpp"

namespace symcone {
namespace {

template <class Real>
class Direct final : public Backend<Real> {
 public:
  Plan plan(const Program<Real>& program, const TermRows<Real>& rows, double memory) override {
    return make_plan(program, rows, memory, LinearMethod::dense);
  }
  void announce(const Vectors<Real>& /*at*/) override {}
  bool is_ready() override { return true; }
  std::unique_ptr<LinearSolver<Real>> make_solver(const SystemParts<Real>& parts,
                                                  LinearMethod /*solver*/) override {
    return make_dense_solver(parts, false);
  }
  [[nodiscard]] std::string name(LinearMethod solver) const override {
    return std::string(method_name(solver));
  }
};

class DirectBackends final : public Backends {
#define DEFINE_OPEN(Real)                                                           \
  std::unique_ptr<Backend<Real>> open(const ConicForm<Real>&, Direction) override { \
    return std::make_unique<Direct<Real>>();                                        \
  }
  SYMCONE_FOR_EACH_REAL(DEFINE_OPEN)
};

double time_gemm() {
  constexpr Index order = 3000;
  Matrix<double> a(order, order);
  Matrix<double> c(order, order);
  for (Index j = 0; j < order; ++j) std::fill_n(&a(0, j), order, 1.0 / static_cast<double>(j + 1));
  double best = std::numeric_limits<double>::infinity();
  for (int run = 0; run < 3; ++run) {
    const auto start = std::chrono::steady_clock::now();
    gemm<double>(1, a, Op::plain, a, Op::adjoint, 0, c.view());
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    best = std::min(best, taken.count());
  }
  return best;
}

double time_solve(const char* file) {
  DirectBackends backends;
  const Result result = solve_in({nullptr, {}, &backends}, read_problem(file).problem, {}, {});
  if (result.status != Status::optimal) throw Error(std::string(to_string(result.status)));
  return result.seconds;
}

}  // namespace
}  // namespace symcone

int main(int argc, char** argv) try {
  if (argc != 2 && argc != 3) throw symcone::Error("usage: bench_direct THREADS [FILE]");
  const symcone::ThreadScope threads(std::stoi(argv[1]));
  fmt::print("{}\n", argc == 2 ? symcone::time_gemm() : symcone::time_solve(argv[2]));
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "bench_direct: {}\n", error.what());
  return 2;
}
