#include "parallel/mpi.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "qpforge/errors.hpp"

namespace qpforge::detail::parallel {
namespace {

void check_mpi(int code) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw ResourceError("MPI failed: " + std::string(text.data(), length));
}

class MpiTransport final : public Transport {
 public:
  explicit MpiTransport(MPI_Comm ranks) {
    check_mpi(MPI_Comm_dup(ranks, &handle_));
    check_mpi(MPI_Comm_set_errhandler(handle_, MPI_ERRORS_RETURN));
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;
  ~MpiTransport() override { MPI_Comm_free(&handle_); }

  Place place() const override {
    Place found;
    check_mpi(MPI_Comm_rank(handle_, &found.rank));
    check_mpi(MPI_Comm_size(handle_, &found.size));
    MPI_Comm node = MPI_COMM_NULL;
    check_mpi(MPI_Comm_split_type(handle_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
    check_mpi(MPI_Comm_size(node, &found.ranks_on_this_node));
    check_mpi(MPI_Comm_rank(node, &found.rank_on_this_node));
    check_mpi(MPI_Comm_free(&node));
    return found;
  }

  void reduce(void* values, int count, Reduction reduction) const override {
    using enum Reduction;
    MPI_Datatype type = reduction == unsigned_sum ? MPI_UINT64_T : MPI_INT64_T;
    if (reduction == real_sum || reduction == real_max) type = MPI_DOUBLE;
    MPI_Op operation = reduction == integer_max || reduction == real_max ? MPI_MAX : MPI_SUM;
    check_mpi(reduction == exclusive_integer_sum
                  ? MPI_Exscan(MPI_IN_PLACE, values, count, type, operation, handle_)
                  : MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, handle_));
  }

  void broadcast(void* bytes, int count, int from) const override {
    check_mpi(MPI_Bcast(bytes, count, MPI_BYTE, from, handle_));
  }

  void all_to_all(const int* source, int* target) const override {
    check_mpi(MPI_Alltoall(source, 1, MPI_INT, target, 1, MPI_INT, handle_));
  }

  void all_to_all(const void* source, const Parts& from, void* target, const Parts& to) const override {
    check_mpi(MPI_Alltoallv(source, from.counts.data(), from.offsets.data(), MPI_UINT64_T, target, to.counts.data(),
                            to.offsets.data(), MPI_UINT64_T, handle_));
  }

 private:
  MPI_Comm handle_ = MPI_COMM_NULL;
};

}  // namespace

std::unique_ptr<Transport> make_transport(MPI_Comm ranks) {
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0) throw InputError("a communicator was given, but MPI_Init has not been called");
  if (ranks == MPI_COMM_NULL) throw InputError("the communicator is MPI_COMM_NULL");
  return std::make_unique<MpiTransport>(ranks);
}

std::string name_of_mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> version{};
  int length = 0;
  MPI_Get_library_version(version.data(), &length);
  std::string name(version.data(), std::strcspn(version.data(), ",\n"));
  std::ranges::replace(name, '\t', ' ');
  return name;
}

}  // namespace qpforge::detail::parallel
