#include "store/attributes.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <bit>
#include <concepts>
#include <limits>

#include "store/attribute_owner.hpp"
#include "store/block_text.hpp"
#include "support/printable.hpp"

namespace qpforge::detail::store {
namespace {

using hdf5::AttributeOwner;

// Calls visit(group, attribute name, field) for each numeric claim. Reading, writing and hashing share this one list.
template <class SomeClaims, class Visit>
void for_each_claim(SomeClaims& claims, Visit visit) {
  visit("/solution", "objective", claims.objective);
  visit("/solution", "exact", claims.exact);
  visit("/solution", "primal_unique", claims.primal_unique);
  visit("/solution", "dual_unique", claims.dual_unique);
  visit("/solution", "inequalities", claims.inequalities);
  visit("/solution", "bounds", claims.bounds);
  visit("/Q", "eigenvalue_shift", claims.eigenvalue_shift);
  visit("/Q", "bandwidth", claims.bandwidth);
  visit("/Q", "zero_eigenvalues", claims.zero_eigenvalues);
  visit("/A", "rank", claims.rank);
  visit("/solution", "objective_error_bound", claims.objective_error_bound);
}

constexpr std::array<std::pair<const char*, Index Activity::*>, 3> activity_counts{
    {{"active_", &Activity::active}, {"weakly_active_", &Activity::weakly_active}, {"inactive_", &Activity::inactive}}};

void write_claim(const AttributeOwner& owner, const char* name, const auto& claim) { owner.write(name, claim); }

void write_claim(const AttributeOwner& owner, const char* kind, const std::optional<Activity>& activity) {
  if (!activity) return;
  for (const auto& [state, count] : activity_counts) owner.write((std::string(state) + kind).c_str(), *activity.*count);
}

void read_claim(const AttributeOwner& owner, const char* name, auto& claim) { owner.read(name, claim); }

void read_claim(const AttributeOwner& owner, const char* kind, std::optional<Activity>& activity) {
  Activity found;
  for (const auto& [state, count] : activity_counts) {
    if (!owner.read((std::string(state) + kind).c_str(), found.*count)) return;
  }
  activity = found;
}

std::string claim_text(double claim) { return std::to_string(std::bit_cast<std::uint64_t>(claim)); }
std::string claim_text(std::integral auto claim) { return std::to_string(claim); }
std::string claim_text(const Activity& claim) {
  return fmt::format("{},{},{}", claim.active, claim.weakly_active, claim.inactive);
}
template <class T>
std::string claim_text(const std::optional<T>& claim) {
  return claim ? claim_text(*claim) : "-";
}

// A solution file has no /Q and no /A.
bool has_group(const Description& description, std::string_view group) {
  return group == "/solution" || description.has(Dataset::q_indptr);
}

void write_matrix_attributes(const AttributeOwner& group, const hdf5::Shape& shape) {
  group.write("shape", shape);
  group.write("encoding-type", std::string("csr_matrix"));
  group.write("encoding-version", std::string("0.1.0"));
  group.write("MATLAB_sparse", static_cast<std::uint64_t>(shape[1]));
}

void check_matrix_attributes(hid_t file, const char* path, const hdf5::Shape& expected) {
  const AttributeOwner group(file, path);
  if (std::string encoding; group.read("encoding-type", encoding) && encoding != "csr_matrix") {
    throw InputError(fmt::format("{} is encoded as '{}', not as 'csr_matrix'", path, support::printable(encoding)));
  }
  if (hdf5::Shape shape{}; group.read("shape", shape) && shape != expected) {
    throw InputError(fmt::format("{} has the shape {} x {}, but the lengths of /p and /b call for {} x {}", path,
                                 shape[0], shape[1], expected[0], expected[1]));
  }
}

Status read_status(const AttributeOwner& solution) {
  std::string name = name_of(Status::optimal);
  solution.read("status", name);
  for (const Status status : {Status::optimal, Status::infeasible, Status::unbounded}) {
    if (name == name_of(status)) return status;
  }
  throw InputError(fmt::format("the status of /solution is '{}'; allowed: optimal, infeasible, unbounded",
                               support::printable(name)));
}

// Checks that each dataset listed in the attribute `contents` exists. Without that list, a file that lost its bounds
// would pass for another problem.
void check_contents(const AttributeOwner& root, bool has_solution_group, const Description& description) {
  std::string contents;
  if (!description.has(Dataset::p) || !root.read("contents", contents)) return;
  for (const Dataset dataset : all_datasets) {
    const std::string path = path_of(dataset);
    if (description.has(dataset) || (path.starts_with("/solution") && !has_solution_group)) continue;
    if (contents.find(path + "\n") != std::string::npos) {
      throw InputError("the dataset " + path + " is missing; if that is meant, delete the attribute 'contents' too");
    }
  }
}

void read_constant_and_blocks(const AttributeOwner& root, Description& description) {
  root.read("objective_constant", description.objective_constant);
  if (std::string text; root.read("variable_blocks", text))
    description.blocks.variables = parse_blocks(text, description.n, "variable_blocks");
  if (std::string text; root.read("row_blocks", text))
    description.blocks.rows = parse_blocks(text, description.m, "row_blocks");
}

}  // namespace

void write_attributes(hid_t file, const Description& description) {
  const AttributeOwner root(file, "/");
  root.write("format", std::string("qpforge"));
  root.write("format_version", description.format_version());
  root.write("equalities", description.equalities);
  if (description.objective_constant != 0) root.write("objective_constant", description.objective_constant);
  if (!description.blocks.variables.empty()) root.write("variable_blocks", block_text(description.blocks.variables));
  if (!description.blocks.rows.empty()) root.write("row_blocks", block_text(description.blocks.rows));
  std::string contents;
  for (const Dataset dataset : all_datasets) {
    if (!description.has(dataset)) continue;
    AttributeOwner(file, path_of(dataset)).write("checksum", description.checksums[dataset]);
    contents += std::string(path_of(dataset)) + "\n";
  }
  if (!description.recipe.empty()) {
    root.write("recipe", description.recipe);
    root.write("contents", contents);
  }
  if (has_group(description, "/Q")) {
    write_matrix_attributes({file, "/Q"}, {description.n, description.n});
    write_matrix_attributes({file, "/A"}, {description.m, description.n});
  }
  if (!description.claims) return;
  const AttributeOwner solution(file, "/solution");
  solution.write("status", std::string(name_of(description.claims->status)));
  if (!description.recipe.empty()) solution.write("checksum", overall_checksum(description));
  for_each_claim(*description.claims, [&](const char* group, const char* name, const auto& claim) {
    if (has_group(description, group)) write_claim({file, group}, name, claim);
  });
}

void check_format(hid_t file, bool required) {
  const AttributeOwner root(file, "/");
  std::string format = "qpforge";
  if (!root.read("format", format) && required) {
    throw InputError("not a qpforge instance: its root lacks the attribute format = \"qpforge\"");
  }
  if (format != "qpforge")
    throw InputError(fmt::format("not a qpforge {}: its format is '{}', not 'qpforge'",
                                 required ? "instance" : "solution", support::printable(format)));
  Index version = 1;
  root.read("format_version", version);
  if (version < 1 || version > newest_format_version) {
    throw InputError(fmt::format("it has format version {}, and this qpforge reads versions 1 to {}{}", version,
                                 newest_format_version, version > 0 ? ": a newer qpforge is needed" : ""));
  }
}

void read_attributes(hid_t file, bool has_solution_group, Description& description) {
  const AttributeOwner root(file, "/");
  root.read("equalities", description.equalities);
  root.read("recipe", description.recipe);
  if (description.has(Dataset::p)) read_constant_and_blocks(root, description);
  check_contents(root, has_solution_group, description);
  for (const Dataset dataset : all_datasets) {
    if (description.has(dataset))
      AttributeOwner(file, path_of(dataset)).read("checksum", description.checksums[dataset]);
  }
  if (has_group(description, "/Q")) {
    check_matrix_attributes(file, "/Q", {description.n, description.n});
    check_matrix_attributes(file, "/A", {description.m, description.n});
  }
  if (!has_solution_group) return;
  const AttributeOwner solution(file, "/solution");
  solution.read("checksum", description.stored_overall_checksum);
  description.claims = Claims{.status = read_status(solution), .objective = std::numeric_limits<double>::quiet_NaN()};
  for_each_claim(*description.claims, [&](const char* group, const char* name, auto& claim) {
    if (has_group(description, group)) read_claim({file, group}, name, claim);
  });
}

std::uint64_t overall_checksum(const Description& description) {
  std::string text = description.recipe + claim_text(description.equalities);
  for (const Dataset dataset : all_datasets) {
    if (dataset != Dataset::b_lower) text += " " + claim_text(description.checksums[dataset]);
  }
  if (description.format_version() > 1) {
    text += fmt::format(" {} {} {}{}", claim_text(description.checksums[Dataset::b_lower]),
                        claim_text(description.objective_constant), block_text(description.blocks.variables),
                        block_text(description.blocks.rows));
  }
  if (description.claims) {
    text += std::string(" ") + name_of(description.claims->status);
    for_each_claim(*description.claims, [&](const char*, std::string_view name, const auto& claim) {
      // Release 1 lacks this claim, and its files keep their checksums.
      if (name != "objective_error_bound" || description.claims->objective_error_bound) text += " " + claim_text(claim);
    });
  }
  return XXH64(text.data(), text.size(), 0);
}

}  // namespace qpforge::detail::store
