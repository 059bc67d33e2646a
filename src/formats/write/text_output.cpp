#include "formats/write/text_output.hpp"

#include <fcntl.h>

namespace qpforge::detail::formats {

TextOutput::TextOutput(const std::filesystem::path& path) : file_(path, O_WRONLY | O_CREAT | O_TRUNC) {}

void TextOutput::flush() {
  file_.write(written_, pending_.data(), std::ssize(pending_));
  written_ += std::ssize(pending_);
  pending_.clear();
}

}  // namespace qpforge::detail::formats
