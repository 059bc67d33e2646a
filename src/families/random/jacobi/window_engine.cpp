#include "families/random/jacobi/window_engine.hpp"

namespace qpforge::detail::families {
namespace {

/// Gives the rank of each of some distinct numbers in their sorted order, by counting bits in a bit set.
class SortedPlaces {
 public:
  struct Word {
    std::uint64_t bits = 0;
    Index below = 0;
  };

  /// `words` is scratch space. It must reach past the largest number and have no bit set, and the destructor clears it
  /// again.
  SortedPlaces(support::Ids numbers, Word* words) : words_(words) {
    for (const Index number : numbers) {
      words[number >> 6].bits |= 1ULL << (number & 63);
      first_ = std::min(first_, number >> 6);
      last_ = std::max(last_, number >> 6);
    }
    for (Index k = first_, below = 0; k <= last_; ++k) {
      words[k].below = below;
      below += std::popcount(words[k].bits);
    }
  }
  SortedPlaces(const SortedPlaces&) = delete;
  SortedPlaces& operator=(const SortedPlaces&) = delete;
  ~SortedPlaces() {
    for (Index k = first_; k <= last_; ++k) words_[k].bits = 0;
  }

  Index rank_of(Index number) const {
    const Word& word = words_[number >> 6];
    return word.below + std::popcount(word.bits & ((1ULL << (number & 63)) - 1));
  }

