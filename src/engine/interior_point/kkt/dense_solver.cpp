// Cholesky factors of M + EᵀRE, which is definite where M alone need not be, and of the complement
// E (M + EᵀRE)⁻¹ Eᵀ. The border holds only equalities here. The factor's scalar may be narrower
// than the iterate's.
#include "base/vectors.hpp"
#include "engine/interior_point/kkt/dense_rules.hpp"
#include "engine/interior_point/kkt/linear_solver.hpp"
#include "linalg/cost_model.hpp"
#include "linalg/dense.hpp"
#include "linalg/flat.hpp"

namespace symcone {
namespace {

template <class Real, class Stored>
class DenseSolver final : public LinearSolver<Real> {
 public:
  DenseSolver(const SystemParts<Real>& parts, FormDense<Real> form)
      : parts_(parts),
        form_(std::move(form)),
        m_(parts.schur.order()),
        e_(std::ssize(parts.plan.border)),
        factor_(m_, m_),
        coupling_(e_, m_),
        complement_(e_, e_),
        work_(m_ + e_) {
    spare_upper_triangle(factor_.view());
  }

  bool factor() override {
    for (;; shift_ *= shift_growth) {
      if (!(shift_ < largest_shift)) return false;
      form();
      parts_.watch.progress(Phase::factor, 0);
      const auto order = static_cast<double>(m_);
      const Timed timed(parts_.watch, Phase::factor, order * order * order / 3);
      if (e_ > 0) add_penalty();
      shift_diagonal(factor_, shift_);
      if (m_ == 0 || cholesky(factor_.view())) break;
      if (narrow && parts_.plan.ladder.back().solver == LinearMethod::dense) return false;
    }
    const Timed timed(parts_.watch, Phase::factor);
    return e_ == 0 || factor_complement();
  }

  void solve(std::vector<Real>& v) override {
    if constexpr (narrow) {
      const Real largest = largest_magnitude(v);  // keeps v within the narrow type's range
      if (largest == 0) return;
      for (Index i = 0; i < m_; ++i) work_[i] = static_cast<Stored>(v[i] / largest);
      solve_in_place(work_.data());
      for (Index i = 0; i < m_; ++i) v[i] = Real(work_[i]) * largest;
    } else {
      for_border([&](Index k, Index j, const Real& a) { v[j] += a * penalty_[k] * v[m_ + k]; });
      solve_in_place(v.data());
    }
  }

 private:
  static constexpr bool narrow = !std::is_same_v<Real, Stored>;

  static Real rounding() {
    if constexpr (std::is_same_v<Stored, float>) {
      return std::numeric_limits<Stored>::epsilon();
    } else {
      return Real(epsilon<Stored>());
    }
  }

  template <class Visit>
  void for_border(const Visit& visit) const {
    for_leading_entries(parts_.rows.rows(), e_, visit);
  }

  void form() {
    const double cost = parts_.plan.ladder.back().cost - cholesky_cost(static_cast<double>(m_));
    const Timed timed(parts_.watch, Phase::schur, parts_.program.cones.costs().schur_flops);
    if (form_) return form_([&](Index first, In<Real> panel) { store(first, panel); });
    const Index panels = (m_ + schur_panel_width - 1) / schur_panel_width;
    parallel_for(panels, cost * flop_weight<Real> / Rates<Real>::plain, [&](Index k, int worker) {
      if (worker == 0) parts_.watch.progress(Phase::schur, static_cast<double>(k) / panels);
      const Index first = k * schur_panel_width;
      const Index width = std::min(schur_panel_width, m_ - first);
      const auto add_to = [&](View<Real> panel) {
        fill_zero(panel.block(first, 0, m_ - first, width));
        parts_.schur.add_columns(first, panel);
      };
      if constexpr (narrow) {
        const Scratch<Real> panel(m_, width);
        add_to(panel.view());
        store(first, panel.view().block(first, 0, m_ - first, width));
      } else {
        add_to(factor_.view().block(0, first, m_, width));
      }
    });
  }

