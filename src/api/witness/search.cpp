// From the cheapest to the dearest, until the objective is near the guess's:
//
//  1. Make the equalities exact.
//  2. Hold at 0 the scalars that this drives out of their cones, and do it again.
//  3. Move toward the point whose rows are nearest a multiple of e. That is inside wherever the
//     other side's constraints fix a trace.
//  4. Move toward a point with the greatest margin, and then solve with a small margin.
//
// If the point of 3 or 4 is on the boundary, start again within its face.
#include "api/witness/search.hpp"

#include "api/witness/equalities.hpp"
#include "api/witness/face.hpp"
#include "api/witness/projection.hpp"
#include "base/memory.hpp"

namespace symcone::proof {
namespace {

/// In tolerances: the objective that a move aims to give up, and the most that ends the search.
constexpr double aimed_loss = 0.25;
constexpr double accepted_loss = 10;
/// The exact correction may be this share of the projection that came before it.
constexpr double negligible_correction = 1e-3;
constexpr int most_projections = 16;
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

Doubles plus(Doubles a, double factor, const Doubles& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += factor * b[i];
  return a;
}

/// The greatest change of an unknown in units of its freedom, as a binary exponent.
double log_distance(const Point& a, const Point& b, const Doubles& freedom) {
  double most = -std::numeric_limits<double>::infinity();
  for (std::size_t j = 0; j < a.size(); ++j) {
    if (a[j] == b[j]) continue;
    most =
        std::max(most, static_cast<double>(binary_exponent(a[j] - b[j])) - std::log2(freedom[j]));
  }
  return most;
}

/// Puts one point on the equalities of one program, moving its rows little for their depths.
class Repair {
 public:
  Repair(const Program& program, const Point& point, const SearchSettings& settings)
      : program_(program), point_(point), settings_(settings) {}

  const Doubles& slack_before() {
    if (slack_.empty()) slack_ = to_doubles(slack(program_, point_));
    return slack_;
  }

  /// Without a projection, where that is cheap.
  std::optional<Point> by_substitution() {
    Point point = point_;
    if (!equalities().are_triangular() || !equalities().enforce(point, settings_.poll)) return {};
    return point;
  }

  /// To about the precision of a double.
  const std::optional<Point>& projected() {
    if (projection_) return projected_;
    projection_.emplace(program_, depths(program_, slack_before()), freedom(), settings_.memory);
    if (Point point = point_; projection_->refine(point)) projected_ = std::move(point);
    return projected_;
  }

  /// A basis may magnify the residual greatly, so that is first made smaller than it can matter.
  std::optional<Point> exactly() {
    if (equality_rows(program_).empty()) return point_;
    Point point = projected().value_or(point_);
    bool converges = projected().has_value();
    const double enough = log_distance(point_, point, freedom()) + std::log2(negligible_correction);
    for (int done = 1, due = equalities().are_triangular() ? 1 : 2;; due *= 2) {
      for (; converges && done < due; ++done) converges = projection_->refine(point);
      Point result = point;
      if (!equalities().enforce(result, settings_.poll)) return std::nullopt;
      if (!converges || done >= most_projections ||
          log_distance(point, result, freedom()) <= enough) {
        return result;
      }
    }
  }

 private:
  const Doubles& freedom() {
    if (freedom_.empty()) {
      freedom_ = freedoms(program_, depths(program_, slack_before()), to_doubles(point_));
    }
    return freedom_;
  }

  const Equalities& equalities() {
    if (!equalities_) equalities_.emplace(program_, freedom());
    return *equalities_;
  }

