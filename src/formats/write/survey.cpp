#include "formats/write/survey.hpp"

#include <cmath>

#include "store/checksum.hpp"
#include "support/simd.hpp"
#include "verify/integrity.hpp"
#include "verify/validation.hpp"

namespace qpforge::detail::formats {
namespace {

class MatrixSurvey final : public verify::BlockConsumer {
 public:
  enum Count { tiny, huge, nonzeros, triangle, triangle_nonzeros, kinds_of_count };

  MatrixSurvey(const verify::Scan& scan, const store::Csr& matrix, verify::Checksums& sums)
      : checksums_(scan, matrix, sums) {}

  void take(const store::RowBlock& block) override {
    checksums_.take(block);
    support::run_vectorised([rows = block.rows, columns = block.columns, values = block.values, this] {
      std::array<Index, kinds_of_count> sums = counts;
      for (std::size_t k = 0; k < values.size(); ++k) {
        const double size = std::abs(values[k]);
        const Index is_nonzero = size != 0 ? 1 : 0;
        const Index is_in_triangle = columns[k] >= rows[k] ? 1 : 0;
        sums[tiny] += is_nonzero & (size <= Survey::tiny ? 1 : 0);
        sums[huge] += size >= Survey::huge ? 1 : 0;
        sums[nonzeros] += is_nonzero;
        sums[triangle] += is_in_triangle;
        sums[triangle_nonzeros] += is_in_triangle & is_nonzero;
      }
      counts = sums;
    });
  }

  std::array<Index, kinds_of_count> counts{};

 private:
  verify::MatrixChecksums checksums_;
};

Index count_nearly_infinite(std::span<const double> sides) {
  return std::ranges::count_if(sides,
                               [](double side) { return std::isfinite(side) && std::abs(side) >= Survey::infinite; });
}

}  // namespace

Survey survey_instance(const store::Source& source, const parallel::Communicator& ranks,
                       const support::ProgressListener& progress) {
  using enum store::Dataset;
  Survey survey;
  verify::Checksums sums;
  verify::Scan scan(source, ranks, progress);
  scan.begin_phase("checking", 1, 1);
  MatrixSurvey q(scan, store::matrix_q, sums);
  MatrixSurvey a(scan, store::matrix_a, sums);
  const auto survey_vector = [&](store::Dataset vector, Index first, std::span<const double> part) {
    sums[vector] += store::checksum(part, first);
    const Index unused = vector == b_lower ? source.description().equalities - first : 0;
    if (vector != p && vector != eigenvalues && unused < std::ssize(part))
      survey.nearly_infinite += count_nearly_infinite(part.subspan(std::max<Index>(unused, 0)));
  };
  survey.q_is_symmetric = verify::check_structure(scan, {&q, &a, survey_vector});
  ranks.sum(q.counts);
  ranks.sum(a.counts);
  ranks.sum({&survey.nearly_infinite, 1});
  survey.q_triangle = q.counts[MatrixSurvey::triangle];
  survey.q_triangle_nonzeros = q.counts[MatrixSurvey::triangle_nonzeros];
  survey.q_nonzeros = q.counts[MatrixSurvey::nonzeros];
  survey.a_nonzeros = a.counts[MatrixSurvey::nonzeros];
  survey.tiny_entries = q.counts[MatrixSurvey::tiny] + a.counts[MatrixSurvey::tiny];
  survey.huge_entries = q.counts[MatrixSurvey::huge] + a.counts[MatrixSurvey::huge];
  for (const store::Dataset dataset :
       {q_data, q_indices, q_indptr, a_data, a_indices, a_indptr, p, b, b_lower, lb, ub}) {
    ranks.sum({&sums[dataset], 1});
    if (source.description().checksums[dataset].value_or(sums[dataset]) != sums[dataset])
      survey.mismatched.push_back(dataset);
  }
  return survey;
}

}  // namespace qpforge::detail::formats
