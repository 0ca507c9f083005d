// The public API's types from plain Python values, and back.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include <algorithm>
#include <memory>
#include <numeric>

#include "symcone/solve.hpp"

namespace symcone::python {

namespace nb = nanobind;

template <class T>
using Array = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class T>
std::vector<T> to_vector(nb::handle array) {
  const auto view = nb::cast<Array<T>>(array);
  return {view.data(), view.data() + view.size()};
}

inline Number to_number(nb::handle number) {
  if (nb::isinstance<nb::str>(number)) return Number::parse(nb::cast<std::string_view>(number));
  return nb::cast<double>(number);
}

inline Numbers to_numbers(nb::handle values) {
  if (!nb::isinstance<nb::list>(values)) return to_vector<double>(values);
  Numbers numbers;
  for (const nb::handle value : values) numbers.push_back(to_number(value));
  return numbers;
}

inline std::vector<Cone> to_cones(const nb::list& list) {
  std::vector<Cone> cones;
  for (const nb::handle cone : list) {
    cones.emplace_back(static_cast<ConeKind>(nb::cast<int>(cone[0])), nb::cast<Index>(cone[1]));
    cones.back().logdet_weight = to_number(cone[2]);
    cones.back().exponent = to_number(cone[3]);
  }
  return cones;
}

inline MatrixEntries to_matrix(const nb::tuple& entries) {
  return {to_vector<Index>(entries[0]), to_vector<Index>(entries[1]), to_numbers(entries[2])};
}

inline VectorEntries to_full_vector(nb::handle values) {
  VectorEntries vector{{}, to_numbers(values)};
  vector.indices.resize(vector.values.size());
  std::iota(vector.indices.begin(), vector.indices.end(), 0);
  return vector;
}

/// x, s, y, z and the rows, and then a tuple for each low-rank factor.
inline Solution to_solution(const nb::list& vectors) {
  Solution solution{to_numbers(vectors[0]), to_numbers(vectors[1]), to_numbers(vectors[2]),
                    to_numbers(vectors[3]), to_vector<Index>(vectors[4])};
  for (std::size_t k = 5; k < vectors.size(); ++k) {
    const nb::object factor = vectors[k];
    solution.low_rank.push_back({nb::cast<Index>(factor[0]), nb::cast<Index>(factor[1]),
                                 to_vector<double>(factor[2]), to_vector<double>(factor[3])});
  }
  return solution;
}

inline Options to_options(const nb::dict& texts) {
  Options options;
  options.caller = Caller::python;
  for (const auto [name, text] : texts) {
    options.set(nb::cast<std::string_view>(name), nb::cast<std::string_view>(text));
  }
  return options;
}

/// Files put their own bytes into names and messages, and those need not be UTF-8.
inline nb::object from_text(std::string_view text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

inline nb::list from_texts(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(from_text(text));
  return list;
}

template <class T>
nb::object from_span(std::span<const T> values) {
  auto copy = std::make_unique<T[]>(values.size());
  std::ranges::copy(values, copy.get());
  const nb::capsule owner(copy.get(), [](void* data) noexcept { delete[] static_cast<T*>(data); });
  return nb::cast(nb::ndarray<nb::numpy, T, nb::ndim<1>>(copy.release(), {values.size()}, owner));
}

inline nb::object from_number(const Number& number) {
  return number.is_double() ? nb::cast(number.value()) : nb::cast(number.text());
}

/// The nearest doubles, and the exact values or None if those are the doubles.
inline nb::tuple from_numbers(const Numbers& numbers) {
  std::size_t i = 0;
  while (i < numbers.size() && numbers.exact(i).is_double()) ++i;
  if (i == numbers.size()) return nb::make_tuple(from_span(numbers.values()), nb::none());
  nb::list exact;
  for (i = 0; i < numbers.size(); ++i) exact.append(from_number(numbers.exact(i)));
  return nb::make_tuple(from_span(numbers.values()), exact);
}

inline nb::list from_cones(const std::vector<Cone>& cones) {
  nb::list list;
  for (const Cone& cone : cones) {
    list.append(nb::make_tuple(static_cast<int>(cone.kind), cone.size,
                               from_number(cone.logdet_weight), from_number(cone.exponent)));
  }
  return list;
}

inline nb::tuple from_entries(const MatrixEntries& matrix) {
  return nb::make_tuple(from_span<Index>(matrix.rows), from_span<Index>(matrix.columns),
                        from_span(matrix.values.values()));
}

inline nb::tuple from_entries(const VectorEntries& vector) {
  return nb::make_tuple(from_span<Index>(vector.indices), from_span(vector.values.values()));
}

inline nb::tuple from_method(const Method& method) {
  return nb::make_tuple(method.direction, method.structure, method.linear_solver, method.engine,
                        method.formulation);
}

/// What a Result and a Check share.
template <class Verdict>
nb::dict from_verdict(const Verdict& verdict) {
  const auto optional = [](const std::optional<Number>& number) {
    return number ? from_number(*number) : nb::none();
  };
  nb::dict fields;
  fields["status"] = to_string(verdict.status);
  fields["primal_objective"] = optional(verdict.primal_objective);
  fields["dual_objective"] = optional(verdict.dual_objective);
  fields["objective_error"] = optional(verdict.objective_error);
  fields["advice"] = from_text(verdict.advice);
  nb::list errors;
  if (const std::optional<DimacsErrors> dimacs = verdict.dimacs) {
    for (const Number& error : *dimacs) errors.append(from_number(error));
  }
  fields["dimacs"] = errors;
  return fields;
}

inline nb::dict from_result(const Result& result) {
  nb::dict fields = from_verdict(result);
  fields["x"] = from_numbers(result.solution.x);
  fields["s"] = from_numbers(result.solution.s);
  fields["y"] = from_numbers(result.solution.y);
  fields["z"] = from_numbers(result.solution.z);
  fields["rows"] = from_span<Index>(result.solution.rows);
  fields["factor"] = from_numbers(result.solution.factor);
  nb::list factors;
  for (const auto& [cone, rank, real, imaginary] : result.solution.low_rank) {
    factors.append(
        nb::make_tuple(cone, rank, from_span<double>(real), from_span<double>(imaginary)));
  }
  fields["low_rank"] = factors;
  fields["iterations"] = result.iterations;
  fields["seconds"] = result.seconds;
  fields["precision"] = result.precision;
  fields["method"] = from_method(result.method);
  return fields;
}

}  // namespace symcone::python
