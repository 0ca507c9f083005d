#include "engine/low_rank/trust_region.hpp"

#include "linalg/vector_ops.hpp"

namespace symcone::low_rank {
namespace {

// Bounds on the ratio of the decrease of L to that of its model.
constexpr double least_accepted_ratio = 0.05;
constexpr double poor_ratio = 0.25;
constexpr double good_ratio = 0.75;

constexpr double shrinkage = 0.25;
constexpr double growth = 2;
/// Of the norm of R.
constexpr double first_radius = 0.25;
constexpr Index most_products = 1000;
// The products with H for the correction of a step.
constexpr Index least_correction = 5;
constexpr Index products_per_correction = 4;

}  // namespace

TrustRegion::Proposal TrustRegion::truncated_cg(const Iterate& at, double reduction, double radius,
                                                Index most) {
  const Index rows = lagrangian_.model.rows;
  const Index terms = 2 * rows * at.r.width();
  const auto update_residual = [&](double alpha, const Thin& product) {
    return sum_over_threads(rows, terms, [&](Index first, Index last) {
      return simd::update_residual(alpha, product.view(first, last), weight_.data() + first,
                                   residual_.view(first, last));
    });
  };
  const auto update_direction = [&](double alpha, double beta) {
    split_over_threads(rows, terms, [&](Index first, Index last) {
      simd::update_direction(alpha, beta, residual_.view(first, last), weight_.data() + first,
                             direction_.view(first, last), step_.view(first, last));
    });
  };
  for (Thin* matrix : {&step_, &residual_, &direction_}) {
    std::fill(matrix->row(0), matrix->row(rows), 0.0);
  }
  double squares = update_residual(1, at.gradient);
  update_direction(0, 0);

  // The inner products of the step e and the direction d in the norm of the region.
  double ee = 0;
  double ed = 0;
  double dd = squares;
  const double enough = reduction * reduction * squares;
  Proposal proposal;
  while (squares > enough && proposal.products < most && !proposal.on_boundary) {
    const double curvature = lagrangian_.hessian_times(at, direction_, product_);
    ++proposal.products;
    const double to_boundary = (std::sqrt(ed * ed + dd * (radius * radius - ee)) - ed) / dd;
    proposal.on_boundary = !(curvature * to_boundary > squares);
    const double alpha = proposal.on_boundary ? to_boundary : squares / curvature;
    proposal.decrease += alpha * (2 * squares - alpha * curvature);
    const double previous = std::exchange(squares, update_residual(alpha, product_));
    const double beta = squares / previous;
    update_direction(alpha, beta);
    ee += alpha * (2 * ed + alpha * dd);
    ed = beta * (ed + alpha * dd);
    dd = squares + beta * beta * dd;
    if (!may_go_on_()) break;
  }
  proposal.length = std::sqrt(ee);
  return proposal;
}

Index TrustRegion::step(Iterate& at, double reduction, double& radius) {
  const Model& model = lagrangian_.model;
  const Index w = at.r.width();
  if (step_.width() != w) {
    for (Thin* matrix : {&step_, &residual_, &direction_, &product_, &trial_.r}) {
      *matrix = Thin(model.bordered_rows(), w);
    }
  }
  weight_ = lagrangian_.preconditioner(at);
  if (radius == 0) {
    for (Index i = 0; i < model.rows; ++i) radius += dot(w, at.r.row(i), at.r.row(i)) / weight_[i];
    radius = first_radius * std::sqrt(radius);
  }
  const Proposal proposal = truncated_cg(at, reduction, radius, most_products);
  if (proposal.products == 0) return 0;
  std::transform(at.r.row(0), at.r.row(model.rows), step_.row(0), trial_.r.row(0), std::plus());
  lagrangian_.evaluate(trial_);

  // Where both decreases are lost in rounding, the model is trusted.
  const double rounding = at.value_rounding / poor_ratio;
  const auto ratio_of = [&](const Iterate& next) {
    return (at.value - next.value + rounding) / (proposal.decrease + rounding);
  };
  // A straight step leaves a curved valley. A few steps of CG lead back down its steep sides, and
  // only then is the step judged.
  if (ratio_of(trial_) < good_ratio) {
    const Index most =
        std::max<Index>(least_correction, proposal.products / products_per_correction);
    truncated_cg(trial_, reduction, proposal.length, most);
    std::transform(trial_.r.row(0), trial_.r.row(model.rows), step_.row(0), trial_.r.row(0),
                   std::plus());
    lagrangian_.evaluate(trial_);
  }
  const double ratio = ratio_of(trial_);
  if (!(ratio >= poor_ratio)) radius = shrinkage * proposal.length;
  if (ratio > good_ratio && proposal.on_boundary) radius *= growth;
  if (ratio >= least_accepted_ratio) std::swap(at, trial_);
  return proposal.products;
}

}  // namespace symcone::low_rank
