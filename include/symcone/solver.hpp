// Solving one problem again and again with new data.
#pragma once

#include <memory>
#include <optional>

#include "symcone/solve.hpp"

namespace symcone {

/// Each part that is given replaces the problem's, whole. The cones stay as they are.
struct Update {
  std::optional<VectorEntries> c{};
  std::optional<VectorEntries> b{};
  std::optional<MatrixEntries> a{};
  std::optional<MatrixEntries> p{};  ///< the upper triangle
  std::optional<Number> c0{};
};

/// Keeps the ordering, the symbolic factors, the plan and the buffers from one solve to the next,
/// while the nonzeros stay in their places, and starts from the last solution where that pays.
/// One thread at a time may use it.
class Solver {
 public:
  /// Throws Error if the problem or the options are invalid.
  explicit Solver(Problem problem, Options options = {});
  ~Solver();
  Solver(Solver&&) noexcept;
  Solver& operator=(Solver&&) noexcept;

  /// Throws Error, and changes nothing, if the problem would become invalid.
  void update(Update changes);
  /// Like symcone::solve() of problem(). After an exception the Solver is still usable.
  Result solve(const Callbacks& callbacks = {});

  [[nodiscard]] const Problem& problem() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace symcone
