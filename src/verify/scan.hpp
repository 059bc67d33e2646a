#pragma once

#include <array>
#include <functional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "parallel/distribution.hpp"
#include "store/row_stream.hpp"
#include "support/progress.hpp"
#include "support/sides.hpp"
#include "verify/sums.hpp"

namespace qpforge::detail::verify {

using support::Sides;

/// A function that fills `part` with a vector's entries from `first` on. An empty function stands for an absent vector.
using VectorReader = std::function<void(Index first, std::span<double> part)>;

/// A function that is shown a part of a vector that was read for another purpose, and the position of its first entry.
using PartObserver = std::function<void(Index first, std::span<const double> part)>;

/// Makes a reader of a dataset, which is empty if the source lacks it. The source must outlive the reader.
VectorReader reader_of(const store::Source& source, store::Dataset dataset);
/// Returns `reader`, or if that is empty a reader whose entries all equal `value`.
VectorReader or_constant(VectorReader reader, double value);
/// Reads all of a vector, in this process alone. An absent vector gives zeros.
std::vector<double> read_whole_vector(const VectorReader& reader, Index length);

/// A computation that is fed the blocks of a matrix during a walk.
class BlockConsumer {
 public:
  virtual ~BlockConsumer() = default;
  /// Processes one of this rank's blocks. It must make no collective call.
  virtual void take(const store::RowBlock& block) = 0;
  /// Collective. Trades data with the other ranks. A walk calls it after each batch of blocks if there are several
  /// ranks.
  virtual void exchange() {}
};

/// Reads one instance in parts, with the work shared among ranks. A walk is one pass over a matrix, in which each rank
/// sees its own blocks. Each rank also owns a share of the indices of a vector, and the slot of an index is its
/// position within that share. Walks and the for_each functions are collective: all ranks must call them together.
class Scan {
 public:
  Scan(const store::Source& source, const parallel::Communicator& ranks, support::ProgressListener progress = {})
      : source_(source), ranks_(ranks), progress_(std::move(progress)) {}

  /// Makes a scan of another source, by the same ranks and with the same listener.
  Scan for_source(const store::Source& other) const { return {other, ranks_, progress_}; }

  const store::Source& source() const { return source_; }
  const store::Description& description() const { return source_.description(); }
  const parallel::Communicator& ranks() const { return ranks_; }
  VectorReader vector(store::Dataset dataset) const { return reader_of(source_, dataset); }
  VectorReader lower_bounds() const;
  VectorReader upper_bounds() const;
  /// The lower sides of A's rows: b on the first `equalities`, and then b_lower or -∞.
  VectorReader lower_sides() const;
  VectorReader upper_sides() const { return vector(store::Dataset::b); }

  /// Starts a phase of the progress display, which is to take this many walks over Q and over A.
  void begin_phase(std::string name, Index walks_of_q, Index walks_of_a);
  /// Adds to work(), the number of entries that this rank has read, sent or served.
  void count_work(Index entries) { work_ += entries; }
  Index work() const { return work_; }

  /// Runs a kernel that works from memory to memory, and notes whether it rounded. The processor keeps flags for that,
  /// so exact sums are recognised at no cost.
  template <class Kernel>
  void watch_rounding(Kernel kernel) {
    clear_rounding_flags();
    kernel();
    note_rounding_flags();
  }
  /// The worst rounding in this rank's watched kernels, and after a walk also in those of all ranks that sent it terms.
  Rounding rounding() const { return rounding_; }
  /// Collective. Gives every rank the worst rounding of any rank, and returns it.
  Rounding agree_on_rounding();
  void forget_rounding() { rounding_ = Rounding::none; }

  /// Hands this rank's share of the matrix to each consumer that is not null. A MalformedMatrix is thrown on all ranks.
  void walk(const store::Csr& matrix, std::vector<BlockConsumer*> consumers);

  /// Calls visit(part, slot) for this rank's indices below `length`, in parts of at most `longest_part`.
  void for_each_part(Index length, const std::function<void(Range part, Index slot)>& visit);

  /// Reads each part of the vectors, and calls visit(part, slot, that part of each vector...), which may overwrite
  /// them.
  template <std::size_t count, class Visit>
  void for_each_part(Index length, const VectorReader (&vectors)[count], Visit visit) {
    support::Buffer<double> entries(count * longest_part);
    for_each_part(length, [&](Range part, Index slot) {
      std::array<std::span<double>, count> parts;
      for (std::size_t v = 0; v < count; ++v) {
        parts[v] = std::span(&entries[v * longest_part], part.size());
        vectors[v](part.begin, parts[v]);
      }
      std::apply([&](auto... each) { visit(part, slot, each...); }, parts);
    });
  }

  /// Calls visit(index, slot, the entry of each vector...) for this rank's indices below `length`, in ascending order.
  template <std::size_t count, class Visit>
  void for_each_entry(Index length, const VectorReader (&vectors)[count], Visit visit) {
    for_each_part(length, vectors, [&](Range part, Index slot, auto... parts) {
      for (Index k = 0; k < part.size(); ++k) visit(part.begin + k, slot + k, parts[k]...);
    });
  }

  static constexpr Index longest_part = 1 << 14;

 private:
  void report_progress() const;
  static void clear_rounding_flags();
  void note_rounding_flags();

  const store::Source& source_;
  const parallel::Communicator& ranks_;
  support::ProgressListener progress_;
  std::string phase_;
  double done_ = 0;
  double total_ = 0;
  Index work_ = 0;
  Rounding rounding_ = Rounding::none;
};

}  // namespace qpforge::detail::verify
