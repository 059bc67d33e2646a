#include "verify/scan.hpp"

#include <algorithm>
#include <cfenv>
#include <limits>
#include <optional>
#include <vector>

#include "parallel/communicator.hpp"
#include "parallel/distribution.hpp"
#include "parallel/exchange.hpp"
#include "store/csr_position.hpp"
#include "store/row_stream.hpp"

namespace qpforge::detail::verify {
namespace {

/// One rank's blocks of a matrix. A step is to pass an entry or to end a row, and all ranks get equal numbers of steps.
/// So a dense row is shared among them, and so is a run of empty rows.
class MatrixShare {
 public:
  MatrixShare(const store::Source& source, const store::Csr& matrix, const parallel::Communicator& ranks);

  /// Returns the next block, or null at the end.
  const store::RowBlock* next();

 private:
  const store::Source& source_;
  store::Csr matrix_;
  std::vector<Range> ranges_;  ///< This rank's ranges of steps.
  std::size_t started_ = 0;
  std::optional<store::RowStream> stream_;
};

MatrixShare::MatrixShare(const store::Source& source, const store::Csr& matrix, const parallel::Communicator& ranks)
    : source_(source), matrix_(matrix) {
  const Index rows = store::row_count(source, matrix);
  const Index steps = rows + store::entry_count(source, matrix);
  // Use the vectors' distribution, so that with rows of equal length a rank owns the vector entries of its rows.
  const Index model = rows >= parallel::Distribution::fewest_runs * ranks.size() ? rows : std::max<Index>(steps, 1);
  for (const Range run : parallel::Distribution(model, ranks).own_runs()) {
    ranges_.push_back({store::in_proportion(steps, run.begin, model), store::in_proportion(steps, run.end, model)});
  }
}

const store::RowBlock* MatrixShare::next() {
  while (true) {
    if (const store::RowBlock* block = stream_ ? stream_->next() : nullptr) return block;
    if (started_ == ranges_.size()) return nullptr;
    if (started_ == 0) store::check_outer_offsets(source_, matrix_);
    const Range steps = ranges_[started_++];
    stream_.emplace(source_, matrix_, store::position_after(source_, matrix_, steps.begin),
                    store::position_after(source_, matrix_, steps.end));
  }
}

}  // namespace

VectorReader reader_of(const store::Source& source, store::Dataset dataset) {
  if (!source.description().has(dataset)) return {};
  return [&source, dataset](Index first, std::span<double> part) { source.read(dataset, first, part); };
}

VectorReader or_constant(VectorReader reader, double value) {
  if (reader) return reader;
  return [value](Index, std::span<double> part) { std::ranges::fill(part, value); };
}

std::vector<double> read_whole_vector(const VectorReader& reader, Index length) {
  std::vector<double> entries(length);
  if (reader && length > 0) reader(0, entries);
  return entries;
}

VectorReader Scan::lower_bounds() const {
  return or_constant(vector(store::Dataset::lb), -std::numeric_limits<double>::infinity());
}

VectorReader Scan::upper_bounds() const {
  return or_constant(vector(store::Dataset::ub), std::numeric_limits<double>::infinity());
}

VectorReader Scan::lower_sides() const {
  return [equalities = description().equalities, b = upper_sides(),
          b_lower = or_constant(vector(store::Dataset::b_lower), -std::numeric_limits<double>::infinity())](
             Index first, std::span<double> part) {
    const Index equal = std::clamp<Index>(equalities - first, 0, std::ssize(part));
    if (equal > 0) b(first, part.first(equal));
    if (equal < std::ssize(part)) b_lower(first + equal, part.subspan(equal));
  };
}

void Scan::begin_phase(std::string name, Index walks_of_q, Index walks_of_a) {
  phase_ = std::move(name);
  done_ = 0;
  total_ = static_cast<double>(walks_of_q) * static_cast<double>(store::entry_count(source_, store::matrix_q)) +
           static_cast<double>(walks_of_a) * static_cast<double>(store::entry_count(source_, store::matrix_a));
}

void Scan::report_progress() const {
  if (progress_) progress_(phase_, std::min(done_, total_), total_, "nonzeros");
}

void Scan::clear_rounding_flags() {
  std::feclearexcept(FE_INEXACT | FE_UNDERFLOW);
  // The compiler must not move a kernel's arithmetic across the clearing or the test of the flags.
  asm volatile("" ::: "memory");
}

void Scan::note_rounding_flags() {
  asm volatile("" ::: "memory");
  const int flags = std::fetestexcept(FE_INEXACT | FE_UNDERFLOW);
  // An emulator may keep no flags, and then nothing is known.
  static const bool flags_work = [] {
    clear_rounding_flags();
    volatile double third = 1;
    third = third / 3;
    return std::fetestexcept(FE_INEXACT) != 0;
  }();
  if (flags != 0) rounding_ = std::max(rounding_, Rounding::inexact);
  if ((flags & FE_UNDERFLOW) != 0 || !flags_work) rounding_ = Rounding::underflow;
}

Rounding Scan::agree_on_rounding() {
  auto worst = static_cast<Index>(rounding_);
  ranks_.max({&worst, 1});
  return rounding_ = static_cast<Rounding>(worst);
}

void Scan::walk(const store::Csr& matrix, std::vector<BlockConsumer*> consumers) {
  std::erase(consumers, nullptr);
  MatrixShare share(source_, matrix, ranks_);
  const auto take_batch = [&] {
    for (Index taken = 0; taken < parallel::exchange_batch(ranks_.size());) {
      const store::RowBlock* block = share.next();
      if (block == nullptr) return false;
      for (BlockConsumer* consumer : consumers) consumer->take(*block);
      const Index size = std::ssize(block->values) + std::ssize(block->row_ends);
      taken += size;
      work_ += size;
      done_ += static_cast<double>(block->values.size()) * ranks_.size();
    }
    return true;
  };
  for (bool more = true; more;) {
    std::string fault;
    ranks_.run_together([&] {
      try {
        more = take_batch();
      } catch (const store::MalformedMatrix& error) {
        fault = error.what();
      }
      report_progress();
    });
    std::array<Index, 2> state{more ? 1 : 0, fault.empty() ? 0 : ranks_.size() - ranks_.rank()};
    ranks_.max(state);
    if (state[1] > 0) {
      ranks_.broadcast(fault, ranks_.size() - static_cast<int>(state[1]));
      throw store::MalformedMatrix(fault);
    }
    more = state[0] == 1;
    if (ranks_.size() == 1) continue;
    for (BlockConsumer* consumer : consumers) consumer->exchange();
  }
  agree_on_rounding();
}

void Scan::for_each_part(Index length, const std::function<void(Range, Index)>& visit) {
  ranks_.run_together([&] {
    Index slot = 0;
    for (const Range run : parallel::Distribution(length, ranks_).own_runs()) {
      for (Index begin = run.begin; begin < run.end; begin += longest_part) {
        const Range part{begin, std::min(begin + longest_part, run.end)};
        visit(part, slot);
        slot += part.size();
        report_progress();
      }
    }
    work_ += slot;
  });
}

}  // namespace qpforge::detail::verify
