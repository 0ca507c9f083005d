// Which rank forms which columns of the Newton system.
#pragma once

#include "engine/interior_point/kkt/linear_solver.hpp"

namespace symcone::mpi {

/// What forming each column of M costs, by the cost model.
template <class Real>
std::vector<double> column_costs(const SystemParts<Real>& parts);

/// A rank for each task: the costliest first, to the rank with the least so far that has fewer than
/// `most_each`.
std::vector<int> deal_tasks(std::span<const double> costs, int ranks, Index most_each);

/// The bounds of a run of tasks for each rank, of about equal cost.
std::vector<Index> split_tasks(std::span<const double> costs, int ranks);

}  // namespace symcone::mpi
