#include <fmt/format.h>

#include "formats/read/named_arrays.hpp"
#include "formats/read/readers.hpp"
#include "qpforge/errors.hpp"

#ifdef QPFORGE_HAS_ZIP
#include <zip.h>

#include <algorithm>
#include <memory>

#include "support/memory.hpp"
#include "support/printable.hpp"
#include "support/units.hpp"
#include "text/npy.hpp"
#include "text/npy_header.hpp"
#endif

// An .npz file is a zip archive with one .npy file for each array.
namespace qpforge::detail::formats {

#ifdef QPFORGE_HAS_ZIP
namespace {

using ZipArchive = std::unique_ptr<zip_t, decltype(&zip_discard)>;

InputError damaged_zip(std::string_view cause) {
  return InputError("it is cut short or damaged: " + support::printable(cause, 200));
}

ZipArchive open_zip(std::string_view bytes) {
  zip_error_t error;
  zip_error_init(&error);
  const std::unique_ptr<zip_error_t, decltype(&zip_error_fini)> owned_error(&error, zip_error_fini);
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, &error);
  zip_t* archive = source == nullptr ? nullptr : zip_open_from_source(source, ZIP_RDONLY, &error);
  if (archive != nullptr) return {archive, zip_discard};
  zip_source_free(source);
  throw damaged_zip(zip_error_strerror(&error));
}

class ZipMember {
 public:
  ZipMember(zip_t* archive, zip_uint64_t index) : file_(zip_fopen_index(archive, index, 0), zip_fclose) {
    if (!file_) throw InputError("an array cannot be read: " + support::printable(zip_strerror(archive)));
  }

  /// Returns the next `count` bytes, or fewer at the end, where libzip compares the checksum.
  std::string read(Index count) {
    std::string bytes(count, '\0');
    Index done = 0;
    for (zip_int64_t got = 1; got > 0 && done < count; done += got) {
      got = zip_fread(file_.get(), bytes.data() + done, count - done);
      if (got < 0) throw damaged_zip(zip_file_strerror(file_.get()));
    }
    bytes.resize(done);
    return bytes;
  }

 private:
  std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file_;
};

// qpsolvers stores an absent part as np.array(None). Its pickle ends with a list of one None, in protocols 2 to 5.
bool is_pickled_none(std::string_view pickle) {
  const auto ends_as = [&](std::string_view pattern) {
    return pickle.size() > pattern.size() &&
           std::ranges::equal(pattern, pickle.substr(pickle.size() - pattern.size()),
                              [](char due, char c) { return due == '?' || due == c; });
  };
  return ends_as(
             "b\x89]\x94Nat\x94"
             "b.") ||
         ends_as("b\x89]q?Natq?b.") || ends_as("b\x89]q?Natb.");
}

void visit_npy_entries(ZipMember member, const text::NpyHeader& header, const text::NpyNumbers& numbers, Index rows,
                       const NamedArray::Visit& visit) {
  constexpr Index block = 1 << 14;
  const Index columns = header.length / rows;
  const auto size = static_cast<Index>(numbers.size());
  member.read(static_cast<Index>(header.data_offset));
  for (Index first = 0; first < header.length; first += block) {
    const Index count = std::min(block, header.length - first);
    const std::string data = member.read(count * size);
    if (std::ssize(data) < count * size) throw damaged_zip("an array is shorter than it claims");
    for (Index k = first; k < first + count; ++k) {
      const double value = numbers.real_part(data.data() + (k - first) * size);
      if (value == 0) continue;
      header.is_by_columns ? visit(k % rows, k / rows, value) : visit(k / columns, k % columns, value);
    }
  }
  if (!member.read(1).empty()) throw damaged_zip("an array is longer than it claims");
}

NamedArray read_npz_array(zip_t* archive, const zip_stat_t& facts, const std::string& name, std::size_t archive_bytes) {
  constexpr double best_ratio = 1032;  // Deflate cannot compress by more than this.
  constexpr Index longest_start = 1 << 14;
  const auto bytes = static_cast<double>(facts.size);
  if (facts.comp_method != ZIP_CM_STORE && facts.comp_method != ZIP_CM_DEFLATE) {
    throw InputError(name + " is not compressed as NumPy does it; save it again with np.savez_compressed");
  }
  if (bytes > best_ratio * static_cast<double>(archive_bytes))
    throw damaged_zip(name + " claims more than it can hold");
  if (bytes > 1e6 && bytes > support::available_memory()) {
    throw ResourceError(
        fmt::format("{} unpacks to {}, more than the memory that is free", name, support::format_bytes(bytes)));
  }
  const std::string start = ZipMember(archive, facts.index).read(longest_start);
  if (!text::is_npy(start)) throw damaged_zip(name + " is no .npy array");
  const text::NpyHeader header = text::parse_npy_array_header(start, name);
  if (header.type == "|O") {
    if (header.shape.empty() && start.size() == facts.size && is_pickled_none(start)) return {NamedArray::Kind::dense};
    return {.fault =
                "is a pickled object, such as a sparse matrix, and qpforge never unpickles; save it dense, with "
                ".toarray(), or save all arrays with scipy.io.savemat, which keeps them sparse"};
  }
  const std::optional<text::NpyNumbers> numbers = text::NpyNumbers::of_type(header.type);
  if (!numbers || numbers->is_complex() || header.shape.size() > 2) return {};
  if (static_cast<double>(header.data_offset) +
          static_cast<double>(header.length) * static_cast<double>(numbers->size()) !=
      bytes) {
    throw damaged_zip(name + " does not have the entries of its shape");
  }
  const Index rows = header.shape.size() == 2 ? header.shape[0] : 1;  // A 1-D array is a row, as in qpsolvers.
  return {NamedArray::Kind::dense, rows, header.shape.empty() ? 1 : header.shape.back(),
          [archive, index = facts.index, header, numbers = *numbers, rows](const NamedArray::Visit& visit) {
            visit_npy_entries(ZipMember(archive, index), header, numbers, rows, visit);
          }};
}

NamedArrays read_npz_arrays(zip_t* archive, std::size_t archive_bytes) {
  NamedArrays arrays;
  bool has_array = false;
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive, 0); ++index) {
    zip_stat_t facts;
    if (zip_stat_index(archive, index, 0, &facts) != 0) throw damaged_zip(zip_strerror(archive));
    std::string name = facts.name;
    const bool is_array = name.ends_with(".npy");
    has_array = has_array || is_array;
    if (is_array) name.resize(name.size() - 4);
    if (arrays.contains(name)) throw damaged_zip("it holds " + name + " twice");
    arrays[name] =
        is_array && is_known_array_name(name) ? read_npz_array(archive, facts, name, archive_bytes) : NamedArray();
  }
  if (!has_array) throw InputError("it is a zip archive, but no .npz; unpack it with unzip, and give one problem");
  return arrays;
}

}  // namespace

Imported read_npz(std::string_view bytes, const std::string& source) {
  return run_with_source_name(source, [&] {
    const ZipArchive archive = open_zip(bytes);
    return build_problem(read_npz_arrays(archive.get(), bytes.size()));
  });
}
#else
Imported read_npz(std::string_view, const std::string& source) {
  throw InputError(source +
                   ": it is a zip archive, such as .npz, and this qpforge was built without libzip; install "
                   "libzip-dev and build again, or save the arrays with scipy.io.savemat");
}
#endif

}  // namespace qpforge::detail::formats
