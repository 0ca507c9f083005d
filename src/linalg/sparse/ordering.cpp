#include "linalg/sparse/ordering.hpp"

#include <amd.h>
#include <metis.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <limits>
#include <mutex>
#include <new>

#include "base/abandonable.hpp"
#include "linalg/sparse_ldl.hpp"

namespace symcone {
namespace {

/// Rows with more than this times √n entries go last: they would make ordering quadratic in n.
constexpr double dense_row_factor = 10;
/// AMD and METIS cannot be stopped. With fewer entries they take less than a few tenths of a
/// second.
constexpr Index least_abandonable_entries = 50'000;

/// METIS seeds and draws from rand(), and replaces the handlers of SIGABRT and SIGTERM. This lets
/// one thread in at a time, and gives the process its own generator and handlers back.
class MetisGuard {
 public:
  MetisGuard() : lock_(mutex()), generator_(initstate(1, state_.data(), state_.size())) {
    sigaction(SIGABRT, nullptr, &on_abort_);
    sigaction(SIGTERM, nullptr, &on_terminate_);
  }
  ~MetisGuard() {
    sigaction(SIGABRT, &on_abort_, nullptr);
    sigaction(SIGTERM, &on_terminate_, nullptr);
    setstate(generator_);
  }
  MetisGuard(const MetisGuard&) = delete;
  MetisGuard& operator=(const MetisGuard&) = delete;

  [[nodiscard]] const struct sigaction& on_terminate() const { return on_terminate_; }

 private:
  static std::mutex& mutex() {
    static std::mutex instance;
    return instance;
  }
  std::lock_guard<std::mutex> lock_;
  alignas(std::int32_t) std::array<char, 128> state_{};
  char* generator_;
  struct sigaction on_abort_ {};
  struct sigaction on_terminate_ {};
};

std::vector<Index> amd_order_of(const SparsePattern& lower) {
  static_assert(sizeof(SuiteSparse_long) == sizeof(Index));
  std::vector<Index> order(lower.cols());
  if (lower.nonzeros() == 0) {
    std::iota(order.begin(), order.end(), Index{0});
    return order;
  }
  std::array<double, AMD_CONTROL> control{};
  amd_l_defaults(control.data());
  control[AMD_DENSE] = dense_row_factor;
  const auto status =
      amd_l_order(lower.cols(), reinterpret_cast<const SuiteSparse_long*>(lower.start.data()),
                  reinterpret_cast<const SuiteSparse_long*>(lower.index.data()),
                  reinterpret_cast<SuiteSparse_long*>(order.data()), control.data(), nullptr);
  if (status == AMD_OUT_OF_MEMORY) throw std::bad_alloc();
  if (status == AMD_INVALID) throw Error("cannot order a sparse matrix: its pattern is not valid");
  return order;
}

/// The process's own handler of SIGTERM, once it is `known`.
struct Termination {
  struct sigaction action {};
  std::atomic<bool> known = false;
};

}  // namespace

std::vector<Index> minimum_degree_order(const SparsePattern& lower) {
  if (lower.nonzeros() < least_abandonable_entries) return amd_order_of(lower);
  return run_abandonable([copy = lower] { return amd_order_of(copy); }, [] {});
}

std::optional<std::vector<Row>> nested_dissection_order(const Graph& graph) {
  // METIS adds up the two directions of each edge in its own index type.
  const std::size_t most_neighbours = std::numeric_limits<idx_t>::max() / 2;
  if (graph.items.empty() || graph.items.size() > most_neighbours) return std::nullopt;
  const idx_t n = graph.size();
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  const double mean_degree = std::max(1.0, static_cast<double>(graph.items.size()) / n);
  // In tenths of the mean degree.
  options[METIS_OPTION_PFACTOR] =
      static_cast<idx_t>(10 * std::max(2.0, dense_row_factor * std::sqrt(n) / mean_degree));

  const auto termination = std::make_shared<Termination>();
  auto dissect = [n = idx_t{n}, options, termination,
                  start = std::vector<idx_t>(graph.start.begin(), graph.start.end()),
                  neighbours =
                      std::vector<idx_t>(graph.items.begin(), graph.items.end())]() mutable {
    std::vector<idx_t> order(n);
    std::vector<idx_t> position(n);
    const MetisGuard guard;
    termination->action = guard.on_terminate();
    termination->known = true;
    const int status = METIS_NodeND(&n, start.data(), neighbours.data(), nullptr, options.data(),
                                    order.data(), position.data());
    return std::pair(status, std::move(order));
  };
  // METIS's handler works only on its own thread, so the process gets its own back at once.
  const auto restore_handler = [&] {
    if (termination->known) sigaction(SIGTERM, &termination->action, nullptr);
  };
  const auto [status, order] = std::ssize(graph.items) < least_abandonable_entries
                                   ? dissect()
                                   : run_abandonable(std::move(dissect), restore_handler);
  // On valid input, this status means that METIS caught a SIGTERM meant for the process.
  if (status == METIS_ERROR) std::raise(SIGTERM);
  if (status != METIS_OK) return std::nullopt;
  return std::vector<Row>(order.begin(), order.end());
}

}  // namespace symcone
