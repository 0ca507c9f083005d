// The rules of presolve. Each changes the form and returns the step that undoes the change, or
// leaves it alone and returns null. presolve.cpp lists their order.
#pragma once

#include "transform/reduction.hpp"
#include "transform/step.hpp"

namespace symcone {

/// Replaces the form by one that has the same certificates for this side, and else an optimum that
/// means nothing.
template <class Real>
StepPointer<Real> ask_for_ray(ConicForm<Real>& form, Side infeasible);

/// Replaces the form by its dual if that has the smaller Newton system.
template <class Real>
StepPointer<Real> choose_form(Reduction<Real>& reduction);

/// Leaves out the inequalities that lie far beyond all other data. They come in groups, each far
/// beyond the last, of which the first `restored_groups` stay.
template <class Real>
StepPointer<Real> hold_back_loose_rows(Reduction<Real>& reduction, int restored_groups);

/// Scales the rows and columns of a matrix cone whose indices have data of very different sizes.
template <class Real>
StepPointer<Real> balance_blocks(Reduction<Real>& reduction);

/// Drops the variables and entries that a change of signs can negate, which splits blocks.
template <class Real>
StepPointer<Real> reduce_by_signs(Reduction<Real>& reduction);

/// Merges the variables and rows that a symmetry permutes, and block-diagonalises the matrices.
template <class Real>
StepPointer<Real> reduce_by_permutations(Reduction<Real>& reduction, double memory);

/// Turns matrices of order 2 into second-order cones, if there are many.
template <class Real>
StepPointer<Real> convert_order_two(Reduction<Real>& reduction);

/// Splits matrix cones into connected components and diagonal parts.
template <class Real>
StepPointer<Real> split_blocks(Reduction<Real>& reduction);

/// A diagonal entry of s that is always zero makes its row a set of equalities.
template <class Real>
StepPointer<Real> reduce_zero_diagonals(Reduction<Real>& reduction);

/// Changes a block's basis so that the semidefinite matrix of a variable without cost is diagonal.
template <class Real>
StepPointer<Real> align_semidefinite_face(Reduction<Real>& reduction);

/// A variable without cost that only ever loosens its rows goes, and those rows with it.
template <class Real>
StepPointer<Real> remove_one_sided_variables(Reduction<Real>& reduction);

/// Of variables whose columns are multiples of each other, keeps one.
template <class Real>
StepPointer<Real> remove_parallel_variables(Reduction<Real>& reduction);

/// Removes variables whose columns are combinations of others, where that is cheap to find.
template <class Real>
StepPointer<Real> remove_dependent_variables(Reduction<Real>& reduction);

/// The same for equalities.
template <class Real>
StepPointer<Real> remove_dependent_equalities(Reduction<Real>& reduction);

/// Of rows that are multiples of each other, keeps the tightest. Two that meet become an equality.
template <class Real>
StepPointer<Real> merge_parallel_rows(Reduction<Real>& reduction);

/// Removes rows that the bounds imply, and rows that force their variables onto bounds.
template <class Real>
StepPointer<Real> remove_rows_by_bounds(Reduction<Real>& reduction);

/// Makes an equality of the only row that keeps a variable from improving the objective.
template <class Real>
StepPointer<Real> tighten_dominated_variables(Reduction<Real>& reduction);

/// Solves equalities for variables, where that adds no nonzeros.
template <class Real>
StepPointer<Real> substitute_variables(Reduction<Real>& reduction);

/// Removes linear rows without variables.
template <class Real>
StepPointer<Real> remove_constant_rows(Reduction<Real>& reduction);

}  // namespace symcone
