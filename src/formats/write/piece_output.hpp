#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "formats/write/writers.hpp"

namespace qpforge::detail::formats {

/// Where the ranks' pieces of one file go, in rounds of one piece a rank. All members but two are collective.
class PieceOutput {
 public:
  virtual ~PieceOutput() = default;

  /// Appends the pieces in the order of their ranks. `sizes` has the size of each rank's. This rank's piece must stay
  /// where it is until write_waiting_piece() has been called, which must happen before the next round.
  virtual void append_round(std::string_view own, std::span<const Index> sizes) = 0;
  /// Not collective, so that ranks can write at different times.
  virtual void write_waiting_piece() {}
  /// Gives a file its final name.
  virtual void commit() {}
  /// A path beside which there is room for scratch files. Not collective.
  virtual std::filesystem::path scratch_neighbour() const = 0;
};

/// Collective. Every rank writes its own pieces to a file. Standard output and named pipes get them from the root.
std::unique_ptr<PieceOutput> open_piece_output(const ExportTarget& target, const parallel::Communicator& ranks);

}  // namespace qpforge::detail::formats
