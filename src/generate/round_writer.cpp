#include "generate/round_writer.hpp"

#include <algorithm>

#include "qpforge/errors.hpp"

namespace qpforge::detail::generate {

void RoundWriter::put_vectors(Index first) {
  writer_.put(store::Dataset::p, first, block_.p);
  writer_.put(store::Dataset::b, first, block_.b);
  writer_.put(store::Dataset::lb, first, block_.lb);
  writer_.put(store::Dataset::ub, first, block_.ub);
  writer_.put(store::Dataset::eigenvalues, first, block_.eigenvalues);
  writer_.put(store::Dataset::x, first, block_.x);
  writer_.put(store::Dataset::lambda, first, block_.lambda);
  writer_.put(store::Dataset::z, first, block_.z);
  writer_.put(store::Dataset::ray, first, block_.ray);
}

bool RoundWriter::write_share(const Round& round, support::ExactSum& sum) {
  const model::Stretch& stretch = work_.schedule.stretch(round);
  const bool in_q = stretch.kind == model::Stretch::Kind::variables;
  const model::SparseRows& rows = block_.matrix;
  Index entry = round.entries.begin;
  for (Index first = round.items.begin; first < round.items.end; first += stretch.block) {
    if (work_.stop_requested()) return false;
    {
      const CpuTimer timer(work_.effort.compute_seconds);
      work_.model.fill(stretch, {first, std::min(first + stretch.block, round.items.end)}, block_);
    }
    writer_.put(in_q ? store::Dataset::q_data : store::Dataset::a_data, entry,
                std::span(rows.values).first(rows.entries()));
    writer_.put(in_q ? store::Dataset::q_indices : store::Dataset::a_indices, entry,
                std::span(rows.columns).first(rows.entries()));
    if (stretch.kind != model::Stretch::Kind::dense_row) {
      writer_.put(in_q ? store::Dataset::q_indptr : store::Dataset::a_indptr, first + 1,
                  std::span(rows.starts).subspan(1), entry);
      put_vectors(first);
      work_.effort.rows += rows.rows();
    }
    if (stretch.kind != model::Stretch::Kind::constraints) sum.add(block_.sum);
    entry += rows.entries();
  }
  if (entry != round.entries.end) throw Error("internal error: the entries generated are not those counted");
  work_.effort.nonzeros += round.entries.size();
  return !work_.stop_requested();
}

// Runs `task` on each rank, then sums over the ranks what it wrote and what it added, in one message.
void RoundWriter::add_up(const std::function<bool(support::ExactSum&)>& task, support::ExactSum::Digits& total,
                         store::Checkpoint& state) {
  support::ExactSum sum;
  store::Writer::Receipt receipt;
  bool finished = false;
  work_.world.together([&] {
    finished = task(sum);
    receipt = writer_.flush();
  });
  work_.effort.bytes_written += receipt.bytes;

  support::ExactSum::Digits digits = sum.digits();
  std::vector<std::uint64_t> words{finished ? 0U : 1U, static_cast<std::uint64_t>(receipt.bytes)};
  words.insert(words.end(), receipt.checksums.values.begin(), receipt.checksums.values.end());
  words.insert(words.end(), digits.begin(), digits.end());
  work_.world.sum(words);

  auto word = words.begin();
  if (*word++ != 0) throw Interrupted("stopped");
  state.bytes_written += static_cast<Index>(*word++);
  for (std::uint64_t& checksum : state.checksums.values) checksum += *word++;
  for (std::int64_t& digit : digits) digit = static_cast<std::int64_t>(*word++);
  support::ExactSum all(total);
  all.add(support::ExactSum(digits));
  total = all.digits();
}

void RoundWriter::write(const Round& round, store::Checkpoint& state) {
  const model::Stretch& stretch = work_.schedule.stretch(round);
  const bool dense = stretch.kind == model::Stretch::Kind::dense_row;
  add_up([&](support::ExactSum& sum) { return write_share(round, sum); }, dense ? state.dense_product : state.objective,
         state);
  if (dense && round.end.stretch != round.stretch) {
    const auto finish_row = [&](support::ExactSum&) {
      if (work_.world.rank() != stretch.row % work_.world.size()) return true;
      work_.model.finish_dense_row(stretch, support::ExactSum(state.dense_product), block_);
      writer_.put(store::Dataset::a_indptr, stretch.row + 1, std::span(&round.end.a_entries, 1));
      put_vectors(stretch.row);
      ++work_.effort.rows;
      return true;
    };
    add_up(finish_row, state.dense_product, state);
    state.dense_product = {};
  }
  state.written = round.end;
}

}  // namespace qpforge::detail::generate
