// Putting one point on the equalities of one program, moving its rows little for their depths.
#pragma once

#include "api/witness/equalities.hpp"
#include "api/witness/projection.hpp"

namespace symcone::proof {

/// Of a cone's diagonal: a slack in double that is so far inside or outside is so exactly too.
constexpr double rounding_margin = 1e-12;

/// It computes each result when that is first asked for. The arguments must outlive it.
class Repair {
 public:
  struct Rounded {
    Doubles point;
    Doubles slack;
  };

  Repair(const Program& program, const Point& point, double memory);

  [[nodiscard]] bool has_equalities() const { return has_equalities_; }
  const Doubles& slack_before() { return before().slack; }
  /// By row: the depth where e is 1, and 0 elsewhere.
  const Doubles& diagonal();

  /// The projection on the equalities, in double.
  const std::optional<Rounded>& rounded_projection();
  /// That, and the same for the point whose slack would be twice its own diagonal.
  using Segment = std::optional<std::pair<Rounded, Rounded>>;
  Segment toward_diagonal();
  /// The same in the barrier's metric, which costs about an iteration of a solve.
  Segment toward_diagonal_by_barrier();
  /// False if the projection is outside a cone by more than rounding.
  bool may_be_inside();

  /// The projection, with a residual that is some orders of magnitude smaller than before.
  const std::optional<Point>& projected();
  /// Exactly on the equalities, and without a projection; none unless that is cheap.
  std::optional<Point> by_substitution();
  const std::optional<Point>& exactly();
  /// The same for a point nearby.
  std::optional<Point> exactly_from(Point point);

 private:
  const Rounded& before();
  const Doubles& depth();
  const Doubles& freedom();
  const Equalities& equalities();
  Projection& projection();
  std::optional<Rounded> moved(const Doubles& point, const Doubles& change);
  std::optional<Rounded> on_equalities(const Rounded& rounded);

  const Program& program_;
  const Point& point_;
  double memory_;
  bool has_equalities_;
  std::optional<Rounded> before_;
  std::optional<Doubles> depth_;
  std::optional<Doubles> diagonal_;
  std::optional<Doubles> freedom_;
  std::optional<Equalities> equalities_;
  std::optional<Projection> projection_;
  std::optional<std::optional<Rounded>> rounded_;
  std::optional<std::optional<Point>> projected_;
  std::optional<std::optional<Point>> exact_;
};

}  // namespace symcone::proof
