#include "formats/survey.hpp"

#include <cmath>

#include "formats/entries.hpp"
#include "store/checksum.hpp"
#include "verify/integrity.hpp"
#include "verify/validation.hpp"

namespace qpforge::detail::formats {
namespace {

class MatrixSurvey final : public verify::BlockConsumer {
 public:
  MatrixSurvey(const verify::Scan& scan, const store::Csr& matrix, verify::Checksums& sums, Survey& survey)
      : checksums_(scan, matrix, sums), is_q_(matrix.data == store::Dataset::q_data), survey_(survey) {}

  void take(const store::RowBlock& block) override {
    checksums_.take(block);
    for (std::size_t k = 0; k < block.values.size(); ++k) {
      const double size = std::abs(block.values[k]);
      survey_.tiny_entries += size > 0 && size <= Survey::tiny;
      survey_.huge_entries += size >= Survey::huge;
      survey_.q_triangle += is_q_ && block.columns[k] >= block.rows[k];
      survey_.q_nonzeros += is_q_ && size != 0;
    }
  }

 private:
  verify::MatrixChecksums checksums_;
  bool is_q_;
  Survey& survey_;
};

void survey_vector(const store::Source& source, store::Dataset dataset, verify::Checksums& sums, Survey& survey) {
  const store::Description& description = source.description();
  VectorCursor cursor(source, dataset);
  for (Index k = 0; k < description.lengths[dataset].value_or(0); ++k) {
    const double value = cursor.next();
    sums[dataset] += store::checksum(std::span(&value, 1), k);
    if (dataset == store::Dataset::p || (dataset == store::Dataset::b_lower && k < description.equalities)) continue;
    survey.nearly_infinite += std::isfinite(value) && std::abs(value) >= Survey::infinite;
  }
}

}  // namespace

Survey survey_instance(const store::Source& source) {
  using enum store::Dataset;
  Survey survey;
  verify::Checksums sums;
  const parallel::Communicator alone;
  const verify::Scan scan(source, alone);
  MatrixSurvey q(scan, store::matrix_q, sums, survey);
  MatrixSurvey a(scan, store::matrix_a, sums, survey);
  survey.q_is_symmetric = verify::check_structure(source, &q, &a);
  for (const store::Dataset dataset : {p, b, b_lower, lb, ub}) survey_vector(source, dataset, sums, survey);
  for (const store::Dataset dataset :
       {q_data, q_indices, q_indptr, a_data, a_indices, a_indptr, p, b, b_lower, lb, ub}) {
    if (source.description().checksums[dataset].value_or(sums[dataset]) != sums[dataset])
      survey.mismatched.push_back(dataset);
  }
  return survey;
}

}  // namespace qpforge::detail::formats
