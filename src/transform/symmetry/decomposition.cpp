// An eigenspace of a random symmetric member holds one basis vector of one block, from all its
// copies. Another member R maps it onto each eigenspace of the same block by a multiple of an
// isometry, and onto no other. So one vector u and its images span one copy.
//
// Where R also turns u within its own eigenspace, the block is complex (a plane of images) or
// quaternionic (four dimensions, which are kept as real ones).
#include "transform/symmetry/decomposition.hpp"

#include <array>

#include "linalg/dense.hpp"
#include "linalg/flat.hpp"

namespace symcone::symmetry {
namespace {

/// Enough to span the quaternions with the identity. Each image is taken from the member that makes
/// it longest.
constexpr int members = 3;
constexpr Key eigenspace_salt = mix(members);
/// With members' entries near 1 and fibres of size n, equal eigenvalues differ by about nε and
/// others by 1/n², and an image is of length nε / gap or 1. These lie well between.
constexpr double equal_eigenvalues = 256;  // times nε
constexpr double least_image = 1e-5;

template <class Real>
Real random_entry(Label label, Key salt) {
  return Real(
      std::ldexp(static_cast<double>(static_cast<std::int64_t>(key_of_label(label, salt))), -63));
}

template <class Real>
class Decomposer {
 public:
  Decomposer(const Matrix<Label>& labels, std::vector<Fibre<Real>>& fibres)
      : labels_(labels), fibres_(fibres), used_(fibres.size()) {}

  std::optional<std::vector<Irreducible>> run(Index dimension) {
    for (Index f = 0; f < std::ssize(fibres_); ++f) {
      if (!add_eigenspaces(f)) return std::nullopt;
    }
    for (Index e = 0, mapped = -1; e < std::ssize(spaces_); ++e) {
      if (spaces_[e].is_taken) continue;
      if (std::exchange(mapped, spaces_[e].fibre) != spaces_[e].fibre) map_from(mapped);
      dimension -= add_block(e);
    }
    if (dimension != 0) return std::nullopt;
    return std::move(blocks_);
  }

 private:
  struct Eigenspace {
    Index fibre;
    Index first;  // among its fibre's eigenvectors
    Index size;
    bool is_taken = false;
  };
  using Vector = std::vector<Real>;

  [[nodiscard]] Matrix<Real> member(Index row_fibre, Index column_fibre, Key salt) const {
    const std::vector<Index>& rows = fibres_[row_fibre].nodes;
    const std::vector<Index>& columns = fibres_[column_fibre].nodes;
    Matrix<Real> part(std::ssize(rows), std::ssize(columns));
    for (Index j = 0; j < part.cols(); ++j) {
      for (Index i = 0; i < part.rows(); ++i)
        part(i, j) = random_entry<Real>(labels_(rows[i], columns[j]), salt);
    }
    return part;
  }

  bool add_eigenspaces(Index f) {
    Matrix<Real> v = member(f, f, eigenspace_salt);
    const Index n = v.rows();
    for (Index j = 0; j < n; ++j) {
      for (Index i = j + 1; i < n; ++i) v(i, j) += v(j, i);
    }
    Vector values(n);
    if (!hermitian_eigen<Real>(v.view(), values, true)) return false;
    const Real gap = equal_eigenvalues * static_cast<double>(n) * epsilon<Real>();
    for (Index i = 0; i < n; ++i) {
      if (i == 0 || values[i] - values[i - 1] > gap) spaces_.push_back({f, i, 0});
      ++spaces_.back().size;
    }
    eigenvectors_.push_back(std::move(v));
    fibres_[f].basis = Matrix<Real>(n, n);
    return true;
  }

  /// The members' columns on this fibre, in the basis of eigenvectors.
  void map_from(Index source) {
    for (int k = 0; k < members; ++k) {
      maps_[k].resize(fibres_.size());
      for (Index f = source; f < std::ssize(fibres_); ++f) {
        Matrix<Real> part = member(f, source, mix(k));
        Matrix<Real> half(part.rows(), part.cols());
        gemm<Real>(1, part, Op::plain, eigenvectors_[source], Op::plain, 0, half.view());
        gemm<Real>(1, eigenvectors_[f], Op::adjoint, half, Op::plain, 0, part.view());
        maps_[k][f] = std::move(part);
      }
    }
  }

