#include "transform/symmetry/images.hpp"

#include <map>

#include "base/vectors.hpp"
#include "linalg/compress.hpp"
#include "transform/symmetry/decomposition.hpp"

namespace symcone::symmetry {
namespace {

template <class Real>
class ImageFinder {
 public:
  explicit ImageFinder(const Partition& partition)
      : partition_(partition),
        class_size_(partition.row_classes + 1),
        slot_(partition.row_classes + 1, -1),
        is_met_(partition.entry_classes + 1) {
    for (const Label label : partition.rows) ++class_size_[std::abs(label)];
  }

  void add_fixed(const ConeBlock<Real>& cone, Index first) {
    for (Index k = 0; k < cone.dimension(); ++k) add_row(partition_.rows[first + k]);
    images_.cones.push_back(cone);
    images_.weights.push_back(Real(1));
  }

  /// The first row of each class stands for all.
  void add_linear(const ConeBlock<Real>& cone, Index first) {
    for (const Label label : std::span(partition_.rows).subspan(first, cone.size)) {
      const Real copies(static_cast<double>(std::exchange(class_size_[std::abs(label)], 0)));
      if (label == 0 || copies == 0) continue;
      add_row(label);
      const ConeBlock<Real> row{cone.kind, 1, cone.weight * copies};
      if (!images_.cones.empty() && images_.cones.back().kind == row.kind &&
          images_.cones.back().weight == row.weight && images_.weights.back() == copies) {
        ++images_.cones.back().size;
      } else {
        images_.cones.push_back(row);
        images_.weights.push_back(copies);
      }
    }
  }

  /// A fibre that an earlier block has is a copy of what that one holds.
  bool add_matrix(const ConeBlock<Real>& cone, const KeyedCone& keyed,
                  const Matrix<Label>& labels) {
    std::vector<Fibre<Real>> fibres = new_fibres(labels);
    const auto blocks = decompose<Real>(labels, count_new_classes(labels), fibres);
    if (!blocks) return false;
    first_rows_.clear();
    for (const Irreducible& block : *blocks) {
      const std::vector<Index>& nodes = fibres[block.fibre].nodes;
      const Label diagonal = partition_.rows[keyed.place(nodes[0], nodes[0]).row];
      // The fibre's rows in all blocks, over its indices in this one, count the cone's copies.
      const Index rows = class_size_[std::abs(diagonal)] * block.copies * (block.complex ? 2 : 1);
      const Real weight = Real(static_cast<double>(rows)) / static_cast<double>(nodes.size());
      images_.cones.push_back({block.complex ? ConeKind::hermitian_psd : ConeKind::psd, block.order,
                               cone.weight * weight});
      images_.weights.push_back(weight);
      first_rows_.push_back(std::exchange(rows_, rows_ + images_.cones.back().dimension()));
    }
    for (std::size_t right = 0; right < fibres.size(); ++right) {
      for (std::size_t left = 0; left <= right; ++left) {
        list_products(*blocks, fibres[left], fibres[right]);
        add_classes(keyed, fibres[left], fibres[right]);
      }
    }
    return true;
  }

  Images<Real> finish() {
    images_.b = gather_columns<Real>(rows_, partition_.row_classes, [&](const auto& emit) {
      for (const Entry& entry : entries_) emit(entry.row, entry.column, entry.value);
    });
    return std::move(images_);
  }

 private:
  struct Entry {
    Index row;
    Index column;
    Real value;
  };
  /// A new row holds uᵀSv, for these columns u and v of two fibres' bases.
  struct Product {
    Index row;
    Index left;
    Index right;
  };

  void add_row(Label label) {
    entries_.push_back({rows_++, std::abs(label) - 1, Real(label < 0 ? -1 : 1)});
  }

  [[nodiscard]] std::vector<Fibre<Real>> new_fibres(const Matrix<Label>& labels) const {
    std::vector<Fibre<Real>> fibres;
    std::map<Label, std::size_t> numbers;
    for (Index i = 0; i < labels.rows(); ++i) {
      if (is_met_[std::abs(labels(i, i))]) continue;
      const auto [place, is_new] = numbers.emplace(labels(i, i), fibres.size());
      if (is_new) fibres.emplace_back();
      fibres[place->second].nodes.push_back(i);
    }
    return fibres;
  }

