// Each round takes random points that are constant on the classes, applies A, A*, P and the matrix
// product to them, and splits the classes where the results differ. For the matrices that is the
// method of Weisfeiler and Leman.
#include "transform/symmetry/partition.hpp"

#include "base/stop.hpp"
#include "transform/symmetry/colours.hpp"
#include "transform/symmetry/products.hpp"

namespace symcone::symmetry {
namespace {

/// The share of a solve that the search may take once the colours promise a symmetry.
constexpr double search_share = 0.25;
/// Three matrices of doubles, the labels, and at worst a class for each entry.
constexpr double bytes_per_entry = 72;

Key times(int sign, Key key) { return static_cast<Key>(sign) * key; }

using Product = Matrix<double> (*)(const Matrix<Label>&, Key);

class Refinement {
 public:
  Refinement(const KeyedForm& form, std::vector<Key> colours)
      : form_(form), colours_(std::move(colours)), row_keys_(form.a.rows) {
    now_.variables.resize(form.a.cols());
    others_.resize(colours_.size() - form.matrices.nodes());
    for (const KeyedCone& cone : form.cones) {
      if (cone.role == Role::matrix)
        now_.entries.emplace_back(cone.real_order(), cone.real_order());
    }
  }

  /// False if no class was split. `multiply` may be null.
  bool refine(Product multiply) {
    const Index before = Index{now_.entry_classes} + now_.variable_classes;
    apply_a();
    split_rows(multiply);
    read_rows();
    split_variables();
    return Index{now_.entry_classes} + now_.variable_classes > before;
  }

  [[nodiscard]] bool pays(const Prospect& prospect) const {
    std::vector<Key> nodes;
    for (std::size_t k = 0; k < now_.entries.size(); ++k) {
      for (Index i = 0; i < form_.matrices.blocks()[k].order; ++i)
        nodes.push_back(key_of_label(now_.entries[k](i, i), 0));
    }
    return prospect.pays(nodes, now_.variable_classes);
  }

  Partition finish(double bytes) {
    now_.bytes = bytes;
    classes_.clear();
    now_.rows.resize(row_keys_.size());
    classes_.label_all(row_keys_, now_.rows.data());
    now_.row_classes = classes_.count();
    return std::move(now_);
  }

 private:
  Key new_salt() { return salt_ = mix(salt_); }

  /// Calls on_matrix(cone, labels, colours) or, for each row of another cone,
  /// on_row(cone, row, label, colour).
  template <class OnMatrix, class OnRow>
  void for_each_part(const OnMatrix& on_matrix, const OnRow& on_row) {
    Index block = 0;
    Index other = 0;
    for (const KeyedCone& cone : form_.cones) {
      if (cone.role == Role::matrix) {
        on_matrix(cone, now_.entries[block], &colours_[form_.matrices.blocks()[block].first_node]);
        ++block;
        continue;
      }
      for (Index row = cone.first; row < cone.first + cone.rows; ++row, ++other)
        on_row(cone, row, others_[other], colours_[form_.matrices.nodes() + other]);
    }
  }

  /// Sets the rows' keys to Ax + b.
  void apply_a() {
    std::ranges::fill(row_keys_, 0);
    for (std::size_t e = 0; e < form_.b.size(); ++e) row_keys_[form_.b[e]] = form_.b_keys[e];
    const Key salt = new_salt();
    for (Index k = 0; k < form_.a.cols(); ++k) {
      const Key x = key_of_label(now_.variables[k], salt);
      for (Index e = form_.a.start[k]; e < form_.a.start[k + 1]; ++e)
        row_keys_[form_.a.index[e]] += form_.a_keys[e] * x;
    }
  }

