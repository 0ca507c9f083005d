// SeDuMi's form: minimise Re(cᴴx) subject to Re(Ax) = Re(b), x ∈ K, where A = Atᴴ.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>

#include "io/formats.hpp"
#include "io/limits.hpp"
#include "io/sedumi_fields.hpp"
#include "io/sedumi_layout.hpp"

namespace symcone::io {
namespace {

using Complex = std::complex<double>;

/// How many of the sorted positions are below `position`.
Index count_below(const std::vector<Index>& positions, Index position) {
  return std::ranges::lower_bound(positions, position) - positions.begin();
}

class SedumiReader {
 public:
  explicit SedumiReader(ByteInput& bytes)
      : bytes_(bytes),
        arrays_(read_mat_file(bytes, std::array<std::string, 6>{"A", "At", "b", "c", "C", "K"})) {
    file_.format = Format::sedumi;
  }

  ProblemFile read() {
    const MatArray& a = required("At", "A");
    const MatArray& b = required("b", "b");
    const MatArray& c = required("c", "C");
    read_cones(std::max(c.rows, c.columns));
    const SedumiLayout layout(file_.problem.variable_cones);
    const Index length = layout.length() - std::ssize(paired_) - std::ssize(detached_);
    const bool transposed = is_transposed(a, length);
    const Index rows = transposed ? a.columns : a.rows;
    if (rows > count_limit)
      bytes_.fail(fmt::format("A has more rows than the limit of {}", count_limit));
    // SeDuMi lets a plain 0 stand for a vector of zeros.
    if (!b.entries.empty()) check_vector(bytes_, "b", b, rows);
    if (!c.entries.empty()) check_vector(bytes_, "c", c, length);
    const std::vector<Index> complex_rows = positions("K.ycomplex", rows);

    Problem& problem = file_.problem;
    append_cone(problem.constraint_cones, ConeKind::zero, rows + std::ssize(complex_rows));
    // Calls add(row, α) for the real equations Re(α x) that row i gives; Im(z) is Re(−i z).
    const auto for_each_row = [&](Index i, Complex factor, const auto& add) {
      add(i, factor);
      if (std::ranges::binary_search(complex_rows, i)) {
        add(rows + count_below(complex_rows, i), factor * Complex(0, -1));
      }
    };
    for (const MatEntry& entry : a.entries) {
      const MatEntry at = transposed ? MatEntry{entry.column, entry.row, conj(entry.value)} : entry;
      for_each_row(at.row, at.value, [&](Index i, Complex factor) {
        for_each_term(layout, at.column, factor,
                      [&](Index j, double v) { problem.a.add(i, j, v); });
      });
    }
    for (const MatEntry& entry : b.entries) {
      for_each_row(entry.row + entry.column, entry.value, [&](Index i, Complex value) {
        if (value.real() != 0) problem.b.add(i, -value.real());
      });
    }
    for (const MatEntry& entry : c.entries) {
      for_each_term(layout, entry.row + entry.column, conj(entry.value),
                    [&](Index j, double v) { problem.c.add(j, v); });
    }
    warn_of_unused_imaginary_parts(a, b, c);
    return std::move(file_);
  }

 private:
  void warn(std::string_view message) {
    file_.warnings.push_back(fmt::format("{}: {}", bytes_.name(), message));
  }

  [[nodiscard]] const MatArray& required(const std::string& name, const std::string& other) const {
    const auto found = arrays_.find(arrays_.contains(name) ? name : other);
    if (found != arrays_.end()) return found->second;
    bytes_.fail(fmt::format("found no matrix {}, expected SeDuMi's A (or At), b, c and K", name));
  }

  /// The nonzero values of a field of K.
  [[nodiscard]] std::vector<Index> integers(const std::string& name, Index lowest,
                                            Index highest) const {
    std::vector<Index> result;
    const auto found = arrays_.find(name);
    if (found == arrays_.end()) return result;
    for (const MatEntry& entry : found->second.entries) {
      const double value = entry.value.real();
      if (entry.value != std::trunc(value) || value < static_cast<double>(lowest) ||
          value > static_cast<double>(highest)) {
        bytes_.fail(fmt::format("found {} in {}, expected an integer from {} to {}", value, name,
                                lowest, highest));
      }
      result.push_back(static_cast<Index>(value));
    }
    return result;
  }

  /// A field that lists positions from 1, as a sorted set from 0.
  [[nodiscard]] std::vector<Index> positions(const std::string& name, Index count) const {
    std::vector<Index> result = integers(name, 1, count);
    for (Index& position : result) --position;
    std::ranges::sort(result);
    result.erase(std::unique(result.begin(), result.end()), result.end());
    return result;
  }

