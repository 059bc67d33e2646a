#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "formats/write/writers.hpp"

namespace qpforge::detail::formats {

/// The output to which the ranks append their pieces of one file, in rounds of one piece for each rank. Members are
/// collective unless they say otherwise.
class PieceOutput {
 public:
  virtual ~PieceOutput() = default;

  /// Appends the pieces in the order of their ranks. `sizes` has the size of each rank's. This rank's piece must stay
  /// where it is until write_waiting_piece() has been called, which must happen before the next round.
  virtual void append_round(std::string_view own, std::span<const Index> sizes) = 0;
  /// Writes this rank's piece of the last round. The call is not collective, so that ranks can write at different
  /// times.
  virtual void write_waiting_piece() {}
  /// Gives a file its final name.
  virtual void commit() {}
  /// A path beside which there is room for scratch files. The call is not collective.
  virtual std::filesystem::path scratch_neighbour() const = 0;
};

/// Opens a file, to which every rank writes its own pieces, or else standard output or a named pipe, to which the root
/// writes all pieces. The call is collective.
std::unique_ptr<PieceOutput> open_piece_output(const ExportTarget& target, const parallel::Communicator& ranks);

}  // namespace qpforge::detail::formats