  // A colour multiplies what may be negated, and is added to what may not.
  void split_rows(Product multiply) {
    const Key salt = new_salt();
    const Key product_salt = new_salt();
    const Key product_weight = new_salt() | 1U;
    classes_.clear();
    const auto on_matrix = [&](const KeyedCone& cone, Matrix<Label>& labels, const Key* colours) {
      const Index n = cone.real_order();
      const Matrix<double> product =
          multiply != nullptr ? multiply(labels, product_salt) : Matrix<double>(n, n);
      std::vector<Key> keys(n);
      for (Index j = 0; j < n; ++j) {
        const Key column_colour = mix(colours[j % cone.size]);
        for (Index i = 0; i < n; ++i) {
          const Key colour = colours[i < cone.size ? i : i - cone.size] + column_colour;
          const auto [row, sign] = cone.place(i, j);
          const auto squared = static_cast<Key>(static_cast<std::int64_t>(product(i, j)));
          keys[i] = key_of_label(labels(i, j), salt) + (i == j ? colour : 0) +
                    times(sign, row_keys_[row]) * (colour | 1U) + product_weight * squared;
        }
        classes_.label_all(keys, &labels(0, j));
      }
    };
    for_each_part(on_matrix, [&](const KeyedCone& cone, Index row, Label& label, Key colour) {
      label = classes_.label(key_of_label(label, salt) + row_keys_[row] * (colour | 1U) +
                             (cone.role == Role::equalities ? 0 : mix(colour)));
    });
    now_.entry_classes = classes_.count();
  }

  /// Sets the rows' keys to a random symmetric member of the classes.
  void read_rows() {
    const Key salt = new_salt();
    const auto on_matrix = [&](const KeyedCone& cone, Matrix<Label>& labels, const Key*) {
      for (Index j = 0; j < cone.size; ++j) {
        for (Index i = 0; i <= j; ++i) {
          for (Index p = i; p < cone.real_order(); p += cone.size) {
            const auto [row, sign] = cone.place(p, j);
            if (sign == 0) continue;
            row_keys_[row] =
                times(sign, key_of_label(labels(p, j), salt) + key_of_label(labels(j, p), salt));
          }
        }
      }
    };
    for_each_part(on_matrix, [&](const KeyedCone&, Index row, Label& label, Key /*colour*/) {
      row_keys_[row] = key_of_label(label, salt);
    });
  }

  /// By Px + c + A*y.
  void split_variables() {
    const Key salt = new_salt();
    const Key x_salt = new_salt();
    const auto x = [&](Index k) { return key_of_label(now_.variables[k], x_salt); };
    std::vector<Key> keys = form_.c_keys;
    for (Index k = 0; k < form_.a.cols(); ++k) {
      keys[k] += key_of_label(now_.variables[k], salt);
      for (Index e = form_.a.start[k]; e < form_.a.start[k + 1]; ++e)
        keys[k] += form_.a_keys[e] * row_keys_[form_.a.index[e]];
      for (Index e = form_.p.start[k]; e < form_.p.start[k + 1]; ++e) {
        const Index other = form_.p.index[e];
        keys[k] += form_.p_keys[e] * x(other);
        if (other != k) keys[other] += form_.p_keys[e] * x(k);
      }
    }
    Classes classes;
    for (Index k = 0; k < form_.a.cols(); ++k) now_.variables[k] = classes.label(keys[k]);
    now_.variable_classes = classes.count();
  }

  const KeyedForm& form_;
  std::vector<Key> colours_;
  std::vector<Key> row_keys_;
  std::vector<Label> others_;  // of the rows outside the matrices
  Partition now_;
  Classes classes_;
  Key salt_ = 0;
};

}  // namespace

std::optional<Partition> find_partition(const KeyedForm& form, Index most_variables,
                                        double memory) {
  double entries = 0;
  double work = 2 * hashing_work * static_cast<double>(form.a_keys.size() + form.p_keys.size());
  for (const KeyedCone& cone : form.cones) {
    const auto n = static_cast<double>(cone.real_order());
    entries += cone.role == Role::matrix ? n * n : static_cast<double>(cone.rows);
    if (cone.role == Role::matrix) work += 2 * n * n * n;
  }
  if (bytes_per_entry * entries > memory || entries > std::numeric_limits<Label>::max())
    return std::nullopt;
  const Prospect prospect(form, most_variables);
  std::optional<std::vector<Key>> colours = stable_colours(form, prospect);
  if (!colours) return std::nullopt;

  Refinement refinement(form, *std::move(colours));
  refinement.refine(nullptr);  // gives classes to the entries of b, and to the variables
  refinement.refine(nullptr);  // and to those of A
  refinement.refine(product_through_a_fibre);
  for (Index round = prospect.rounds(work + lookup_work * entries, search_share); round > 0;
       --round) {
    if (!refinement.pays(prospect)) break;
    if (!refinement.refine(random_product)) return refinement.finish(bytes_per_entry * entries);
  }
  return std::nullopt;
}

}  // namespace symcone::symmetry
