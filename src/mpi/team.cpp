#include "mpi/team.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <thread>

namespace symcone::mpi {
namespace {

/// MPI's own wait spins, which would take a core from the leader's threads for as long as it works
/// alone. Naps are a small share of the wait so far, and so delay little.
void wait_patiently(MPI_Request& request) {
  using namespace std::chrono_literals;
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;) {
    const Clock::duration waited = Clock::now() - start;
    if (waited > 200us) std::this_thread::sleep_for(std::min<Clock::duration>(waited / 64, 5ms));
  }
}

void share_order(Order& order, MPI_Comm communicator) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibcast(&order, sizeof(order), MPI_BYTE, 0, communicator, &request);
  wait_patiently(request);
}

}  // namespace

Team::Team(MPI_Comm communicator, Host host) : communicator_(communicator), host_(std::move(host)) {
  MPI_Comm_rank(communicator, &rank_);
  MPI_Comm_size(communicator, &size_);
  std::uint64_t doubles = std::clamp<std::size_t>(host_.largest_message, sizeof(double),
                                                  std::numeric_limits<int>::max()) /
                          sizeof(double);
  MPI_Bcast(&doubles, 1, MPI_UINT64_T, 0, communicator);
  host_.largest_message = doubles * sizeof(double);
}

void Team::carry_out(Order order, const std::function<void()>& work) {
  if (leads()) share_order(order, communicator_);
  if (!work) return;
  failed_together_ = false;
  stop_check_ = StopScope::current();
  const Uninterrupted while_others_wait;
  try {
    work();
  } catch (...) {
    if (!failed_together_) host_.abort(describe(std::current_exception()));
    throw;
  }
}

Order Team::next_order() {
  Order order{};
  share_order(order, communicator_);
  return order;
}

std::string Team::describe(const std::exception_ptr& failure) const {
  try {
    std::rethrow_exception(failure);
  } catch (const std::bad_alloc&) {
    return fmt::format("rank {} ran out of memory", rank_);
  } catch (const std::exception& error) {
    return fmt::format("rank {}: {}", rank_, error.what());
  } catch (...) {
    return fmt::format("rank {} failed", rank_);
  }
}

void Team::together(const std::function<void()>& body) {
  std::exception_ptr failure;
  try {
    const StopScope stoppable(stop_check_);
    body();
  } catch (...) {
    failure = std::current_exception();
  }
  std::array<int, 2> least{failure ? rank_ : size_, host_.interrupted() ? 0 : 1};
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, least.data(), 2, MPI_INT, MPI_MIN, communicator_, &request);
  wait_patiently(request);
  const auto [first_failed, calm] = least;
  interrupted_ = calm == 0;
  if (first_failed == size_) return;

  std::array<char, 512> message{};
  if (rank_ == first_failed && !leads()) describe(failure).copy(message.data(), message.size() - 1);
  MPI_Bcast(message.data(), message.size(), MPI_CHAR, first_failed, communicator_);
  failed_together_ = true;
  if (!leads()) throw Abandoned{};
  if (failure) std::rethrow_exception(failure);
  throw Error(message.data());
}

void Team::for_parts(Bytes bytes, const std::function<void(std::byte*, int)>& visit) const {
  for (std::size_t done = 0; done < bytes.size(); done += host_.largest_message) {
    visit(&bytes[done], static_cast<int>(std::min(host_.largest_message, bytes.size() - done)));
  }
}

void Team::broadcast_bytes(Bytes bytes) {
  for_parts(bytes, [&](std::byte* part, int count) {
    MPI_Bcast(part, count, MPI_BYTE, 0, communicator_);
  });
}

void Team::broadcast(std::string& bytes) {
  std::uint64_t count = bytes.size();
  MPI_Bcast(&count, 1, MPI_UINT64_T, 0, communicator_);
  together([&] { bytes.resize(count); });
  broadcast_bytes(std::as_writable_bytes(std::span(bytes)));
}

void Team::reduce(std::span<double> values, MPI_Op operation) {
  for_parts(std::as_writable_bytes(values), [&](std::byte* part, int count) {
    MPI_Allreduce(MPI_IN_PLACE, part, count / static_cast<int>(sizeof(double)), MPI_DOUBLE,
                  operation, communicator_);
  });
}

double Team::reduce(double value, MPI_Op operation) {
  reduce({&value, 1}, operation);
  return value;
}

void Team::exchange_bytes(const std::vector<Parcel<std::byte>>& out,
                          const std::vector<Parcel<std::byte>>& in) {
  std::vector<MPI_Request> requests;
  for (const Parcel<std::byte>& parcel : in) {
    for_parts(parcel.items, [&](std::byte* part, int count) {
      MPI_Irecv(part, count, MPI_BYTE, parcel.rank, 0, communicator_, &requests.emplace_back());
    });
  }
  for (const Parcel<std::byte>& parcel : out) {
    for_parts(parcel.items, [&](std::byte* part, int count) {
      MPI_Isend(part, count, MPI_BYTE, parcel.rank, 0, communicator_, &requests.emplace_back());
    });
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

template <class Real>
void Team::exchange(const std::vector<Parcel<Real>>& out, const std::vector<Parcel<Real>>& in) {
  std::vector<Parcel<std::byte>> sent;
  std::vector<Parcel<std::byte>> received;
  if constexpr (is_raw<Real>) {
    for (const auto& [rank, items] : out) sent.push_back({rank, std::as_writable_bytes(items)});
    for (const auto& [rank, items] : in) received.push_back({rank, std::as_writable_bytes(items)});
    exchange_bytes(sent, received);
  } else {
    std::vector<ByteWriter> outgoing(out.size());
    std::vector<std::string> incoming(in.size());
    together([&] {
      for (std::size_t k = 0; k < out.size(); ++k) {
        outgoing[k].items<Real>(out[k].items);
        sent.push_back({out[k].rank, std::as_writable_bytes(std::span(outgoing[k].bytes))});
      }
      for (std::size_t k = 0; k < in.size(); ++k) {
        incoming[k].resize(in[k].items.size() * encoded_size<Real>());
        received.push_back({in[k].rank, std::as_writable_bytes(std::span(incoming[k]))});
      }
    });
    exchange_bytes(sent, received);
    together([&] {
      for (std::size_t k = 0; k < in.size(); ++k) ByteReader(incoming[k]).items(in[k].items);
    });
  }
}

#define INSTANTIATE(Real) \
  template void Team::exchange(const std::vector<Parcel<Real>>&, const std::vector<Parcel<Real>>&);
SYMCONE_FOR_EACH_REAL(INSTANTIATE)

}  // namespace symcone::mpi
