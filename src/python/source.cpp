#include <algorithm>

#include "formats/import.hpp"
#include "python/arrays.hpp"
#include "python/gil.hpp"
#include "qpforge/errors.hpp"
#include "store/lengths.hpp"
#include "store/memory_source.hpp"
#include "store/name_text.hpp"
#include "support/memory.hpp"
#include "text/byte_source.hpp"

namespace qpforge::detail::python {
namespace {

store::Dataset dataset_at(std::string_view path) {
  const auto* found = std::ranges::find(store::dataset_paths, path);
  if (found == store::dataset_paths.end()) throw InputError("the format has no dataset " + std::string(path));
  return store::all_datasets[found - store::dataset_paths.begin()];
}

/// Reads NumPy's arrays where they lie, and keeps them alive.
class ArraySource final : public store::MemorySource {
 public:
  ArraySource(std::string name, const store::Description& facts, const std::map<std::string, nb::handle>& arrays)
      : MemorySource(std::move(name), facts) {
    for (const auto& [path, array] : arrays) {
      const store::Dataset dataset = dataset_at(path);
      const bool added = store::holds_indices(dataset)
                             ? add_as<std::int32_t>(dataset, array) || add_as<Index>(dataset, array)
                             : add_as<double>(dataset, array);
      if (!added) throw InputError(path + " is not a contiguous vector of its type");
    }
    if (description().has(store::Dataset::p)) store::check_lengths(description());
  }

 private:
  template <class Entry>
  bool add_as(store::Dataset dataset, nb::handle given) {
    GivenArray<Entry> array;
    if (!nb::try_cast(given, array, false)) return false;
    add(dataset, array.data(), static_cast<Index>(array.size()));
    kept_.emplace_back(array);
    return true;
  }

  std::vector<nb::ndarray<nb::ro>> kept_;
};

/// Reads indices as int32. An index outside -1 to INT32_MAX is clamped to that range, so it stays invalid.
void read_narrow(const store::Source& source, store::Dataset dataset, Index first, Entries<std::int32_t>& entries) {
  std::vector<Index> wide;
  for (Index done = 0; done < entries.size(); done += std::ssize(wide)) {
    wide.resize(std::min<Index>(entries.size() - done, 1 << 14));
    source.read(dataset, first + done, std::span(wide));
    std::ranges::transform(wide, entries.data() + done, [](Index index) {
      return static_cast<std::int32_t>(std::clamp<Index>(index, -1, INT32_MAX));
    });
  }
}

template <class Entry>
nb::object read_as(const store::Source& source, store::Dataset dataset, Range part) {
  Entries<Entry> entries(std::max<Index>(part.size(), 0));
  {
    const ReleasedGil released;
    if constexpr (std::is_same_v<Entry, std::int32_t>) {
      read_narrow(source, dataset, part.begin, entries);
    } else {
      source.read(dataset, part.begin, std::span(entries.data(), entries.size()));
    }
  }
  return move_to_numpy(std::move(entries));
}

/// Reads a range of a dataset. Column indices come as int32 where that holds them, as SciPy would choose.
nb::object read_part(const store::Source& source, std::string_view path, Index first, Index stop) {
  const store::Dataset dataset = dataset_at(path);
  if (!store::holds_indices(dataset)) return read_as<double>(source, dataset, {first, stop});
  const bool are_columns = dataset == store::Dataset::q_indices || dataset == store::Dataset::a_indices;
  const bool narrow = are_columns && source.description().n <= INT32_MAX;
  return (narrow ? read_as<std::int32_t> : read_as<Index>)(source, dataset, {first, stop});
}

/// Opens a problem or a solution, and returns the source and the warnings.
nb::tuple open_file(const std::filesystem::path& path, bool solution_only, bool in_parts) {
  const store::Unwritten unwritten = in_parts ? store::Unwritten::read_as_zeros : store::Unwritten::refuse;
  formats::OpenedProblem opened;
  {
    const ReleasedGil released;
    Signals signals;
    const text::InterruptibleReading reading([&] { signals.throw_if_raised(); });
    opened = solution_only ? formats::OpenedProblem{formats::open_solution(path, unwritten), {}, {}}
                           : formats::open_problem(path, unwritten);
  }
  return nb::make_tuple(opened.source, to_str_list(opened.warnings));
}

/// The names in the text form that a file stores, or empty if there are none. They are bytes, since a name need not be
/// UTF-8.
nb::bytes name_lines(const store::Source& source) {
  const std::string text = store::name_text(source.names(), source.description().n, source.description().m);
  return nb::bytes(text.data(), text.size());
}

std::shared_ptr<store::Source> view_arrays(std::string name, const store::Description& facts,
                                           const std::map<std::string, nb::handle>& arrays) {
  return std::make_shared<ArraySource>(std::move(name), facts, arrays);
}

}  // namespace

void bind_source(nb::module_& module) {
  nb::class_<store::Source>(module, "Source")
      .def_prop_ro("description", &store::Source::description, nb::rv_policy::copy)
      .def("name_lines", name_lines)
      .def("read", read_part);
  module.def("available_memory", [] { return support::available_memory(); });
  module.def("open_file", open_file);
  module.def("view_arrays", view_arrays);
}

}  // namespace qpforge::detail::python
