#pragma once

#include "check/criterion.hpp"
#include "verify/kkt.hpp"

namespace qpforge::detail::check {

/// The figures that a criterion holds to the tolerance. Those that it lacks are empty.
struct KktFigures {
  Figure primal;
  Figure dual;
  std::optional<Figure> gap{};
  std::optional<Figure> sign{};
};

/// Gathers the norms by which PDLP and OSQP stop, while the KKT conditions are measured.
class FieldNorms final : public verify::KktVisitor {
 public:
  /// PDLP has no z, and lets each bound take up the gradient. A z that `is_given` limits what it takes.
  explicit FieldNorms(bool z_is_given) : z_is_given_(z_is_given) {}

  void visit(const verify::RowState& row) override;
  void visit(const verify::VariableState& variable) override;

  /// Both are collective.
  KktFigures of_pdlp(verify::Scan& scan, const verify::KktMeasures& found);
  KktFigures of_osqp(verify::Scan& scan, const verify::Point& point, const verify::KktMeasures& found);

 private:
  /// A 2-norm whose squares neither overflow nor underflow.
  class Norm {
   public:
    void add(double entry) { squares_ += static_cast<long double>(entry) * entry; }
    /// Collective.
    double over(const parallel::Communicator& ranks) const;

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
  double largest_value_ = 0;  ///< Over Ax, the bounded entries of x, and the nearest values that their sides allow.
};

}  // namespace qpforge::detail::check