  void read_cones(Index cost_length) {
    std::vector<Cone>& cones = file_.problem.variable_cones;
    if (!check_cone_fields(arrays_, bytes_, file_.warnings)) {
      warn("the file has no K, so all variables are nonnegative");
      append_cone(cones, ConeKind::nonnegative, cost_length);
    }
    const std::vector<Index> complex = positions("K.xcomplex", count_limit);
    Index scalars = 0;
    std::vector<Cone> vectors;
    // The first `signed_count` variables of each cone have a sign; for K.l, all of them.
    const auto add_vectors = [&](const std::string& name, ConeKind kind, Index least,
                                 Index signed_count) {
      for (const Index size : integers(name, least, count_limit)) {
        const auto from = [&](Index k) { return std::ranges::lower_bound(complex, scalars + k); };
        const auto middle = from(std::min(signed_count, size));
        detached_.insert(detached_.end(), from(0), middle);
        paired_.insert(paired_.end(), middle, from(size));
        append_cone(vectors, kind, size + (from(size) - middle));
        scalars += size;
      }
    };
    add_vectors("K.f", ConeKind::free, 0, 0);
    free_count_ = scalars;
    add_vectors("K.l", ConeKind::nonnegative, 0, count_limit);
    add_vectors("K.q", ConeKind::second_order, 1, 1);
    add_vectors("K.r", ConeKind::rotated_second_order, 2, 2);
    std::ignore = positions("K.xcomplex", scalars);
    append_cone(cones, ConeKind::free, std::ssize(detached_));
    for (const Cone& cone : vectors) append_cone(cones, cone.kind, cone.size);

    const std::vector<Index> orders = integers("K.s", 1, order_limit);
    const std::vector<Index> hermitian = positions("K.scomplex", std::ssize(orders));
    for (Index k = 0; k < std::ssize(orders); ++k) {
      cones.emplace_back(
          std::ranges::binary_search(hermitian, k) ? ConeKind::hermitian_psd : ConeKind::psd,
          orders[static_cast<std::size_t>(k)]);
    }
    for (const Index order : integers("K.z", 1, order_limit)) {
      cones.emplace_back(ConeKind::hermitian_psd, order);
    }
    Index total = 0;
    for (const Cone& cone : cones) total += cone.size;
    if (total > count_limit)
      bytes_.fail(fmt::format("K is larger than the limit of {}", count_limit));
  }

  bool is_transposed(const MatArray& a, Index length) {
    if (a.rows != length && a.columns != length) {
      bytes_.fail(fmt::format("found A of size {} by {}, expected one side of {} to match K",
                              a.rows, a.columns, length));
    }
    if (a.rows != a.columns || arrays_.contains("At")) return a.rows == length;
    warn(
        "A is square and is read with a row per constraint; name it At if it has a column for "
        "each");
    return false;
  }

  void warn_of_unused_imaginary_parts(const MatArray& a, const MatArray& b, const MatArray& c) {
    const auto is_complex = [](const MatArray& array) {
      return std::ranges::any_of(array.entries,
                                 [](const MatEntry& e) { return e.value.imag() != 0; });
    };
    const auto lacks = [this](const std::string& name) {
      return integers(name, 1, count_limit).empty();
    };
    if (is_complex(b) && lacks("K.ycomplex")) {
      warn("the imaginary part of b is ignored, since K.ycomplex lists no rows");
    }
    if ((is_complex(a) || is_complex(c)) && lacks("K.scomplex") && lacks("K.z") &&
        lacks("K.xcomplex")) {
      warn("A or c is complex, but x is real, since K.scomplex and K.xcomplex list nothing");
    }
  }

  /// Calls add(variable, coefficient) for the terms of Re(factor × x[position]).
  template <class Add>
  void for_each_term(const SedumiLayout& layout, Index position, Complex factor,
                     const Add& add) const {
    const Index shift =
        count_below(paired_, position) + (position < free_count_ ? 0 : std::ssize(detached_));
    Element element = layout.element(position + shift);
    if (std::ranges::binary_search(paired_, position)) {
      element = {element.real, element.real + 1, 1, false};
    } else if (std::ranges::binary_search(detached_, position)) {
      const Index first = free_count_ + count_below(paired_, free_count_);
      element = {element.real, first + count_below(detached_, position), 1, false};
    }
    if (factor.real() != 0) add(element.real, factor.real());
    if (factor.imag() != 0 && element.sign != 0)
      add(element.imaginary, -element.sign * factor.imag());
  }

  ByteInput& bytes_;
  MatArrays arrays_;
  // The positions of K.xcomplex. An imaginary part is the variable after its real part, unless
  // that has a sign: then, as in SeDuMi, it is a free variable after those of K.f.
  std::vector<Index> paired_;
  std::vector<Index> detached_;
  Index free_count_ = 0;
  ProblemFile file_;
};

}  // namespace

ProblemFile read_sedumi(ByteInput& bytes) { return SedumiReader(bytes).read(); }

}  // namespace symcone::io
