#include "cli/suite_folder.hpp"

#include <fmt/format.h>

#include "cli/output.hpp"
#include "cli/progress.hpp"
#include "formats/export.hpp"
#include "formats/write/text_output.hpp"
#include "generate/generation.hpp"
#include "qpforge/errors.hpp"
#include "support/atomic_file.hpp"

namespace qpforge::detail::cli {
namespace {

namespace fs = std::filesystem;

// qpbenchmark looks for a class that is named after the file.
constexpr const char* test_set_script =
    R"("""The tier {tier} of {suite}, for qpbenchmark. Run: python qpforge_{tier}.py run"""

import csv
from pathlib import Path

import numpy as np
import qpbenchmark
import scipy.io
import scipy.sparse as sp

FOLDER = Path(__file__).resolve().parent


def read_problem(name):
    """The file holds l <= Ax <= u, whose last n rows are the bounds, with 1e20 for infinity."""
    data = scipy.io.loadmat(str(FOLDER / (name + ".mat")))
    q, lower, upper = (data[key].ravel().astype(float) for key in "qlu")
    lower[lower <= -1e20], upper[upper >= 1e20] = -np.inf, np.inf
    m = len(lower) - len(q)
    rows, (l, lb), (u, ub) = sp.csr_matrix(data["A"])[:m], np.split(lower, [m]), np.split(upper, [m])
    equal = l == u
    above, below = ~equal & np.isfinite(u), ~equal & np.isfinite(l)
    G, h = sp.vstack([rows[above], -rows[below]], format="csc"), np.concatenate([u[above], -l[below]])
    inequalities = (G, h) if len(h) else (None, None)
    equalities = (rows[equal].tocsc(), u[equal]) if equal.any() else (None, None)
    bounds = (side if np.isfinite(side).any() else None for side in (lb, ub))
    return qpbenchmark.Problem(sp.csc_matrix(data["P"]), q, *inequalities, *equalities, *bounds, name=name)


class Qpforge{Tier}(qpbenchmark.TestSet):
    title = "{suite}, {tier}"
    description = "Convex programs whose optimal values are known exactly. They are listed in index.csv."
    sparse_only = True

    def __iter__(self):
        with open(FOLDER / "index.csv", newline="") as index:
            names = [row["name"] for row in csv.DictReader(index)]
        return map(read_problem, names)


if __name__ == "__main__":
    from qpbenchmark.benchmark import main

    main(test_set_path=__file__, results_path=FOLDER / "qpforge_{tier}.csv"))";

const char* extension_of(const std::string& format) {
  if (format == "mps") return ".mps";
  if (format == "h5") return ".h5";
  if (format == "qpbenchmark") return ".mat";
  throw InputError(fmt::format("--format is '{:.60}', but must be mps, h5 or qpbenchmark", format));
}

void write_text(const fs::path& path, const std::string& text) {
  support::AtomicFile file(path, true);
  formats::TextOutput output(file.partial());
  output.line(text);
  output.flush();
  file.commit();
}

std::string index_text(const std::vector<SuiteInstance>& instances) {
  std::string text = "name,n,m,nonzeros,status,objective,recipe";
  for (const SuiteInstance& one : instances) {
    text += fmt::format("\n{},{},{},{},{},{},{}", one.name, one.n, one.m, one.nonzeros, name_of(one.status),
                        one.objective ? fmt::format("{}", *one.objective) : "", one.recipe);
  }
  return text;
}

/// Writes one instance. Any format but h5 is exported from a temporary instance file, which has been verified.
void write_suite_instance(SuiteInstance& instance, const fs::path& output, const SuiteFolder& folder,
                          const parallel::Communicator& world) {
  const bool is_exported = folder.format != "h5";
  Index is_there = 0;
  world.run_together([&] { is_there = world.is_root() && is_exported && !folder.force && fs::exists(output) ? 1 : 0; });
  world.max({&is_there, 1});
  if (is_there != 0) return;

  // An MPS file takes its NAME from the stem of the instance file.
  const fs::path source = is_exported ? folder.path / (instance.name + ".exporting") : output;
  ProgressDisplay progress(world.is_root());
  const generate::Generation made = generate::generate_to_file(
      {.instance = instance.name}, source, world, {.force = folder.force || is_exported, .resume = folder.resume},
      {.progress = progress.listener()});
  if (instance.status == Status::optimal) instance.objective = made.description.claims->objective;
  if (!is_exported) return;
  const Exported exported = formats::export_file({source, output, folder.force}, {}, progress.listener(), world);
  world.run_together([&] {
    if (!world.is_root()) return;
    fs::remove(source);
    progress.clear();
    for (const std::string& warning : exported.warnings) print_warning(instance.name + ": " + warning);
  });
}

}  // namespace

std::vector<std::string> write_suite_folder(std::vector<SuiteInstance> instances, const SuiteFolder& folder,
                                            const parallel::Communicator& world) {
  const std::string extension = extension_of(folder.format);
  const std::string tier = instances.front().tier;
  const bool is_test_set = folder.format == "qpbenchmark";
  // qpbenchmark counts any answer but an optimum as a failure.
  std::erase_if(instances, [&](const SuiteInstance& one) { return is_test_set && one.status != Status::optimal; });
  const fs::path index = folder.path / "index.csv";
  const fs::path script = folder.path / fmt::format("qpforge_{}.py", tier);
  std::vector<std::string> files;
  files.reserve(instances.size() + 2);
  for (const SuiteInstance& instance : instances) files.push_back(folder.path / (instance.name + extension));
  files.push_back(index);
  if (is_test_set) files.push_back(script);

  world.run_together([&] {
    if (!world.is_root()) return;
    if (fs::exists(folder.path) && !fs::is_directory(folder.path))
      throw InputError(folder.path.string() + " is not a folder");
    fs::create_directories(folder.path);
    for (const std::string& file : files) support::check_output(file, folder.force || folder.resume);
  });
  for (std::size_t k = 0; k < instances.size(); ++k) write_suite_instance(instances[k], files[k], folder, world);
  world.run_together([&] {
    if (!world.is_root()) return;
    write_text(index, index_text(instances));
    if (!is_test_set) return;
    const std::string capitalised = static_cast<char>(tier[0] - 'a' + 'A') + tier.substr(1);
    write_text(script, fmt::format(test_set_script, fmt::arg("tier", tier), fmt::arg("Tier", capitalised),
                                   fmt::arg("suite", suite_name)));
  });
  return files;
}

}  // namespace qpforge::detail::cli
