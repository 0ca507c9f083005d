#include "api/witness/face.hpp"

#include <numeric>

#include "linalg/dense.hpp"

namespace symcone::proof {
namespace {

/// A computed null vector is scaled to entries of about 1. Each is then taken as the simplest
/// fraction within a tolerance: the first of these that gives a small common denominator. A point
/// with errors ε can be √ε from its face.
constexpr double fraction_tolerances[] = {1e-9, 1e-6, 1e-4, 1e-2};
constexpr double largest_denominator = 1e6;

Matrix<double> real_form(const Cone& cone, const double* values) {
  const Index n = real_order(cone);
  Matrix<double> matrix(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i) {
      const auto [coordinate, sign] = real_entry(cone, i, j);
      matrix(i, j) = sign * values[coordinate];
    }
  }
  return matrix;
}

/// Whether sign × values is inside the cone.
bool in_second_order(const Cone& cone, const double* values, double sign) {
  const Index heads = traits(cone.kind).heads;
  const double tail = std::inner_product(values + heads, values + cone.size, values + heads, 0.0);
  return sign * values[0] > 0 && static_cast<double>(heads) * values[0] * values[heads - 1] > tail;
}

/// Of the first convergent of the continued fraction that is near enough.
double denominator_near(double value, double tolerance) {
  double q = 1;
  double previous = 0;
  for (double rest = value; std::abs(value * q - std::round(value * q)) > tolerance * q;) {
    rest = 1 / (rest - std::floor(rest));
    previous = std::exchange(q, std::floor(rest) * q + previous);
  }
  return q;
}

/// Fractions of denominator q are about 1/q² apart, so a match says something only well below that.
std::optional<NullVector> as_integers(const double* vector, Index n, Index pivot) {
  constexpr double significance = 0.1;
  if (!std::all_of(vector, vector + n, [](double value) { return std::isfinite(value); }))
    return {};
  for (const double tolerance : fraction_tolerances) {
    const double most = std::min(largest_denominator, std::sqrt(significance / tolerance));
    double common = 1;
    for (Index i = 0; i < n && common <= most; ++i) {
      common *= denominator_near(vector[i] * common, tolerance * common);
    }
    if (!(common <= most)) continue;
    NullVector result{{pivot, std::lround(common)}};
    for (Index i = 0; i < n; ++i) {
      const long value = std::lround(vector[i] * common);
      if (i != pivot && value != 0) result.emplace_back(i, value);
    }
    return result;
  }
  return std::nullopt;
}

/// The reduced echelon basis of the span of the columns, which is rational if any basis is.
std::vector<NullVector> integer_basis(View<double> basis) {
  std::vector<Index> pivots;
  for (Index k = 0; k < basis.cols; ++k) {
    double* const column = basis.column(k);
    const auto size = [](double value) { return std::abs(value); };
    const Index pivot = std::ranges::max_element(column, column + basis.rows, {}, size) - column;
    const double scale = column[pivot];
    for (Index i = 0; i < basis.rows; ++i) column[i] /= scale;
    for (Index other = 0; other < basis.cols; ++other) {
      const double factor = other == k ? 0 : basis(pivot, other);
      for (Index i = 0; i < basis.rows; ++i) basis(i, other) -= factor * column[i];
    }
    pivots.push_back(pivot);
  }
  std::vector<NullVector> vectors;
  for (Index k = 0; k < basis.cols; ++k) {
    if (auto vector = as_integers(basis.column(k), basis.rows, pivots[k])) {
      vectors.push_back(std::move(*vector));
    }
  }
  return vectors;
}

std::vector<NullVector> negative_directions(const Cone& cone, const double* values) {
  Matrix<double> matrix = real_form(cone, values);
  if (Matrix<double> copy = matrix; cholesky<double>(copy.view())) return {};
  Doubles eigenvalues(matrix.rows());
  if (!hermitian_eigen<double>(matrix.view(), eigenvalues, true)) return {};
  const Index count = std::ranges::count_if(eigenvalues, [](double value) { return value < 0; });
  return integer_basis(matrix.view().block(0, 0, matrix.rows(), count));
}

/// For values outside the cone: the ray of their positive part, or two vectors if they have none.
std::vector<NullVector> remaining_ray(const Cone& cone, const double* values) {
  if (in_second_order(cone, values, 1)) return {};
  if (in_second_order(cone, values, -1)) return {{{0, 1}}, {{0, 1}}};
  const Index heads = traits(cone.kind).heads;
  Doubles ray(values, values + cone.size);
  const double tail = std::inner_product(values + heads, values + cone.size, values + heads, 0.0);
  ray[0] = std::sqrt(tail);
  if (heads == 2) {
    const double half_difference = (values[0] - values[1]) / 2;
    const double middle = std::sqrt(half_difference * half_difference + tail / 2);
    ray[0] = middle + half_difference;
    ray[1] = middle - half_difference;
  }
  const Index pivot = ray[heads - 1] > ray[0] ? 1 : 0;
  const double head = ray[pivot];
  for (double& value : ray) value /= head;
  auto whole = head > 0 ? as_integers(ray.data(), cone.size, pivot) : std::nullopt;
  return whole ? std::vector<NullVector>(1, *whole) : std::vector<NullVector>();
}

void append(Form& target, const Form& source, long factor) {
  if (factor == 0) return;
  for (const Term& term : source)
    target.push_back({term.unknown, term.factor * factor, term.value});
}

}  // namespace

