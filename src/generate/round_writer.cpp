#include "generate/round_writer.hpp"

#include <algorithm>

#include "qpforge/errors.hpp"

namespace qpforge::detail::generate {

void RoundWriter::put_vectors(Index first) {
  writer_.put(store::Dataset::p, first, batch_.p);
  writer_.put(store::Dataset::b, first, batch_.b);
  writer_.put(store::Dataset::b_lower, first, batch_.b_lower);
  writer_.put(store::Dataset::lb, first, batch_.lb);
  writer_.put(store::Dataset::ub, first, batch_.ub);
  writer_.put(store::Dataset::eigenvalues, first, batch_.eigenvalues);
  writer_.put(store::Dataset::x, first, batch_.x);
  writer_.put(store::Dataset::lambda, first, batch_.lambda);
  writer_.put(store::Dataset::z, first, batch_.z);
  writer_.put(store::Dataset::ray, first, batch_.ray);
}

bool RoundWriter::write_share(const Round& round, Sums& sums) {
  const families::Segment& segment = work_.schedule.segment(round);
  const bool in_q = segment.kind == families::Segment::Kind::variables;
  const families::SparseRows& rows = batch_.matrix;
  Index entry = round.entries.begin;
  for (Index first = round.items.begin; first < round.items.end; first += segment.batch) {
    if (work_.stop_requested()) return false;
    {
      const CpuTimer timer(work_.effort.compute_seconds);
      work_.problem.fill(segment, {first, std::min(first + segment.batch, round.items.end)}, batch_);
    }
    if (observer_) observer_(segment, first, rows);
    writer_.put(in_q ? store::Dataset::q_data : store::Dataset::a_data, entry,
                std::span(rows.values).first(rows.entries()));
    writer_.put(in_q ? store::Dataset::q_indices : store::Dataset::a_indices, entry,
                std::span(rows.columns).first(rows.entries()));
    if (segment.kind != families::Segment::Kind::dense_row) {
      writer_.put(in_q ? store::Dataset::q_indptr : store::Dataset::a_indptr, first + 1,
                  std::span(rows.starts).subspan(1), entry);
      put_vectors(first);
      work_.effort.rows += rows.rows();
    }
    if (segment.kind != families::Segment::Kind::constraints) sums.sum.add(batch_.sum);
    sums.objective_constant.add(batch_.objective_constant);
    entry += rows.entries();
  }
  if (entry != round.entries.end) throw Error("internal error: the entries generated are not those counted");
  work_.effort.nonzeros += round.entries.size();
  return !work_.stop_requested();
}

// Runs `task` on each rank. One message then sums the bytes, the checksums and the Sums over the ranks, and the results
// are added to `state` and `total`.
void RoundWriter::run_and_reduce(const std::function<bool(Sums&)>& task, support::ExactSum::Digits& total,
                                 store::Checkpoint& state) {
  Sums sums;
  store::Writer::Totals totals;
  bool finished = false;
  work_.world.run_together([&] {
    finished = task(sums);
    totals = writer_.flush();
  });
  work_.effort.bytes_written += totals.bytes;

  std::vector<std::uint64_t> words{finished ? 0U : 1U, static_cast<std::uint64_t>(totals.bytes)};
  words.insert(words.end(), totals.checksums.values.begin(), totals.checksums.values.end());
  for (const support::ExactSum::Digits& digits : {sums.sum.digits(), sums.objective_constant.digits()})
    words.insert(words.end(), digits.begin(), digits.end());
  work_.world.sum(words);

  auto word = words.begin();
  if (*word++ != 0) throw Interrupted("stopped");
  state.bytes_written += static_cast<Index>(*word++);
  for (std::uint64_t& checksum : state.checksums.values) checksum += *word++;
  for (support::ExactSum::Digits* so_far : {&total, &state.objective_constant}) {
    for (std::int64_t& digit : *so_far) digit += static_cast<std::int64_t>(*word++);
    *so_far = support::ExactSum(*so_far).digits();
  }
}

void RoundWriter::write(const Round& round, store::Checkpoint& state) {
  const families::Segment& segment = work_.schedule.segment(round);
  const bool dense = segment.kind == families::Segment::Kind::dense_row;
  run_and_reduce([&](Sums& sums) { return write_share(round, sums); }, dense ? state.dense_product : state.objective,
                 state);
  if (dense && round.end.segment != round.segment) {
    const auto finish_row = [&](Sums&) {
      if (work_.world.rank() != segment.row % work_.world.size()) return true;
      work_.problem.finish_dense_row(segment, support::ExactSum(state.dense_product), batch_);
      writer_.put(store::Dataset::a_indptr, segment.row + 1, std::span(&round.end.a_entries, 1));
      put_vectors(segment.row);
      ++work_.effort.rows;
      return true;
    };
    run_and_reduce(finish_row, state.dense_product, state);
    state.dense_product = {};
  }
  state.written = round.end;
}

}  // namespace qpforge::detail::generate
