#pragma once

#include "check/solver_criteria.hpp"

namespace qpforge::detail::check {

/// A point's residuals under a criterion, before anything that is known of the optimum is used.
struct Assessment {
  struct Entry {
    std::string name;
    Measure measure;
    Figure figure;  ///< The measure in the criterion's own norm, with its size.
    Outcome outcome;

    bool is_of_the_gap() const { return name == "duality_gap" || name == "complementarity"; }
  };

  verify::KktMeasures kkt;
  std::vector<Entry> entries;  ///< The primal residual, and then the other measures if there are multipliers.
  /// The dual residual is small only beside multipliers that cancel each other, so they say nothing of x.
  bool multipliers_cancel = false;
  /// A residual or the gap may look small only because of large terms elsewhere, or terms that cancel.
  bool is_doubtful = false;

  Outcome outcome() const;
};

/// Whether the point has multipliers to grade. A problem with no constraints needs none.
bool has_multipliers(const store::Description& instance, const verify::Point& point);

/// Collective. Measures a point's residuals and judges each by the criterion. It sums again accurately where rounding
/// could change the outcome.
Assessment assess(verify::Scan& scan, const verify::Point& point, bool with_multipliers, const Criterion& criterion,
                  verify::RowObservers observers = {});

/// Collective. Whether the dual residual is small only thanks to multipliers of the wrong sign, however small those
/// are.
bool rests_on_wrong_signs(verify::Scan& scan, const verify::Point& point, const Assessment& found,
                          const Criterion& criterion);

/// Converts a figure to the Measure that a Grade reports.
Measure measure_of(const Figure& figure, const Criterion& criterion, std::string where = "");

}  // namespace qpforge::detail::check
