#include "store/hdf5.hpp"

#include <pthread.h>

#include <algorithm>
#include <array>
#include <climits>

namespace qpforge::detail::store::hdf5 {
namespace {

std::recursive_mutex& library_mutex() {
  static std::recursive_mutex mutex;
  // A child that is forked while another thread reads would inherit a lock that nobody there can release.
  [[maybe_unused]] static const int registered =
      pthread_atfork([] { mutex.lock(); }, [] { mutex.unlock(); }, [] { new (&mutex) std::recursive_mutex; });
  return mutex;
}

herr_t keep_innermost(unsigned depth, const H5E_error2_t* error, void* text) {
  if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
  return 0;
}

std::string innermost_error() {
  std::string text = "HDF5 gave no cause";
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &text);
  return text;
}

// HDF5 reports a failed system call with a dump of its arguments. Only strerror's text, after this mark, helps a user.
constexpr std::string_view system_error_mark = "error message = '";

}  // namespace

Guard::Guard() : lock_(library_mutex()) {
  H5Eget_auto2(H5E_DEFAULT, &handler_, &handler_data_);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Guard::~Guard() { H5Eset_auto2(H5E_DEFAULT, handler_, handler_data_); }

void silence_errors() { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); }

std::string last_error() {
  std::string text = innermost_error();
  const std::size_t found = text.find(system_error_mark);
  if (found == std::string::npos) return text;
  const std::size_t begin = found + system_error_mark.size();
  return text.substr(begin, text.find('\'', begin) - begin);
}

bool last_error_came_from_system() { return innermost_error().find(system_error_mark) != std::string::npos; }

Handle::~Handle() {
  if (!is_open()) return;
  const Guard guard;
  H5Idec_ref(id_);
}

void Handle::close(std::string_view failure) {
  const Guard guard;
  if (is_open()) check_call(H5Idec_ref(std::exchange(id_, H5I_INVALID_HID)), failure);
}

std::vector<Handle> find_open_handles(const std::filesystem::path& path) {
  // A file stays open for as long as any object in it does.
  constexpr unsigned kinds = H5F_OBJ_FILE | H5F_OBJ_GROUP | H5F_OBJ_DATASET | H5F_OBJ_ATTR;
  std::vector<hid_t> objects(std::max<ssize_t>(H5Fget_obj_count(H5F_OBJ_ALL, kinds), 0), H5I_INVALID_HID);
  if (!objects.empty()) H5Fget_obj_ids(H5F_OBJ_ALL, kinds, objects.size(), objects.data());
  std::vector<Handle> holders;
  for (const hid_t object : objects) {
    std::array<char, PATH_MAX> name{};
    std::error_code ignored;
    if (H5Fget_name(object, name.data(), name.size()) > 0 && std::filesystem::equivalent(name.data(), path, ignored))
      holders.emplace_back(H5Iget_file_id(object));
  }
  return holders;
}

}  // namespace qpforge::detail::store::hdf5
