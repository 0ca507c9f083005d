// Writes a Problem from its mathematics. Needs Eigen, and the library symcone::model.
//
// A wrong shape, a non-symmetric matrix inequality or a nonconvex use throws Error at once, and
// leaves the model as it was. A model and its expressions belong to one thread at a time.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <complex>
#include <memory>
#include <utility>
#include <vector>

#include "symcone/solve.hpp"

namespace symcone {

namespace detail {
struct ExpressionData;
struct ExpressionAccess;
struct ModelState;

/// Eigen's own types stay on the caller's side, since their allocation depends on compiler flags.
struct ConstantEntry {
  Index row;
  Index column;
  std::complex<double> value;
};
}  // namespace detail

class Relation;

/// A real or complex matrix that depends on a model's variables. A vector is a column and a scalar
/// is 1 × 1. Indices count from 0. The scalar 0 stands for a zero matrix of any shape.
class Expression {
 public:
  // NOLINTBEGIN(google-explicit-constructor)
  Expression(double constant = 0);
  Expression(std::complex<double> constant);

  template <class Derived>
  Expression(const Eigen::DenseBase<Derived>& constant) {
    const auto& matrix = constant.derived().eval();
    std::vector<detail::ConstantEntry> entries;
    for (Index j = 0; j < matrix.cols(); ++j) {
      for (Index i = 0; i < matrix.rows(); ++i) {
        if (const std::complex<double> v(matrix(i, j)); v != 0.0) entries.push_back({i, j, v});
      }
    }
    assign(matrix.rows(), matrix.cols(), entries);
  }

  template <class Derived>
  Expression(const Eigen::SparseMatrixBase<Derived>& constant) {
    const auto& matrix = constant.eval();
    std::vector<detail::ConstantEntry> entries;
    for (Index k = 0; k < matrix.outerSize(); ++k) {
      for (Eigen::InnerIterator at(matrix, k); at; ++at) {
        entries.push_back({at.row(), at.col(), std::complex<double>(at.value())});
      }
    }
    assign(matrix.rows(), matrix.cols(), entries);
  }

  template <class Derived>
  Expression(const Eigen::DiagonalBase<Derived>& constant)
      : Expression(Expression(constant.diagonal()).as_diagonal()) {}
  // NOLINTEND(google-explicit-constructor)

  [[nodiscard]] Index rows() const;
  [[nodiscard]] Index cols() const;

  Expression operator()(Index i) const;  ///< of a row or a column
  Expression operator()(Index i, Index j) const;
  [[nodiscard]] Expression segment(Index first, Index length) const;  ///< of a row or a column
  [[nodiscard]] Expression block(Index i, Index j, Index rows, Index cols) const;
  [[nodiscard]] Expression row(Index i) const;
  [[nodiscard]] Expression col(Index j) const;
  [[nodiscard]] Expression diagonal() const;
  [[nodiscard]] Expression as_diagonal() const;                     ///< of a row or a column
  [[nodiscard]] Expression reshaped(Index rows, Index cols) const;  ///< column by column
  [[nodiscard]] Expression transpose() const;
  [[nodiscard]] Expression adjoint() const;
  [[nodiscard]] Expression real() const;
  [[nodiscard]] Expression imag() const;

  /// These take time in the size of `term` alone, whereas sum = sum + term copies the sum.
  Expression& operator+=(const Expression& term);
  Expression& operator-=(const Expression& term);

  friend Expression operator+(Expression a, const Expression& b);
  friend Expression operator-(Expression a, const Expression& b);
  friend Expression operator-(Expression a);
  /// The matrix product, or a scaling. One factor is constant, except in X.adjoint() * X and in
  /// the bound of quad_form(x, A) <= y * z, which also imposes y, z ≥ 0.
  friend Expression operator*(const Expression& a, const Expression& b);
  friend Expression operator/(Expression a, double divisor);

  /// Entry by entry. A scalar is compared with every entry.
  friend Relation operator==(const Expression& a, const Expression& b);
  friend Relation operator<=(const Expression& a, const Expression& b);
  friend Relation operator>=(const Expression& a, const Expression& b);
  /// The semidefinite order: a ⪯ b and a ⪰ b.
  friend Relation operator<<(const Expression& a, const Expression& b);
  friend Relation operator>>(const Expression& a, const Expression& b);

 private:
  friend detail::ExpressionAccess;
  explicit Expression(detail::ExpressionData data);
  void assign(Index rows, Index cols, const std::vector<detail::ConstantEntry>& entries);

