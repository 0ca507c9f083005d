#include "api/witness/repair.hpp"

#include "api/witness/barrier_metric.hpp"
#include "api/witness/face.hpp"
#include "base/stop.hpp"

namespace symcone::proof {
namespace {

/// The exact correction may be this share of the projection that came before it.
constexpr double negligible_correction = 1e-3;
constexpr int most_projections = 16;

template <class T, class Make>
T& once(std::optional<T>& slot, const Make& make) {
  return slot ? *slot : slot.emplace(make());
}

/// The binary logarithm of the greatest change of an unknown, in units of its freedom.
double log_distance(const Point& a, const Point& b, const Doubles& freedom) {
  double most = -std::numeric_limits<double>::infinity();
  for (std::size_t j = 0; j < a.size(); ++j) {
    if (a[j] == b[j]) continue;
    const auto exponent = static_cast<double>(binary_exponent(a[j] - b[j]));
    most = std::max(most, exponent - std::log2(freedom[j]));
  }
  return most;
}

}  // namespace

Repair::Repair(const Program& program, const Point& point, double memory)
    : program_(program),
      point_(point),
      memory_(memory),
      has_equalities_(!equality_rows(program).empty()) {}

const Repair::Rounded& Repair::before() {
  return once(before_, [&] {
    Rounded rounded{to_doubles(point_), {}};
    rounded.slack = rounded_slack(program_, rounded.point);
    return rounded;
  });
}

const Doubles& Repair::depth() {
  return once(depth_, [&] { return depths(program_, before().slack); });
}

const Doubles& Repair::diagonal() {
  return once(diagonal_, [&] {
    Doubles values = identity(program_);
    std::ranges::transform(values, depth(), values.begin(), std::multiplies());
    return values;
  });
}

const Doubles& Repair::freedom() {
  return once(freedom_, [&] { return freedoms(program_, depth(), before().point); });
}

const Equalities& Repair::equalities() {
  return once(equalities_, [&] { return Equalities(program_, freedom()); });
}

Projection& Repair::projection() {
  return once(projection_, [&] { return Projection(program_, depth(), freedom(), memory_); });
}

std::optional<Repair::Rounded> Repair::moved(const Doubles& point, const Doubles& change) {
  poll_stop();
  const std::optional<Doubles> step = projection().step(change);
  if (!step) return std::nullopt;
  Rounded rounded{plus(point, 1, *step), {}};
  rounded.slack = rounded_slack(program_, rounded.point);
  return rounded;
}

std::optional<Repair::Rounded> Repair::on_equalities(const Rounded& rounded) {
  if (!has_equalities_) return rounded;
  Doubles change(program_.rows.size());
  for (const Index i : equality_rows(program_)) change[i] = -rounded.slack[i];
  return moved(rounded.point, change);
}

const std::optional<Repair::Rounded>& Repair::rounded_projection() {
  return once(rounded_, [&] { return on_equalities(before()); });
}

Repair::Segment Repair::toward_diagonal() {
  const std::optional<Rounded>& start = rounded_projection();
  if (!start) return std::nullopt;
  auto end = moved(before().point, plus(plus(diagonal(), 1, diagonal()), -1, before().slack));
  return end ? Segment({*start, std::move(*end)}) : std::nullopt;
}

Repair::Segment Repair::toward_diagonal_by_barrier() {
  if (!has_equalities_ || !is_inside(program_, before().slack)) return std::nullopt;
  const BarrierMetric metric(program_, before().slack, diagonal(), freedom(), memory_);
  if (!metric.is_usable()) return std::nullopt;
  Doubles doubled = before().point;
  for_each_cone(program_.cones, [&](const Cone& cone, Index first) {
    if (cone.size == 0 || diagonal()[first] == 0 || !holds_unknowns(program_, cone, first)) return;
    for (Index i = first; i < first + cone.dimension(); ++i) {
      doubled[program_.rows[i][0].unknown] = 2 * diagonal()[i];
    }
  });
  const auto project = [&](const Doubles& point) {
    const Doubles nearly = metric.project(point);
    return on_equalities({nearly, rounded_slack(program_, nearly)});
  };
  auto start = project(before().point);
  auto end = start ? project(doubled) : std::nullopt;
  return end ? Segment({std::move(*start), std::move(*end)}) : std::nullopt;
}

bool Repair::may_be_inside() {
  const std::optional<Rounded>& rounded = rounded_projection();
  if (!rounded) return true;
  const double noise = rounding_margin * typical_size(program_, rounded->slack);
  const Doubles raised = plus(rounded->slack, rounding_margin, diagonal());
  return is_inside(program_, plus(raised, noise, identity(program_)));
}

const std::optional<Point>& Repair::projected() {
  return once(projected_, [&]() -> std::optional<Point> {
    Point point = point_;
    if (has_equalities_ && !projection().refine(point)) return std::nullopt;
    return point;
  });
}

std::optional<Point> Repair::by_substitution() {
  if (!has_equalities_) return point_;
  if (!equalities().are_triangular()) return std::nullopt;
  Point point = point_;
  equalities().enforce(point);
  return point;
}

const std::optional<Point>& Repair::exactly() {
  return once(exact_, [&] { return exactly_from(point_); });
}

/// A basis may magnify the residual greatly, so that is first made smaller than it can matter.
std::optional<Point> Repair::exactly_from(Point point) {
  if (!has_equalities_) return point;
  const std::optional<double> first_move = projection().refine(point);
  bool converges = first_move.has_value();
  const double enough = first_move.value_or(0) + std::log2(negligible_correction);
  for (int done = 1, due = equalities().are_triangular() ? 1 : 2;; due *= 2) {
    for (; converges && done < due; ++done) converges = projection().refine(point).has_value();
    Point result = point;
    if (!equalities().enforce(result)) return std::nullopt;
    if (!converges || done >= most_projections) return result;
    if (log_distance(point, result, freedom()) <= enough) return result;
  }
}

}  // namespace symcone::proof
