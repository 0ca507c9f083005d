// The rows of a list of cones, before and after some of the cones change their number of rows.
#pragma once

#include <algorithm>
#include <vector>

#include "base/pages.hpp"
#include "problem/coordinates.hpp"

namespace symcone {

/// The resized cones are counted from 0, and a callback gets that count as k.
class ResizedCones {
 public:
  template <class ConeType>
  explicit ResizedCones(const std::vector<ConeType>& cones) {
    for (const ConeType& cone : cones) start_.push_back(start_.back() + cone.dimension());
  }

  /// By ascending cone.
  void resize(Index cone, Index rows) {
    const Index first = start_[cone] + growth_;
    resized_.push_back({start_[cone], start_[cone + 1], first, first + rows});
    growth_ = first + rows - start_[cone + 1];
  }

  [[nodiscard]] Index rows_before() const { return start_.back(); }
  [[nodiscard]] Index rows_after() const { return start_.back() + growth_; }
  [[nodiscard]] Index first_before(Index k) const { return resized_[k].first_before; }
  [[nodiscard]] Index first_after(Index k) const { return resized_[k].first_after; }

  /// within(k, row) renumbers a row counted from the start of its cone.
  template <class Within>
  [[nodiscard]] Index after(Index row, const Within& within) const {
    const auto next = std::ranges::upper_bound(resized_, row, {}, &Range::first_before);
    if (next == resized_.begin()) return row;
    const Range& range = *std::prev(next);
    if (row >= range.end_before) return row - range.end_before + range.end_after;
    return range.first_after + within(next - resized_.begin() - 1, row - range.first_before);
  }

  /// A vector over the rows after, from one over those before. fill(k, from, to) writes a resized
  /// cone's part, which starts as zeros.
  template <class T, class Fill>
  [[nodiscard]] std::vector<T> carry(const std::vector<T>& before, const Fill& fill) const {
    return transfer(before, rows_after(), fill, [](const Range& range) { return range; });
  }

  /// The reverse.
  template <class T, class Fill>
  [[nodiscard]] std::vector<T> restore(const std::vector<T>& after, const Fill& fill) const {
    return transfer(after, rows_before(), fill, [](const Range& range) {
      return Range{range.first_after, range.end_after, range.first_before, range.end_before};
    });
  }

 private:
  struct Range {
    Index first_before, end_before, first_after, end_after;
  };

  template <class T, class Fill, class Orient>
  std::vector<T> transfer(const std::vector<T>& from, Index rows, const Fill& fill,
                          const Orient& orient) const {
    std::vector<T> to = zeros<T>(rows);
    Range done{0, 0, 0, 0};
    for (Index k = 0; k < std::ssize(resized_); ++k) {
      const Range range = orient(resized_[k]);
      std::copy(from.begin() + done.end_before, from.begin() + range.first_before,
                to.begin() + done.end_after);
      fill(k, from.data() + range.first_before, to.data() + range.first_after);
      done = range;
    }
    std::copy(from.begin() + done.end_before, from.end(), to.begin() + done.end_after);
    return to;
  }

  std::vector<Index> start_{0};
  std::vector<Range> resized_;
  Index growth_ = 0;
};

}  // namespace symcone
