#pragma once

#include "check/criterion.hpp"
#include "verify/kkt.hpp"

namespace qpforge::detail::check {

/// The figures that a criterion compares with the tolerance. A figure that the criterion lacks is empty.
struct KktFigures {
  Figure primal;
  Figure dual;
  std::optional<Figure> gap{};
  std::optional<Figure> sign{};
};

/// Gathers the norms that PDLP and OSQP use in their termination tests, while the KKT conditions are measured.
class TerminationNorms final : public verify::KktVisitor {
 public:
  /// PDLP has no z, and lets each bound absorb the gradient. If `z_is_given`, a bound absorbs only its z.
  explicit TerminationNorms(bool z_is_given) : z_is_given_(z_is_given) {}

  void visit(const verify::RowState& row) override;
  void visit(const verify::VariableState& variable) override;

  /// Collective. Returns the figures of PDLP's termination test.
  KktFigures pdlp_figures(verify::Scan& scan, const verify::KktMeasures& found);
  /// Collective. Returns the figures of OSQP's termination test.
  KktFigures osqp_figures(verify::Scan& scan, const verify::Point& point, const verify::KktMeasures& found);

 private:
  /// A 2-norm whose squares neither overflow nor underflow.
  class Norm {
   public:
    void add(double entry) { squares_ += static_cast<long double>(entry) * entry; }
    /// Collective. Returns the norm of the entries of all ranks.
    double combine(const parallel::Communicator& ranks) const;

   private:
    long double squares_ = 0;
  };

  bool z_is_given_;
  Norm primal_;
  Norm primal_error_;
  Norm dual_;
  Norm dual_error_;
  Norm sides_;
  verify::Total gap_;
  /// The largest magnitude among Ax, the bounded entries of x, and their projections onto their sides.
  double largest_value_ = 0;
};

}  // namespace qpforge::detail::check
