#include "engine/interior_point/kkt/sparse_system.hpp"

#include "linalg/cost_model.hpp"
#include "linalg/flat.hpp"

namespace symcone {
namespace {

/// The weakest regularisation: of M and of D in units of √ε, and of M's diagonal in units of ε.
/// Eliminating an equality early divides by D's shift, so that one must be the larger.
constexpr double least_primal_shift = 1e-3;
constexpr double least_dual_shift = 0.3;
constexpr double least_relative_shift = 8;
/// All three grow after a breakdown, and shrink slowly, since the next iteration is no easier.
constexpr double stiffening = 16;
constexpr double relaxation = 1.3;
constexpr double most_strength = 1e4;
/// At the most strength, a bad pivot becomes this share of its diagonal entry.
constexpr double replaced_share = 1e-4;

}  // namespace

template <class Real, class Stored>
SparseSystem<Real, Stored>::SparseSystem(const SystemParts<Real>& parts)
    : parts_(parts),
      lower_(parts.plan.pattern),
      m_(parts.schur.order()),
      values_(lower_.nonzeros()),
      sign_(lower_.cols(), 1),
      least_(lower_.cols()),
      replacement_(lower_.cols()) {
  constexpr Index largest_panel = 1 << 22;
  if (parts.schur.has_schur_cones()) {
    width_ = std::clamp<Index>(largest_panel / m_, 1, schur_panel_width);
  }
  for (int worker = 0; worker < available_threads(); ++worker) panels_.emplace_back(m_, width_);
  for (Index k = 0; k < std::ssize(parts.plan.border); ++k) {
    sign_[m_ + k] = parts.program.terms.sign[parts.plan.border[k]] < 0 ? 1 : -1;
  }
}

template <class Real, class Stored>
bool SparseSystem<Real, Stored>::stiffen_until(const std::function<bool(bool)>& attempt) {
  for (strength_ = std::max(1.0, strength_ / relaxation);; strength_ *= stiffening) {
    const bool final = strength_ >= most_strength;
    if (const bool done = attempt(final); done || final) return done;
  }
}

template <class Real, class Stored>
void SparseSystem<Real, Stored>::form(Index first, Index last) {
  const double cost = parts_.program.cones.costs().schur;
  const Timed timed(parts_.watch, Phase::schur, parts_.program.cones.costs().schur_flops);
  const double work = flop_weight<Stored> * (cost / Rates<Real>::plain + 3.0 * lower_.nonzeros());
  const Index grain = width_ > 1 ? width_ : 256;
  last = std::min(last, m_);
  const Index tasks = (last - first + grain - 1) / grain;
  parallel_for(tasks, work, [&](Index task, int worker) {
    if (worker == 0) parts_.watch.progress(Phase::schur, static_cast<double>(task) / tasks);
    const Index end = std::min(last, first + (task + 1) * grain);
    for (Index j = first + task * grain; j < end; j += width_) {
      const auto panel = panels_[worker].view().block(0, 0, m_, std::min(width_, end - j));
      if constexpr (std::is_same_v<Real, Stored>) {
        parts_.schur.add_columns(j, panel);
      } else {
        parts_.schur.add_sparse_column(j, panel.data);
      }
      for (Index c = 0; c < panel.cols; ++c) gather(j + c, panel.column(c));
    }
  });
}

/// Leaves `column` zero.
template <class Real, class Stored>
void SparseSystem<Real, Stored>::gather(Index j, Stored* column) {
  Index e = lower_.start[j];
  for (; e < lower_.start[j + 1] && lower_.index[e] < m_; ++e) {
    values_[e] = std::exchange(column[lower_.index[e]], Stored(0));
  }
  if (e == lower_.start[j + 1]) return;
  parts_.rows.for_column(j, [&](Index t, Index place) {
    if (parts_.plan.roles[t] == Role::border) values_[e++] = parts_.rows.rows().value[place];
  });
}

template <class Real, class Stored>
void SparseSystem<Real, Stored>::regularise(Index first, Index last) {
  const Stored eps = epsilon<Stored>();
  const Stored root = sqrt(eps);
  const bool bordered = !parts_.plan.border.empty();
  const Stored primal_shift = root * least_primal_shift * strength_;
  const Stored dual_shift = root * least_dual_shift * strength_;
  const Stored relative = eps * least_relative_shift * strength_;
  for_each_index<Real>(last - first, [&](Index k) {
    const Index j = first + k;
    Stored& diagonal = values_[lower_.start[j]];
    if (j < m_) {
      diagonal += relative * diagonal;
      if (lower_.index[lower_.start[j + 1] - 1] >= m_ || diagonal == 0) diagonal += primal_shift;
    } else {
      const Real& d = parts_.program.terms.d[parts_.plan.border[j - m_]];
      diagonal = d < 0 ? -d : -std::max<Stored>(d, dual_shift);
    }
    least_[j] = abs(diagonal) * eps;
    replacement_[j] =
        std::max<Stored>(abs(diagonal) * replaced_share, bordered ? 100 * root : Stored(0));
  });
}

#define INSTANTIATE(Real) template class SparseSystem<Real>;
SYMCONE_FOR_EACH_REAL(INSTANTIATE)
#ifdef SYMCONE_HAS_MPFR
template class SparseSystem<double, DoubleDouble>;
#endif

}  // namespace symcone
