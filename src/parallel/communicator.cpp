#include "parallel/communicator.hpp"

#include <algorithm>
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

using Reduction = Transport::Reduction;

void Communicator::reduce(void* values, std::size_t count, Reduction reduction) const {
  if (size() == 1 || count == 0) return;
  ++traffic_.collective_calls;
  traffic_.bytes_sent += static_cast<Index>(8 * count);
  transport_->reduce(values, static_cast<int>(count), reduction);
}

void Communicator::sum(std::span<std::int64_t> values) const {
  reduce(values.data(), values.size(), Reduction::integer_sum);
}
void Communicator::sum(std::span<std::uint64_t> values) const {
  reduce(values.data(), values.size(), Reduction::unsigned_sum);
}
void Communicator::sum(std::span<double> values) const { reduce(values.data(), values.size(), Reduction::real_sum); }
void Communicator::max(std::span<std::int64_t> values) const {
  reduce(values.data(), values.size(), Reduction::integer_max);
}
void Communicator::max(std::span<double> values) const { reduce(values.data(), values.size(), Reduction::real_max); }

void Communicator::exclusive_sum(std::span<std::int64_t> values) const {
  reduce(values.data(), values.size(), Reduction::exclusive_integer_sum);
  if (is_root()) std::ranges::fill(values, 0);
}

void Communicator::broadcast(std::string& text, int from) const {
  if (size() == 1) return;
  std::int64_t length = std::ssize(text);
  transport_->broadcast(&length, sizeof length, from);
  ++traffic_.collective_calls;
  text.resize(length);
  constexpr std::int64_t largest_message = 1 << 30;
  for (std::int64_t sent = 0; sent < length; sent += largest_message) {
    const auto bytes = static_cast<int>(std::min(largest_message, length - sent));
    transport_->broadcast(text.data() + sent, bytes, from);
    ++traffic_.collective_calls;
    if (rank() == from) traffic_.bytes_sent += bytes;
  }
}

void Communicator::run_together(const std::function<void()>& work) const {
  std::string error;
  try {
    work();
  } catch (const std::exception&) {
    error = encode_current_error();
  }
  std::int64_t ranks_from_first_failure = error.empty() ? 0 : size() - rank();
  max({&ranks_from_first_failure, 1});
  if (ranks_from_first_failure == 0) return;
  broadcast(error, size() - static_cast<int>(ranks_from_first_failure));
  throw_encoded(error);
}

}  // namespace qpforge::detail::parallel
