#include "verify/ray_support.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <tuple>

namespace qpforge::detail::verify {
namespace {

struct Triplet {
  Index condition;
  Index unknown;
  double value;

  friend bool operator<(const Triplet& a, const Triplet& b) {
    return std::tie(a.condition, a.unknown) < std::tie(b.condition, b.unknown);
  }
};

/// Collective. Gives every rank the triplets of all ranks, sorted, or nothing if there are more than `limit`.
std::optional<std::vector<Triplet>> gather(const std::vector<Triplet>& own, Index limit,
                                           const parallel::Communicator& ranks) {
  Index total = std::ssize(own);
  Index place = total;
  ranks.sum({&total, 1});
  if (total > limit) return std::nullopt;
  ranks.exclusive_sum({&place, 1});
  std::vector<Index> words(3 * total);
  for (const auto& [condition, unknown, value] : own) {
    std::ranges::copy(std::array{condition, unknown, std::bit_cast<Index>(value)}, words.begin() + 3 * place++);
  }
  ranks.sum(words);
  std::vector<Triplet> all;
  for (Index k = 0; k < 3 * total; k += 3) all.push_back({words[k], words[k + 1], std::bit_cast<double>(words[k + 2])});
  std::sort(all.begin(), all.end());
  return all;
}

/// Collective. Gathers the ray's largest entries, by ascending index, and sets `whole` if those are all its nonzeros.
/// Entries of one binary exponent are taken or left together.
std::vector<Triplet> gather_largest_entries(Scan& scan, Index length, const VectorReader& ray, Index most_unknowns,
                                            bool& whole) {
  const auto exponent_of = [](double value) { return std::bit_cast<std::uint64_t>(std::abs(value)) >> 52; };
  std::vector<Index> counts(2048);
  scan.for_each_entry(length, {ray}, [&](Index, Index, double value) { counts[exponent_of(value)] += value != 0; });
  scan.ranks().sum(counts);
  std::size_t least = counts.size();
  for (Index taken = 0; least > 0 && taken + counts[least - 1] <= most_unknowns;) taken += counts[--least];
  whole = least == 0;

  std::vector<Triplet> own;
  scan.for_each_entry(length, {ray}, [&](Index i, Index, double value) {
    if (value != 0 && exponent_of(value) >= least) own.push_back({0, i, value});
  });
  return gather(own, most_unknowns, scan.ranks()).value();
}

/// Picks a matrix's entries in the rows, or the columns, of the support.
class SupportEntries final : public BlockConsumer {
 public:
  enum class In { rows, columns };

  SupportEntries(const std::vector<Triplet>& support, In in, Index first_condition, Index most_entries,
                 std::vector<Triplet>& found)
      : support_(support), in_(in), first_condition_(first_condition), most_entries_(most_entries), found_(found) {}

  void take(const store::RowBlock& block) override {
    const auto unknowns = in_ == In::rows ? block.rows : block.columns;
    const auto conditions = in_ == In::rows ? block.columns : block.rows;
    for (std::size_t k = 0; k < unknowns.size() && std::ssize(found_) <= most_entries_; ++k) {
      const auto place = std::ranges::lower_bound(support_, unknowns[k], {}, &Triplet::unknown);
      if (place == support_.end() || place->unknown != unknowns[k] || block.values[k] == 0) continue;
      found_.push_back({first_condition_ + conditions[k], place - support_.begin(), block.values[k]});
    }
  }

 private:
  const std::vector<Triplet>& support_;
  In in_;
  Index first_condition_;
  Index most_entries_;
  std::vector<Triplet>& found_;
};

/// A vector whose entries are asked for in ascending order, and read in parts.
class AscendingReader {
 public:
  AscendingReader(VectorReader vector, Index length) : read_(std::move(vector)), length_(length) {}

  double at(Index i) {
    if (!part_.contains(i)) {
      part_ = {i, std::min(length_, i + 1024)};
      read_(i, std::span(entries_.data(), part_.size()));
    }
    return entries_[i - part_.begin];
  }

 private:
  VectorReader read_;
  Index length_;
  Range part_;
  std::array<double, 1024> entries_{};
};

/// The sides of the ray's entries and of its conditions, as the table in ray_support.hpp defines them.
class SidesOfRay {
 public:
  SidesOfRay(const Scan& scan, Status status)
      : infeasible_(status == Status::infeasible),
        n_(scan.description().n),
        lower_sides_(scan.lower_sides(), scan.description().m),
        upper_sides_(scan.upper_sides(), scan.description().m),
        lb_(scan.lower_bounds(), n_),
        ub_(scan.upper_bounds(), n_),
        p_(scan.vector(store::Dataset::p), n_) {}

  Sides of_unknown(Index i) {
    if (infeasible_) return {lower_sides_.at(i), upper_sides_.at(i)};
    return {std::isinf(lb_.at(i)) ? p_.at(i) : -support::no_limit,
            std::isinf(ub_.at(i)) ? p_.at(i) : support::no_limit};
  }

  Sides of_condition(Index j) {
    if (infeasible_) return {lb_.at(j), ub_.at(j)};
    if (j < n_) return {};
    return {std::isinf(upper_sides_.at(j - n_)) ? 0 : -support::no_limit,
            std::isinf(lower_sides_.at(j - n_)) ? 0 : support::no_limit};
  }

 private:
  bool infeasible_;
  Index n_;
  AscendingReader lower_sides_;
  AscendingReader upper_sides_;
  AscendingReader lb_;
  AscendingReader ub_;
  AscendingReader p_;
};

}  // namespace

RaySupport gather_support(Scan& scan, Status status, const VectorReader& ray, Index most_unknowns, Index most_entries) {
  const store::Description& description = scan.description();
  const bool infeasible = status == Status::infeasible;
  RaySupport support;
  const std::vector<Triplet> largest =
      gather_largest_entries(scan, infeasible ? description.m : description.n, ray, most_unknowns, support.whole);
  if (largest.empty()) return support;

  scan.begin_phase("proving", infeasible ? 0 : 1, 1);
  std::vector<Triplet> own;
  SupportEntries in_rows(largest, SupportEntries::In::rows, 0, most_entries, own);
  SupportEntries in_columns(largest, SupportEntries::In::columns, description.n, most_entries, own);
  scan.walk(infeasible ? store::matrix_a : store::matrix_q, {&in_rows});
  if (!infeasible) scan.walk(store::matrix_a, {&in_columns});
  const std::optional<std::vector<Triplet>> entries = gather(own, most_entries, scan.ranks());
  if (!entries) return {.whole = false};

  scan.ranks().run_together([&] {
    if (!scan.ranks().is_root()) return;
    SidesOfRay sides(scan, status);
    for (const Triplet& entry : largest) {
      support.ray.push_back(entry.value);
      support.sides.push_back(sides.of_unknown(entry.unknown));
    }
    Index last = -1;
    for (const auto& [condition, unknown, value] : *entries) {
      if (condition != last) support.conditions.push_back({.sides = sides.of_condition(condition)});
      support.conditions.back().entries.push_back({unknown, value});
      last = condition;
    }
  });
  return support;
}

}  // namespace qpforge::detail::verify
