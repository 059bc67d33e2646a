#pragma once

#include <array>
#include <functional>

#include "formats/write/compression.hpp"
#include "formats/write/piece_output.hpp"

namespace qpforge::detail::formats {

/// Consecutive lines of a text.
struct TextPiece {
  std::string_view text;
  Index lines = 0;
};

/// Makes the piece with the given number. The piece's text lies in `storage`, which it may overwrite and enlarge.
using PieceMaker = std::function<TextPiece(Index number, std::string& storage)>;

/// A text that the ranks make, compress and write together, each a piece at a time. Its bytes depend on where it is cut
/// into pieces, but not on the number of ranks. All members are collective.
class SharedText {
 public:
  SharedText(const ExportTarget& target, const parallel::Communicator& ranks);

  /// Appends `count` pieces, of which rank r makes those whose number is r modulo the number of ranks. In each round
  /// `report` is told how many lines have been compressed and handed on. It may throw.
  void append(Index count, const PieceMaker& make, const std::function<void(Index lines)>& report);
  /// Returns the size of the output.
  Index commit();

  std::filesystem::path scratch_neighbour() const { return output_->scratch_neighbour(); }

 private:
  void append_from_root(const std::string& bytes);

  const parallel::Communicator& ranks_;
  std::unique_ptr<Compressor> compressor_;
  std::unique_ptr<PieceOutput> output_;
  std::string uncompressed_;
  std::array<std::string, 2> finished_;  ///< A rank may make a piece while its last one waits to be written.
  Index rounds_ = 0;
  Index lines_ = 0;
  Index bytes_ = 0;
};

}  // namespace qpforge::detail::formats
