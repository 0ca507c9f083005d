#include "engine/low_rank/definiteness.hpp"

#include "linalg/compress.hpp"
#include "linalg/cost_model.hpp"
#include "linalg/dense.hpp"

namespace symcone::low_rank {
namespace {

/// Ordering and analysing a sparse matrix costs about this much for each of its entries.
constexpr double analysis_work_per_entry = 5e3;
/// In place of a pivot that is not positive, so that the rest of the factor stays finite.
constexpr double huge_pivot = 1e100;

/// Calls add(i, value) for the terms of column j of the shifted slack, from its diagonal down.
template <class Add>
void for_each_term(const Model& model, const std::vector<double>& slack, const Shift& shift,
                   Index j, const Add& add) {
  const SymmetricPattern& pattern = model.pattern;
  add(j, j < model.sphere_rows() ? shift.on_spheres : shift.elsewhere);
  for (Index e = model.diagonal[j]; e < pattern.start[j + 1]; ++e) {
    const Index i = pattern.index[e];
    if (i < model.rows) {
      add(i, slack[e]);
      continue;
    }
    const double factor = shift.on_faces[i - model.rows] * slack[e];
    for (Index k = pattern.find(i, j); k < pattern.start[i + 1]; ++k) {
      add(pattern.index[k], factor * slack[k]);
    }
  }
}

}  // namespace

DefinitenessTest::DefinitenessTest(const Model& model) : model_(model) {
  for (const std::vector<Index>& rows : model.components) {
    const auto n = static_cast<double>(rows.size());
    work_ += cholesky_cost(n) + Rates<double>::plain * n * n / 2 + Rates<double>::call;
    bytes_ = std::max(bytes_, sizeof(double) * n * n);
  }
  double entries = static_cast<double>(model.pattern.entries()) / 2;
  for (Index f = model.rows; f < model.bordered_rows(); ++f) {
    entries += std::pow(model.pattern.start[f + 1] - model.pattern.start[f], 2) / 2;
  }
  if (work_ <= analysis_work_per_entry * entries) return;
  const Shift none{.on_faces = std::vector<double>(model.faces.size())};
  analysis_ = analyze_ldl(lower_triangle(model.objective, none), Factorizations::few);
  work_ = 2 * analysis_->flops + Rates<double>::plain * 4 * analysis_->factor_nonzeros;
  bytes_ = sizeof(double) * analysis_->stored_numbers + analysis_->index_bytes;
}

SparseMatrix<double> DefinitenessTest::lower_triangle(const std::vector<double>& slack,
                                                      const Shift& shift) const {
  SparseMatrix<double> lower;
  lower.rows = model_.rows;
  std::vector<double> sum(model_.rows, 0);
  std::vector<Index> last_column(model_.rows, -1);
  for (Index j = 0; j < model_.rows; ++j) {
    for_each_term(model_, slack, shift, j, [&](Index i, double value) {
      if (std::exchange(last_column[i], j) != j) lower.index.push_back(i);
      sum[i] += value;
    });
    std::sort(lower.index.begin() + lower.start.back(), lower.index.end());
    for (Index e = lower.start.back(); e < std::ssize(lower.index); ++e) {
      lower.value.push_back(std::exchange(sum[lower.index[e]], 0));
    }
    lower.start.push_back(std::ssize(lower.index));
  }
  return lower;
}

bool DefinitenessTest::passes_dense(const std::vector<double>& slack, const Shift& shift) const {
  std::vector<Index> place(model_.rows);
  return std::ranges::all_of(model_.components, [&](const std::vector<Index>& rows) {
    const Index n = std::ssize(rows);
    for (Index k = 0; k < n; ++k) place[rows[k]] = k;
    Matrix<double> a(n, n);
    for (Index k = 0; k < n; ++k) {
      for_each_term(model_, slack, shift, rows[k],
                    [&](Index i, double value) { a(place[i], k) += value; });
    }
    return cholesky(a.view());
  });
}

bool DefinitenessTest::passes(const std::vector<double>& slack, const Shift& shift) const {
  if (!analysis_) return passes_dense(slack, shift);
  const SparseMatrix<double> lower = lower_triangle(slack, shift);
  const std::vector<std::int8_t> sign(model_.rows, 1);
  const std::vector<double> least(model_.rows, 0);
  const std::vector<double> replacement(model_.rows, huge_pivot);
  return SparseLdl<double>(lower, *analysis_).factor(lower.value, {sign, least, replacement}) == 0;
}

}  // namespace symcone::low_rank