  std::shared_ptr<detail::ExpressionData> data_;
};

Expression identity(Index n);
/// From rows of blocks, as in block_matrix({{A, B}, {B.transpose(), 0}}).
Expression block_matrix(const std::vector<std::vector<Expression>>& blocks);
Expression sum(const Expression& x);
Expression trace(const Expression& x);
/// Σ conj(aᵢⱼ) bᵢⱼ, where one of the two is constant.
Expression inner(const Expression& a, const Expression& b);

// Convex functions of affine expressions.

/// Of a row or a column, for any p ≥ 1. Of a matrix, the operator norm for p = 1, 2 or infinity.
Expression norm(const Expression& x, double p = 2);
Expression sum_squares(const Expression& x);
/// xᴴAx, for a constant positive semidefinite A.
Expression quad_form(const Expression& x, const Expression& a);
/// xᵖ for a real scalar and p ≥ 1; an odd p > 1 imposes x ≥ 0. It may be an upper bound too, in
/// pow(x, p) <= pow(y, q) with p ≥ q, which imposes y ≥ 0.
Expression pow(const Expression& x, int p);
/// The same for a whole p ≥ 1. Any other p imposes x ≥ 0, and xᵖ is concave for 0 < p < 1.
Expression pow(const Expression& x, double p);
Expression exp(const Expression& x);  ///< of a real scalar
/// log Σ exp xᵢⱼ.
Expression log_sum_exp(const Expression& x);
/// Σ xᵢⱼ log(xᵢⱼ / yᵢⱼ). It imposes x, y ≥ 0.
Expression relative_entropy(const Expression& x, const Expression& y);
Expression sum_largest_eigenvalues(const Expression& x, Index k);
Expression sum_largest_singular_values(const Expression& x, Index k);

// Concave functions of affine expressions.

Expression sum_smallest_eigenvalues(const Expression& x, Index k);
Expression log(const Expression& x);  ///< of a real scalar; it imposes x > 0
/// −Σ xᵢⱼ log xᵢⱼ. It imposes x ≥ 0.
Expression entropy(const Expression& x);
/// For objectives only. It imposes x ≻ 0.
Expression log_det(const Expression& x);

/// A comparison of two expressions. It has no effect until a model adds it.
class [[nodiscard]] Relation {
 private:
  friend class Model;
  friend detail::ExpressionAccess;
  Relation(Expression slack, ConeKind cone) : slack_(std::move(slack)), cone_(cone) {}

  Expression slack_;
  ConeKind cone_;
};

/// A relation that a model has added, by which to ask for its multiplier.
class Constraint {
 private:
  friend class Model;
  std::shared_ptr<const void> owner_;
  Index number_ = 0;
  Index rows_ = 0;
  Index cols_ = 0;
};

class Model {
 public:
  Model();
  Model(Model&&) noexcept;
  Model& operator=(Model&&) noexcept;
  ~Model();

  // New variables. All are real but those of hermitian().
  Expression scalar();
  Expression vector(Index n);
  Expression matrix(Index rows, Index cols);
  Expression symmetric(Index n);
  Expression hermitian(Index n);

  Constraint add(const Relation& relation);

  /// Each replaces the objective, which is 0 at first.
  void minimize(const Expression& objective);
  void maximize(const Expression& objective);

  /// The model as a Problem, for write_problem() or analyze().
  [[nodiscard]] Problem problem() const;
  Result solve(const Options& options = {}, const Callbacks& callbacks = {});

  /// At the point of the last solve. Throws Error if that found the model infeasible or unbounded.
  [[nodiscard]] Eigen::MatrixXd value(const Expression& x) const {
    return shaped(values(x, true), x.rows(), x.cols()).real();
  }
  [[nodiscard]] Eigen::MatrixXcd complex_value(const Expression& x) const {
    return shaped(values(x, false), x.rows(), x.cols());
  }

  /// The multiplier Z in the Lagrangian f − Re inner(Z, s). Here f is the objective, negated if it
  /// is maximised, and s is the greater side less the lesser, or an equation's left less its right.
  /// For an infeasible model the multipliers are the certificate.
  [[nodiscard]] Eigen::MatrixXd dual(const Constraint& c) const {
    return shaped(multipliers(c, true), c.rows_, c.cols_).real();
  }
  [[nodiscard]] Eigen::MatrixXcd complex_dual(const Constraint& c) const {
    return shaped(multipliers(c, false), c.rows_, c.cols_);
  }

 private:
  using Values = std::vector<std::complex<double>>;
  [[nodiscard]] Values values(const Expression& x, bool must_be_real) const;
  [[nodiscard]] Values multipliers(const Constraint& c, bool must_be_real) const;
  static Eigen::Map<const Eigen::MatrixXcd> shaped(const Values& values, Index rows, Index cols) {
    return {values.data(), rows, cols};
  }

  std::unique_ptr<detail::ModelState> state_;
};

}  // namespace symcone