  const Program& program_;
  const Point& point_;
  const SearchSettings& settings_;
  Doubles slack_;
  Doubles freedom_;
  std::optional<Equalities> equalities_;
  std::optional<Projection> projection_;
  std::optional<Point> projected_;
};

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
    const bool has_equalities = !equality_rows(program).empty();
    Repair repair(program, guess_, settings_);
    if (has_equalities && depth == 0) offer(restriction, repair.by_substitution());
    if (is_done()) return;
    const std::optional<Point> near = repair.exactly();
    offer(restriction, near);
    if (is_done()) return;
    pin_scalars(restriction, repair, near);
    if (is_done()) return;
    const double size = typical_size(program, repair.slack_before());
    use_nearest_centre(restriction, near, repair.slack_before(), depth, may_solve);
    for (const int tol : margin_tolerances) {
      if (is_done() || !may_solve) return;
      if (use_solved_centre(restriction, near, size, tol, depth)) return;
    }
  }

 private:
  /// Returns whether the point is feasible.
  bool offer(const Restriction& restriction, const std::optional<Point>& point) {
    NullVectors null_vectors = restriction.null_vectors();
    if (!point || !is_feasible(whole_, *point, null_vectors, settings_.poll)) return false;
    const Rational value = objective(whole_, *point);
    if (!best_.found || value < best_.objective)
      best_ = {{{*point, std::move(null_vectors)}}, value};
    return true;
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

  void pin_scalars(const Restriction& start, Repair& first, const std::optional<Point>& near) {
    const auto is_orthant = [](const Cone& cone) { return cone.kind == ConeKind::nonnegative; };
    if (!near || std::ranges::none_of(whole_.cones, is_orthant)) return;
    std::optional<Face> face = collapsed_scalars(start, first, *near);
    for (int round = 0; face && round < most_pinning_rounds && !is_done(); ++round) {
      const Restriction restriction(whole_, std::move(*face));
      Repair repair(restriction.program(), guess_, settings_);
      if (!repair.projected()) return;
      face = collapsed_scalars(restriction, repair, *repair.projected());
      if (face) continue;
      const std::optional<Point> point = repair.exactly();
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
    while (outside - inside > 1 && !is_done()) {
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

  void use_nearest_centre(const Restriction& restriction, const std::optional<Point>& near,
                          const Doubles& guess_slack, int depth, bool may_solve) {
    const Program& program = restriction.program();
    const Doubles e = identity(program);
    const Doubles unit = depths(program, e);
    const Doubles origin(program.unknowns);
    const Doubles offset = to_doubles(slack(program, Point(program.unknowns)));
    Projection projection(program, unit, freedoms(program, unit, origin), settings_.memory);
    // Adding more than the sum of the offset's entries outweighs it.
    double large = typical_size(program, guess_slack);
    for (std::size_t i = 0; i < e.size(); ++i) large += unit[i] == 0 ? 0 : 2 * std::abs(offset[i]);
    for (const double size : {typical_size(program, guess_slack), large}) {
      const auto step = projection.step(plus(plus(Doubles(e.size()), size, e), -1, offset));
      if (!step) return;
      const Point centre(step->begin(), step->end());
      const Doubles values = to_doubles(slack(program, centre));
      const double noise = centre_accuracy * typical_size(program, values);
      if (is_inside(program, plus(values, -noise, e))) {
        move_toward(restriction, near, Repair(program, centre, settings_).exactly());
        return;
      }
      if (depth < deepest_face && is_inside(program, plus(values, noise, e))) {
        auto face = restriction.without_negative_part(plus(values, -noise, e));
        if (face) return within(std::move(*face), depth + 1, may_solve);
      }
      if (size == large) return;
    }
  }

  /// Returns whether a tighter tolerance would be of no use.
  bool use_solved_centre(const Restriction& restriction, const std::optional<Point>& near,
                         double size, int tol, int depth) {
    const Program& program = restriction.program();
    const auto deepest = solve_for_margin(program, size, tol, settings_.solve);
    if (!deepest) return true;
    const double noise = std::pow(10.0, tol) * (1 + size);
    const std::optional<Point> centre = deepest->margin > noise
                                            ? Repair(program, deepest->point, settings_).exactly()
                                            : std::nullopt;
    if (centre && move_toward(restriction, near, centre)) {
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
      const std::optional<Point> near = Repair(program, solved->point, settings_).exactly();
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
