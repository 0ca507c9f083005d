// A Problem as plain Python values, with every digit and every name, for pickle.
#pragma once

#include "values.hpp"

namespace symcone::python {

constexpr int state_version = 1;

inline nb::object exact_values(const Numbers& numbers) {
  const nb::tuple both = from_numbers(numbers);
  return both[both[1].is_none() ? 0 : 1];
}

inline nb::tuple to_state(const Problem& problem) {
  const auto matrix = [](const MatrixEntries& entries) {
    return nb::make_tuple(from_span<Index>(entries.rows), from_span<Index>(entries.columns),
                          exact_values(entries.values));
  };
  const auto vector = [](const VectorEntries& entries) {
    return nb::make_tuple(from_span<Index>(entries.indices), exact_values(entries.values));
  };
  const auto names = [](const std::vector<std::string>& texts) {
    nb::list list;
    for (const std::string& text : texts) list.append(nb::bytes(text.data(), text.size()));
    return list;
  };
  return nb::make_tuple(state_version, from_cones(problem.variable_cones),
                        from_cones(problem.constraint_cones), problem.sense == Sense::maximize,
                        matrix(problem.p), vector(problem.c), from_number(problem.c0),
                        matrix(problem.a), vector(problem.b), names(problem.variable_names),
                        names(problem.constraint_names));
}

inline Problem from_state(const nb::tuple& state) {
  if (nb::cast<int>(state[0]) != state_version) {
    throw Error("this Problem was pickled by a later version of symcone");
  }
  const auto vector = [](nb::handle entries) {
    return VectorEntries{to_vector<Index>(entries[0]), to_numbers(entries[1])};
  };
  const auto names = [](nb::handle list) {
    std::vector<std::string> texts;
    for (const nb::handle item : list) {
      const auto bytes = nb::cast<nb::bytes>(item);
      texts.emplace_back(bytes.c_str(), bytes.size());
    }
    return texts;
  };
  return {to_cones(nb::cast<nb::list>(state[1])),
          to_cones(nb::cast<nb::list>(state[2])),
          nb::cast<bool>(state[3]) ? Sense::maximize : Sense::minimize,
          to_matrix(nb::cast<nb::tuple>(state[4])),
          vector(state[5]),
          to_number(state[6]),
          to_matrix(nb::cast<nb::tuple>(state[7])),
          vector(state[8]),
          names(state[9]),
          names(state[10])};
}

}  // namespace symcone::python
