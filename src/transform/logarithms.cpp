// (u, β, v) lies in the exponential cone if u ≤ β log(v/β). If β is constant, and u = αt + b has a
// variable of its own with the cost −κα < 0, that bound is attained. The objective then holds
// −κβ log v, and the cone's multiplier is (−κ, κ log(κ/y) − κ, y), where y is that of v.
#include "linalg/compress.hpp"
#include "transform/native_forms.hpp"
#include "transform/restriction.hpp"

namespace symcone {
namespace {

template <class Real>
struct Logarithm {
  Index first;  // row
  Index end;
  Index variable = -1;
  Real alpha{0};
  Real b{0};
  Real beta{0};
  Real kappa{0};
};

template <class Real>
class Logarithms : public Restriction<Real> {
 public:
  Logarithms(ConicForm<Real>& form, RowSelection<Real> selection, std::vector<bool> dropped,
             std::vector<Logarithm<Real>> terms)
      : Restriction<Real>({"recognised", std::ssize(terms), "logarithm"}, form,
                          std::move(selection), std::move(dropped)),
        terms_(std::move(terms)) {
    for (const auto& term : terms_) form.c0 += term.kappa * (term.beta * log(term.beta) + term.b);
  }

  Claim undo(Claim claim, Point<Real>& point) const override {
    Restriction<Real>::undo(claim, point);
    if (claim != Claim::solution) return claim;  // (0, 0, v) is in the cone and in its dual
    for (const auto& term : terms_) {
      Real* const s = &point.s[term.first];
      Real* const y = &point.y[term.first];
      if (s[2] > 0) {
        s[0] = term.beta * log(Real(s[2] / term.beta));
        point.x[term.variable] = (s[0] - term.b) / term.alpha;
      }
      if (y[2] > 0) {
        y[0] = -term.kappa;
        y[1] = term.kappa * (log(Real(term.kappa / y[2])) - 1);
      }
    }
    return claim;
  }

 private:
  std::vector<Logarithm<Real>> terms_;
};

/// False if some cone is not of that shape.
template <class Real>
bool read_terms(Reduction<Real>& reduction, RangeFinder<Logarithm<Real>>& terms) {
  const ConicForm<Real>& form = reduction.form;
  const auto find = [&](Index row) -> Logarithm<Real>* {
    const Logarithm<Real>* const term = terms.find(row);
    return term && row < term->first + 2 ? &terms.ranges[term - terms.ranges.data()] : nullptr;
  };
  for (std::size_t e = 0; e < form.b.index.size(); ++e) {
    if (Logarithm<Real>* const term = find(form.b.index[e])) {
      (form.b.index[e] == term->first ? term->b : term->beta) = form.b.value[e];
    }
  }
  const SparseMatrix<Real>& a = form.a;
  for (Index k = 0; k < a.cols(); ++k) {
    for (Index e = a.start[k]; e < a.start[k + 1]; ++e) {
      Logarithm<Real>* const term = find(a.index[e]);
      if (term == nullptr) continue;
      const bool is_own = a.start[k + 1] - a.start[k] == 1 && !reduction.is_quadratic(k);
      if (!is_own || a.index[e] != term->first || term->variable >= 0) return false;
      term->variable = k;
      term->alpha = a.value[e];
      term->kappa = -form.c[k] / a.value[e];
    }
  }
  return std::ranges::all_of(terms.ranges,
                             [](const auto& term) { return term.beta > 0 && term.kappa > 0; });
}

}  // namespace

template <class Real>
StepPointer<Real> recognize_logarithms(Reduction<Real>& reduction) {
  ConicForm<Real>& form = reduction.form;
  RangeFinder<Logarithm<Real>> terms;
  bool has_others = false;
  for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
    if (cone.kind == ConeKind::exponential) {
      terms.ranges.push_back({first, first + cone.size});
    } else if (is_nonsymmetric(cone.kind)) {
      has_others = true;
    }
  });
  if (terms.ranges.empty() || has_others || !read_terms(reduction, terms)) return nullptr;

  RowSelection<Real> selection;
  std::vector<bool> dropped(form.variables());
  auto term = terms.ranges.begin();
  for_each_cone(form.cones, [&](const ConeBlock<Real>& cone, Index first) {
    if (cone.kind != ConeKind::exponential) return selection.add(cone, first);
    selection.add({ConeKind::nonnegative, 1, term->kappa * term->beta}, first + 2);
    dropped[term++->variable] = true;
  });
  return std::make_unique<Logarithms<Real>>(form, std::move(selection), std::move(dropped),
                                            std::move(terms.ranges));
}

#define INSTANTIATE(Real) template StepPointer<Real> recognize_logarithms(Reduction<Real>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone
