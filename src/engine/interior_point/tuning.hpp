// The constants that steer the interior-point loop.
#pragma once

#include <array>

namespace symcone::tuning {

// Steps.

struct StepRule {
  double min_centering_exponent;  // of Mehrotra's σ = (μ_aff / μ)ᵉ, used after a short predictor
  double short_step_fraction;     // of the way to the boundary
  double full_step_fraction;
  double error_share;  // of a harmless residual, that a direction may add
};
/// Where a boundary is curved the iterates must stay more central: off the path, a point is only as
/// accurate as the root of its gap. A PSD cone's solves are dear too, so they may be less exact.
constexpr StepRule psd_steps{1.25, 0.85, 0.99, 0.1};
constexpr StepRule second_order_steps{3, 0.9, 0.99, 0.03};
constexpr StepRule linear_steps{3, 0.95, 0.999, 0.03};
/// Mehrotra's exponent, after a full predictor.
constexpr double max_centering_exponent = 3;
/// After a step this long, a further corrector aims at this share of the last one's μ.
constexpr double long_step = 0.85;
constexpr double further_target_share = 0.2;
/// After a shorter step α of an LP or QP, a centrality corrector aims at ratio · α + increase. It
/// moves the products sᵢyᵢ that would then be more than a factor of outlier_ratio from μ.
constexpr double aimed_step_ratio = 1.5;
constexpr double aimed_step_increase = 0.5;
constexpr double outlier_ratio = 10;
/// The multiples of it that are tried. Another follows if it adds this much to the two steps.
inline constexpr std::array corrector_weights{1.0, 0.8, 0.6, 0.45, 0.3, 0.2, 0.1};
constexpr double least_corrector_gain = 0.1;
/// Where s ∘ y has fallen this far below a log-det weight, as a logarithm, a step only centres.
constexpr double largest_log_det_deficit = 0.5;
/// Aiming more than this factor below the gap that is sought only makes the Newton system harder.
constexpr double gap_undershoot = 10;
/// However far the iterate is from the solution, a direction has this relative accuracy.
constexpr double loosest_direction = 1e-2;
/// No direction is asked for a smaller error than this, for the sake of a single row.
constexpr double least_error_in_epsilons = 16;
/// Step lengths are estimates. They shrink by this factor until the cones confirm them.
constexpr double backtracking = 0.8;
constexpr int most_backtracks = 25;
/// The most that one step of the embedding may divide τ by, which bounds the search for a boundary.
constexpr double largest_tau_ratio = 1e6;

// Starting points, for equilibrated data.

/// The least multiple of the identity that is likely to dominate a solution.
constexpr double least_dominating_shift = 10;
/// If the dual has no interior, x must become large. From an infeasible start it can only do so in
/// the first iterations, while the Newton system is still well conditioned.
constexpr double slack_headroom = 300;
/// Where the size of the multiplier is known, the slack need not dominate: its first step can be a
/// long one.
constexpr double slack_beside_known_multiplier = 0.3;
/// Mehrotra's point lies this many times as far inside as the least-squares one lay outside, and
/// at least this far.
constexpr double least_squares_overshoot = 1.5;
constexpr double least_squares_floor = 0.3;
/// With log-det terms, μ starts this many times above their weight.
constexpr double log_det_headroom = 100;
/// Closer to the boundary, the first steps from a given point are tiny.
constexpr double least_warm_shift = 1e-4;
/// The active set method has s ∘ y at this share of the tolerance. It gets this many steps, and
/// fewer if its error has grown this much beyond its best.
constexpr double active_set_gap_share = 1e-6;
constexpr int most_active_set_steps = 8;
constexpr double active_set_divergence = 1e3;

// Stopping.

/// A sign of progress must fall to this share of its record.
constexpr double progress_ratio = 0.8;
/// A relative error below this is rounding.
constexpr double noise_in_epsilons = 1e3;
/// Iterations without progress before giving up: with accurate directions, and once they are not or
/// a candidate has been turned down.
constexpr int most_idle = 20;
constexpr int most_idle_at_the_end = 4;
/// Each solution that is turned down divides the accuracy sought by this, so many times at most.
constexpr double tightening = 4;
constexpr int most_rejections = 12;
/// The DIMACS errors are tiny from the start where data is tiny or huge. A point is worth verifying
/// once the errors of the equilibrated problem are within this multiple of the tolerance too.
constexpr double equilibrated_allowance = 100;
/// With a nonsymmetric cone or a log-det term, a point is only as accurate as the root of its gap.
/// One that barely meets the tolerance gets a further step if that takes this little work.
constexpr double spare_step_work = 1e6;
/// An iterate with a larger error says nothing as a ray.
constexpr double largest_ray_error = 1e-2;
/// Below this error, an iterate is kept before a step so short that it may spoil it.
constexpr double error_worth_keeping = 1e-3;
constexpr double short_step = 0.5;
/// Accurate steps in a row after which an iterate is central again.
constexpr int steps_to_recentre = 3;
/// An ordinary solution of equilibrated data has entries far below this.
constexpr double divergent_entry = 1e6;

}  // namespace symcone::tuning
