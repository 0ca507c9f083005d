// What an Expression holds: an affine part, plus weighted nonlinear functions.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "model/terms.hpp"
#include "symcone/model.hpp"

namespace symcone::detail {

class Builder;
using Owner = std::shared_ptr<const void>;         ///< the identity of a model; none for constants
using Values = std::vector<std::complex<double>>;  ///< a dense matrix, column by column

enum class Curvature { concave = -1, neither = 0, convex = 1 };

/// xᵀAx = ‖root‖² for the real column x that is the function's argument.
struct Quadratic {
  Expression a;
  Expression root;
};

/// A nonlinear function of one affine argument.
struct Function {
  enum class Kind {
    plain,
    product,  ///< of the argument's two entries
    gram,     ///< XᴴX, the only function whose value is a matrix
    log_det,
  };

  std::string name;
  Expression argument;
  Curvature curvature = Curvature::convex;
  Kind kind = Kind::plain;
  std::function<double(const Values&)> evaluate{};  ///< from the argument's value
  /// For Kind::plain: adds variables and cones, and returns an affine expression that can take any
  /// value above a convex function, or below a concave one.
  std::function<Expression(Builder&)> bound{};
  std::optional<Quadratic> quadratic{};
  Index exponent = 0;  ///< of pow()
};

struct WeightedFunction {
  double weight;
  std::shared_ptr<const Function> function;
};

struct ExpressionData {
  Index rows = 1;
  Index cols = 1;
  Owner owner{};
  Terms real{};
  Terms imag{};
  std::vector<WeightedFunction> functions{};
};

struct ExpressionAccess {
  static const ExpressionData& data(const Expression& x) { return *x.data_; }
  /// Copies of an expression share their data until one of them changes.
  static ExpressionData& own_data(Expression& x) {
    if (x.data_.use_count() > 1) x.data_ = std::make_shared<ExpressionData>(*x.data_);
    return *x.data_;
  }
  static Expression make(ExpressionData data) { return Expression(std::move(data)); }
  static Relation relation(Expression slack, ConeKind cone) { return {std::move(slack), cone}; }
};

inline const ExpressionData& data(const Expression& x) { return ExpressionAccess::data(x); }
inline Expression make(ExpressionData data) { return ExpressionAccess::make(std::move(data)); }

inline Index entry_count(const Expression& x) { return x.rows() * x.cols(); }
inline bool is_scalar(const Expression& x) { return entry_count(x) == 1; }
inline bool is_vector(const Expression& x) { return x.rows() == 1 || x.cols() == 1; }
inline bool is_complex(const Expression& x) { return !data(x).imag.all().empty(); }
inline bool same_shape(const Expression& a, const Expression& b) {
  return a.rows() == b.rows() && a.cols() == b.cols();
}
bool is_constant(const Expression& x);
bool is_scalar_zero(const Expression& x);
std::string shape_of(const Expression& x);

// Each throws an Error that starts with `use`.
void require_shape(Index rows, Index cols, std::string_view use);
void require_affine(const Expression& x, std::string_view use);
void require_square(const Expression& x, std::string_view use);
void require_vector(const Expression& x, std::string_view use);
Owner common_owner(const Owner& a, const Owner& b);

Expression affine_part(const Expression& x);
Expression ones(Index rows, Index cols);
/// The entries as one real column: the real parts, then any imaginary ones.
Expression real_column(const Expression& x);

/// The function as an expression, which is a matrix of this order.
Expression apply(Function function, Index order = 1);

/// The product of two expressions of which neither is constant.
Expression nonlinear_product(const Expression& a, const Expression& b);

}  // namespace symcone::detail
