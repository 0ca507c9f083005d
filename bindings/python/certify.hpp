// symcone/certify.hpp in plain Python values.
#pragma once

#include <nanobind/stl/vector.h>

#include <chrono>

#include "symcone/certify.hpp"
#include "values.hpp"

namespace symcone::python {

/// Makes the callbacks that look for signals and call a Python function.
using Watch = Callbacks (*)(nb::handle, std::chrono::steady_clock::time_point&);

template <class Prove>
nb::tuple run_proof(Watch watch, nb::handle callback, const nb::dict& texts, const Prove& prove) {
  const Options options = to_options(texts);
  auto next_poll = std::chrono::steady_clock::now();
  const Callbacks callbacks = watch(callback, next_poll);
  const Proof proof = [&] {
    const nb::gil_scoped_release released;
    return prove(options, callbacks);
  }();
  return nb::make_tuple(proof_json(proof), Witness(proof.witness));
}

inline void define_certify(nb::module_& module, Watch watch) {
  nb::class_<Witness>(module, "Witness").def("json", &Witness::json);
  module.def("parse_witness", Witness::parse);
  module.def("require_exact", [](std::vector<std::string> warnings) {
    require_exact({{}, {}, std::move(warnings)});
  });
  module.def(
      "certify",
      [watch](const Problem& problem, const nb::list& vectors, const nb::dict& texts,
              nb::handle callback) {
        const auto given = vectors.size() > 0 ? std::optional(to_solution(vectors)) : std::nullopt;
        return run_proof(watch, callback, texts, [&](const auto&... settings) {
          return given ? certify(problem, *given, settings...) : certify(problem, settings...);
        });
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  module.def("check_witness",
             [watch](const Problem& problem, const Witness& witness, const nb::dict& texts) {
               return run_proof(watch, nb::none(), texts, [&](const auto&... settings) {
                 return check_witness(problem, witness, settings...);
               });
             });
}

}  // namespace symcone::python
