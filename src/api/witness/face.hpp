// Faces of the cones. A program without an interior point has one within some face.
#pragma once

#include "api/witness/rows.hpp"

namespace symcone::proof {

/// For a matrix, its null vectors. A unit vector stands for a coordinate of an orthant that is 0.
/// For a second-order cone, one vector is the ray that is left, and any more leave only 0.
using Face = NullVectors;

/// A program in the same unknowns, whose cones keep what the face leaves of them. A last cone holds
/// the equalities that define the face.
class Restriction {
 public:
  Restriction(const Program& whole, Face face);

  [[nodiscard]] const Program& program() const { return face_.empty() ? whole_ : restricted_; }
  [[nodiscard]] const Face& face() const { return face_; }
  /// The part of the face that a proof needs.
  [[nodiscard]] NullVectors null_vectors() const;

  /// The smaller face that leaves out the directions in which `values`, given by row of program(),
  /// is negative. None if there are none, or if they have no basis of small integers.
  [[nodiscard]] std::optional<Face> without_negative_part(const Doubles& values) const;
  /// The same for the orthants alone.
  [[nodiscard]] std::optional<Face> without_negative_scalars(const Doubles& values) const;

 private:
  void add_vector_cone(Index number, Index first, std::vector<Form>& equalities);
  void add_ray(Index number, Index first, std::vector<Form>& equalities);
  void add_matrix_cone(Index number, Index first, std::vector<Form>& equalities);

  const Program& whole_;
  Face face_;
  Program restricted_;
  std::map<Index, std::vector<Index>> kept_;  // of the cones that the face changes
};

/// Whether `values`, by row, lies inside every cone that has an interior, up to rounding.
bool is_inside(const Program& program, const Doubles& values);

}  // namespace symcone::proof
