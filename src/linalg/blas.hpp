// The BLAS and LAPACK routines that we call, with their 32-bit Fortran interface. The trailing
// arguments are the lengths of the strings, which gfortran's convention passes by value.
#pragma once

#include <cstddef>

#include "base/complex.hpp"

#define SYMCONE_DECLARE_PRODUCTS(GEMM, SYRK, T, REAL)                                              \
  void GEMM(const char*, const char*, const int*, const int*, const int*, const T*, const T*,      \
            const int*, const T*, const int*, const T*, T*, const int*, std::size_t, std::size_t); \
  void SYRK(const char*, const char*, const int*, const int*, const REAL*, const T*, const int*,   \
            const REAL*, T*, const int*, std::size_t, std::size_t);

#define SYMCONE_DECLARE_REFLECTIONS(SYTRD, LATRD, SYR2K, ORMQR, T)                                \
  void SYTRD(const char*, const int*, T*, const int*, double*, double*, T*, T*, const int*, int*, \
             std::size_t);                                                                        \
  void LATRD(const char*, const int*, const int*, T*, const int*, double*, T*, T*, const int*,    \
             std::size_t);                                                                        \
  void SYR2K(const char*, const char*, const int*, const int*, const T*, const T*, const int*,    \
             const T*, const int*, const double*, T*, const int*, std::size_t, std::size_t);      \
  void ORMQR(const char*, const char*, const int*, const int*, const int*, T*, const int*,        \
             const T*, T*, const int*, T*, const int*, int*, std::size_t, std::size_t);

extern "C" {
SYMCONE_DECLARE_REFLECTIONS(dsytrd_, dlatrd_, dsyr2k_, dormqr_, double)
SYMCONE_DECLARE_REFLECTIONS(zhetrd_, zlatrd_, zher2k_, zunmqr_, symcone::Complex<double>)
SYMCONE_DECLARE_PRODUCTS(sgemm_, ssyrk_, float, float)
SYMCONE_DECLARE_PRODUCTS(dgemm_, dsyrk_, double, double)
SYMCONE_DECLARE_PRODUCTS(zgemm_, zherk_, symcone::Complex<double>, double)

void zaxpy_(const int*, const symcone::Complex<double>*, const symcone::Complex<double>*,
            const int*, symcone::Complex<double>*, const int*);
void zgemv_(const char*, const int*, const int*, const symcone::Complex<double>*,
            const symcone::Complex<double>*, const int*, const symcone::Complex<double>*,
            const int*, const symcone::Complex<double>*, symcone::Complex<double>*, const int*,
            std::size_t);
void zhemv_(const char*, const int*, const symcone::Complex<double>*,
            const symcone::Complex<double>*, const int*, const symcone::Complex<double>*,
            const int*, const symcone::Complex<double>*, symcone::Complex<double>*, const int*,
            std::size_t);
void dsterf_(const int*, double*, double*, int*);
void dstedc_(const char*, const int*, double*, double*, double*, const int*, double*, const int*,
             int*, const int*, int*, std::size_t);
void dsyevd_(const char*, const char*, const int*, double*, const int*, double*, double*,
             const int*, int*, const int*, int*, std::size_t, std::size_t);
void zheevd_(const char*, const char*, const int*, symcone::Complex<double>*, const int*, double*,
             symcone::Complex<double>*, const int*, double*, const int*, int*, const int*, int*,
             std::size_t, std::size_t);
}

namespace symcone {

template <class T>
struct Blas {
  static constexpr bool available = false;
};
template <>
struct Blas<float> {
  static constexpr bool available = true;
  static constexpr auto gemm = sgemm_;
  static constexpr auto syrk = ssyrk_;
};
template <>
struct Blas<double> {
  static constexpr bool available = true;
  static constexpr auto gemm = dgemm_;
  static constexpr auto syrk = dsyrk_;
  static constexpr auto sytrd = dsytrd_;
  static constexpr auto latrd = dlatrd_;
  static constexpr auto syr2k = dsyr2k_;
  static constexpr auto ormqr = dormqr_;
};
template <>
struct Blas<Complex<double>> {
  static constexpr bool available = true;
  static constexpr auto gemm = zgemm_;
  static constexpr auto syrk = zherk_;
  static constexpr auto sytrd = zhetrd_;
  static constexpr auto latrd = zlatrd_;
  static constexpr auto syr2k = zher2k_;
  static constexpr auto ormqr = zunmqr_;
};

}  // namespace symcone
