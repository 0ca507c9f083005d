#include "engine/splitting/normal_system.hpp"

#include "linalg/compress.hpp"
#include "linalg/cost_model.hpp"

namespace symcone::splitting {
namespace {

/// Up to this length, a row's outer product has no more entries than twice its border.
constexpr Index longest_folded_row = 5;
/// δ. The data is equilibrated, and a pivot of about √ε loses the least to rounding.
constexpr double proximal_shift = 1e-8;

/// Calls emit(row, column, value) for the terms of the lower triangle.
template <class Emit>
void for_each_term(const ScaledForm& form, double penalty, const Emit& emit) {
  for (Index j = 0; j < form.variables(); ++j) emit(j, j, proximal_shift);
  for_each_entry(form.p, [&](Index i, Index j, double value) {
    if (i >= j) emit(i, j, value / penalty);
  });
  const SparseMatrix<double>& rows = form.a_rows;
  for (Index i = 0, border = form.variables(); i < form.rows(); ++i) {
    const Index first = rows.start[i];
    const Index last = rows.start[i + 1];
    if (last - first > longest_folded_row) {
      for (Index e = first; e < last; ++e) emit(border, rows.index[e], rows.value[e]);
      emit(border, border, -1.0);
      ++border;
      continue;
    }
    for (Index e = first; e < last; ++e) {
      for (Index f = e; f < last; ++f) {
        emit(rows.index[f], rows.index[e], rows.value[f] * rows.value[e]);
      }
    }
  }
}

}  // namespace

NormalPlan::NormalPlan(const ScaledForm& form) {
  Index order = 0;
  for_each_term(form, 1, [&](Index i, Index, double) { order = std::max(order, i + 1); });
  SparseMatrix<double> counts = gather_columns<double>(order, order, [&](const auto& emit) {
    for_each_term(form, 1, [&](Index i, Index j, double) { emit(i, j, 1.0); });
  });
  tidy_columns(counts);
  lower = {order, std::move(counts.start), std::move(counts.index)};
  if (!is_diagonal()) analysis = analyze_ldl(lower);
}

double NormalPlan::factor_work() const {
  return 2 * analysis.flops + 10 * Rates<double>::plain * static_cast<double>(lower.nonzeros());
}

double NormalPlan::solve_work() const {
  return 2 * Rates<double>::streamed * analysis.factor_nonzeros +
         (is_diagonal() ? 1 : 8) * Rates<double>::plain * static_cast<double>(lower.cols());
}

double NormalPlan::bytes() const {
  const auto own = static_cast<double>(2 * lower.nonzeros() + 4 * lower.cols());
  return sizeof(double) * (analysis.stored_numbers + own) + analysis.index_bytes;
}

NormalSystem::NormalSystem(const ScaledForm& form, const NormalPlan& plan)
    : form_(form), plan_(plan) {
  if (!plan.is_diagonal()) ldl_ = std::make_unique<SparseLdl<double>>(plan.lower, plan.analysis);
}

double NormalSystem::set_penalty(double penalty) {
  const double before = std::exchange(penalty_, penalty);
  if (before == penalty || (before > 0 && form_.p.nonzeros() == 0)) return 0;
  const SparsePattern& lower = plan_.lower;
  Vector values(lower.nonzeros(), 0);
  for_each_term(form_, penalty, [&](Index i, Index j, double value) {
    const Index* rows = lower.index.data();
    values[std::lower_bound(rows + lower.start[j], rows + lower.start[j + 1], i) - rows] += value;
  });
  if (ldl_) {
    // Exact pivots are at least δ, or at most −1.
    std::vector<std::int8_t> sign(lower.cols(), -1);
    std::fill_n(sign.begin(), form_.variables(), 1);
    const Vector least(lower.cols(), proximal_shift / 2);
    const Vector replacement(lower.cols(), 1);
    ldl_->factor(values, {sign, least, replacement});
  } else {
    diagonal_ = std::move(values);
  }
  return plan_.factor_work();
}

void NormalSystem::solve(Vector& v) {
  const double scale = 1 / penalty_;
  for (double& entry : v) entry *= scale;
  if (!ldl_) {
    for (std::size_t j = 0; j < v.size(); ++j) v[j] /= diagonal_[j];
    return;
  }
  v.resize(plan_.lower.cols(), 0);
  ldl_->solve(v);
  v.resize(form_.variables());
}

}  // namespace symcone::splitting
