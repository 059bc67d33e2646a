#include "formats/write/mat_file.hpp"

#include "qpforge/errors.hpp"

#ifdef QPFORGE_HAS_MATIO

#include <matio.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <span>
#include <utility>

#include "store/checksum.hpp"
#include "support/raw_file.hpp"

namespace qpforge::detail::formats {
namespace {

using MatHandle = std::unique_ptr<mat_t, decltype(&Mat_Close)>;
using MatVariable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

template <class Number>
std::uint64_t checksum_of_array(const void* data, std::size_t count) {
  return data == nullptr ? 0 : store::checksum(std::span(static_cast<const Number*>(data), count), 0);
}

std::uint64_t checksum_of_variable(const matvar_t& variable) {
  if (variable.class_type != MAT_C_SPARSE) {
    return checksum_of_array<double>(variable.data, variable.nbytes / sizeof(double));
  }
  const auto* sparse = static_cast<const mat_sparse_t*>(variable.data);
  if (sparse == nullptr) return 0;
  return checksum_of_array<double>(sparse->data, sparse->ndata) +
         checksum_of_array<std::int32_t>(sparse->ir, sparse->nir) +
         checksum_of_array<std::int32_t>(sparse->jc, sparse->njc);
}

}  // namespace

struct MatFile::State {
  std::filesystem::path path;
  MatHandle file;
  std::vector<std::pair<std::string, std::uint64_t>> checksums;

  // matio does not look at the results of its writes, but errno keeps the cause.
  template <class Call>
  void write(Call call) const {
    errno = 0;
    const bool failed = call() != 0;
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG) support::throw_file_error("write", path, errno);
    if (failed) support::throw_file_error("write", path, EIO);
  }

  void add(const std::string& name, matio_classes kind, std::array<std::size_t, 2> shape, void* data) {
    const MatVariable variable(
        Mat_VarCreate(name.c_str(), kind, MAT_T_DOUBLE, 2, shape.data(), data, MAT_F_DONT_COPY_DATA), Mat_VarFree);
    if (!variable) support::throw_file_error("write", path, ENOMEM);
    write([&] { return Mat_VarWrite(file.get(), variable.get(), MAT_COMPRESSION_NONE); });
    checksums.emplace_back(name, checksum_of_variable(*variable));
  }
};

MatFile::MatFile(const std::filesystem::path& path) {
  Mat_LogInitFunc("qpforge", [](int, auto*) {});  // Versions of matio differ in whether the message is const.
  // matio's own header holds the time, and one instance should give one file.
  MatHandle file(Mat_CreateVer(path.c_str(), "MATLAB 5.0 MAT-file, written by qpforge", MAT_FT_MAT5), Mat_Close);
  if (!file) support::throw_file_error("create", path, errno);
  state_ = std::make_unique<State>(State{path, std::move(file), {}});
}

void MatFile::add(const std::string& name, std::vector<double> column) {
  state_->add(name, MAT_C_DOUBLE, {column.size(), 1}, column.data());
}

void MatFile::add(const std::string& name, SparseColumns matrix) {
  // MATLAB wants room for one entry even in a matrix that has none.
  if (matrix.rows.empty()) matrix.add(0, 0);
  const auto room = static_cast<mat_uint32_t>(matrix.rows.size());
  const auto offsets = static_cast<mat_uint32_t>(matrix.starts.size());
  mat_sparse_t sparse{room, matrix.rows.data(), room, matrix.starts.data(), offsets, room, matrix.values.data()};
  state_->add(name, MAT_C_SPARSE, {matrix.row_count, offsets - 1}, &sparse);
}

void MatFile::close() {
  state_->write([&] { return Mat_Close(state_->file.release()); });
  const MatHandle file(Mat_Open(state_->path.c_str(), MAT_ACC_RDONLY), Mat_Close);
  for (const auto& [name, sum] : state_->checksums) {
    const MatVariable variable(file ? Mat_VarRead(file.get(), name.c_str()) : nullptr, Mat_VarFree);
    if (!variable || checksum_of_variable(*variable) != sum) support::throw_file_error("read back", state_->path, EIO);
  }
}

MatFile::~MatFile() = default;

}  // namespace qpforge::detail::formats

#else

namespace qpforge::detail::formats {

struct MatFile::State {};

MatFile::MatFile(const std::filesystem::path&) {
  throw InputError("this qpforge was built without matio, which .mat files need; install it and run CMake again");
}
MatFile::~MatFile() = default;
void MatFile::add(const std::string&, std::vector<double>) {}
void MatFile::add(const std::string&, SparseColumns) {}
void MatFile::close() {}

}  // namespace qpforge::detail::formats

#endif
