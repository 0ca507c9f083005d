#include "io/cbf_nonsymmetric.hpp"

#include <algorithm>
#include <array>
#include <deque>

#include "io/cone_list.hpp"
#include "io/exact.hpp"

namespace symcone::io {
namespace {

Cone power_cone(ConeKind kind, const Number& exponent) {
  Cone cone(kind, 3);
  cone.exponent = exponent;
  return cone;
}

/// Appends cones to a problem, on new rows that copy the variables that are their members.
class Appender {
 public:
  explicit Appender(Problem& problem)
      : problem_(problem), rows_(problem.row_count()), variables_(problem.variable_count()) {}

  Index add_variable() {
    append_cone(problem_.variable_cones, ConeKind::free, 1);
    return variables_++;
  }

  void add(const Cone& cone, std::span<const Index> members) {
    append_cone(problem_.constraint_cones, cone);
    for (const Index variable : members) problem_.a.add(rows_++, variable, 1);
  }

  /// The heads are merged in pairs, each pair into a new variable below its weighted mean.
  void add_long(const CbfCone& cone, std::span<const Index> members) {
    const Index count = std::ssize(cone.weights->values);
    if (count == cone.size) return add({ConeKind::nonnegative, cone.size}, members);
    if (count == 1) return add({ConeKind::second_order, cone.size}, members);

    std::vector<Index> tail(members.begin() + count, members.end());
    if (tail.size() > 1) {
      tail.insert(tail.begin(), add_variable());
      add({ConeKind::second_order, std::ssize(tail)}, tail);
    }
    std::deque<std::pair<Index, Number>> heads;
    for (Index i = 0; i < count; ++i) heads.emplace_back(members[i], cone.weights->values[i]);
    while (heads.size() > 1) {
      const auto& [first, first_weight] = heads[0];
      const auto& [second, second_weight] = heads[1];
      const Index mean = heads.size() == 2 ? tail[0] : add_variable();
      add(power_cone(cone.kind, exponent_of(first_weight, second_weight)),
          std::array{first, second, mean});
      heads.emplace_back(mean, sum(first_weight, second_weight));
      heads.erase(heads.begin(), heads.begin() + 2);
    }
  }

 private:
  Problem& problem_;
  Index rows_;
  Index variables_;
};

void reverse_exponential(std::span<const CbfCone> cones, std::vector<Index>& rows) {
  for (Index& row : rows) {
    const auto after = std::ranges::upper_bound(cones, row, {}, &CbfCone::first);
    if (after == cones.begin()) continue;
    const CbfCone& cone = *std::prev(after);
    if (!cone.is_long() && row < cone.first + 3) row = 2 * cone.first + 2 - row;
  }
}

}  // namespace

Number exponent_of(const Number& first, const Number& second) {
  return quotient(first, sum(first, second));
}

// Variables keep their numbers, so they are free where a cone cannot take them as they are. The
// rows of a long cone become equalities with new variables, and so keep their multipliers.
bool declare(const CbfCone& cone, bool of_rows, std::vector<Cone>& cones) {
  if (cone.is_long()) {
    append_cone(cones, of_rows ? ConeKind::zero : ConeKind::free, cone.size);
  } else if (cone.weights == nullptr) {
    append_cone(cones, of_rows ? cone.kind : ConeKind::free, 3);
  } else {
    cones.push_back(power_cone(cone.kind, cone.weights->exponent));
    return false;
  }
  return true;
}

void complete(std::span<const CbfCone> of_variables, std::span<const CbfCone> of_rows,
              Problem& problem) {
  reverse_exponential(of_rows, problem.a.rows);
  reverse_exponential(of_rows, problem.b.indices);
  Appender appender(problem);
  std::vector<Index> members;
  for (const CbfCone& cone : of_variables) {
    members.clear();
    for (Index j = cone.first; j < cone.first + cone.size; ++j) members.push_back(j);
    if (cone.is_long()) {
      appender.add_long(cone, members);
    } else {
      std::ranges::reverse(members);
      appender.add({cone.kind, 3}, members);
    }
  }
  for (const CbfCone& cone : of_rows) {
    if (!cone.is_long()) continue;
    members.clear();
    for (Index i = cone.first; i < cone.first + cone.size; ++i) {
      members.push_back(appender.add_variable());
      problem.a.add(i, members.back(), -1);
    }
    appender.add_long(cone, members);
  }
}

}  // namespace symcone::io
