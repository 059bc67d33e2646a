#include "formats/read/entry_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "qpforge/errors.hpp"
#include "support/memory.hpp"
#include "support/symmetrisation.hpp"
#include "support/units.hpp"

namespace qpforge::detail::formats {

void EntryList::add(const ListedEntry& entry, const std::string& source) {
  constexpr std::size_t entries_between_looks = 1 << 20;
  constexpr double compressed_bytes = 32;      // The CSR bytes of an entry and its mirror image.
  constexpr std::size_t short_list = 1 << 16;  // Shorter lists leave a repeat to compress(), whose message says more.
  entries_.push_back(entry);
  if (entry.row == watched_.row && entry.column == watched_.column) refuse_cycle(source);
  const std::size_t count = entries_.size();
  if (count % short_list != 0) return;
  if (std::has_single_bit(count)) watched_ = entry;
  if (count % entries_between_looks != 0) return;
  if (compressed_bytes * static_cast<double>(count) <= support::available_memory()) return;
  throw ResourceError(fmt::format("{} is too large to read: the memory runs out after {} nonzeros", source,
                                  support::format_count(std::ssize(entries_))));
}

void EntryList::refuse_cycle(const std::string& source) const {
  const auto is_there = [&](const ListedEntry& entry) {
    return entry.row == watched_.row && entry.column == watched_.column;
  };
  const auto first = std::find_if(entries_.begin(), entries_.end(), is_there);
  const auto second = std::find_if(first + 1, entries_.end(), is_there);
  if (first->line == 0)
    throw InputError(fmt::format("{}({}, {}) is given twice", source, first->row + 1, first->column + 1));
  throw InputError(
      fmt::format("{}, line {}: the entry is given twice, first on line {}", source, second->line, first->line));
}

support::SparseRows EntryList::compress(Index rows, Listing listing, const Subject& subject,
                                        std::vector<std::string>& warnings) {
  const bool mirrored = listing == Listing::one_triangle;
  const auto for_each_place = [&](auto visit) {
    for (const ListedEntry& entry : entries_) {
      visit(entry.row, entry.column, entry.value);
      if (mirrored && entry.row != entry.column) visit(entry.column, entry.row, entry.value);
    }
  };
  // The counts are stored one place late, so that filling the rows leaves each start where it belongs.
  support::SparseRows matrix{.starts = support::IdList(rows + 2, 0)};
  for_each_place([&](Index row, Index, double) { ++matrix.starts[row + 2]; });
  std::partial_sum(matrix.starts.begin(), matrix.starts.end(), matrix.starts.begin());
  matrix.resize_entries(matrix.entries() + support::SparseRows::sort_padding);
  for_each_place([&](Index row, Index column, double value) {
    const Index k = matrix.starts[row + 1]++;
    matrix.columns[k] = column;
    matrix.values[k] = value;
  });
  matrix.starts.pop_back();
  matrix.sort_each_row();
  refuse_repeats(matrix, mirrored, subject);
  if (listing == Listing::both_triangles) {
    if (std::optional<std::string> warning = symmetrise(matrix, subject)) warnings.push_back(*std::move(warning));
  }
  entries_ = {};
  return matrix;
}

void EntryList::refuse_repeats(const support::SparseRows& matrix, bool mirrored, const Subject& subject) const {
  for (Index row = 0; row < matrix.rows(); ++row) {
    const auto end = matrix.columns.begin() + matrix.starts[row + 1];
    const auto repeated = std::adjacent_find(matrix.columns.begin() + matrix.starts[row], end);
    if (repeated == end) continue;
    const auto is_there = [&](const ListedEntry& entry) {
      return (entry.row == row && entry.column == *repeated) ||
             (mirrored && entry.column == row && entry.row == *repeated);
    };
    const auto first = std::find_if(entries_.begin(), entries_.end(), is_there);
    const auto second = std::find_if(first + 1, entries_.end(), is_there);
    const std::string start = subject(*second);
    if (first->row == second->row) {
      throw InputError(start + " is given twice" +
                       (first->line > 0 ? fmt::format(", first on line {}", first->line) : ""));
    }
    throw InputError(fmt::format("{} has {} mirror image on line {}{}, and only one triangle is due here; {}", start,
                                 first->value == second->value ? "its" : "another value than its", first->line,
                                 first->value == second->value ? "" : ", so Q is not symmetric",
                                 "both belong under QMATRIX, or in a Matrix Market file marked 'general'"));
  }
}

std::optional<std::string> EntryList::symmetrise(support::SparseRows& matrix, const Subject& subject) const {
  return support::symmetrise(matrix, [&](const support::AsymmetricPair& pair) {
    const auto listed = std::ranges::find_if(
        entries_, [&](const ListedEntry& entry) { return entry.row == pair.row && entry.column == pair.column; });
    return fmt::format("{} is {}, but its mirror image is {}: Q is not symmetric", subject(*listed), pair.value,
                       pair.mirror);
  });
}

}  // namespace qpforge::detail::formats
