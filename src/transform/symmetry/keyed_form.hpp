// A ConicForm with keys in place of its numbers, so that one search serves every precision.
#pragma once

#include "transform/row_index.hpp"
#include "transform/symmetry/keys.hpp"

namespace symcone::symmetry {

/// What a symmetry may do with the rows of a cone.
enum class Role : std::uint8_t {
  matrix,        // permute and negate its indices
  equalities,    // permute and negate them
  inequalities,  // permute them
  fixed,         // nothing
};

struct KeyedCone {
  Role role;
  Index first;  // row
  Index rows;
  Index size;
  bool complex;
  Key kind;  // with its weight

  /// A Hermitian matrix R + iI is searched as the real one [R, −I; I, R].
  [[nodiscard]] Index real_order() const { return complex ? 2 * size : size; }

  struct Place {
    Index row;
    int sign;  // 0 for an entry that is always zero
  };
  /// Where entry (p, q) of that real matrix comes from.
  [[nodiscard]] Place place(Index p, Index q) const {
    const Index i = p < size ? p : p - size;
    const Index j = q < size ? q : q - size;
    if ((p < size) == (q < size)) return {first + packed_index(i, j), 1};
    if (i == j) return {first, 0};
    return {first + imaginary_index(size, std::min(i, j), std::max(i, j)),
            (p < size) == (i < j) ? -1 : 1};
  }
};

struct KeyedForm {
  template <class Real>
  KeyedForm(const ConicForm<Real>& form, const MatrixRows& matrix_rows)
      : matrices(matrix_rows),
        a(form.a),
        p(form.p),
        b(form.b.index),
        a_keys(keys_of(form.a.value)),
        p_keys(keys_of(form.p.value)),
        b_keys(keys_of(form.b.value)),
        c_keys(keys_of(form.c)) {
    for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
      Role role = is_full_matrix(cone) ? Role::matrix : Role::fixed;
      if (cone.kind == ConeKind::zero) role = Role::equalities;
      if (cone.kind == ConeKind::nonnegative) role = Role::inequalities;
      cones.push_back({role, first, cone.dimension(), cone.size, traits(cone.kind).complex,
                       mix(static_cast<Key>(cone.kind) + key_of_number(cone.weight))});
    });
  }

  const MatrixRows& matrices;
  const SparsePattern& a;
  const SparsePattern& p;
  const std::vector<Index>& b;
  std::vector<Key> a_keys;
  std::vector<Key> p_keys;
  std::vector<Key> b_keys;
  std::vector<Key> c_keys;
  std::vector<KeyedCone> cones;

 private:
  template <class Real>
  static std::vector<Key> keys_of(const std::vector<Real>& values) {
    std::vector<Key> keys(values.size());
    std::ranges::transform(values, keys.begin(), key_of_number<Real>);
    return keys;
  }
};

}  // namespace symcone::symmetry
