#include "io/mat_file.hpp"

#include "io/mat_integrity.hpp"
#include "io/text.hpp"

#ifdef SYMCONE_HAS_MATIO
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <fstream>
#include <limits>
#include <memory>
#include <mutex>

#include "base/system.hpp"
#include "io/matio_library.hpp"
#endif

namespace symcone::io {

bool is_mat_file(std::string_view head) {
  constexpr std::size_t byte_order_mark = 126;
  if (head.size() < byte_order_mark + 2) return false;
  const std::string_view mark = head.substr(byte_order_mark, 2);
  return (mark == "IM" && head[byte_order_mark - 2] == 0) ||
         (mark == "MI" && head[byte_order_mark - 1] == 0);
}

#ifndef SYMCONE_HAS_MATIO

void require_mat_support(std::string_view file_name) {
  throw Error(as_utf8(file_name) +
              ": .mat files need a build of symcone with matio (libmatio-dev)");
}

MatArrays read_mat_file(ByteInput& bytes, std::span<const std::string> /*names*/) {
  require_mat_support(bytes.name());
  return {};
}

void write_mat_file(OutputFile& /*file*/, const MatArrays& /*arrays*/) {
  require_mat_support("output");
}

#else

namespace {

using MatHandle = std::unique_ptr<mat_t, decltype(&Mat_Close)>;
using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

/// matio, and HDF5 beneath it, are not safe to call from two threads.
std::mutex matio_mutex;

/// Element k of an array of the given type. NaN if the type is not numeric.
double element(const void* data, matio_types type, std::size_t k) {
  const auto as = [&]<class T>(T) { return static_cast<double>(static_cast<const T*>(data)[k]); };
  switch (type) {
    case MAT_T_DOUBLE:
      return as(double{});
    case MAT_T_SINGLE:
      return as(float{});
    case MAT_T_INT8:
      return as(std::int8_t{});
    case MAT_T_UINT8:
      return as(std::uint8_t{});
    case MAT_T_INT16:
      return as(std::int16_t{});
    case MAT_T_UINT16:
      return as(std::uint16_t{});
    case MAT_T_INT32:
      return as(std::int32_t{});
    case MAT_T_UINT32:
      return as(std::uint32_t{});
    case MAT_T_INT64:
      return as(std::int64_t{});
    case MAT_T_UINT64:
      return as(std::uint64_t{});
    default:
      return std::numeric_limits<double>::quiet_NaN();
  }
}

MatArray array_of(const matvar_t& variable, const std::string& name) {
  const auto require = [&](bool condition, std::string_view otherwise) {
    if (!condition) throw Error(fmt::format("{} {}", excerpt(name), otherwise));
  };
  if (variable.class_type == MAT_C_EMPTY) return {};
  require(variable.class_type >= MAT_C_SPARSE && variable.class_type <= MAT_C_UINT64 &&
              variable.rank == 2,
          "must be a numeric vector or matrix");
  const std::size_t rows = variable.dims[0];
  const std::size_t columns = variable.dims[1];
  require(std::max(rows, columns) <= std::numeric_limits<std::uint32_t>::max(), "is too large");
  MatArray array{static_cast<Index>(rows),
                 static_cast<Index>(columns),
                 {},
                 variable.class_type == MAT_C_SPARSE};
  if (rows == 0 || columns == 0) return array;
  require(variable.data != nullptr, "is damaged");
  const auto add = [&](const void* data, std::size_t k, std::size_t i, std::size_t j) {
    require(data != nullptr && i < rows, "is damaged");
    const auto* parts = static_cast<const mat_complex_split_t*>(data);
    const auto part = [&](const void* values) { return element(values, variable.data_type, k); };
    const std::complex<double> value = variable.isComplex != 0
                                           ? std::complex(part(parts->Re), part(parts->Im))
                                           : std::complex(part(data));
    if (!std::isfinite(value.real()) || !std::isfinite(value.imag())) {
      throw Error(
          fmt::format("found NaN or Inf in {}({}, {}), expected a number", name, i + 1, j + 1));
    }
    if (value != 0.0)
      array.entries.push_back({static_cast<Index>(i), static_cast<Index>(j), value});
  };
  if (!array.sparse) {
    require(variable.nbytes / std::max<std::size_t>(matio().Mat_SizeOf(variable.data_type), 1) >=
                rows * columns,
            "is damaged");
    for (std::size_t k = 0; k < rows * columns; ++k) add(variable.data, k, k % rows, k / rows);
    return array;
  }
  const auto& sparse = *static_cast<const mat_sparse_t*>(variable.data);
  require(sparse.jc != nullptr && sparse.njc > columns, "is damaged");
  for (std::size_t j = 0; j < columns; ++j) {
    require(
        sparse.jc[j] <= sparse.jc[j + 1] && sparse.jc[j + 1] <= std::min(sparse.nir, sparse.ndata),
        "is damaged");
    for (std::size_t k = sparse.jc[j]; k < sparse.jc[j + 1]; ++k)
      add(sparse.data, k, sparse.ir[k], j);
  }
  return array;
}

/// Calls visit(name, field) for the fields of a structure.
template <class Visit>
void for_each_field(matvar_t& structure, const std::string& name, const ByteInput& bytes,
                    const Visit& visit) {
  char* const* fields = matio().Mat_VarGetStructFieldnames(&structure);
  for (unsigned i = 0; fields != nullptr && i < matio().Mat_VarGetNumberOfFields(&structure); ++i) {
    matvar_t* field = structure.data == nullptr
                          ? nullptr
                          : matio().Mat_VarGetStructFieldByIndex(&structure, i, 0);
    if (field == nullptr || fields[i] == nullptr) bytes.fail(excerpt(name) + " is damaged");
    visit(name + '.' + fields[i], *field);
  }
}

/// Whether it is empty, or a structure of such.
bool holds_nothing(matvar_t& variable, const std::string& name, const ByteInput& bytes) {
  if (variable.class_type == MAT_C_EMPTY || variable.dims == nullptr) return true;
  if (std::count(variable.dims, variable.dims + variable.rank, 0) > 0) return true;
  if (variable.class_type != MAT_C_STRUCT) return false;
  bool nothing = true;
  for_each_field(variable, name, bytes, [&](const std::string& inner, matvar_t& field) {
    nothing = nothing && holds_nothing(field, inner, bytes);
  });
  return nothing;
}

void add_variable(matvar_t& variable, const std::string& name, const ByteInput& bytes,
                  MatArrays& arrays) {
  if (variable.class_type != MAT_C_STRUCT) {
    try {
      arrays[name] = array_of(variable, name);
    } catch (const Error& error) {
      bytes.fail(error.what());
    }
    return;
  }
  for_each_field(variable, name, bytes, [&](const std::string& field_name, matvar_t& field) {
    MatArray& array = arrays[field_name];
    if (holds_nothing(field, field_name, bytes)) return;
    try {
      array = array_of(field, field_name);
    } catch (const Error& error) {
      array.fault = error.what();
    }
  });
}

MatHandle open_mat(const std::string& path) {
  return {matio().Mat_Open(path.c_str(), MAT_ACC_RDONLY), matio().Mat_Close};
}

/// The header ends with the version, 0x0100 or 0x0200, in either byte order.
bool is_version_73(std::string_view head) {
  constexpr std::size_t version = 124;
  return head[version] + head[version + 1] == 2;
}

/// A file of version 7.3 is an HDF5 file. HDF5 resolves the name that it is given, which a file in
/// memory does not survive, so that is copied to one that has a name only until it is open.
MatHandle open_hdf5(const std::string& path, const ByteInput& bytes) {
  // Also takes the place of HDF5's own handler, which prints.
  matio().Mat_LogInitFunc("symcone", [](int /*level*/, auto* /*message*/) {});
  namespace fs = std::filesystem;
  std::error_code error;
  if (!fs::canonical(path, error).empty()) return open_mat(path);
  std::string name = fs::temp_directory_path(error) / "symcone-XXXXXX";
  const int descriptor = error ? -1 : mkostemp(name.data(), O_CLOEXEC);
  if (descriptor < 0) bytes.fail("a MAT-file of version 7.3 needs a temporary file; set TMPDIR");
  close(descriptor);
  const std::unique_ptr<const char, int (*)(const char*)> removal(name.c_str(), unlink);
  std::ofstream copy(name, std::ios::binary);
  if (!(copy << std::ifstream(path, std::ios::binary).rdbuf()).flush()) {
    bytes.fail("cannot copy the file to " + name + "; set TMPDIR to a folder with room");
  }
  return open_mat(name);
}

Variable variable_of(const std::string& name, MatArray array) {
  // Version 5 states the bytes of a variable in 31 bits, and an entry takes up to 20.
  constexpr Index most = std::numeric_limits<std::int32_t>::max();
  const Index stored =
      array.sparse ? std::ssize(array.entries) + array.columns : array.rows * array.columns;
  if (array.rows > most || stored > most / 20) throw Error(name + " is too large for a .mat file");

  const auto place = [](const MatEntry& entry) { return std::pair(entry.column, entry.row); };
  if (array.sparse) std::ranges::stable_sort(array.entries, {}, place);
  std::vector<double> real(array.sparse ? 0 : static_cast<std::size_t>(stored));
  std::vector<double> imaginary(real.size());
  std::vector<mat_uint32_t> rows;
  std::vector<mat_uint32_t> starts;
  for (const MatEntry& entry : array.entries) {
    if (array.sparse) {
      starts.resize(static_cast<std::size_t>(entry.column) + 1,
                    static_cast<mat_uint32_t>(rows.size()));
      if (starts.back() == rows.size() || rows.back() != entry.row) {
        rows.push_back(static_cast<mat_uint32_t>(entry.row));
      }
      real.resize(rows.size());
      imaginary.resize(rows.size());
    }
    const std::size_t k = array.sparse
                              ? rows.size() - 1
                              : static_cast<std::size_t>(entry.column * array.rows + entry.row);
    real[k] += entry.value.real();
    imaginary[k] += entry.value.imag();
  }
  const bool complex = std::ranges::any_of(imaginary, [](double part) { return part != 0; });
  mat_complex_split_t parts{real.data(), imaginary.data()};
  void* data = complex ? static_cast<void*>(&parts) : real.data();

  const auto count = static_cast<mat_uint32_t>(rows.size());
  starts.resize(static_cast<std::size_t>(array.columns) + 1, count);
  mat_sparse_t sparse{std::max(count, 1U),
                      rows.data(),
                      count,
                      starts.data(),
                      static_cast<mat_uint32_t>(starts.size()),
                      count,
                      data};
  std::array dims{static_cast<std::size_t>(array.rows), static_cast<std::size_t>(array.columns)};
  Variable variable(matio().Mat_VarCreate(
                        name.c_str(), array.sparse ? MAT_C_SPARSE : MAT_C_DOUBLE, MAT_T_DOUBLE, 2,
                        dims.data(), array.sparse ? &sparse : data, complex ? MAT_F_COMPLEX : 0),
                    matio().Mat_VarFree);
  if (!variable) throw std::bad_alloc();
  return variable;
}

std::map<std::string, Variable> variables_of(const MatArrays& arrays) {
  std::map<std::string, Variable> variables;
  for (const auto& [name, array] : arrays) {
    const std::size_t dot = name.find('.');
    if (dot == std::string::npos) {
      variables.emplace(name, variable_of(name, array));
      continue;
    }
    const std::string owner = name.substr(0, dot);
    const std::string field = name.substr(dot + 1);
    Variable& structure = variables.try_emplace(owner, nullptr, matio().Mat_VarFree).first->second;
    std::array<std::size_t, 2> one{1, 1};
    if (!structure) {
      structure.reset(matio().Mat_VarCreate(owner.c_str(), MAT_C_STRUCT, MAT_T_STRUCT, 2,
                                            one.data(), nullptr, 0));
    }
    if (!structure || matio().Mat_VarAddStructField(structure.get(), field.c_str()) != 0) {
      throw std::bad_alloc();
    }
    matio().Mat_VarSetStructFieldByName(structure.get(), field.c_str(), 0,
                                        variable_of(field, array).release());
  }
  return variables;
}

}  // namespace

void require_mat_support(std::string_view /*file_name*/) {}

MatArrays read_mat_file(ByteInput& bytes, std::span<const std::string> names) {
  if (!is_mat_file(bytes.peek())) {
    bytes.fail("not a MAT-file of version 5 or later; in Octave, write it with save -v7");
  }
  const bool hdf5 = is_version_73(bytes.peek());
  const MemoryFile copy;  // matio works on named, seekable files only
  const std::string path = bytes.plain_path().empty() ? copy.path() : bytes.plain_path().string();
  if (bytes.plain_path().empty()) {
    bytes.allow_unpacking(mat_unpack_allowance);
    OutputFile file(path);
    while (!bytes.peek().empty()) file << bytes.next();
    file.commit();
  }
  const std::scoped_lock lock(matio_mutex);
  const MatHandle file = hdf5 ? open_hdf5(path, bytes) : open_mat(path);
  if (!file || (matio().Mat_GetVersion(file.get()) == MAT_FT_MAT5 && !is_intact_mat_file(path))) {
    bytes.fail("the MAT-file is cut off or damaged");
  }
  MatArrays arrays;
  for (const std::string& name : names) {
    if (!Variable(matio().Mat_VarReadInfo(file.get(), name.c_str()), matio().Mat_VarFree)) continue;
    const Variable variable(matio().Mat_VarRead(file.get(), name.c_str()), matio().Mat_VarFree);
    if (!variable) bytes.fail(name + " is damaged, or too large for memory");
    add_variable(*variable, name, bytes, arrays);
  }
  // matio takes a file that HDF5 cannot open for an empty one.
  if (hdf5 && arrays.empty()) {
    bytes.fail("the MAT-file is cut off or damaged, or has no variable " + names.front());
  }
  return arrays;
}

void write_mat_file(OutputFile& file, const MatArrays& arrays) {
  const MemoryFile copy;
  {
    const std::scoped_lock lock(matio_mutex);
    // The default header holds the time, and equal input must give equal files.
    const MatHandle mat(
        matio().Mat_CreateVer(copy.path().c_str(), "MATLAB 5.0 MAT-file, by symcone", MAT_FT_MAT5),
        matio().Mat_Close);
    for (const auto& [name, variable] : variables_of(arrays)) {
      if (!mat || matio().Mat_VarWrite(mat.get(), variable.get(), MAT_COMPRESSION_NONE) != 0) {
        throw Error("cannot write " + name + " to a .mat file");
      }
    }
  }
  if (!is_intact_mat_file(copy.path())) throw std::bad_alloc();
  ByteInput bytes(copy.path());
  while (!bytes.peek().empty()) file << bytes.next();
}

#endif

}  // namespace symcone::io
