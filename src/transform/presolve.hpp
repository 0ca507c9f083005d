// Presolve: a list of reversible steps that turn a ConicForm into an easier one.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "chordal/structure.hpp"
#include "problem/conic_form.hpp"

namespace symcone {

struct PresolveSettings {
  bool reduce = true;            // every step but the choice of form and the balancing of blocks
  bool facial_reduction = true;  // its undo can fail, so the caller may ask again without it
  double tolerance = 1e-7;       // of the solve; 0 if it is below the range of a double
  StructureRequest structure{Structure::dense};
  bool full_rank = false;  // remove dependent variables and equalities even without `reduce`
  /// How many groups of loose rows stay, before the rest is held back; none to hold back nothing.
  std::optional<int> restored_groups{};
  std::optional<Side> ray_for{};  // ask only whether this side is infeasible
  bool symmetry = false;          // with `reduce`
  double spare_bytes = std::numeric_limits<double>::infinity();  // for the search for it
};

template <class Real>
class Step;

template <class Real>
class Presolved {
 public:
  Presolved(ConicForm<Real> form, const PresolveSettings& settings);
  ~Presolved();
  Presolved(const Presolved&) = delete;
  Presolved& operator=(const Presolved&) = delete;

  /// The reduced problem, which may be empty. The caller may move from it: undo() does not use it.
  [[nodiscard]] ConicForm<Real>& form() { return form_; }

  /// Whether form() is the dual, so that its objective is the negative of the original's.
  [[nodiscard]] bool dualized() const;
  [[nodiscard]] bool reduced_a_face() const;
  [[nodiscard]] bool held_back_rows() const;
  /// Whether a rule found a certificate, which undo() gives for any solution of form().
  [[nodiscard]] bool found_a_ray() const;
  /// Whether a step that PresolveSettings::reduce allows has changed something.
  [[nodiscard]] bool reduced() const;
  /// Whether it is a moment relaxation; see transform/moments.hpp.
  [[nodiscard]] bool has_moments() const { return has_moments_; }
  /// The most that the search for symmetry has held at once.
  [[nodiscard]] double search_bytes() const { return search_bytes_; }
  /// Of the matrix cones: the one that is not dense, or conversion if there are both.
  [[nodiscard]] Structure structure() const { return structure_; }
  /// What symmetry was found, and why each block that was looked at has its structure.
  [[nodiscard]] const std::vector<std::string>& reasons() const { return reasons_; }
  /// A phrase for each step that changed something, such as "removed 3 fixed variables".
  [[nodiscard]] std::vector<std::string> summary() const;

  /// Turns a point of form() into one of the original. Returns what it claims there.
  Claim undo(Claim claim, Point<Real>& point) const;

  /// Carries a starting point of the original over to form(), as well as that can be done.
  void forward(Point<Real>& point) const;

 private:
  ConicForm<Real> form_;
  std::vector<std::unique_ptr<Step<Real>>> steps_;
  Structure structure_ = Structure::dense;
  bool has_moments_ = false;
  double search_bytes_ = 0;
  std::vector<std::string> reasons_;
};

}  // namespace symcone
