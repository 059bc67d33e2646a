#include "verify/single_precision.hpp"

#include <algorithm>

#include "store/quick_read.hpp"
#include "support/simd.hpp"

namespace qpforge::detail::verify {
namespace {

// The bounds come last, so that a stand-in for infinity such as 1e20 hides no other dataset. The objective's constant
// does not count, since it does not move the optimum.
constexpr std::array datasets_of_data{store::Dataset::q_data, store::Dataset::a_data,  store::Dataset::p,
                                      store::Dataset::b,      store::Dataset::b_lower, store::Dataset::lb,
                                      store::Dataset::ub};
constexpr std::array datasets_of_answer{store::Dataset::x, store::Dataset::lambda, store::Dataset::z,
                                        store::Dataset::ray};

bool survives_cast(double number) { return static_cast<double>(static_cast<float>(number)) == number; }

bool all_survive_cast(std::span<const double> numbers) {
  Index changed = 0;
  support::run_vectorised([numbers, &changed] {
    Index count = 0;
    for (const double number : numbers) count += survives_cast(number) ? 0 : 1;
    changed = count;
  });
  return changed == 0;
}

/// Shows the datasets to the survey, and stops after the part with the first number that the cast changes.
void survey_in_order(const store::Source& source, std::span<const store::Dataset> datasets, CastSurvey& survey) {
  support::Buffer<double> part;
  for (const store::Dataset dataset : datasets) {
    const Index length = source.description().lengths[dataset].value_or(0);
    for (Index first = 0; first < length; first += Scan::longest_part) {
      part.resize(std::min(Scan::longest_part, length - first));
      source.read(dataset, first, std::span(part));
      survey.take(dataset, first, part);
      if (survey.is_inexact(dataset)) return;
    }
  }
}

}  // namespace

void CastSurvey::take(store::Dataset dataset, Index first, std::span<const double> part) {
  if (is_inexact(dataset)) return;
  // The equalities have no use for b_lower, which may hold anything there.
  const Index unused = dataset == store::Dataset::b_lower ? description_.equalities - first : 0;
  if (!all_survive_cast(part.subspan(std::clamp<Index>(unused, 0, std::ssize(part))))) inexact_[dataset] = 1;
}

Cast CastSurvey::cast_of(std::span<const store::Dataset> datasets) const {
  for (const store::Dataset dataset : datasets) {
    if (is_inexact(dataset)) return {.exact = false, .first_inexact = store::path_of(dataset)};
  }
  return {};
}

SinglePrecision CastSurvey::conclude(const parallel::Communicator& ranks) {
  ranks.max(inexact_.values);
  SinglePrecision found{.data = cast_of(datasets_of_data)};
  if (std::ranges::any_of(datasets_of_answer, [this](store::Dataset dataset) { return description_.has(dataset); }))
    found.answer = cast_of(datasets_of_answer);
  return found;
}

std::optional<SinglePrecision> single_precision_if_quick(const store::Source& source) {
  if (!store::is_quick_to_read(source)) return std::nullopt;
  CastSurvey survey(source.description());
  try {
    survey_in_order(source, datasets_of_data, survey);
    survey_in_order(source, datasets_of_answer, survey);
  } catch (const InputError&) {
    return std::nullopt;  // A file with a damaged chunk still has sizes and a recipe to show.
  }
  return survey.conclude(parallel::Communicator());
}

}  // namespace qpforge::detail::verify
