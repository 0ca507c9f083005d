// Rules that undo a modelling tool's spelling of something that the solver can hold more cheaply.
#pragma once

#include "transform/reduction.hpp"
#include "transform/step.hpp"

namespace symcone {

/// A real block of the shape [A, −B; B, A] becomes the Hermitian A + iB.
template <class Real>
StepPointer<Real> fold_real_embeddings(Reduction<Real>& reduction);

/// The reverse, interleaved, for the Hermitian cones with these ascending numbers.
template <class Real>
StepPointer<Real> embed_hermitian_blocks(ConicForm<Real>& form, const std::vector<Index>& cones);

/// A Hermitian block whose data is real becomes a real block.
template <class Real>
StepPointer<Real> drop_imaginary_parts(Reduction<Real>& reduction);

/// Of matrix cones with the same data, keeps one, and any with a log-det weight.
template <class Real>
StepPointer<Real> remove_repeated_blocks(Reduction<Real>& reduction);

/// If every exponential cone only puts a logarithm into the objective, each becomes an inequality
/// with a log-det weight.
template <class Real>
StepPointer<Real> recognize_logarithms(Reduction<Real>& reduction);

/// Σ log Zᵢᵢ with [diag Z, Z; Zᵀ, S] ⪰ 0 and a triangular Z becomes log det S.
template <class Real>
StepPointer<Real> recognize_log_determinants(Reduction<Real>& reduction);

/// Variables that only name the residuals of a tall, dense least-squares term give way to its Gram
/// matrix.
template <class Real>
StepPointer<Real> condense_squares(Reduction<Real>& reduction);

}  // namespace symcone
