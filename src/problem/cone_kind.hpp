// What each kind of cone is. Code elsewhere asks these questions, or switches over ConeKind or
// ConeShape without a default, so that a new kind does not compile until it is handled there.
#pragma once

#include <string_view>

#include "symcone/problem.hpp"

namespace symcone {

/// Also says which positive scalings of its coordinates map a cone onto itself.
enum class ConeShape {
  separable,     // each coordinate is a cone by itself, and takes its own factor
  lorentz,       // its heads bound the norm of its tail; all coordinates take one factor
  matrix,        // entry (i, j) takes the factor dᵢdⱼ
  nonsymmetric,  // three coordinates, which take one factor; the cone is not its own dual
};

struct ConeTraits {
  std::string_view name;
  ConeKind dual;
  ConeShape shape;
  Index heads = 0;  // of a Lorentz cone; also its least size, unless it is empty
  bool complex = false;
  bool takes_log_det = false;
  bool takes_exponent = false;
};

constexpr ConeTraits traits(ConeKind kind) {
  using enum ConeKind;
  using enum ConeShape;
  switch (kind) {
    case ConeKind::free:
      return {.name = "free", .dual = zero, .shape = separable};
    case zero:
      return {.name = "zero", .dual = ConeKind::free, .shape = separable};
    case nonnegative:
      return {.name = "nonnegative", .dual = kind, .shape = separable, .takes_log_det = true};
    case second_order:
      return {.name = "second_order", .dual = kind, .shape = lorentz, .heads = 1};
    case rotated_second_order:
      return {.name = "rotated_second_order", .dual = kind, .shape = lorentz, .heads = 2};
    case psd:
      return {.name = "psd", .dual = kind, .shape = matrix, .takes_log_det = true};
    case hermitian_psd:
      return {"hermitian_psd", kind, matrix, 0, true, true};
    case exponential:
      return {.name = "exponential", .dual = dual_exponential, .shape = nonsymmetric};
    case dual_exponential:
      return {.name = "dual_exponential", .dual = exponential, .shape = nonsymmetric};
    case power:
      return {.name = "power", .dual = dual_power, .shape = nonsymmetric, .takes_exponent = true};
    case dual_power:
      return {.name = "dual_power", .dual = power, .shape = nonsymmetric, .takes_exponent = true};
  }
  return {{}, kind, separable};  // a number that is no ConeKind, which validate() refuses
}

constexpr bool is_separable(ConeKind kind) { return traits(kind).shape == ConeShape::separable; }
constexpr bool is_second_order(ConeKind kind) { return traits(kind).shape == ConeShape::lorentz; }
constexpr bool is_matrix(ConeKind kind) { return traits(kind).shape == ConeShape::matrix; }
constexpr bool is_nonsymmetric(ConeKind kind) {
  return traits(kind).shape == ConeShape::nonsymmetric;
}

/// Of a list of Cone or ConeBlock.
template <class Cones>
bool has_nonsymmetric(const Cones& cones) {
  for (const auto& cone : cones) {
    if (is_nonsymmetric(cone.kind)) return true;
  }
  return false;
}

}  // namespace symcone
