// From the cheapest to the dearest, until the objective is near the guess's:
//
//  1. Make the equalities exact.
//  2. Do so after a small step that enlarges the diagonal of each cone.
//  3. Hold at 0 the scalars that the equalities drive out of their cones.
//  4. Move toward the point whose rows are nearest a multiple of e. That is inside wherever the
//     other side's constraints fix a trace.
//  5. Move toward a point with the greatest margin, and then solve with a small margin.
//
// If the point of 4 or 5 is on the boundary, start again within its face.
#include "api/witness/search.hpp"

#include "api/witness/face.hpp"
#include "api/witness/repair.hpp"
#include "base/memory.hpp"

namespace symcone::proof {
namespace {

/// In tolerances: the objective that a move aims to give up, and the most that ends the search.
constexpr double aimed_loss = 0.25;
constexpr double accepted_loss = 100;
/// Step 2 doubles from no more than this share of the diagonal, even if it costs nothing.
constexpr double longest_first_step = 0x1p-8;
constexpr int most_pinning_rounds = 20;
/// A row that a projection shrinks to less than this share is taken to be 0 in every feasible
/// point.
constexpr double collapsed = 0.5;
/// Each face within a face halves the digits to which the next is known.
constexpr int deepest_face = 3;
/// Of a least-squares centre's size: eigenvalues below this are 0.
constexpr double centre_accuracy = 1e-7;
/// Decimal exponents of tolerances: for the greatest margin, and below `tol` for a small one.
constexpr int margin_tolerances[] = {-8, -24};
constexpr int tightened_tolerances[] = {-2, -5};

class Search {
 public:
  Search(const Program& program, const Point& guess, const SearchSettings& settings,
         Incumbent& best)
      : whole_(program),
        guess_(guess),
        settings_(settings),
        best_(best),
        goal_(objective(program, guess)),
        tolerance_((1 + abs(goal_)) * parse_rational("1e" + std::to_string(settings.tol))) {}

  [[nodiscard]] bool is_done() const {
    return best_.found && best_.objective <= goal_ + accepted_loss * tolerance_;
  }

  void within(Face face, int depth, bool may_solve) {
    const Restriction restriction(whole_, std::move(face));
    const Program& program = restriction.program();
    Repair repair(program, guess_, settings_.memory);
    if (depth == 0) offer(restriction, repair.by_substitution());
    if (is_done()) return;
    const bool in_double = settings_.tol >= tightest_for_doubles;
    if (in_double) step_inside(restriction, repair, repair.toward_diagonal());
    if (is_done()) return;
    if (in_double) step_inside(restriction, repair, repair.toward_diagonal_by_barrier());
    if (is_done()) return;
    if (repair.has_equalities() && repair.may_be_inside()) offer(restriction, repair.exactly());
    if (is_done()) return;
    pin_scalars(restriction, repair);
    if (is_done()) return;
    use_nearest_centre(restriction, repair, depth, may_solve);
    for (const int tol : margin_tolerances) {
      if (is_done() || !may_solve) return;
      if (use_solved_centre(restriction, repair, tol, depth)) return;
    }
  }

 private:
  /// Returns whether the point is feasible.
  bool offer(const Restriction& restriction, std::optional<Point> point) {
    NullVectors null_vectors = restriction.null_vectors();
    if (!point || !is_feasible(whole_, *point, null_vectors)) return false;
    const Rational value = objective(whole_, *point);
    if (!best_.found || value < best_.objective)
      best_ = {{{std::move(*point), std::move(null_vectors)}}, value};
    return true;
  }

  [[nodiscard]] std::optional<Point> repaired(const Program& program, const Point& point) const {
    return Repair(program, point, settings_.memory).exactly();
  }

  /// The step is found in double, so that exact arithmetic is needed only once.
  void step_inside(const Restriction& restriction, Repair& repair, const Repair::Segment& segment) {
    if (!segment) return;
    const Program& program = restriction.program();
    const auto& [start, end] = *segment;
    const Doubles slope = plus(end.slack, -1, start.slack);
    const Doubles lowered = plus(start.slack, -rounding_margin, repair.diagonal());
    const double loss =
        (rounded_objective(program, end.point) - rounded_objective(program, start.point)) /
        to_double(tolerance_);
    double t = 0;
    while (!is_inside(program, plus(lowered, t, slope))) {
      t = t > 0 ? 2 * t : aimed_loss / std::max(loss, aimed_loss / longest_first_step);
      if (!(t > 0 && t <= 1 && t * loss <= accepted_loss)) return;
    }
    const Doubles point = plus(start.point, t, plus(end.point, -1, start.point));
    if (!std::ranges::all_of(point, [](double value) { return std::isfinite(value); })) return;
    offer(restriction, repair.exactly_from({point.begin(), point.end()}));
  }

  static std::optional<Face> collapsed_scalars(const Restriction& restriction, Repair& repair,
                                               const Point& after) {
    const Point values = slack(restriction.program(), after);
    Doubles excess(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double least = collapsed * repair.slack_before()[i];
      excess[i] = values[i] < 0 ? -1 : to_double(values[i]) - least;
    }
    return restriction.without_negative_scalars(excess);
  }

  void pin_scalars(const Restriction& start, Repair& first) {
    const auto is_orthant = [](const Cone& cone) { return cone.kind == ConeKind::nonnegative; };
    if (std::ranges::none_of(whole_.cones, is_orthant) || !first.projected()) return;
    std::optional<Face> face = collapsed_scalars(start, first, *first.projected());
    if (!face && first.may_be_inside() && first.exactly()) {
      face = collapsed_scalars(start, first, *first.exactly());
    }
    for (int round = 0; face && round < most_pinning_rounds && !is_done(); ++round) {
      const Restriction restriction(whole_, std::move(*face));
      Repair repair(restriction.program(), guess_, settings_.memory);
      if (!repair.projected()) return;
      face = collapsed_scalars(restriction, repair, *repair.projected());
      if (face) continue;
      const std::optional<Point>& point = repair.exactly();
      if (!point || offer(restriction, point)) return;
      face = collapsed_scalars(restriction, repair, *point);
    }
  }

