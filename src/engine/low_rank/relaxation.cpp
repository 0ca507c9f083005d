#include "engine/low_rank/relaxation.hpp"

#include "linalg/cost_model.hpp"

namespace symcone::low_rank {
namespace {

/// On a larger sphere, such as a trace, a sweep is little more than a step of steepest descent.
constexpr Index largest_sphere = 4;
/// Scaling a sphere, counted as entries of S in its row.
constexpr double work_per_row = 3;

std::vector<std::vector<std::int32_t>> colour_greedily(const Model& model) {
  std::vector<std::vector<std::int32_t>> colours;
  std::vector<Index> colour_of(model.bordered_rows(), -1);
  std::vector<Index> barred_for;
  for (std::int32_t g = 0; g < std::ssize(model.spheres); ++g) {
    const Index first = model.group_start[g];
    const Index last = model.group_start[g + 1];
    for (Index e = model.pattern.start[first]; e < model.pattern.start[last]; ++e) {
      if (const Index taken = colour_of[model.pattern.index[e]]; taken >= 0) barred_for[taken] = g;
    }
    const Index colour = std::ranges::find_if(barred_for, [g](Index other) { return other != g; }) -
                         barred_for.begin();
    if (colour == std::ssize(colours)) {
      colours.emplace_back();
      barred_for.push_back(-1);
    }
    colours[colour].push_back(g);
    std::fill(colour_of.begin() + first, colour_of.begin() + last, colour);
  }
  return colours;
}

}  // namespace

bool OverRelaxation::suits(const Model& model) {
  for (std::size_t g = 0; g < model.spheres.size(); ++g) {
    if (model.group_start[g + 1] - model.group_start[g] > largest_sphere) return false;
  }
  return model.general.empty() && model.faces.empty() && model.sphere_rows() == model.rows;
}

double OverRelaxation::sweep_work(const Model& model, Index width) {
  const double terms =
      static_cast<double>(model.pattern.entries()) + work_per_row * static_cast<double>(model.rows);
  return Rates<double>::cached * terms * static_cast<double>(width);
}

OverRelaxation::OverRelaxation(const Model& model)
    : model_(model), colours_(colour_greedily(model)) {
  const SymmetricPattern& all = model.pattern;
  for (Index g = 0; g < model.groups(); ++g) {
    const Index first = model.group_start[g];
    const Index last = model.group_start[g + 1];
    double bound = -std::numeric_limits<double>::infinity();  // Gershgorin's, for its own block
    for (Index i = first; i < last; ++i) {
      double sum = 0;
      for (Index e = all.find(i, first); e < all.find(i, last); ++e) {
        sum += all.index[e] == i ? model.objective[e] : std::abs(model.objective[e]);
      }
      bound = std::max(bound, sum);
    }
    for (Index i = first; i < last; ++i) {
      for (Index e = all.start[i]; e < all.start[i + 1]; ++e) {
        const double value = model.objective[e] - (all.index[e] == i ? bound : 0);
        if (value == 0) continue;
        pattern_.index.push_back(all.index[e]);
        values_.push_back(value);
      }
      pattern_.start.push_back(pattern_.entries());
    }
  }
}

void OverRelaxation::sweep(Thin& r, double omega) const {
  const Index terms_per_sphere = model_.pattern.entries() / model_.groups() * r.width();
  for (const std::vector<std::int32_t>& spheres : colours_) {
    const Index count = std::ssize(spheres);
    split_over_threads(count, count * terms_per_sphere, [&](Index first, Index last) {
      const Scratch<double> field(largest_sphere * r.width());
      simd::relax_groups(pattern_.rows(values_.data(), 0, 0), model_.group_start.data(),
                         std::span(spheres).subspan(first, last - first), omega, r.view(),
                         field.data());
    });
  }
}

}  // namespace symcone::low_rank
