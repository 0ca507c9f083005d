// The problem on the classes of partition.hpp, in the basis of decomposition.hpp. With the names of
// images.hpp, the new slack and multiplier s̃ and ỹ stand for
//
//     s = E N⁻¹ B* W s̃,    y = E N⁻¹ B* ỹ.
#include <fmt/format.h>

#include "base/pages.hpp"
#include "linalg/compress.hpp"
#include "transform/rules.hpp"
#include "transform/symmetry/images.hpp"

namespace symcone {
namespace {

using symmetry::Label;

Index class_of(Label label) { return std::abs(label) - 1; }
double sign_of(Label label) { return label < 0 ? -1 : 1; }

/// Each thing takes the value of its class, with its sign.
template <class Real>
std::vector<Real> spread(const std::vector<Label>& labels, const std::vector<Real>& values) {
  std::vector<Real> result = zeros<Real>(std::ssize(labels));
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (labels[i] != 0) result[i] = sign_of(labels[i]) * values[class_of(labels[i])];
  }
  return result;
}

template <class Real>
std::vector<Real> averages(const std::vector<Label>& labels, Index classes,
                           const std::vector<Real>& values) {
  std::vector<Real> sums(classes, Real(0));
  std::vector<double> sizes(classes);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (labels[i] == 0) continue;
    sums[class_of(labels[i])] += sign_of(labels[i]) * values[i];
    ++sizes[class_of(labels[i])];
  }
  for (Index q = 0; q < classes; ++q) sums[q] /= sizes[q];
  return sums;
}

template <class Real>
class Quotient final : public Step<Real> {
 public:
  Quotient(ConicForm<Real>& form, symmetry::Partition partition, symmetry::Images<Real> images)
      : Step<Real>({"used a permutation symmetry", 0, ""}),
        variables_(std::move(partition.variables)),
        rows_(std::move(partition.rows)),
        variable_classes_(partition.variable_classes),
        images_(std::move(images)),
        norms_(partition.row_classes) {
    const std::vector<std::uint8_t> multiplicity = multiplicities(form.cones);
    // Data that is constant on a class is read from its first row.
    std::vector<Label> first_rows = rows_;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (rows_[i] == 0) continue;
      if (norms_[class_of(rows_[i])] > 0) first_rows[i] = 0;
      norms_[class_of(rows_[i])] += multiplicity[i];
    }
    reduce_constraints(form, first_rows);
    reduce_objective(form);
    form.cones = images_.cones;
  }

  Claim undo(Claim claim, Point<Real>& point) const override {
    weigh(point.s);
    point = {spread(variables_, point.x), lifted(point.s), lifted(point.y)};
    return claim;
  }

  void forward(Point<Real>& point) const override {
    point = {averages(variables_, variable_classes_, point.x), image(point.s), image(point.y)};
    weigh(point.y);
  }

 private:
  void weigh(std::vector<Real>& v) const {
    auto weight = images_.weights.begin();
    for_each_cone(images_.cones, [&](const ConeBlock<Real>& cone, Index first) {
      for (Real& entry : std::span(v).subspan(first, cone.dimension())) entry *= *weight;
      ++weight;
    });
  }

  [[nodiscard]] std::vector<Real> lifted(const std::vector<Real>& v) const {
    const std::vector<std::uint8_t> multiplicity = multiplicities(images_.cones);
    std::vector<Real> values(norms_.size(), Real(0));
    for_each_entry(images_.b, [&](Index row, Index q, const Real& b) {
      values[q] += static_cast<double>(multiplicity[row]) * b * v[row];
    });
    for (std::size_t q = 0; q < values.size(); ++q) values[q] /= norms_[q];
    return spread(rows_, values);
  }

  [[nodiscard]] std::vector<Real> image(const std::vector<Real>& v) const {
    const std::vector<Real> values = averages(rows_, std::ssize(norms_), v);
    std::vector<Real> result(images_.b.rows, Real(0));
    for_each_entry(images_.b,
                   [&](Index row, Index q, const Real& b) { result[row] += b * values[q]; });
    return result;
  }

  void reduce_constraints(ConicForm<Real>& form, const std::vector<Label>& first_rows) const {
    const SparseMatrix<Real>& b = images_.b;
    const auto emit_image = [&](const auto& emit, Index row, Label column, const Real& value) {
      if (first_rows[row] == 0 || column == 0) return;
      const Index q = class_of(first_rows[row]);
      const Real factor = sign_of(first_rows[row]) * sign_of(column) * value;
      for (Index e = b.start[q]; e < b.start[q + 1]; ++e)
        emit(b.index[e], class_of(column), Real(factor * b.value[e]));
    };
    form.a = gather_columns<Real>(b.rows, variable_classes_, [&](const auto& emit) {
      for_each_entry(form.a, [&](Index row, Index k, const Real& value) {
        emit_image(emit, row, variables_[k], value);
      });
    });
    SparseMatrix<Real> constant = gather_columns<Real>(b.rows, 1, [&](const auto& emit) {
      for (std::size_t e = 0; e < form.b.index.size(); ++e)
        emit_image(emit, form.b.index[e], 1, form.b.value[e]);
    });
    tidy_columns(form.a, symmetry::basis_noise<Real>());
    tidy_columns(constant, symmetry::basis_noise<Real>());
    form.b = only_column(std::move(constant));
  }

  void reduce_objective(ConicForm<Real>& form) const {
    std::vector<Real> c(variable_classes_, Real(0));
    for (std::size_t k = 0; k < variables_.size(); ++k) {
      if (variables_[k] != 0) c[class_of(variables_[k])] += sign_of(variables_[k]) * form.c[k];
    }
    form.c = std::move(c);
    form.p = gather_columns<Real>(variable_classes_, variable_classes_, [&](const auto& emit) {
      for_each_entry(form.p, [&](Index i, Index j, const Real& value) {
        if (variables_[i] == 0 || variables_[j] == 0) return;
        const Index a = class_of(variables_[i]);
        const Index b = class_of(variables_[j]);
        const double factor =
            sign_of(variables_[i]) * sign_of(variables_[j]) * (i != j && a == b ? 2 : 1);
        emit(std::min(a, b), std::max(a, b), Real(factor * value));
      });
    });
    tidy_columns(form.p, rounding_noise<Real>());
  }

  std::vector<Label> variables_;
  std::vector<Label> rows_;
  Index variable_classes_;
  symmetry::Images<Real> images_;
  std::vector<double> norms_;  // N
};

