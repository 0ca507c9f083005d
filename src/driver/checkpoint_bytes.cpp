#include <fmt/format.h>

#include <algorithm>

#include "base/bytes.hpp"
#include "base/precision.hpp"
#include "driver/checkpoint.hpp"
#include "engine/interior_point/saved_state.hpp"

namespace symcone {

template <class Archive>
void transfer(Archive& archive, LowRankFactor& factor) {
  archive(factor.cone, factor.rank, factor.real, factor.imaginary);
}

template <class Archive>
void transfer(Archive& archive, Solution& solution) {
  archive(solution.x, solution.s, solution.y, solution.z, solution.rows, solution.low_rank);
}

namespace {

/// Raise this with any change to AttemptRecord. A build ignores the records of another number.
constexpr std::uint32_t attempts_layout = 1;

template <class Archive>
void transfer_lasting_fields(Archive& archive, Checkpoint& c) {
  archive(c.problem, c.options, c.memory, c.iterations, c.stepped, c.bits, c.iterate, c.best, c.ray,
          c.ray_claim);
}

bool is_sound(const AttemptRecord& record) {
  const Approach& approach = record.approach;
  return approach.bits >= double_bits && approach.start <= StartFrom::iterate &&
         approach.engine <= EngineKind::splitting &&
         approach.formulation <= Formulation::embedding &&
         is_count(approach.restored_groups.value_or(0)) && is_count(record.iterations) &&
         is_count(record.stale_offers) && (approach.restored_groups || !record.held_back_rows) &&
         approach.ray_for <= dual && record.has_ray <= dual;
}

std::vector<AttemptRecord> read_attempts(std::string_view bytes, int bits) try {
  ByteReader in(bytes);
  std::uint32_t layout = 0;
  std::vector<AttemptRecord> attempts;
  in(layout);
  ByteReader::require(layout == attempts_layout);
  in(attempts);
  ByteReader::require(!attempts.empty() && std::ranges::all_of(attempts, is_sound) &&
                      attempts.back().approach.bits == bits && !attempts.front().approach.ray_for);
  return attempts;
} catch (const Malformed&) {
  return {};
}

Checkpoint read_version_2(ByteReader& in) {
  Checkpoint c;
  std::string attempts;
  transfer_lasting_fields(in, c);
  in(attempts, c.engine_state);
  ByteReader::require(c.ray_claim == Claim::primal_infeasible ||
                      c.ray_claim == Claim::dual_infeasible);
  c.attempts = read_attempts(attempts, c.bits);
  return c;
}

/// It holds the iterate of the infeasible-start method, in a problem with all its loose rows.
Checkpoint read_version_1(ByteReader& in) {
  Checkpoint c;
  int earlier_iterations = 0;
  bool has_best = false;
  in(c.problem, c.options, c.memory, c.iterations, earlier_iterations, c.stepped, has_best);
  if (has_best) {
    auto& [x, s, y, z] = c.best.emplace();
    in(x, s, y, z);
  }
  std::string strategy;
  SavedState state;
  in(strategy, state.layout, state.iterate);
  c.engine_state = to_bytes(state);

  Approach& approach = c.attempts.emplace_back().approach;
  bool avoided_conversion = false;
  ByteReader fields(strategy);
  fields(c.bits, approach.presolve, approach.facial_reduction, avoided_conversion);
  constexpr std::size_t given_start_from_end = 2;  // the flag of a starting point by the user
  const bool given_start = strategy[strategy.size() - given_start_from_end] != 0;
  approach.bits = c.bits;
  approach.engine = EngineKind::interior_point;
  approach.formulation = Formulation::infeasible_start;
  approach.conversion = !avoided_conversion && !given_start;
  approach.restored_groups.reset();
  if (given_start) approach.start = StartFrom::given;
  return c;
}

}  // namespace

std::string encode_checkpoint(const Checkpoint& checkpoint) {
  ByteWriter out{std::string(checkpoint_signature)};
  out(checkpoint_version);
  transfer_lasting_fields(out, const_cast<Checkpoint&>(checkpoint));
  out(to_bytes(attempts_layout, checkpoint.attempts), checkpoint.engine_state);
  out(digest(out.bytes));
  return std::move(out.bytes);
}

Checkpoint decode_checkpoint(std::string_view bytes) {
  if (!bytes.starts_with(checkpoint_signature)) throw Malformed("it is not a symcone checkpoint");
  std::uint32_t version = 0;
  ByteReader(bytes.substr(checkpoint_signature.size()))(version);
  if (version < 1 || version > checkpoint_version) {
    throw Malformed(fmt::format("it has format version {}, and this program reads up to version {}",
                                version, checkpoint_version));
  }
  std::uint64_t sum = 0;
  const std::string_view summed = bytes.substr(0, bytes.size() - sizeof(sum));
  from_bytes(bytes.substr(summed.size()), sum);
  ByteReader::require(sum == digest(summed) && summed.size() >= checkpoint_signature.size());
  ByteReader in(summed.substr(checkpoint_signature.size()));
  in(version);
  Checkpoint c = version == 1 ? read_version_1(in) : read_version_2(in);
  in.finish();
  ByteReader::require(is_count(c.iterations) && c.bits >= double_bits && c.memory > 0 &&
                      std::ranges::all_of(c.options, [](char k) { return k >= ' ' && k <= '~'; }));
  return c;
}

}  // namespace symcone
