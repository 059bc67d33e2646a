#include "formats/survey.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/entries.hpp"
#include "store/checksum.hpp"

namespace qpforge::detail::formats {
namespace {

/// Hashes each nonzero with its place above the diagonal, and sums those above and those below apart.
class TriangleHashes {
 public:
  void add(const MatrixEntry& entry) {
    if (entry.row == entry.column || entry.value == 0) return;
    const auto [low, high] = std::minmax(entry.row, entry.column);
    const auto place = static_cast<Index>(store::checksum(std::span(&low, 1), high) >> 2);
    (entry.row < entry.column ? above_ : below_) += store::checksum(std::span(&entry.value, 1), place);
  }
  bool symmetric() const { return above_ == below_; }

 private:
  std::uint64_t above_ = 0;
  std::uint64_t below_ = 0;
};

void note_checksum(const store::Source& source, store::Dataset dataset, std::uint64_t sum, Survey& survey) {
  if (source.description().checksums[dataset].value_or(sum) != sum) survey.mismatched.push_back(dataset);
}

template <class Visit>
void survey_matrix(const store::Source& source, const store::Csr& matrix, Survey& survey, Visit visit) {
  const Index first_offset = 0;
  std::uint64_t data = 0;
  std::uint64_t indices = 0;
  std::uint64_t offsets = store::checksum(std::span(&first_offset, 1), 0);
  store::check_outer_offsets(source, matrix);
  store::RowStream stream(source, matrix);
  while (const store::RowBlock* block = stream.next()) {
    data += store::checksum(block->values, block->first.entry);
    indices += store::checksum(block->columns, block->first.entry);
    offsets += store::checksum(block->row_ends, block->first.row + 1);
    for (std::size_t k = 0; k < block->values.size(); ++k) {
      const double size = std::abs(block->values[k]);
      survey.tiny_entries += size > 0 && size <= Survey::tiny;
      survey.huge_entries += size >= Survey::huge;
      visit(MatrixEntry{block->rows[k], block->columns[k], block->values[k]});
    }
  }
  note_checksum(source, matrix.data, data, survey);
  note_checksum(source, matrix.indices, indices, survey);
  note_checksum(source, matrix.indptr, offsets, survey);
}

bool is_open_bound(const store::Description& description, store::Dataset dataset, Index k, double value) {
  const bool upper = dataset == store::Dataset::ub || (dataset == store::Dataset::b && k >= description.equalities);
  return std::isinf(value) && (value > 0 ? upper : is_lower_side(dataset));
}

void survey_vector(const store::Source& source, store::Dataset dataset, Survey& survey) {
  const store::Description& description = source.description();
  std::uint64_t sum = 0;
  VectorCursor cursor(source, dataset);
  for (Index k = 0; k < description.lengths[dataset].value_or(0); ++k) {
    const double value = cursor.next();
    sum += store::checksum(std::span(&value, 1), k);
    if (dataset == store::Dataset::b_lower && k < description.equalities) continue;
    if (std::isfinite(value)) {
      survey.nearly_infinite += dataset != store::Dataset::p && std::abs(value) >= Survey::infinite;
    } else if (!is_open_bound(description, dataset, k, value)) {
      throw InputError(fmt::format("{}: {}[{}] is {}", source.name(), store::path_of(dataset), k, value));
    }
  }
  note_checksum(source, dataset, sum, survey);
}

}  // namespace

Survey survey_instance(const store::Source& source) {
  Survey survey;
  TriangleHashes triangles;
  survey_matrix(source, store::matrix_q, survey, [&](const MatrixEntry& entry) {
    triangles.add(entry);
    survey.q_triangle += entry.column >= entry.row;
    survey.q_nonzeros += entry.value != 0;
  });
  if (!triangles.symmetric()) {
    throw InputError(source.name() + ": Q is not symmetric; it must hold both triangles, equal to the last bit");
  }
  survey_matrix(source, store::matrix_a, survey, [](const MatrixEntry&) {});
  for (const store::Dataset dataset :
       {store::Dataset::p, store::Dataset::b, store::Dataset::b_lower, store::Dataset::lb, store::Dataset::ub}) {
    survey_vector(source, dataset, survey);
  }
  return survey;
}

}  // namespace qpforge::detail::formats
