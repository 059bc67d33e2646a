#pragma once

#include "check/field_criteria.hpp"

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
  std::vector<Entry> entries;  ///< The primal residual first, and with multipliers the others.
  /// The dual residual is small only beside multipliers that cancel each other, so they say nothing of x.
  bool multipliers_cancel = false;
  /// Large terms elsewhere, or terms that cancel, may be all that makes a residual or the gap look small.
  bool is_doubtful = false;

  Outcome outcome() const;
};

/// Whether the point has multipliers to grade. A problem with no constraints needs none.
bool has_multipliers(const store::Description& instance, const verify::Point& point);

/// Collective. Sums again accurately where rounding could change the outcome.
Assessment assess(verify::Scan& scan, const verify::Point& point, bool with_multipliers, const Criterion& criterion,
                  verify::RowObservers observers = {});

/// Collective. Whether the multipliers of the wrong sign, small as they are, hold up the dual residual.
bool rests_on_wrong_signs(verify::Scan& scan, const verify::Point& point, const Assessment& found,
                          const Criterion& criterion);

Measure measure_of(const Figure& figure, const Criterion& criterion, std::string where = "");

}  // namespace qpforge::detail::check
