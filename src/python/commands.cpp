#include "check/criterion.hpp"
#include "check/grade.hpp"
#include "formats/export.hpp"
#include "python/arrays.hpp"
#include "python/gil.hpp"
#include "qpforge/solve.hpp"
#include "solutions/solution_file.hpp"
#include "solve/validation.hpp"
#include "solve/verdict.hpp"
#include "store/loading.hpp"
#include "store/saving.hpp"
#include "verify/single_precision.hpp"
#include "verify/validation.hpp"
#include "verify/verification.hpp"

// Binds solve, check, verify, export and save, each of which works on a file or on arrays.
namespace qpforge::detail::python {
namespace {

namespace fs = std::filesystem;

SolveResult solve_source(const store::Source& source) {
  const ReleasedGil released;
  const store::Description& sizes = source.description();
  solve::require_memory_to_solve(sizes.n, sizes.m, sizes.has(store::Dataset::lb) || sizes.has(store::Dataset::ub));
  Problem problem;
  store::load_problem(source, problem);
  const std::vector<std::string> warnings = verify::validate_problem(problem, source.name());
  Signals signals;
  SolveResult result = solve::solve_or_refuse(problem, source, [&](const Step&) { signals.throw_if_raised(); });
  result.warnings.insert(result.warnings.begin(), warnings.begin(), warnings.end());
  return result;
}

/// Solves the problem, and returns the claims, the vectors by dataset path, the iterations, the drops and the warnings.
nb::tuple solve_to_arrays(const store::Source& source) {
  using enum store::Dataset;
  SolveResult result = solve_source(source);
  Solution& found = result.solution;
  nb::dict arrays;
  for (const auto& [dataset, vector] :
       {std::pair{x, &found.x}, {lambda, &found.lambda}, {z, &found.z}, {ray, &found.ray}}) {
    const bool is_due = dataset == lambda && found.claims.status == Status::optimal;
    if (vector->size() > 0 || is_due) arrays[store::path_of(dataset)] = move_to_numpy(std::move(*vector));
  }
  return nb::make_tuple(found.claims, arrays, result.iterations, result.drops, to_str_list(result.warnings));
}

Grade grade_alone(const store::Source& instance, const check::Answer& answer, const Criterion& criterion) {
  const parallel::Communicator alone;
  Signals signals;
  verify::Scan scan(instance, alone, signals.listener());
  return check::grade_answer(scan, answer, criterion);
}

Grade check_arrays(const store::Source& instance, const std::shared_ptr<store::Source>& answer,
                   const Criterion& criterion) {
  return grade_alone(instance, check::open_solution_source(answer, instance.description()), criterion);
}

Grade check_file(const store::Source& instance, const fs::path& answer, const Criterion& criterion) {
  return grade_alone(instance, check::open_answer({answer}, instance, parallel::Communicator()), criterion);
}

/// Reads x, lambda and z from a solver's files as `check` does, and returns them by dataset path.
nb::dict read_point(const store::Source& instance, const fs::path& main, const std::optional<fs::path>& lambda,
                    const std::optional<fs::path>& z) {
  const store::Description& sizes = instance.description();
  const verify::Point point = check::open_answer({main, lambda, z}, instance, parallel::Communicator()).point;
  nb::dict arrays;
  for (const auto& [dataset, read, length] : {std::tuple{store::Dataset::x, point.x, sizes.n},
                                              {store::Dataset::lambda, point.lambda, sizes.m},
                                              {store::Dataset::z, point.z, sizes.n}}) {
    if (!read) continue;
    Entries<double> entries(length);
    read(0, {entries.data(), static_cast<std::size_t>(length)});
    arrays[store::path_of(dataset)] = move_to_numpy(std::move(entries));
  }
  return arrays;
}

/// Reads what a solver's file concludes, in our words, or in the solver's own if it stopped without a conclusion.
nb::str read_conclusion(const fs::path& path) {
  static constexpr std::array words{"optimal", "infeasible", "unbounded", "infeasible or unbounded"};
  const std::string status = solutions::read_status(path);
  const solutions::Conclusion conclusion = solutions::parse_conclusion(status);
  return to_str(conclusion == solutions::Conclusion::stopped ? status : words[static_cast<std::size_t>(conclusion)]);
}

Verification verify_alone(const store::Source& source, bool deep) {
  Signals signals;
  return verify::verify_source(source, parallel::Communicator(),
                               {.depth = deep ? Depth::deep : Depth::standard, .progress = signals.listener()});
}

/// Exports the problem, and returns the files and the warnings.
nb::tuple export_to(const store::Source& source, const std::optional<fs::path>& input, const fs::path& output,
                    const std::optional<std::string>& format, bool force) {
  Exported exported;
  {
    const ReleasedGil released;
    Signals signals;
    exported = formats::export_source(source, {input.value_or(""), output, force}, format, signals.listener());
  }
  return nb::make_tuple(exported.files, to_str_list(exported.warnings));
}

/// Saves an instance or an answer, and returns the warnings.
nb::list save_to(const store::Source& source, const fs::path& path, bool force) {
  verify::SymmetricProblem valid;
  {
    const ReleasedGil released;
    if (source.description().has(store::Dataset::p)) valid = verify::validate_problem(source);
    store::save(valid.source ? *valid.source : source, path, force);
  }
  return to_str_list(valid.warnings);
}

void bind_grade(nb::module_& module) {
  nb::class_<Criterion>(module, "Criterion")
      .def(nb::init<>())
      .def_rw("tolerance", &Criterion::tolerance)
      .def_rw("ray_tolerance", &Criterion::ray_tolerance)
      .def_rw("relative", &Criterion::relative)
      .def_rw("feasibility_only", &Criterion::feasibility_only)
      .def_prop_rw("name", check::word_for, [](Criterion& criterion, std::string_view word) {
        criterion.name = check::parse_criterion_name(word);
      });
  module.attr("criterion_names") =
      std::vector<std::string>(check::criterion_names.begin(), check::criterion_names.end());
  nb::class_<Measure>(module, "Measure")
      .def_ro("absolute", &Measure::absolute)
      .def_ro("relative", &Measure::relative)
      .def_ro("where", &Measure::where)
      .def_prop_ro("where_name", [](const Measure& measure) { return to_str(measure.where_name); })
      .def_ro("graded", &Measure::graded)
      .def_ro("figure", &Measure::figure);
  nb::class_<Grade>(module, "Grade")
      .def_ro("objective", &Grade::objective)
      .def_ro("measures", &Grade::measures)
      .def_ro("kkt_error", &Grade::kkt_error)
      .def_ro("far_off", &Grade::far_off)
      .def_ro("undecided", &Grade::undecided)
      .def_ro("failed", &Grade::failed)
      .def_prop_ro("hints", [](const Grade& grade) { return to_str_list(grade.hints); })
      .def_prop_ro("notes", [](const Grade& grade) { return to_str_list(grade.notes); })
      .def_prop_ro("warnings", [](const Grade& grade) { return to_str_list(grade.warnings); })
      .def_ro("convexity", &Grade::convexity)
      .def_prop_ro("text", [](const Grade& grade) { return to_str(grade.text()); });
}

void bind_verification(nb::module_& module) {
  nb::class_<Check>(module, "Check")
      .def_ro("name", &Check::name)
      .def_ro("passed", &Check::passed)
      .def_prop_ro("outcome", [](const Check& check) { return name_of(check.outcome()); })
      .def_ro("absolute", &Check::absolute)
      .def_ro("relative", &Check::relative)
      .def_prop_ro("detail", [](const Check& check) { return to_str(check.detail); })
      .def_ro("where", &Check::where)
      .def_prop_ro("where_name", [](const Check& check) { return to_str(check.where_name); });
  nb::class_<Cast>(module, "Cast").def_ro("exact", &Cast::exact).def_ro("first_inexact", &Cast::first_inexact);
  nb::class_<SinglePrecision>(module, "SinglePrecision")
      .def_ro("data", &SinglePrecision::data)
      .def_ro("answer", &SinglePrecision::answer);
  nb::class_<Verification>(module, "Verification")
      .def_ro("checks", &Verification::checks)
      .def_ro("notes", &Verification::notes)
      .def_ro("single_precision", &Verification::single_precision)
      .def_ro("instance", &Verification::instance)
      .def_prop_ro("failures", [](const Verification& result) { return to_str(result.failures()); });
}

}  // namespace

void bind_commands(nb::module_& module) {
  bind_grade(module);
  bind_verification(module);
  module.def("solve", solve_to_arrays);
  module.def("check_arrays", check_arrays, WithoutGil());
  module.def("check_file", check_file, WithoutGil());
  module.def("read_point", read_point, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none());
  module.def("read_conclusion", read_conclusion);
  module.def("verify", verify_alone, WithoutGil());
  module.def("single_precision_if_quick", verify::single_precision_if_quick, WithoutGil());
  module.def("export", export_to);
  module.def("save", save_to);
}

}  // namespace qpforge::detail::python