  void store(Index first, In<Real> panel) {
    for (Index c = 0; c < panel.cols; ++c) {
      const Real* from = panel.column(c);
      Stored* to = &factor_(first, first + c);
      if constexpr (narrow) {
        // Far smaller entries would only become slow subnormal numbers during the factorisation.
        constexpr double negligible = std::is_same_v<Stored, float> ? 1e-12 : 1e-100;
        const auto least = static_cast<Stored>(from[c]) * Stored(negligible);
        for (Index i = c; i < panel.rows; ++i) to[i] = static_cast<Stored>(from[i]) + least;
      } else {
        std::copy(from + c, from + panel.rows, to + c);
      }
    }
  }

  void add_penalty() {
    penalty_ = penalty_weights(parts_.rows.rows(), e_, [&](Index j) { return factor_(j, j); });
    const SparseMatrix<Real>& b = parts_.rows.rows();
    for (Index k = 0; k < e_; ++k) {
      for (Index e = b.start[k]; e < b.start[k + 1]; ++e) {
        const Real scaled = penalty_[k] * b.value[e];
        Stored* column = &factor_(0, b.index[e]);
        for (Index f = e; f < b.start[k + 1]; ++f) {
          column[b.index[f]] += static_cast<Stored>(scaled * b.value[f]);
        }
      }
    }
  }

  static void shift_diagonal(Matrix<Stored>& a, const Real& shift) {
    for (Index j = 0; j < a.cols(); ++j) a(j, j) = shifted(a(j, j), shift, rounding());
  }

  bool factor_complement() {
    fill_zero(coupling_.view());
    for_border([&](Index k, Index j, const Real& a) { coupling_(k, j) = static_cast<Stored>(a); });
    solve_right_adjoint<Stored>(factor_, coupling_.view());
    for (; complement_shift_ < largest_shift; complement_shift_ *= shift_growth) {
      fill_zero(complement_.view());
      rank_update<Stored>(1, coupling_, complement_.view());
      shift_diagonal(complement_, complement_shift_);
      if (cholesky(complement_.view())) return true;
    }
    return false;
  }

  void solve_in_place(Stored* v) const {
    solve_triangular<Stored>(factor_, Op::plain, v);
    if (e_ > 0) {
      Stored* z = v + m_;
      for (Index k = 0; k < e_; ++k) z[k] = -z[k];
      add_product<Stored>(1, coupling_, v, z);
      solve_triangular<Stored>(complement_, Op::plain, z);
      solve_triangular<Stored>(complement_, Op::adjoint, z);
      add_adjoint_product<Stored>(-1, coupling_, z, v);
    }
    solve_triangular<Stored>(factor_, Op::adjoint, v);
  }

  SystemParts<Real> parts_;
  FormDense<Real> form_;
  Index m_;
  Index e_;
  Matrix<Stored> factor_;
  Matrix<Stored> coupling_;  // E L⁻ᵀ
  Matrix<Stored> complement_;
  std::vector<Real> penalty_;  // R
  std::vector<Stored> work_;
  Real shift_ = rounding() * (narrow ? 4 : 1);
  // More equalities than variables are dependent. Their rounding, over the shift, goes into y.
  Real complement_shift_ = e_ > m_ ? Real(sqrt(rounding())) : Real(rounding() * 4);
};

}  // namespace

template <class Real>
std::unique_ptr<LinearSolver<Real>> make_dense_solver(const SystemParts<Real>& parts, bool single,
                                                      FormDense<Real> form) {
  if (single) return std::make_unique<DenseSolver<Real, Narrower<Real>>>(parts, std::move(form));
  return std::make_unique<DenseSolver<Real, Real>>(parts, std::move(form));
}

#define INSTANTIATE(Real)                                                                        \
  template std::unique_ptr<LinearSolver<Real>> make_dense_solver(const SystemParts<Real>&, bool, \
                                                                 FormDense<Real>);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
