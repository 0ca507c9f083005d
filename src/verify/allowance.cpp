#include "verify/allowance.hpp"

#include "base/pages.hpp"
#include "verify/constraints.hpp"
#include "verify/nonsymmetric.hpp"

namespace symcone {
namespace {

/// One cone's part of a vector, moved towards the interior as far as its allowances let it.
template <class Real>
class Relaxed {
 public:
  Relaxed(Side side, std::span<const Real> v, const Allowance<Real>& allowance,
          const std::optional<Real>& distance)
      : side_(side), v_(v), allowance_(allowance), distance_(distance) {}

  void examine(const UserCone& cone, Index first) {
    if (cone.size == 0) return;
    switch (traits(cone.kind).shape) {
      case ConeShape::separable:
        return examine_entries(kind_on(side_, cone.kind), first, cone.size);
      case ConeShape::lorentz:
        return examine_lorentz(cone, first);
      case ConeShape::nonsymmetric:
        return examine_nonsymmetric(cone, first);
      case ConeShape::matrix:
        return examine_matrix(cone, first);
    }
  }

  std::vector<Index> offenders;

 private:
  void examine_entries(ConeKind kind, Index first, Index count) {
    for (Index i = first; kind != ConeKind::free && i < first + count; ++i) {
      const Real outside = kind == ConeKind::zero ? abs(v_[i]) : -v_[i];
      if (!(outside <= allowance_(i))) offenders.push_back(i);
    }
  }

  void examine_lorentz(const UserCone& cone, Index first) {
    const Index heads = traits(cone.kind).heads;
    moved_.resize(cone.size);
    for (Index i = 0; i < cone.size; ++i) {
      const Real& entry = v_[first + i];
      moved_[i] = i < heads ? Real(entry + allowance_(first + i))
                            : worse<Real>(abs(entry) - allowance_(first + i), Real(0));
    }
    // Only the product of two heads counts, and equal ones lose no digits to each other.
    if (heads == 2 && moved_[0] >= 0 && moved_[1] >= 0) {
      moved_[0] = moved_[1] = sqrt(moved_[0]) * sqrt(moved_[1]);
    }
    blame_all_unless_inside(cone, first);
  }

  void examine_nonsymmetric(const UserCone& cone, Index first) {
    const int offender =
        NonsymmetricCone<Real>(cone, side_)
            .offender(v_.subspan(first, 3),
                      {allowance_(first), allowance_(first + 1), allowance_(first + 2)});
    if (offender >= 0) offenders.push_back(first + offender);
  }

  void examine_matrix(const UserCone& cone, Index first) {
    std::vector<Real> diagonal(cone.size);
    bool surely_inside = distance_.has_value();
    for_each_diagonal(cone, [&](Index e, Index i) {
      const Real allowed = allowance_(first + e);
      diagonal[i] = v_[first + e] + allowed;
      surely_inside = surely_inside && *distance_ <= allowed;
    });
    if (surely_inside) return;
    const std::size_t before = offenders.size();
    moved_.assign(v_.begin() + first, v_.begin() + first + cone.dimension());
    for_each_place(cone, [&](Index e, const MatrixPlace& at) {
      Real& entry = moved_[e];
      if (at.i == at.j) {
        if (!(diagonal[at.i] >= 0)) offenders.push_back(first + e);
        entry = diagonal[at.i] == 0 ? Real(1) : diagonal[at.i];  // the rest of its row is zero too
      } else if (entry != 0 && !(entry * entry < diagonal[at.i] * diagonal[at.j])) {
        if (!(abs(entry) <= allowance_(first + e))) offenders.push_back(first + e);
        entry = Real(0);
      }
    });
    if (offenders.size() == before) blame_all_unless_inside(cone, first);
  }

  void blame_all_unless_inside(const UserCone& cone, Index first) {
    const UserCone unweighted{cone.kind, cone.size, 0, cone.pattern};
    const Measured<Real> violation = examine_cone<Real>(unweighted, moved_, side_).violation;
    // A matrix that fails Cholesky has eigenvalues too small for their signs to be trusted.
    if (violation.value == 0 && violation.rounding == 0) return;
    for (Index e = 0; e < cone.dimension(); ++e) offenders.push_back(first + e);
  }

  Side side_;
  std::span<const Real> v_;
  const Allowance<Real>& allowance_;
  const std::optional<Real>& distance_;
  std::vector<Real> moved_;
};

}  // namespace

template <class Real>
std::vector<double> coordinate_sizes(const std::vector<UserCone>& cones, Side side,
                                     std::span<const Real> v) {
  std::vector<double> sizes = zeros<double>(std::ssize(v));
  std::vector<double> roots;
  for_each_cone(cones, [&](const UserCone& cone, Index first) {
    double* const own = sizes.data() + first;
    if (is_matrix(cone.kind)) {
      roots.resize(cone.size);
      for_each_diagonal(cone,
                        [&](Index e, Index i) { roots[i] = std::sqrt(magnitude(v[first + e])); });
      for_each_place(cone,
                     [&](Index e, const MatrixPlace& at) { own[e] = roots[at.i] * roots[at.j]; });
      return;
    }
    if (is_nonsymmetric(cone.kind)) {
      std::ranges::copy(NonsymmetricCone<Real>(cone, side).sizes(v.subspan(first, 3)), own);
      return;
    }
    const Index heads = is_separable(cone.kind) ? cone.size : traits(cone.kind).heads;
    for (Index i = 0; i < cone.size; ++i) {
      own[i] = i < heads ? magnitude(v[first + i]) : std::sqrt(own[0]) * std::sqrt(own[heads - 1]);
    }
  });
  return sizes;
}

template <class Real>
std::vector<Index> offending_coordinates(const std::vector<UserCone>& cones, Side side,
                                         std::span<const Real> v, const Allowance<Real>& allowance,
                                         const std::optional<Real>& distance) {
  Relaxed<Real> relaxed(side, v, allowance, distance);
  for_each_cone(cones, [&](const UserCone& cone, Index first) { relaxed.examine(cone, first); });
  return std::move(relaxed.offenders);
}

#define INSTANTIATE(Real)                                                                          \
  template std::vector<double> coordinate_sizes(const std::vector<UserCone>&, Side,                \
                                                std::span<const Real>);                            \
  template std::vector<Index> offending_coordinates(const std::vector<UserCone>&, Side,            \
                                                    std::span<const Real>, const Allowance<Real>&, \
                                                    const std::optional<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