Restriction::Restriction(const Program& whole, Face face) : whole_(whole), face_(std::move(face)) {
  if (face_.empty()) return;
  restricted_ = {whole.unknowns, {}, {}, whole.linear, whole.quadratic};
  std::vector<Form> equalities;
  for_each_cone(whole.cones, [&](const Cone& cone, Index first) {
    const Index number = std::ssize(restricted_.cones);
    if (!face_.contains(number)) {
      restricted_.cones.push_back(cone);
      const auto rows = whole.rows.begin() + first;
      restricted_.rows.insert(restricted_.rows.end(), rows, rows + cone.dimension());
    } else if (is_matrix(cone.kind)) {
      add_matrix_cone(number, first, equalities);
    } else if (is_second_order(cone.kind) && face_[number].size() == 1) {
      add_ray(number, first, equalities);
    } else {
      add_vector_cone(number, first, equalities);
    }
  });
  restricted_.cones.emplace_back(ConeKind::zero, std::ssize(equalities));
  std::ranges::move(equalities, std::back_inserter(restricted_.rows));
}

void Restriction::add_vector_cone(Index number, Index first, std::vector<Form>& equalities) {
  const Cone& cone = whole_.cones[number];
  std::vector<bool> vanishes(cone.size, !is_separable(cone.kind));
  for (const NullVector& vector : face_[number]) vanishes[vector[0].first] = true;
  std::vector<Index>& kept = kept_[number];
  for (Index i = 0; i < cone.size; ++i) {
    (vanishes[i] ? equalities : restricted_.rows).push_back(whole_.rows[first + i]);
    if (!vanishes[i]) kept.push_back(i);
  }
  restricted_.cones.emplace_back(ConeKind::nonnegative, std::ssize(kept));
}

void Restriction::add_ray(Index number, Index first, std::vector<Form>& equalities) {
  const NullVector& ray = face_[number][0];
  const auto [pivot, head] = ray[0];
  std::vector<long> entries(whole_.cones[number].size);
  for (const auto& [i, value] : ray) entries[i] = value;
  for (Index i = 0; i < std::ssize(entries); ++i) {
    if (i == pivot) continue;
    Form& row = equalities.emplace_back();
    append(row, whole_.rows[first + i], head);
    append(row, whole_.rows[first + pivot], -entries[i]);
  }
  kept_[number] = {pivot};
  restricted_.rows.push_back(whole_.rows[first + pivot]);
  restricted_.cones.emplace_back(ConeKind::nonnegative, 1);
}

void Restriction::add_matrix_cone(Index number, Index first, std::vector<Form>& equalities) {
  const Cone& cone = whole_.cones[number];
  const auto add_entry = [&](Form& row, Index i, Index j, long factor) {
    const auto [coordinate, sign] = real_entry(cone, i, j);
    append(row, whole_.rows[first + coordinate], sign * factor);
  };
  std::vector<Index>& kept = kept_[number];
  kept.resize(real_order(cone));
  std::iota(kept.begin(), kept.end(), 0);
  for (const NullVector& vector : face_[number]) {
    for (const Index i : kept) {
      Form& row = equalities.emplace_back();
      for (const auto& [j, value] : vector) add_entry(row, i, j, value);
    }
    std::erase(kept, vector[0].first);
  }
  for (std::size_t j = 0; j < kept.size(); ++j) {
    for (std::size_t i = 0; i <= j; ++i) {
      add_entry(restricted_.rows.emplace_back(), kept[i], kept[j], 1);
    }
  }
  restricted_.cones.emplace_back(ConeKind::psd, std::ssize(kept));
}

NullVectors Restriction::null_vectors() const {
  NullVectors vectors;
  for (const auto& entry : face_) {
    if (is_matrix(whole_.cones[entry.first].kind)) vectors.insert(entry);
  }
  return vectors;
}

std::optional<Face> Restriction::without_negative_scalars(const Doubles& values) const {
  std::optional<Face> smaller;
  Index number = 0;
  for_each_cone(program().cones, [&](const Cone& cone, Index first) {
    for (Index i = 0; cone.kind == ConeKind::nonnegative && i < cone.size; ++i) {
      if (!(values[first + i] < 0)) continue;
      if (!smaller) smaller = face_;
      (*smaller)[number].push_back({{kept_.contains(number) ? kept_.at(number)[i] : i, 1}});
    }
    ++number;
  });
  return smaller;
}

std::optional<Face> Restriction::without_negative_part(const Doubles& values) const {
  std::optional<Face> smaller = without_negative_scalars(values);
  Index next = 0;
  for_each_cone(program().cones, [&](const Cone& cone, Index first) {
    const Index number = next++;
    if (cone.size == 0 || is_separable(cone.kind)) return;
    std::vector<NullVector> vectors = is_matrix(cone.kind)
                                          ? negative_directions(cone, &values[first])
                                          : remaining_ray(cone, &values[first]);
    for (NullVector& vector : vectors) {
      for (auto& [i, value] : vector) i = kept_.contains(number) ? kept_.at(number)[i] : i;
      if (!smaller) smaller = face_;
      (*smaller)[number].push_back(std::move(vector));
    }
  });
  return smaller;
}

bool is_inside(const Program& program, const Doubles& values) {
  bool inside = true;
  for_each_cone(program.cones, [&](const Cone& cone, Index first) {
    if (!inside || cone.size == 0) return;
    const double* const v = &values[first];
    if (is_matrix(cone.kind)) {
      inside = cholesky<double>(real_form(cone, v).view());
    } else if (is_second_order(cone.kind)) {
      inside = in_second_order(cone, v, 1);
    } else if (cone.kind == ConeKind::nonnegative) {
      inside = std::all_of(v, v + cone.size, [](double value) { return value > 0; });
    }
  });
  return inside;
}

}  // namespace symcone::proof
