#include "store/layout.hpp"

#include <algorithm>
#include <cstring>
#include <vector>

#include "store/attributes.hpp"
#include "store/file_size.hpp"
#include "store/name_text.hpp"

namespace qpforge::detail::store {
namespace {

using hdf5::Handle;

template <class Result>
Result check_header_call(Result result) {
  return hdf5::check_call(result, "cannot build the file's header");
}

// HDF5's in-memory driver asks for memory only as far as it writes, and no dataset is ever written through it.
// These callbacks make `header` that memory, so that it is still there when the file has been closed.
H5FD_file_image_callbacks_t make_image_callbacks(std::string& header) {
  constexpr auto lend = [](std::size_t bytes, H5FD_file_image_op_t, void* text) -> void* {
    return bytes <= header_bytes ? static_cast<std::string*>(text)->data() : nullptr;
  };
  return {.image_malloc = lend,
          .image_memcpy = [](void* to, const void* from, std::size_t bytes, H5FD_file_image_op_t,
                             void*) { return std::memmove(to, from, bytes); },
          .image_realloc = [](void*, std::size_t bytes, H5FD_file_image_op_t operation,
                              void* text) { return decltype(lend){}(bytes, operation, text); },
          .image_free = [](void*, H5FD_file_image_op_t, void*) -> herr_t { return 0; },
          .udata_copy = [](void* text) { return text; },
          .udata_free = [](void*) -> herr_t { return 0; },
          .udata = &header};
}

/// A property list that records no times, so that one recipe always gives the same bytes.
Handle create_list_without_times(hid_t kind_of_list) {
  Handle list(check_header_call(H5Pcreate(kind_of_list)));
  check_header_call(H5Pset_obj_track_times(list, false));
  return list;
}

Handle create_in_memory(std::string& header) {
  header.assign(header_bytes, '\0');
  const Handle access(check_header_call(H5Pcreate(H5P_FILE_ACCESS)));
  check_header_call(H5Pset_fapl_core(access, header_bytes, false));
  H5FD_file_image_callbacks_t callbacks = make_image_callbacks(header);
  check_header_call(H5Pset_file_image_callbacks(access, &callbacks));
  check_header_call(H5Pset_meta_block_size(access, header_bytes));
  check_header_call(H5Pset_small_data_block_size(access, 0));
  check_header_call(H5Pset_alignment(access, 1 << 20, 4096));
  check_header_call(H5Pset_libver_bounds(access, H5F_LIBVER_EARLIEST, H5F_LIBVER_V18));
  // HDF5 first tries to open a file of the given name, so we give a name that cannot exist.
  return Handle(check_header_call(
      H5Fcreate("/dev/null/header", H5F_ACC_TRUNC, create_list_without_times(H5P_FILE_CREATE), access)));
}

hid_t stored_type(Dataset dataset, bool wide_indices) {
  if (!holds_indices(dataset)) return H5T_IEEE_F64LE;
  return entry_bytes(dataset, wide_indices) == 8 ? H5T_STD_I64LE : H5T_STD_I32LE;
}

// Returns the dataset's offset in the file, or 0 if it is empty.
Index create_dataset(hid_t file, const char* path, hid_t type, hsize_t length) {
  const Handle creation = create_list_without_times(H5P_DATASET_CREATE);
  check_header_call(H5Pset_layout(creation, H5D_CONTIGUOUS));
  check_header_call(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  check_header_call(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  const Handle space(check_header_call(H5Screate_simple(1, &length, nullptr)));
  const Handle created(check_header_call(H5Dcreate2(file, path, type, space, H5P_DEFAULT, creation, H5P_DEFAULT)));
  return length == 0 ? 0 : check_header_call(static_cast<Index>(H5Dget_offset(created)));
}

std::vector<std::string> matrix_groups(const Description& description) {
  return description.has(Dataset::q_indptr) ? std::vector<std::string>{"/Q", "/A"} : std::vector<std::string>{};
}

void create_group(hid_t file, const std::string& name) {
  const Handle group(check_header_call(
      H5Gcreate2(file, name.c_str(), H5P_DEFAULT, create_list_without_times(H5P_GROUP_CREATE), H5P_DEFAULT)));
}

void add_link(hid_t file, const std::string& target, const std::string& name) {
  check_header_call(H5Lcreate_hard(file, target.c_str(), file, name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
}

}  // namespace

Layout lay_out(const Description& description) {
  const hdf5::Guard guard;
  const std::string names = name_text(description.names, description.n, description.m);
  Layout layout{.file_bytes = header_bytes + std::ssize(names)};
  Handle file = create_in_memory(layout.header);
  for (const std::string& group : matrix_groups(description)) create_group(file, group);
  if (description.claims) create_group(file, "/solution");
  // The names come before the other datasets, so that they are written as a part of the header.
  if (!names.empty() && create_dataset(file, names_path, H5T_STD_U8LE, names.size()) != header_bytes) {
    throw Error("internal error: the names do not follow the header");
  }
  for (const Dataset dataset : all_datasets) {
    const std::optional<Index> length = description.lengths[dataset];
    if (!length) continue;
    layout.offsets[dataset] =
        create_dataset(file, path_of(dataset), stored_type(dataset, description.wide_indices), *length);
    const Index bytes = *length * entry_bytes(dataset, description.wide_indices);
    if (bytes > 0 && layout.offsets[dataset] < header_bytes) throw Error("internal error: data inside the header");
    layout.data_bytes += bytes;
    layout.file_bytes = std::max(layout.file_bytes, layout.offsets[dataset] + bytes);
  }
  for (const std::string& group : matrix_groups(description)) {
    add_link(file, group + "/indices", group + "/ir");
    add_link(file, group + "/indptr", group + "/jc");
  }
  write_attributes(file, description);
  file.close("cannot build the file's header");
  layout.header += names;
  return layout;
}

}  // namespace qpforge::detail::store