 private:
  Word* words_;
  Index first_ = std::numeric_limits<Index>::max();
  Index last_ = 0;
};

}  // namespace

WindowEngine::WindowEngine(const std::shared_ptr<const Rotations>& rotations)
    : rotations_(rotations),
      general_(rotations),
      window_(std::min(rotations->plan().window.value_or(rotations->plan().size), rotations->plan().size)) {}

Range WindowEngine::widened(Range range, Index sweeps) const {
  return {std::max<Index>(0, range.begin - sweeps * window_),
          std::min(rotations_->plan().size, range.end + sweeps * window_)};
}

void WindowEngine::tabulate(Index sweep, Range indices, bool with_values) {
  const support::IdList ids = support::ids_of(indices);
  const Index first = indices.begin - origin_;
  Index* partners = &partners_[first];
  rotations_->pairs().partners(sweep, ids, partners);
  if (with_values) rotations_->entries(sweep, ids, partners, &own_[first], &other_[first]);
  support::for_each_lane(indices.size(), [partners, first, origin = origin_, slots = &slots_[first]](Index k) {
    const Index partner = partners[k] -= origin;
    slots[k] = partner < first + k ? 4 * partner + 2 : 4 * (first + k);
  });
}

void WindowEngine::find_leaders(Range rows) {
  leaders_.resize(rows.size());
  const Index first = rows.begin - origin_;
  Index count = 0;
  for (Index row = first, end = rows.end - origin_; row < end; ++row) {
    const Index partner = partners_[row];
    leaders_[count] = row;
    count += ((partner >= row) | (partner < first)) ? 1 : 0;
  }
  leaders_.resize(count);
}

// A cell holds Q[i,j], Q[i′,j], Q[i,j′] and Q[i′,j′], where i leads and j ≤ j′.
template <bool WithValues>
void WindowEngine::rotate() {
  using support::Four;
  const auto most = static_cast<Index>(std::min(4 * before_.columns.size(), leaders_.size() * partners_.size())) + 1;
  after_.columns.clear();
  after_.columns.resize(most);
  after_.values.clear();
  after_.values.resize(WithValues ? 2 * most : 0);
  met_by_.assign(partners_.size(), -1);
  Index entries = 0;
  support::run_vectorised([leaders = support::Ids(leaders_), partners = partners_.data(), slots = slots_.data(),
                           own = own_.data(), other = other_.data(), met_by = met_by_.data(), met = met_.data(),
                           cells = cells_.data(), old_rows = before_.rows.data(), old_columns = before_.columns.data(),
                           old_values = before_.values.data(), rows = after_.rows.data(),
                           columns = after_.columns.data(), values = after_.values.data(), result = &entries] {
    Index end = 0;
    for (const Index leader : leaders) {
      const Index mate = partners[leader];
      Index count = 0;
      const auto gather = [&](Row row, Index side) {
        for (Index e = row.begin; e < row.end; ++e) {
          const Index slot = slots[old_columns[e]];
          const Index lower = slot >> 2;
          met[count] = lower;
          count += met_by[lower] != leader ? 1 : 0;
          met_by[lower] = leader;
          if constexpr (WithValues) cells[slot + side] = old_values[2 * e + row.side];
        }
      };
      gather(old_rows[leader], 0);
      if (mate != leader) gather(old_rows[mate], 1);

      const Index begin = end;
      const double row_own = WithValues ? own[leader] : 0;
      const Four row_other = (WithValues ? other[leader] : 0) * Four{1, -1, 1, -1};
      for (const Index lower : support::Ids(met, count)) {
        const Index upper = partners[lower];
        columns[end] = lower;
        columns[end + 1] = upper;
        if constexpr (WithValues) {
          const Four q = *reinterpret_cast<const Four*>(cells + 4 * lower);
          *reinterpret_cast<Four*>(cells + 4 * lower) = Four{};
          const double c = own[lower];
          const Four s = other[lower] * Four{1, 1, -1, -1};
          *reinterpret_cast<Four*>(values + 2 * end) =
              (row_own * c * q + row_other * s * Four{q[3], q[2], q[1], q[0]}) +
              (row_own * s * Four{q[2], q[3], q[0], q[1]} + row_other * c * Four{q[1], q[0], q[3], q[2]});
        }
        end += 1 + Index{upper != lower};
      }
      rows[mate] = {begin, end, 1};
      rows[leader] = {begin, end, 0};
    }
    *result = end;
  });
  after_.columns.resize(entries);
  std::swap(before_, after_);
}

template <bool WithValues>
void WindowEngine::run(Range rows) {
  const Index sweeps = rotations_->pairs().sweeps();
  const Range needed = widened(rows, sweeps);
  const Range all = widened(needed, sweeps);
  origin_ = all.begin;
  for (Level* level : {&before_, &after_}) level->rows.resize(all.size());
  for (support::Numbers* table : {&own_, &other_}) table->resize(all.size());
  for (support::IdList* table : {&partners_, &slots_}) table->resize(all.size());
  met_.resize(all.size() + 1);
  cells_.resize(4 * all.size(), 0.0);

  const Index first = needed.begin - origin_;
  before_.columns = support::ids_of({first, first + needed.size()});
  for (Index k = 0; k < needed.size(); ++k) before_.rows[first + k] = {k, k + 1, 0};
  if constexpr (WithValues) {
    const support::Numbers diagonal = rotations_->diagonal(support::ids_of(needed));
    before_.values.resize(2 * diagonal.size());
    for (std::size_t k = 0; k < diagonal.size(); ++k) before_.values[2 * k] = diagonal[k];
  }
  for (Index sweep = 0; sweep < sweeps; ++sweep) {
    tabulate(sweep, widened(needed, sweep + 1), WithValues);
    find_leaders(widened(rows, sweeps - 1 - sweep));
    rotate<WithValues>();
  }
}

Index WindowEngine::count(Range rows) {
  if (suits_general(rows)) return general_.count(rows);
  run<false>(rows);
  Index entries = 0;
  for (const Row& row : std::span(&before_.rows[rows.begin - origin_], rows.size())) entries += row.end - row.begin;
  return entries;
}

void WindowEngine::fill(Range rows, SparseRows& out) {
  if (suits_general(rows)) return general_.fill(rows, out);
  run<true>(rows);
  const Range wanted{rows.begin - origin_, rows.end - origin_};
  out.starts.resize(rows.size() + 1);
  Index end = out.starts[0] = 0;
  for (Index k = 0; k < rows.size(); ++k) {
    const Row& row = before_.rows[wanted.begin + k];
    out.starts[k + 1] = end += row.end - row.begin;
  }
  out.resize_entries(end);

  std::vector<SortedPlaces::Word> words(partners_.size() / 64 + 1);
  support::run_vectorised([wanted, origin = origin_, leaders = support::Ids(leaders_), partners = partners_.data(),
                           unsorted = before_.rows.data(), old_columns = before_.columns.data(),
                           old_values = before_.values.data(), word = words.data(), starts = out.starts.data(),
                           columns = out.columns.data(), values = out.values.data()] {
    for (const Index leader : leaders) {
      const Row row = unsorted[leader];
      const SortedPlaces places({old_columns + row.begin, old_columns + row.end}, word);
      // A partner row that was not asked for is written to the leader's place, where the leader then overwrites it.
      const Index mate = wanted.contains(partners[leader]) ? partners[leader] : leader;
      const Index starts_of[2] = {starts[leader - wanted.begin], starts[mate - wanted.begin]};
      for (Index e = row.begin; e < row.end; ++e) {
        const Index column = old_columns[e];
        const Index place = places.rank_of(column);
        for (const int side : {1, 0}) {
          columns[starts_of[side] + place] = origin + column;
          values[starts_of[side] + place] = old_values[2 * e + side] + 0.0;
        }
      }
    }
  });
}

}  // namespace qpforge::detail::families