template <class Real>
std::string describe_blocks(const std::vector<ConeBlock<Real>>& cones) {
  Index count = 0;
  Index largest = 0;
  for (const ConeBlock<Real>& cone : cones) {
    if (!is_full_matrix(cone)) continue;
    ++count;
    largest = std::max(largest, cone.size);
  }
  return fmt::format("{} {} {}", count, count == 1 ? "block of order" : "blocks of order up to",
                     largest);
}

}  // namespace

template <class Real>
StepPointer<Real> reduce_by_permutations(Reduction<Real>& reduction, double memory) {
  ConicForm<Real>& form = reduction.form;
  const MatrixRows& matrices = reduction.matrix_rows();
  if (matrices.blocks().empty()) return nullptr;
  // The dual form chooses among equal pivots, which hides part of a symmetry, and a reduction hides
  // the pivots. So it comes first only where it leaves so few variables that the form is no matter.
  Index most_variables = form.variables();
  if (!reduction.form_is_chosen) {
    Index entries = 0;
    for (const MatrixBlock& block : matrices.blocks()) entries += block.end - block.first;
    if (entries > 2 * form.variables()) return nullptr;  // so the dual would be the larger
    most_variables = std::ranges::max(matrices.blocks(), {}, &MatrixBlock::order).order;
  }
  const symmetry::KeyedForm keyed(form, matrices);
  std::optional<symmetry::Partition> partition =
      symmetry::find_partition(keyed, most_variables, memory);
  if (!partition) return nullptr;
  reduction.search_bytes = std::max(reduction.search_bytes, partition->bytes);
  std::optional<symmetry::Images<Real>> images =
      symmetry::find_images(form.cones, keyed, *partition);
  if (!images) return nullptr;
  reduction.findings.push_back(
      fmt::format("Permutation symmetry: {} variables become {}, and {} become{} {}",
                  form.variables(), partition->variable_classes, describe_blocks(form.cones),
                  matrices.blocks().size() == 1 ? "s" : "", describe_blocks(images->cones)));
  return std::make_unique<Quotient<Real>>(form, *std::move(partition), *std::move(images));
}

#define INSTANTIATE(Real) \
  template StepPointer<Real> reduce_by_permutations(Reduction<Real>&, double);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
