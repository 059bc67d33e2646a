#include "formats/write/shared_text.hpp"

#include <numeric>

namespace qpforge::detail::formats {

SharedText::SharedText(const ExportTarget& target, const parallel::Communicator& ranks) : ranks_(ranks) {
  ranks_.run_together([&] { compressor_ = make_compressor(target.compression); });
  output_ = open_piece_output(target, ranks_);
}

void SharedText::append(Index count, const PieceMaker& make, const std::function<void(Index)>& report) {
  if (compressor_ && rounds_ == 0 && count > 0) append_from_root(compressor_->header());
  const int rank = ranks_.rank();
  const std::size_t size = ranks_.size();
  // A file takes one write at a time. So half of the ranks write their waiting piece before they make the next one, and
  // the other half afterwards.
  const bool writes_first = rank % 2 == 0;
  for (Index first = 0; first < count; first += ranks_.size(), ++rounds_) {
    std::vector<Index> figures(4 * size);
    const auto of_each_rank = [&](std::size_t k) { return std::span(figures).subspan(k * size, size); };
    const std::span bytes = of_each_rank(0);
    const std::span checksums = of_each_rank(1);
    const std::span text_bytes = of_each_rank(2);
    const std::span lines = of_each_rank(3);
    Compressor::Piece own;
    ranks_.run_together([&] {
      if (writes_first) output_->write_waiting_piece();
      if (first + rank < count) {
        std::string& storage = finished_[writes_first ? 0 : rounds_ % 2];
        const TextPiece piece = make(first + rank, compressor_ ? uncompressed_ : storage);
        own = compressor_ ? compressor_->compress(piece.text, storage) : Compressor::Piece{piece.text};
        bytes[rank] = std::ssize(own.bytes);
        checksums[rank] = own.checksum;
        text_bytes[rank] = std::ssize(piece.text);
        lines[rank] = piece.lines;
      }
      output_->write_waiting_piece();
    });
    ranks_.sum(figures);
    output_->append_round(own.bytes, bytes);
    for (std::size_t k = 0; compressor_ && k < size; ++k) compressor_->record(checksums[k], text_bytes[k]);
    bytes_ = std::accumulate(bytes.begin(), bytes.end(), bytes_);
    lines_ = std::accumulate(lines.begin(), lines.end(), lines_);
    ranks_.run_together([&] { report(lines_); });
  }
}

void SharedText::append_from_root(const std::string& bytes) {
  std::vector<Index> sizes(ranks_.size());
  bytes_ += sizes[0] = std::ssize(bytes);
  ranks_.run_together([&] { output_->write_waiting_piece(); });
  output_->append_round(ranks_.is_root() ? bytes : std::string_view(), sizes);
  ranks_.run_together([&] { output_->write_waiting_piece(); });
}

Index SharedText::commit() {
  if (compressor_) append_from_root(compressor_->trailer());
  output_->commit();
  return bytes_;
}

}  // namespace qpforge::detail::formats