  Index count_new_classes(const Matrix<Label>& labels) {
    Index count = 0;
    for (Index j = 0; j < labels.cols(); ++j) {
      for (Index i = 0; i < labels.rows(); ++i) {
        if (labels(i, j) == 0 || is_met_[std::abs(labels(i, j))]) continue;
        is_met_[std::abs(labels(i, j))] = true;
        ++count;
      }
    }
    return count;
  }

  void list_products(const std::vector<Irreducible>& blocks, const Fibre<Real>& left,
                     const Fibre<Real>& right) {
    products_.clear();
    for (const BasisVector& v : right.vectors) {
      const Irreducible& block = blocks[v.block];
      const Index first = first_rows_[v.block];
      for (auto next = std::ranges::lower_bound(left.vectors, v.block, {}, &BasisVector::block);
           next != left.vectors.end() && next->block == v.block && next->index <= v.index; ++next) {
        const BasisVector& u = *next;
        products_.push_back({first + packed_index(u.index, v.index), u.column, v.column});
        if (!block.complex || u.index == v.index) continue;
        products_.push_back(
            {first + imaginary_index(block.order, u.index, v.index), u.column + 1, v.column});
      }
    }
  }

  /// The images of the classes that lie between two fibres.
  void add_classes(const KeyedCone& keyed, const Fibre<Real>& left, const Fibre<Real>& right) {
    const Index count = std::ssize(products_);
    left_factors_.clear();
    for (Index i = 0; i < std::ssize(left.nodes); ++i) {
      for (const Product& product : products_) left_factors_.push_back(left.basis(i, product.left));
    }
    right_factors_.resize(count);
    sums_.clear();
    classes_.clear();
    for (Index j = 0; j < std::ssize(right.nodes); ++j) {
      for (Index p = 0; p < count; ++p) right_factors_[p] = right.basis(j, products_[p].right);
      for (Index i = 0; i < std::ssize(left.nodes); ++i) {
        const auto [row, sign] = keyed.place(left.nodes[i], right.nodes[j]);
        const Label label = sign * partition_.rows[row];
        if (label == 0) continue;
        Real* const sum = sums_of(std::abs(label));
        const Real* const u = left_factors_.data() + i * count;
        const double factor = label < 0 ? -1 : 1;
        for (Index p = 0; p < count; ++p) sum[p] += factor * u[p] * right_factors_[p];
      }
    }
    for (const Label label : classes_) {
      const Real* const sum = sums_of(label);
      Real largest(0);
      for (Index p = 0; p < count; ++p) largest = std::max<Real>(largest, abs(sum[p]));
      for (Index p = 0; p < count; ++p) {
        if (abs(sum[p]) > basis_noise<Real>() * largest)
          entries_.push_back({products_[p].row, label - 1, sum[p]});
      }
    }
  }

  /// A class lies between one pair of fibres, so its slot is set once.
  Real* sums_of(Label label) {
    if (slot_[label] < 0) {
      slot_[label] = std::ssize(sums_);
      sums_.resize(sums_.size() + products_.size(), Real(0));
      classes_.push_back(label);
    }
    return sums_.data() + slot_[label];
  }

  const Partition& partition_;
  std::vector<Index> class_size_;  // in rows
  std::vector<Index> slot_;        // of each class of rows, in `sums_`
  std::vector<bool> is_met_;       // of each class of entries
  Images<Real> images_;
  std::vector<Entry> entries_;
  Index rows_ = 0;
  std::vector<Index> first_rows_;  // of the present cone's blocks

  // Of the present pair of fibres.
  std::vector<Product> products_;
  std::vector<Real> left_factors_;
  std::vector<Real> right_factors_;
  std::vector<Real> sums_;
  std::vector<Label> classes_;
};

}  // namespace

template <class Real>
std::optional<Images<Real>> find_images(const std::vector<ConeBlock<Real>>& cones,
                                        const KeyedForm& form, const Partition& partition) {
  ImageFinder<Real> finder(partition);
  auto labels = partition.entries.begin();
  for (std::size_t k = 0; k < cones.size(); ++k) {
    const KeyedCone& keyed = form.cones[k];
    if (keyed.role == Role::fixed) {
      finder.add_fixed(cones[k], keyed.first);
    } else if (keyed.role != Role::matrix) {
      finder.add_linear(cones[k], keyed.first);
    } else if (!finder.add_matrix(cones[k], keyed, *labels++)) {
      return std::nullopt;
    }
  }
  return finder.finish();
}

#define INSTANTIATE(Real)                                                               \
  template std::optional<Images<Real>> find_images(const std::vector<ConeBlock<Real>>&, \
                                                   const KeyedForm&, const Partition&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone::symmetry
