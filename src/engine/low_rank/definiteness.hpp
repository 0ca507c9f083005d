// Decides whether the slack is definite, by a Cholesky factorisation. If so, R is a global minimum.
#pragma once

#include <optional>

#include "engine/low_rank/model.hpp"
#include "linalg/sparse_ldl.hpp"

namespace symcone::low_rank {

/// What is added to the slack S to make it definite.
struct Shift {
  double on_spheres = 0;           // times I; it goes into their multipliers, and widens the gap
  double elsewhere = 0;            // times I; it stays as a residual
  std::vector<double> on_faces{};  // times uuᵀ; it costs nothing where Rᵀu = 0
};

class DefinitenessTest {
 public:
  /// Only plans.
  explicit DefinitenessTest(const Model& model);

  [[nodiscard]] double work() const { return work_; }
  [[nodiscard]] double bytes() const { return bytes_; }
  [[nodiscard]] const std::optional<LdlAnalysis>& analysis() const { return analysis_; }

  /// `slack` is on Model::pattern.
  [[nodiscard]] bool passes(const std::vector<double>& slack, const Shift& shift) const;

 private:
  [[nodiscard]] bool passes_dense(const std::vector<double>& slack, const Shift& shift) const;
  [[nodiscard]] SparseMatrix<double> lower_triangle(const std::vector<double>& slack,
                                                    const Shift& shift) const;

  const Model& model_;
  std::optional<LdlAnalysis> analysis_;  // none if each component is factored as a dense matrix
  double work_ = 0;
  double bytes_ = 0;
};

}  // namespace symcone::low_rank
