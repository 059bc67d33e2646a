#include "suite/suite.hpp"

namespace qpforge {

std::vector<SuiteInstance> suite(std::optional<std::string_view> tier) { return detail::suite::instances_of(tier); }

}  // namespace qpforge
