#include "formats/text_output.hpp"

#include <cerrno>
#include <utility>

#include "support/raw_file.hpp"

namespace qpforge::detail::formats {

// zlib's mode T writes plain text. Higher levels than 3 cost much time and save little on digits.
TextOutput::TextOutput(std::filesystem::path path, Compression compression)
    : path_(std::move(path)), file_(gzopen(path_.c_str(), compression == Compression::gzip ? "wb3" : "wbT")) {
  if (file_ == nullptr) support::throw_file_error("create", path_, errno);
}

TextOutput::~TextOutput() {
  if (file_ != nullptr) gzclose(file_);
}

void TextOutput::flush() {
  if (gzfwrite(pending_.data(), 1, pending_.size(), file_) != pending_.size())
    support::throw_file_error("write", path_, errno);
  pending_.clear();
}

void TextOutput::close() {
  flush();
  if (gzclose(std::exchange(file_, nullptr)) != Z_OK) support::throw_file_error("write", path_, errno);
}

}  // namespace qpforge::detail::formats
