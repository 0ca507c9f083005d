#include "transform/moments.hpp"

namespace symcone {
namespace {

/// The other entries are constants, or moments that equalities have expressed by others.
constexpr double least_single_share = 0.75;
/// A matrix variable between two bounds has each variable alone in two entries.
constexpr Index most_plain_repeats = 2;

}  // namespace

bool has_moment_matrix(const SparsePattern& a, const MatrixRows& matrices) {
  if (matrices.blocks().empty()) return false;
  const MatrixBlock& largest =
      *std::ranges::max_element(matrices.blocks(), {}, &MatrixBlock::order);
  const double least_single = least_single_share * static_cast<double>(largest.end - largest.first);
  if (static_cast<double>(a.nonzeros()) < least_single) return false;
  const std::vector<std::uint8_t> length = row_lengths_up_to_two(a);
  const auto single = std::count(length.begin() + largest.first, length.begin() + largest.end, 1);
  if (static_cast<double>(single) < least_single) return false;

  Index moments = 0;
  Index occurrences = 0;
  for (Index k = 0; k < a.cols(); ++k) {
    Index alone = 0;
    bool is_moment = false;
    for (Index e = a.start[k]; e < a.start[k + 1]; ++e) {
      const MatrixBlock* const block =
          length[a.index[e]] == 1 ? matrices.locate(a.index[e]).block : nullptr;
      alone += block != nullptr ? 1 : 0;
      is_moment = is_moment || block == &largest;
    }
    moments += is_moment ? 1 : 0;
    occurrences += is_moment ? alone : 0;
  }
  return moments >= largest.order && occurrences > most_plain_repeats * moments;
}

}  // namespace symcone
