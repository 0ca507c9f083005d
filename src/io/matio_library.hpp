// The functions of matio that we call. It brings HDF5, curl and some thirty other libraries, and
// loading them takes longer than solving a small problem, so that waits for the first .mat file.
#pragma once

#include <matio.h>

#define SYMCONE_MATIO_FUNCTIONS(X) \
  X(Mat_Close)                     \
  X(Mat_CreateVer)                 \
  X(Mat_GetVersion)                \
  X(Mat_LogInitFunc)               \
  X(Mat_Open)                      \
  X(Mat_SizeOf)                    \
  X(Mat_VarAddStructField)         \
  X(Mat_VarCreate)                 \
  X(Mat_VarFree)                   \
  X(Mat_VarGetNumberOfFields)      \
  X(Mat_VarGetStructFieldByIndex)  \
  X(Mat_VarGetStructFieldnames)    \
  X(Mat_VarRead)                   \
  X(Mat_VarReadInfo)               \
  X(Mat_VarSetStructFieldByName)   \
  X(Mat_VarWrite)

namespace symcone::io {

struct Matio {
#define SYMCONE_MEMBER(name) decltype(&::name) name;  // NOLINT(bugprone-macro-parentheses)
  SYMCONE_MATIO_FUNCTIONS(SYMCONE_MEMBER)
#undef SYMCONE_MEMBER
};

/// Throws Error if the library cannot be loaded.
const Matio& matio();

}  // namespace symcone::io