  [[nodiscard]] View<const Real> map(int k, const Eigenspace& to, const Eigenspace& from) const {
    return maps_[k][to.fibre].view().block(to.first, from.first, to.size, from.size);
  }

  static Vector applied(View<const Real> matrix, const Vector& v) {
    Vector image(matrix.rows, Real(0));
    for (Index j = 0; j < matrix.cols; ++j) axpy(matrix.rows, v[j], matrix.column(j), image.data());
    return image;
  }

  /// Gram–Schmidt, twice. Does nothing with a vector that the frame spans.
  static void extend(std::vector<Vector>& frame, Vector v) {
    for (int pass = 0; pass < 2; ++pass) {
      for (const Vector& u : frame) axpy(std::ssize(v), Real(-dot(u, v)), u.data(), v.data());
    }
    const Real length = sqrt(dot(v, v));
    if (length < least_image) return;
    for (Real& entry : v) entry /= length;
    frame.push_back(std::move(v));
  }

  /// Returns the dimension of the new block as a real algebra.
  Index add_block(Index first) {
    const Eigenspace from = spaces_[first];
    std::vector<Vector> frame{Vector(from.size, Real(0))};
    frame[0][0] = Real(1);
    for (int k = 0; k < members; ++k) extend(frame, applied(map(k, from, from), frame[0]));
    const Index degree = std::ssize(frame);
    blocks_.push_back({0, degree == 2, from.size / degree, from.fibre});
    add_vectors(spaces_[first], frame);
    Index eigenspaces = 1;
    for (Eigenspace& to : std::span(spaces_).subspan(first + 1)) {
      if (to.is_taken || to.size != from.size) continue;
      std::array<Real, members> squares;
      for (int k = 0; k < members; ++k)
        squares[k] = dot(to.size, map(k, to, from).data, map(k, to, from).data);
      const auto longest = static_cast<int>(std::ranges::max_element(squares) - squares.begin());
      std::vector<Vector> images;
      for (const Vector& u : frame) extend(images, applied(map(longest, to, from), u));
      if (std::ssize(images) != degree) continue;
      add_vectors(to, images);
      ++eigenspaces;
    }
    return eigenspaces * eigenspaces * degree;
  }

  void add_vectors(Eigenspace& space, const std::vector<Vector>& frame) {
    space.is_taken = true;
    Irreducible& block = blocks_.back();
    Fibre<Real>& fibre = fibres_[space.fibre];
    const Index n = fibre.basis.rows();
    const auto span =
        std::as_const(eigenvectors_[space.fibre]).view().block(0, space.first, n, space.size);
    for (std::size_t t = 0; t < frame.size(); ++t) {
      const Index column = used_[space.fibre]++;
      std::ranges::copy(applied(span, frame[t]), &fibre.basis(0, column));
      if (!block.complex || t == 0)
        fibre.vectors.push_back({std::ssize(blocks_) - 1, block.order++, column});
    }
  }

  const Matrix<Label>& labels_;
  std::vector<Fibre<Real>>& fibres_;
  std::vector<Index> used_;  // columns of each fibre's basis
  std::vector<Matrix<Real>> eigenvectors_;
  std::vector<Eigenspace> spaces_;
  std::array<std::vector<Matrix<Real>>, members> maps_;
  std::vector<Irreducible> blocks_;
};

}  // namespace

template <class Real>
std::optional<std::vector<Irreducible>> decompose(const Matrix<Label>& labels, Index dimension,
                                                  std::vector<Fibre<Real>>& fibres) {
  return Decomposer<Real>(labels, fibres).run(dimension);
}

#define INSTANTIATE(Real)                                                                 \
  template std::optional<std::vector<Irreducible>> decompose(const Matrix<Label>&, Index, \
                                                             std::vector<Fibre<Real>>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone::symmetry
