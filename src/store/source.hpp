#pragma once

#include <span>

#include "store/description.hpp"

namespace qpforge::detail::store {

/// The datasets of an instance, in a file or in memory. The lengths in its description agree with n and m, but the
/// contents are unchecked: RowStream validates a matrix as it reads. No member is collective.
class Source {
 public:
  virtual ~Source() = default;

  virtual const Description& description() const = 0;
  /// Fills `part` with the entries from `first` on.
  virtual void read(Dataset dataset, Index first, std::span<double> part) const = 0;
  virtual void read(Dataset dataset, Index first, std::span<Index> part) const = 0;
  /// The names of the variables and rows, if the instance has any.
  virtual Names names() const { return description().names; }
  /// The name by which messages call this source, such as a file's path.
  virtual std::string name() const = 0;
};

}  // namespace qpforge::detail::store
