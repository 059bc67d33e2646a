#pragma once

#include <memory>
#include <optional>
#include <string>

#include "verify/kkt.hpp"

namespace qpforge::detail::check {

struct AnswerFiles {
  std::string main;  ///< A solution file, or a vector that holds x, then perhaps lambda, then perhaps z.
  std::optional<std::string> lambda;  ///< Perhaps followed by z.
  std::optional<std::string> z;
};

/// What a solver says of an instance. Vectors that it did not give are empty, and the readers keep their files open.
struct Answer {
  Status status = Status::optimal;
  verify::Point point;
  verify::VectorReader ray;
};

/// The answer in a solution file, or in its like in memory. Throws InputError if a length does not fit the instance.
Answer answer_in(const std::shared_ptr<const store::Source>& file, const store::Description& instance);
/// Collective. Throws InputError if a length does not fit the instance.
Answer open_answer(const AnswerFiles& files, const store::Description& instance, const parallel::Communicator& ranks);

}  // namespace qpforge::detail::check
