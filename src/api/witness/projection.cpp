// Unknowns are measured in their freedoms, and rows in their depths. The step d then solves
//
//     [H  Gᵀ  Eᵀ] [d]   [h]
//     [G  −I    ] [·] = [g]      with H and h from the rows that have one unknown,
//     [E       0] [·]   [r]      G and g from the other rows, and E and r from the equalities.
#include "api/witness/projection.hpp"

#include <climits>

#include "base/memory.hpp"
#include "linalg/compress.hpp"

namespace symcone::proof {
namespace {

/// Powers of the scalar's epsilon. The first is added to H, and only shortens the step. The second
/// takes the place of the 0, and is undone by refinement.
constexpr double damping_power = 0.5;
constexpr double regularization_power = 0.7;
constexpr int most_refinements = 12;
/// Of the right side: a residual that is enough, and one that is not worth improving.
constexpr double useful_residual = 1e-6;
constexpr double finished_residual = 1e-13;

double largest(const Doubles& values) {
  double size = 0;
  for (const double value : values) size = std::max(size, std::abs(value));
  return size;
}

}  // namespace

Doubles freedoms(const Program& program, const Doubles& depth, const Doubles& point) {
  Doubles freedom(program.unknowns);
  for (std::size_t i = 0; i < depth.size(); ++i) {
    if (depth[i] == 0) continue;
    for (const Term& term : program.rows[i]) {
      if (term.unknown == constant) continue;
      const double weight = coefficient(term) / depth[i];
      freedom[term.unknown] += weight * weight;
    }
  }
  double mean = 0;
  for (const double value : point) mean += std::abs(value) / static_cast<double>(point.size());
  if (!std::isnormal(mean)) mean = 1;
  for (std::size_t j = 0; j < freedom.size(); ++j) {
    freedom[j] = std::isnormal(freedom[j]) ? 1 / std::sqrt(freedom[j]) : std::abs(point[j]) + mean;
  }
  return freedom;
}

Projection::Projection(const Program& program, const Doubles& depth, Doubles freedom, double memory)
    : program_(program),
      equalities_(equality_rows(program)),
      freedom_(std::move(freedom)),
      diagonal_(program.unknowns) {
  std::vector<bool> in_cone(program.unknowns);
  std::vector<Index> place(program.unknowns, -1);
  std::vector<std::tuple<Index, Index, double>> entries;
  std::vector<std::pair<Index, double>> row;
  for (Index i = 0; i < std::ssize(depth); ++i) {
    const bool is_equality = depth[i] == 0;
    if (is_equality && !std::ranges::binary_search(equalities_, i)) continue;
    row.clear();
    double size = 0;
    for (const Term& term : program.rows[i]) {
      if (term.unknown == constant) continue;
      row.emplace_back(term.unknown, coefficient(term) * freedom_[term.unknown]);
      size = std::max(size, std::abs(row.back().second));
      if (!is_equality) in_cone[term.unknown] = true;
    }
    if (!std::isnormal(size)) continue;
    const double scale = 1 / (is_equality ? size : depth[i]);
    if (row.size() == 1 && !is_equality) {
      const auto [j, value] = row[0];
      diagonal_[j] += value * scale * value * scale;
      bounds_.push_back({i, j, value * scale * scale});
      continue;
    }
    for (const auto& [j, value] : row) {
      if (place[j] < 0) place[j] = std::ssize(coupled_), coupled_.push_back(j);
      entries.emplace_back(std::ssize(couplings_), place[j], value * scale);
    }
    couplings_.push_back({i, scale, is_equality});
  }
  for (Index j = 0; j < program.unknowns; ++j) {
    if (!in_cone[j]) diagonal_[j] = 1;
  }

  const Index n = std::ssize(coupled_);
  const Index order = n + std::ssize(couplings_);
  if (order == 0) return;
  lower_ = gather_columns<double>(order, order, [&](const auto& emit) {
    for (Index k = 0; k < order; ++k) emit(k, k, 1);  // solve() supplies the diagonal
    for (const auto& [i, j, value] : entries) emit(n + i, j, value);
  });
  tidy_columns(lower_);
  analysis_ = analyze_ldl(lower_, Factorizations::few);
  require_memory(analysis_.stored_numbers * sizeof(DoubleDouble) + analysis_.index_bytes, memory);
}

template <class Real>
bool Projection::solve(std::unique_ptr<SparseLdl<Real>>& factor, const Doubles& right, Doubles& x) {
  const Index n = std::ssize(coupled_);
  const Index order = lower_.rows;
  const auto unit = static_cast<double>(epsilon<Real>());
  const double damping = std::pow(unit, damping_power);
  const auto is_equality = [&](Index k) { return k >= n && couplings_[k - n].is_equality; };
  for (Index k = 0; k < order; ++k) {
    lower_.value[lower_.start[k]] = k < n ? diagonal_[coupled_[k]] + damping : -!is_equality(k);
  }
  if (!factor) {
    const double regularization = std::pow(unit, regularization_power);
    std::vector<Real> values(lower_.value.begin(), lower_.value.end());
    std::vector<std::int8_t> sign(order, -1);
    std::fill_n(sign.begin(), n, 1);
    for (Index k = n; k < order; ++k) values[lower_.start[k]] -= regularization;
    const std::vector<Real> least(order, regularization / 2);
    const std::vector<Real> replacement(order, damping);
    factor = std::make_unique<SparseLdl<Real>>(lower_, analysis_);
    factor->factor(values, {sign, least, replacement});
  }

  std::vector<Real> sum(order, Real(0));
  std::vector<Real> rest(right.begin(), right.end());
  double best = std::numeric_limits<double>::infinity();
  for (int round = 0; round < most_refinements && best > finished_residual; ++round) {
    factor->solve(rest);
    for (Index k = 0; k < order; ++k) sum[k] += std::exchange(rest[k], right[k]);
    for_each_entry(lower_, [&](Index i, Index j, double value) {
      rest[i] -= sum[j] * value;
      if (i != j) rest[j] -= sum[i] * value;
    });
    double error = 0;
    for (Index k = n; k < order; ++k) {
      const double size = std::abs(static_cast<double>(rest[k]));
      if (!std::isfinite(size)) return false;
      if (is_equality(k)) error = std::max(error, size);
    }
    if (error >= best) break;
    best = error;
    for (Index k = 0; k < n; ++k) x[k] = static_cast<double>(sum[k]);
  }
  return best <= useful_residual;
}

std::optional<Doubles> Projection::step(const Doubles& change) {
  Doubles d(program_.unknowns);
  for (const auto [i, j, weight] : bounds_) d[j] += weight * change[i];
  Doubles right;
  for (const Index j : coupled_) right.push_back(d[j]);
  for (const Coupling& coupling : couplings_)
    right.push_back(coupling.scale * change[coupling.row]);
  for (Index j = 0; j < program_.unknowns; ++j) d[j] = d[j] == 0 ? 0 : d[j] / diagonal_[j];
  if (const double size = largest(right); size > 0) {
    for (double& value : right) value /= size;
    Doubles x(coupled_.size());
    if ((wide_ || !solve(narrow_, right, x)) && !solve(wide_, right, x)) return std::nullopt;
    for (std::size_t k = 0; k < x.size(); ++k) d[coupled_[k]] = size * x[k];
  }
  for (Index j = 0; j < program_.unknowns; ++j) d[j] *= freedom_[j];
  if (!std::ranges::all_of(d, [](double v) { return std::isfinite(v); })) return std::nullopt;
  return d;
}

std::optional<double> Projection::refine(Point& point) {
  const Point residual = residuals(program_, equalities_, point);
  long exponent = LONG_MIN;  // the residual may be beyond the range of a double
  for (const Rational& value : residual) {
    if (value != 0) exponent = std::max(exponent, binary_exponent(value));
  }
  if (exponent == LONG_MIN) return -std::numeric_limits<double>::infinity();
  Doubles change(program_.rows.size());
  for (std::size_t k = 0; k < residual.size(); ++k) {
    change[equalities_[k]] = -to_double(residual[k], -exponent);
  }
  const std::optional<Doubles> d = step(change);
  if (!d) return std::nullopt;
  double most = 0;
  Rational move;
  for (const Index j : coupled_) {
    move = (*d)[j];
    exponent < 0 ? move >>= -exponent : move <<= exponent;
    point[j] += move;
    most = std::max(most, std::abs((*d)[j]) / freedom_[j]);
  }
  return std::log2(most) + static_cast<double>(exponent);
}

}  // namespace symcone::proof
