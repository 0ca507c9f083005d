#include "engine/low_rank/state.hpp"

#include "base/bytes.hpp"
#include "linalg/flat.hpp"

namespace symcone::low_rank {
namespace {

constexpr std::string_view signature = "low-rank 1";
/// A face adds only a few large eigenvalues to H, which cost CG little. So τ can be this far above
/// the rest of S.
constexpr double face_penalty = 15;

/// Solutions mostly have a quarter of the rank that is their bound, or less. From this bound on, R
/// starts two steps wide.
constexpr Index wide_start_bound = 8 * simd::thin_step;

std::vector<double> numbers_of(const Thin& a) { return {a.row(0), a.row(a.rows())}; }

Thin thin_of(const std::vector<double>& numbers, Index rows, Index width) {
  ByteReader::require(std::ssize(numbers) == rows * width);
  Thin a(rows, width);
  std::ranges::copy(numbers, a.row(0));
  return a;
}

}  // namespace

State initial_state(const Model& model) {
  const Index w = (model.rank_bound < wide_start_bound ? 1 : 2) * simd::thin_step;
  State state{Thin(model.bordered_rows(), w),
              {std::vector<double>(model.general.size(), 0), Thin(std::ssize(model.faces), w)}};
  fill_random(state.r, model.rows, 0);
  // A constraint of norm 1 is about an entry of RRᵀ.
  const double constraints = std::max<double>(1, static_cast<double>(model.c.size()));
  const double c_squares = dot(model.c, model.c);
  const double entry = c_squares > 0 ? std::sqrt(c_squares / constraints) : 1;
  std::for_each(state.r.row(model.sphere_rows()), state.r.row(model.rows),
                [factor = std::sqrt(3 * entry / w)](double& value) { value *= factor; });
  // σ balances the two sides, as ‖S‖ / ‖Z‖.
  const double z_norm = std::sqrt(c_squares + static_cast<double>(model.spheres.size()));
  state.multipliers.sigma =
      model.objective_scale * std::sqrt(model.rows) / (z_norm > 0 ? z_norm : 1);
  state.multipliers.tau = face_penalty * model.objective_scale;
  return state;
}

std::string state_bytes(const State& state) {
  const auto& [x, mu, sigma, tau] = state.multipliers;
  return std::string(signature) + to_bytes(state.r.width(), numbers_of(state.r), x, numbers_of(mu),
                                           sigma, tau, state.course, state.work);
}

std::optional<State> read_state(const Model& model, std::string_view bytes) {
  if (!bytes.starts_with(signature)) return std::nullopt;
  State state;
  auto& [x, mu, sigma, tau] = state.multipliers;
  Index width = 0;
  std::vector<double> r_numbers;
  std::vector<double> mu_numbers;
  try {
    from_bytes(bytes.substr(signature.size()), width, r_numbers, x, mu_numbers, sigma, tau,
               state.course, state.work);
    ByteReader::require(width > 0 && width <= std::ssize(r_numbers) / model.rows &&
                        width % simd::thin_step == 0 && x.size() == model.general.size());
    state.r = thin_of(r_numbers, model.bordered_rows(), width);
    mu = thin_of(mu_numbers, std::ssize(model.faces), width);
  } catch (const Malformed&) {
    return std::nullopt;
  }
  return state;
}

}  // namespace symcone::low_rank
