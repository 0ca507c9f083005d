#include "engine/low_rank/lagrangian.hpp"

#include "linalg/cost_model.hpp"
#include "linalg/flat.hpp"

namespace symcone::low_rank {
namespace {

/// The passes over a thin matrix in one step of CG, counted as entries of S in each row.
constexpr double passes_per_step = 8;
/// No row of the preconditioner counts as less than this share of the mean.
constexpr double least_diagonal = 1e-2;

std::vector<double> squared_row_norms(const Thin& r, Index rows) {
  std::vector<double> squares(rows);
  for (Index i = 0; i < rows; ++i) squares[i] = dot(r.width(), r.row(i), r.row(i));
  return squares;
}

void normalize_spheres(const Model& model, Thin& r) {
  const auto normalize = [&](Index first, Index last) {
    for (Index g = first; g < last; ++g) {
      double* begin = r.row(model.group_start[g]);
      const Index count = r.row(model.group_start[g + 1]) - begin;
      const double factor = 1 / std::sqrt(dot(count, begin, begin));
      for (Index k = 0; k < count; ++k) begin[k] *= factor;
    }
  };
  split_over_threads(std::ssize(model.spheres), 2 * model.rows * r.width(), normalize);
}

}  // namespace

double Lagrangian::product_work(const Model& model, Index width) {
  const double rows = static_cast<double>(model.pattern.entries() + 2 * model.coupling.entries()) +
                      passes_per_step * static_cast<double>(model.rows);
  const auto scalars = static_cast<double>(2 * model.a.nonzeros() + 2 * model.coupling.entries());
  return Rates<double>::cached * rows * static_cast<double>(width) +
         Rates<double>::plain * scalars + Rates<double>::call * passes_per_step;
}

void Lagrangian::sample(const Thin& r, const Thin& v, std::vector<double>& out) {
  on_entries_.resize(model.coupling.entries());
  out.resize(model.general.size());
  split_over_threads(model.rows, std::ssize(on_entries_) * r.width(), [&](Index first, Index last) {
    simd::sample_products(model.coupling.rows(nullptr, first, last), r.view(), v.view(),
                          on_entries_.data());
  });
  for_column_dots(model.a, on_entries_.data(), [&](Index k, double sum) { out[k] = sum; });
}

void Lagrangian::combine(const std::vector<double>& weight) {
  for_column_dots(model.a_by_entry, weight.data(),
                  [&](Index e, double sum) { on_entries_[e] = sum; });
}

void Lagrangian::fill_border(Thin& v) const {
  if (model.faces.empty()) return;
  const auto border = model.pattern.rows(model.objective.data(), model.rows, v.rows());
  combine_columns<double>(v.view(), border, false, nullptr, v.view());
}

double Lagrangian::tangent_product(const Iterate& at, const Thin& v, bool accumulate, Thin& out) {
  normal_.resize(model.groups());
  work += product_work(model, v.width());
  const Index terms = model.pattern.entries() * v.width();
  return sum_over_threads(model.groups(), terms, [&](Index first, Index last) {
    return simd::tangent_product(model.pattern.rows(at.slack.data(), 0, model.rows),
                                 {model.group_start.data(), first, last, std::ssize(model.spheres)},
                                 at.r.view(), v.view(), accumulate, out.view(), normal_.data());
  });
}

void Lagrangian::evaluate(Iterate& at) {
  const auto& [x, mu, sigma, tau] = multipliers;
  const Index w = at.r.width();
  if (at.gradient.width() != w) at.gradient = Thin(model.rows, w);
  if (at.t.width() != w) at.mu = at.t = Thin(std::ssize(model.faces), w);
  normalize_spheres(model, at.r);
  at.slack = model.objective;

  double penalties = 0;         // L − ⟨B, RRᵀ⟩
  double beyond_objective = 0;  // ⟨R, G − ΛR⟩ − ⟨B, RRᵀ⟩
  double update_squares = 0;
  if (!model.general.empty()) {
    sample(at.r, at.r, at.residual);
    at.x.resize(x.size());
    for (std::size_t k = 0; k < x.size(); ++k) {
      const double rho = at.residual[k] -= model.c[k];
      at.x[k] = x[k] + sigma * rho;
      penalties += (x[k] + sigma * rho / 2) * rho;
      beyond_objective += at.x[k] * (rho + model.c[k]);
    }
    combine(at.x);
    for (std::size_t e = 0; e < on_entries_.size(); ++e) {
      at.slack[model.in_pattern[e]] += on_entries_[e];
    }
    combine(at.residual);
    const std::vector<double> squares = squared_row_norms(at.r, model.rows);
    for (std::size_t e = 0; e < on_entries_.size(); ++e) {
      update_squares += std::pow(sigma * on_entries_[e], 2) * squares[model.coupling.index[e]];
    }
  }
  fill_border(at.r);
  double soft_terms = 0;
  for (Index f = 0; f < at.t.rows(); ++f) {
    const Face& face = model.faces[f];
    for (Index k = 0; k < w; ++k) {
      double& border = at.r.row(model.rows + f)[k];
      const double t = at.t.row(f)[k] = border;
      const double old = mu.row(f)[k];
      border = at.mu.row(f)[k] = (old + tau * t) / (1 + tau / face.weight);
      penalties += (old + tau * t / 2) * 2 * t / (1 + tau / face.weight);
      beyond_objective += border * t;
      update_squares += std::pow(border - old, 2);
      if (face.is_soft()) soft_terms += face.weight * t * t;
    }
  }

  tangent_product(at, at.r, false, at.gradient);
  at.lambda.assign(model.groups(), 0);
  double total = 0;
  double magnitude = std::abs(beyond_objective);
  for (Index g = 0; g < model.groups(); ++g) {
    total += normal_[g];
    magnitude += std::abs(normal_[g]);
    if (g >= std::ssize(model.spheres)) continue;
    at.lambda[g] = -normal_[g];
    for (Index i = model.group_start[g]; i < model.group_start[g + 1]; ++i) {
      at.slack[model.diagonal[i]] += at.lambda[g];
    }
  }
  at.objective = total - beyond_objective + soft_terms;
  at.value = total - beyond_objective + penalties;
  at.value_rounding = epsilon<double>() * magnitude * std::sqrt(static_cast<double>(model.rows));
  at.gradient_norm = std::sqrt(dot(model.rows * w, at.gradient.row(0), at.gradient.row(0)));
  at.update_norm = std::sqrt(update_squares);
}

double Lagrangian::hessian_times(const Iterate& at, Thin& v, Thin& out) {
  const bool coupled = !model.general.empty();
  if (coupled) {
    sample(at.r, v, on_constraints_);
    for (double& value : on_constraints_) value *= 2 * multipliers.sigma;
    combine(on_constraints_);
    const Index terms = model.coupling.entries() * v.width();
    split_over_threads(model.rows, terms, [&](Index first, Index last) {
      combine_columns<double>(at.r.view(), model.coupling.rows(on_entries_.data(), first, last),
                              false, nullptr, out.view());
    });
  }
  fill_border(v);
  for (Index f = model.rows; f < v.rows(); ++f) {
    const double tau = 1 / (1 / multipliers.tau + 1 / model.faces[f - model.rows].weight);
    std::for_each(v.row(f), v.row(f + 1), [&](double& t) { t *= tau; });
  }
  return tangent_product(at, v, coupled, out);
}

std::vector<double> Lagrangian::preconditioner(const Iterate& at) const {
  std::vector<double> diagonal(model.rows);
  const SymmetricPattern& pattern = model.pattern;
  for (Index i = 0; i < model.rows; ++i) {
    // Far from a solution Sᵢᵢ says little, and the rest of its row stands in for it.
    double squares = 0;
    for (Index e = pattern.start[i]; e < pattern.start[i + 1]; ++e) {
      if (pattern.index[e] != i && pattern.index[e] < model.rows) {
        squares += at.slack[e] * at.slack[e];
      }
    }
    diagonal[i] = std::max(std::abs(at.slack[model.diagonal[i]]), std::sqrt(squares));
  }
  if (!model.general.empty()) {
    const std::vector<double> squares = squared_row_norms(at.r, model.rows);
    const SparseMatrix<double>& a = model.a_by_entry;
    const double share = 2 * multipliers.sigma / static_cast<double>(at.r.width());
    for (Index i = 0; i < model.rows; ++i) {
      for (Index e = model.coupling.start[i]; e < model.coupling.start[i + 1]; ++e) {
        const double* values = a.value.data() + a.start[e];
        diagonal[i] += share * squares[model.coupling.index[e]] *
                       std::inner_product(values, a.value.data() + a.start[e + 1], values, 0.0);
      }
    }
  }
  const double mean =
      std::reduce(diagonal.begin(), diagonal.end()) / static_cast<double>(model.rows);
  const double least = mean > 0 ? least_diagonal * mean : 1;
  for (Index g = 0; g < model.groups(); ++g) {
    const auto first = diagonal.begin() + model.group_start[g];
    const auto last = diagonal.begin() + model.group_start[g + 1];
    std::fill(first, last, 1 / std::max(least, *std::max_element(first, last)));
  }
  return diagonal;
}

}  // namespace symcone::low_rank
