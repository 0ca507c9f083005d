// The linear solvers that all ranks work in. Each rank makes the same one at once. The leader's is
// used like any other, and gives the orders on which the other ranks call theirs.
#pragma once

#include "engine/interior_point/kkt/linear_solver.hpp"
#include "mpi/team.hpp"

namespace symcone::mpi {

std::unique_ptr<LinearSolver<double>> make_scalapack_solver(Team& team,
                                                            const SystemParts<double>& parts);
/// On one rank. Throws TooLarge if ScaLAPACK cannot index a rank's part.
double scalapack_bytes(Index variables, Index border, int ranks);

std::unique_ptr<LinearSolver<double>> make_mumps_solver(Team& team,
                                                        const SystemParts<double>& parts);

/// All ranks form the matrix, and the leader alone stores and factors it. For any scalar.
template <class Real>
std::unique_ptr<LinearSolver<Real>> make_gathering_solver(Team& team,
                                                          const SystemParts<Real>& parts,
                                                          LinearMethod solver);

/// For a sparse system: the bounds of each rank's columns. The last has the border's too.
template <class Real>
std::vector<Index> sparse_shares(Team& team, const SystemParts<Real>& parts);

}  // namespace symcone::mpi
