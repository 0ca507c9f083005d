// The BLACS, PBLAS and ScaLAPACK routines that we call. Rows and columns count from 1.
#pragma once

#include <mpi.h>

#include <cstddef>

extern "C" {
int Csys2blacs_handle(MPI_Comm communicator);
void Cfree_blacs_system_handle(int handle);
void Cblacs_gridinit(int* context, const char* order, int rows, int columns);
void Cblacs_gridexit(int context);

void pdpotrf_(const char* triangle, const int* n, double* a, const int* ia, const int* ja,
              const int* desca, int* info, std::size_t triangle_length);
void pdtrsm_(const char* side, const char* triangle, const char* op, const char* diagonal,
             const int* m, const int* n, const double* alpha, const double* a, const int* ia,
             const int* ja, const int* desca, double* b, const int* ib, const int* jb,
             const int* descb);
void pdsyrk_(const char* triangle, const char* op, const int* n, const int* k, const double* alpha,
             const double* a, const int* ia, const int* ja, const int* desca, const double* beta,
             double* c, const int* ic, const int* jc, const int* descc);
void pdtrsv_(const char* triangle, const char* op, const char* diagonal, const int* n,
             const double* a, const int* ia, const int* ja, const int* desca, double* x,
             const int* ix, const int* jx, const int* descx, const int* stride);
}
