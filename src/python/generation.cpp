#include "generate/generation.hpp"

#include "generate/describe.hpp"
#include "plant/resolve.hpp"
#include "python/arrays.hpp"
#include "python/gil.hpp"
#include "python/shared_rows.hpp"
#include "store/name_text.hpp"
#include "store/row_stream.hpp"

namespace qpforge::detail::python {
namespace {

/// A CSR matrix with the type of index that SciPy would choose, so that it takes the arrays as they are.
class ScipyMatrix {
 public:
  library::AllocateMatrix allocator() {
    return [this](Index rows, Index columns, Index entries) {
      values_.resize(entries);
      if (std::max({rows, columns, entries}) > INT32_MAX) indices_.emplace<Indices<Index>>();
      return std::visit(
          [&](auto& indices) {
            indices.columns.resize(entries);
            indices.offsets.resize(rows + 1);
            return library::MatrixArrays{values_.data(), indices.columns.data(), indices.offsets.data()};
          },
          indices_);
    };
  }

  void move_into(const store::Csr& names, nb::dict& arrays) {
    arrays[store::path_of(names.data)] = move_to_numpy(std::move(values_));
    std::visit(
        [&](auto& indices) {
          arrays[store::path_of(names.indices)] = move_to_numpy(std::move(indices.columns));
          arrays[store::path_of(names.indptr)] = move_to_numpy(std::move(indices.offsets));
        },
        indices_);
  }

 private:
  template <class Entry>
  struct Indices {
    Entries<Entry> columns;
    Entries<Entry> offsets;
  };

  Vector values_;
  std::variant<Indices<std::int32_t>, Indices<Index>> indices_;
};

/// Generates ranges of rows as NumPy arrays, keyed by the paths of their datasets in a file.
class RowGenerator {
 public:
  explicit RowGenerator(const Recipe& recipe)
      : rows_(plant::resolve(recipe)), description_(generate::describe(rows_.facts(), {})) {}

  /// The instance's description, which lacks the numbers of entries, the objective and its constant.
  const store::Description& description() const { return description_; }
  const std::vector<std::string>& warnings() const { return rows_.facts().warnings; }

  nb::bytes name_lines() const {
    return nb::bytes(store::name_text(description_.names, description_.n, description_.m).c_str());
  }
  std::optional<Movement> moved() const { return rows_.facts().moved; }

  /// Generates rows of Q, and returns their arrays, and their shares of the objective and of its constant.
  nb::tuple variables(Index first, Index stop) {
    using enum store::Dataset;
    ScipyMatrix Q;
    VariableRows part;
    rows_.run_locked([&](library::InMemoryRows& rows) { rows.fill_variables({first, stop}, Q.allocator(), part); });
    nb::dict arrays = move_present_vectors(
        {{p, &part.p}, {lb, &part.lb}, {ub, &part.ub}, {eigenvalues, &part.eigenvalues}, {x, &part.x}, {z, &part.z}});
    if (rows_.facts().status == Status::unbounded) arrays[store::path_of(ray)] = move_to_numpy(std::move(part.ray));
    Q.move_into(store::matrix_q, arrays);
    return nb::make_tuple(arrays, part.objective, part.objective_constant);
  }

  nb::dict constraints(Index first, Index stop) {
    using enum store::Dataset;
    ScipyMatrix A;
    ConstraintRows part;
    rows_.run_locked([&](library::InMemoryRows& rows) { rows.fill_constraints({first, stop}, A.allocator(), part); });
    nb::dict arrays = move_present_vectors({{b, &part.b}, {b_lower, &part.b_lower}, {lambda, &part.lambda}});
    if (rows_.facts().status == Status::infeasible) arrays[store::path_of(ray)] = move_to_numpy(std::move(part.ray));
    A.move_into(store::matrix_a, arrays);
    return arrays;
  }

 private:
  nb::dict move_present_vectors(std::initializer_list<std::pair<store::Dataset, Vector*>> vectors) const {
    nb::dict arrays;
    for (const auto& [dataset, vector] : vectors) {
      if (description_.has(dataset)) arrays[store::path_of(dataset)] = move_to_numpy(std::move(*vector));
    }
    return arrays;
  }

  SharedRows rows_;
  store::Description description_;
};

/// Writes a recipe's file, and returns the warnings, and how far a twin has moved.
std::tuple<std::vector<std::string>, std::optional<Movement>> generate_into(const Recipe& recipe,
                                                                            const std::filesystem::path& path,
                                                                            bool force, bool resume, bool verify,
                                                                            bool wide_indices) {
  std::vector<std::string> warnings;
  Signals signals;
  const generate::Generation run =
      generate::generate_to_file(recipe, path, parallel::Communicator(), {force, resume, verify, wide_indices},
                                 {.warn = [&](const std::string& text) { warnings.push_back(text); },
                                  .stop_requested = [&] { return signals.poll(); }});
  return {warnings, run.moved};
}

}  // namespace

void bind_generation(nb::module_& module) {
  nb::class_<RowGenerator>(module, "Generator")
      .def(nb::init<const Recipe&>(), WithoutGil())
      .def_prop_ro("description", &RowGenerator::description, nb::rv_policy::copy)
      .def_prop_ro("warnings", &RowGenerator::warnings)
      .def("name_lines", &RowGenerator::name_lines)
      .def_prop_ro("moved", &RowGenerator::moved)
      .def("variables", &RowGenerator::variables)
      .def("constraints", &RowGenerator::constraints);
  module.def("generate_file", generate_into, WithoutGil());
}

}  // namespace qpforge::detail::python
