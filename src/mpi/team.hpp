// The ranks, their messages, and how they fail together.
//
// Rank 0, the leader, runs the whole solve and takes every decision. The others wait for its
// orders. An order's work is collective, and whatever in it can throw runs inside together().
#pragma once

#include <mpi.h>

#include <functional>

#include "base/bytes.hpp"
#include "base/stop.hpp"

namespace symcone::mpi {

enum class Order : std::uint8_t {
  open,     // lay out a program, in some precision
  plan,     // for that program
  iterate,  // scale the cones here
  report,   // on that
  start,    // make a linear solver
  factor,
  solve,
  stop,   // undoes start
  close,  // undoes open
  finish
};

/// What only the program around the library can do.
struct Host {
  /// Whether this process has been asked to end the solve.
  std::function<bool()> interrupted;
  /// Reports a failure that the other ranks cannot be told of, and ends them all.
  std::function<void(const std::string&)> abort;
  /// In bytes. A longer message goes in parts, because MPI counts in 32 bits.
  std::size_t largest_message = std::size_t{1} << 30;
};

/// Thrown by together() on all ranks but the leader, which throws the cause.
struct Abandoned {};

template <class T>
struct Parcel {
  int rank;
  std::span<T> items;
};

class Team {
 public:
  Team(MPI_Comm communicator, Host host);

  [[nodiscard]] MPI_Comm communicator() const { return communicator_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool leads() const { return rank_ == 0; }
  /// Whether any rank was interrupted, as of the latest together().
  [[nodiscard]] bool interrupted() const { return interrupted_; }

  /// Does this rank's part of an order, which the leader first gives to the others.
  void carry_out(Order order, const std::function<void()>& work = {});
  /// For all but the leader.
  Order next_order();

  /// Runs `body`, which sends nothing. If it throws on any rank, this throws on all.
  void together(const std::function<void()>& body);

  /// The leader's `bytes` replace the others'.
  void broadcast(std::string& bytes);
  void broadcast(std::span<double> values) { broadcast_bytes(std::as_writable_bytes(values)); }
  /// Entry by entry, in place.
  void reduce(std::span<double> values, MPI_Op operation);
  double reduce(double value, MPI_Op operation);

  /// Two ranks list the parcels between them in the same order.
  template <class Real>
  void exchange(const std::vector<Parcel<Real>>& out, const std::vector<Parcel<Real>>& in);

 private:
  using Bytes = std::span<std::byte>;

  void broadcast_bytes(Bytes bytes);
  void exchange_bytes(const std::vector<Parcel<std::byte>>& out,
                      const std::vector<Parcel<std::byte>>& in);
  void for_parts(Bytes bytes, const std::function<void(std::byte*, int)>& visit) const;
  [[nodiscard]] std::string describe(const std::exception_ptr& failure) const;

  MPI_Comm communicator_;
  Host host_;
  int rank_ = 0;
  int size_ = 1;
  bool interrupted_ = false;
  bool failed_together_ = false;           // during the current order
  const StopCheck* stop_check_ = nullptr;  // of that order, which only together() can pass on
};

}  // namespace symcone::mpi
