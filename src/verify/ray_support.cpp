#include "verify/ray_support.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <tuple>

namespace qpforge::detail::verify {
namespace {

constexpr Index most_unknowns = 4000;
constexpr Index most_entries = 1'000'000;

struct Triplet {
  Index condition;
  Index unknown;
  double value;

  friend bool operator<(const Triplet& a, const Triplet& b) {
    return std::tie(a.condition, a.unknown) < std::tie(b.condition, b.unknown);
  }
};

/// Every rank gets all, in order, or none if they are more than `limit`.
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

/// The largest entries, by ascending index. Entries of one binary exponent are taken or left together.
std::vector<Triplet> largest_entries(Scan& scan, Index length, const VectorReader& ray, bool& whole) {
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

  SupportEntries(const std::vector<Triplet>& support, In in, Index first_condition, std::vector<Triplet>& found)
      : support_(support), in_(in), first_condition_(first_condition), found_(found) {}

  void take(const store::RowBlock& block) override {
    const auto unknowns = in_ == In::rows ? block.rows : block.columns;
    const auto conditions = in_ == In::rows ? block.columns : block.rows;
    for (std::size_t k = 0; k < unknowns.size() && std::ssize(found_) <= most_entries; ++k) {
      const auto place = std::ranges::lower_bound(support_, unknowns[k], {}, &Triplet::unknown);
      if (place == support_.end() || place->unknown != unknowns[k] || block.values[k] == 0) continue;
      found_.push_back({first_condition_ + conditions[k], place - support_.begin(), block.values[k]});
    }
  }

 private:
  const std::vector<Triplet>& support_;
  In in_;
  Index first_condition_;
  std::vector<Triplet>& found_;
};

double entry_of(const VectorReader& vector, Index i) {
  double entry = 0;
  vector(i, {&entry, 1});
  return entry;
}

Sides sides_of_row(const Scan& scan, Index i) {
  return {entry_of(scan.lower_sides(), i), entry_of(scan.upper_sides(), i)};
}

Sides sides_of_variable(const Scan& scan, Index j) {
  return {entry_of(scan.lower_bounds(), j), entry_of(scan.upper_bounds(), j)};
}

Sides sides_of_unknown(const Scan& scan, Status status, Index i) {
  if (status == Status::infeasible) return sides_of_row(scan, i);
  const Sides bounds = sides_of_variable(scan, i);
  const double p = entry_of(scan.vector(store::Dataset::p), i);
  return {std::isinf(bounds.lower) ? p : -support::no_limit, std::isinf(bounds.upper) ? p : support::no_limit};
}

Sides sides_of_condition(const Scan& scan, Status status, Index j) {
  if (status == Status::infeasible) return sides_of_variable(scan, j);
  if (j < scan.description().n) return {-support::no_limit, support::no_limit};
  const Sides row = sides_of_row(scan, j - scan.description().n);
  return {std::isinf(row.upper) ? 0 : -support::no_limit, std::isinf(row.lower) ? 0 : support::no_limit};
}

}  // namespace

RaySupport gather_support(Scan& scan, Status status, const VectorReader& ray) {
  const store::Description& description = scan.description();
  const bool infeasible = status == Status::infeasible;
  RaySupport support;
  const std::vector<Triplet> largest =
      largest_entries(scan, infeasible ? description.m : description.n, ray, support.whole);
  if (largest.empty()) return support;

  scan.begin_phase("proving", infeasible ? 0 : 1, 1);
  std::vector<Triplet> own;
  SupportEntries in_rows(largest, SupportEntries::In::rows, 0, own);
  SupportEntries in_columns(largest, SupportEntries::In::columns, description.n, own);
  scan.walk(infeasible ? store::matrix_a : store::matrix_q, {&in_rows});
  if (!infeasible) scan.walk(store::matrix_a, {&in_columns});
  const std::optional<std::vector<Triplet>> entries = gather(own, most_entries, scan.ranks());
  if (!entries) return {.whole = false};

  scan.ranks().together([&] {
    if (!scan.ranks().is_root()) return;
    for (const Triplet& entry : largest) {
      support.ray.push_back(entry.value);
      support.sides.push_back(sides_of_unknown(scan, status, entry.unknown));
    }
    Index last = -1;
    for (const auto& [condition, unknown, value] : *entries) {
      if (condition != last) support.conditions.push_back({.sides = sides_of_condition(scan, status, condition)});
      support.conditions.back().entries.push_back({unknown, value});
      last = condition;
    }
  });
  return support;
}

}  // namespace qpforge::detail::verify