  /// Finds about the least t = 2⁻ᵏ for which near + t (centre − near) is feasible. Returns whether
  /// there is one.
  bool move_toward(const Restriction& restriction, const std::optional<Point>& near,
                   const std::optional<Point>& centre) {
    if (!near || !centre) return offer(restriction, centre);
    const auto is_feasible_at = [&](long k) {
      Point point = *centre;
      for (std::size_t j = 0; j < point.size(); ++j) {
        point[j] -= (*near)[j];
        point[j] >>= k;
        point[j] += (*near)[j];
      }
      return offer(restriction, std::move(point));
    };
    long outside = halvings(*near, *centre);
    if (is_feasible_at(outside)) return true;
    long inside = outside;
    for (long stride = 1;; stride *= 2) {
      if (outside == 0) return false;
      inside = std::max(outside - stride, 0L);
      if (is_feasible_at(inside)) break;
      outside = inside;
    }
    while (outside - inside > 1) {
      const long middle = (inside + outside) / 2;
      (is_feasible_at(middle) ? inside : outside) = middle;
    }
    return true;
  }

  /// The k at which such a move gives up about the aimed loss.
  [[nodiscard]] long halvings(const Point& near, const Point& centre) const {
    const Rational loss = objective(whole_, centre) - objective(whole_, near);
    return loss <= 0 ? 0 : std::max(binary_exponent(loss / (aimed_loss * tolerance_)), 0L);
  }

  void use_nearest_centre(const Restriction& restriction, Repair& repair, int depth,
                          bool may_solve) {
    const Doubles& guess_slack = repair.slack_before();
    const Program& program = restriction.program();
    const Doubles e = identity(program);
    const Doubles unit = depths(program, e);
    const Doubles origin(program.unknowns);
    const Doubles offset = rounded_slack(program, origin);
    Projection projection(program, unit, freedoms(program, unit, origin), settings_.memory);
    // Adding more than the sum of the offset's entries outweighs it.
    double large = typical_size(program, guess_slack);
    for (std::size_t i = 0; i < e.size(); ++i) large += unit[i] == 0 ? 0 : 2 * std::abs(offset[i]);
    for (const double size : {typical_size(program, guess_slack), large}) {
      const auto step = projection.step(plus(plus(Doubles(e.size()), size, e), -1, offset));
      if (!step) return;
      const Doubles values = rounded_slack(program, *step);
      const double noise = centre_accuracy * typical_size(program, values);
      if (is_inside(program, plus(values, -noise, e))) {
        move_toward(restriction, repair.exactly(), repaired(program, {step->begin(), step->end()}));
        return;
      }
      if (depth < deepest_face && is_inside(program, plus(values, noise, e))) {
        auto face = restriction.without_negative_part(plus(values, -noise, e));
        if (face) return within(std::move(*face), depth + 1, may_solve);
      }
    }
  }

  /// Returns whether a tighter tolerance would be of no use.
  bool use_solved_centre(const Restriction& restriction, Repair& repair, int tol, int depth) {
    const Program& program = restriction.program();
    const double size = typical_size(program, repair.slack_before());
    const auto deepest = solve_for_margin(program, size, tol, settings_.solve);
    if (!deepest) return true;
    const double noise = std::pow(10.0, tol) * (1 + size);
    const std::optional<Point> centre =
        deepest->margin > noise ? repaired(program, deepest->point) : std::nullopt;
    if (centre && move_toward(restriction, repair.exactly(), centre)) {
      tighten(restriction, *centre, deepest->margin);
      return true;
    }
    if (deepest->margin < -std::sqrt(noise)) return true;
    if (depth == deepest_face) return false;
    const Doubles values = to_doubles(slack(program, deepest->point));
    if (auto face = restriction.without_negative_part(plus(values, -size, deepest->multiplier))) {
      within(std::move(*face), depth + 1, true);
    }
    return best_.found.has_value();
  }

  /// The margin is that of a move from an optimum toward the centre, so it costs no more.
  void tighten(const Restriction& restriction, const Point& centre, double centre_margin) {
    const Program& program = restriction.program();
    for (const int extra : tightened_tolerances) {
      if (is_done()) return;
      const Rational margin = times_power_of_two(centre_margin, -halvings(guess_, centre) - 1);
      const auto solved =
          solve_with_margin(program, margin, settings_.tol + extra, settings_.solve);
      if (!solved) return;
      // The guess may have been infeasible, and better than any feasible point.
      goal_ = std::max(goal_, objective(whole_, solved->point));
      const std::optional<Point> near = repaired(program, solved->point);
      if (!offer(restriction, near)) move_toward(restriction, near, centre);
    }
  }

  const Program& whole_;
  const Point& guess_;
  const SearchSettings& settings_;
  Incumbent& best_;
  Rational goal_;
  Rational tolerance_;
};

}  // namespace

bool search(const Program& program, const Point& guess, const SearchSettings& settings,
            Incumbent& best) {
  Search search(program, guess, settings, best);
  try {
    if (!search.is_done()) search.within({}, 0, static_cast<bool>(settings.solve));
  } catch (const TooLarge&) {
    return false;  // what was found so far still holds
  }
  return search.is_done();
}

}  // namespace symcone::proof
