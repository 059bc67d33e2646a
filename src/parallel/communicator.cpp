#include "parallel/communicator.hpp"

#include <algorithm>
#include <array>
#include <exception>
#include <new>

#include "qpforge/errors.hpp"

namespace qpforge::detail::parallel {
namespace {

// An error travels as one letter for its type, then its message.
std::string encode_current_error() {
  try {
    throw;
  } catch (const InputError& error) {
    return std::string("i") + error.what();
  } catch (const CheckFailed& error) {
    return std::string("c") + error.what();
  } catch (const Interrupted& error) {
    return std::string("s") + error.what();
  } catch (const std::bad_alloc&) {
    return "rout of memory";
  } catch (const std::exception& error) {
    return std::string("r") + error.what();
  }
}

[[noreturn]] void throw_encoded(const std::string& error) {
  const std::string message = error.substr(1);
  if (error[0] == 'i') throw InputError(message);
  if (error[0] == 'c') throw CheckFailed(message);
  if (error[0] == 's') throw Interrupted(message);
  throw ResourceError(message);
}

}  // namespace

void check_mpi(int code) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw ResourceError("MPI failed: " + std::string(text.data(), length));
}

Communicator::Communicator(MPI_Comm ranks) {
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0) throw InputError("a communicator was given, but MPI_Init has not been called");
  if (ranks == MPI_COMM_NULL) throw InputError("the communicator is MPI_COMM_NULL");
  check_mpi(MPI_Comm_dup(ranks, &handle_));
  check_mpi(MPI_Comm_set_errhandler(handle_, MPI_ERRORS_RETURN));
  check_mpi(MPI_Comm_rank(handle_, &rank_));
  check_mpi(MPI_Comm_size(handle_, &size_));
  MPI_Comm node = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(handle_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
  check_mpi(MPI_Comm_size(node, &ranks_on_this_node_));
  check_mpi(MPI_Comm_free(&node));
}

Communicator::~Communicator() {
  if (handle_ != MPI_COMM_NULL) MPI_Comm_free(&handle_);
}

void Communicator::reduce(void* values, std::size_t count, MPI_Datatype type, MPI_Op operation) const {
  if (size_ == 1 || count == 0) return;
  ++traffic_.collective_calls;
  traffic_.bytes_sent += static_cast<Index>(8 * count);
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), type, operation, handle_));
}

void Communicator::sum(std::span<std::int64_t> values) const {
  reduce(values.data(), values.size(), MPI_INT64_T, MPI_SUM);
}

void Communicator::sum(std::span<std::uint64_t> values) const {
  reduce(values.data(), values.size(), MPI_UINT64_T, MPI_SUM);
}

void Communicator::sum(std::span<double> values) const { reduce(values.data(), values.size(), MPI_DOUBLE, MPI_SUM); }

void Communicator::max(std::span<std::int64_t> values) const {
  reduce(values.data(), values.size(), MPI_INT64_T, MPI_MAX);
}

void Communicator::max(std::span<double> values) const { reduce(values.data(), values.size(), MPI_DOUBLE, MPI_MAX); }

void Communicator::exclusive_sum(std::span<std::int64_t> values) const {
  if (size_ > 1 && !values.empty()) {
    ++traffic_.collective_calls;
    traffic_.bytes_sent += static_cast<Index>(values.size_bytes());
    check_mpi(MPI_Exscan(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_INT64_T, MPI_SUM, handle_));
  }
  if (is_root()) std::ranges::fill(values, 0);
}

void Communicator::broadcast(std::string& text, int from) const {
  if (size_ == 1) return;
  std::int64_t length = std::ssize(text);
  check_mpi(MPI_Bcast(&length, 1, MPI_INT64_T, from, handle_));
  ++traffic_.collective_calls;
  text.resize(length);
  constexpr std::int64_t largest_message = 1 << 30;
  for (std::int64_t sent = 0; sent < length; sent += largest_message) {
    const auto bytes = static_cast<int>(std::min(largest_message, length - sent));
    check_mpi(MPI_Bcast(text.data() + sent, bytes, MPI_CHAR, from, handle_));
    ++traffic_.collective_calls;
    if (rank_ == from) traffic_.bytes_sent += bytes;
  }
}

void Communicator::together(const std::function<void()>& work) const {
  std::string error;
  try {
    work();
  } catch (const std::exception&) {
    error = encode_current_error();
  }
  std::int64_t ranks_from_first_failure = error.empty() ? 0 : size_ - rank_;
  max({&ranks_from_first_failure, 1});
  if (ranks_from_first_failure == 0) return;
  broadcast(error, size_ - static_cast<int>(ranks_from_first_failure));
  throw_encoded(error);
}

}  // namespace qpforge::detail::parallel
