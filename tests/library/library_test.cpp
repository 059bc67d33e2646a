#include <unistd.h>

#include <cmath>
#include <fstream>
#include <limits>

#include "qpforge/qpforge.hpp"
#include "support/catch.hpp"

using namespace qpforge;

namespace {

struct ScratchFile {
  explicit ScratchFile(const std::string& ending = ".h5")
      : path(std::filesystem::temp_directory_path() / ("qpforge-" + std::to_string(getpid()) + ending)) {}
  ~ScratchFile() { unlink(path.c_str()); }

  std::string contents() const {
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  std::filesystem::path path;
};

bool same(const Vector& a, const Vector& b) { return std::equal(a.begin(), a.end(), b.begin(), b.end()); }

bool same(const SparseMatrix& a, const SparseMatrix& b) {
  return a.rows() == b.rows() && a.cols() == b.cols() &&
         std::equal(a.outerIndexPtr(), a.outerIndexPtr() + a.rows() + 1, b.outerIndexPtr()) &&
         std::equal(a.innerIndexPtr(), a.innerIndexPtr() + a.nonZeros(), b.innerIndexPtr()) &&
         std::equal(a.valuePtr(), a.valuePtr() + a.nonZeros(), b.valuePtr());
}

void require_same(const Instance& a, const Instance& b) {
  CHECK((same(a.problem.Q, b.problem.Q) && same(a.problem.A, b.problem.A)));
  CHECK((same(a.problem.p, b.problem.p) && same(a.problem.b, b.problem.b)));
  CHECK((same(a.problem.lb, b.problem.lb) && same(a.problem.ub, b.problem.ub)));
  CHECK(a.problem.equalities == b.problem.equalities);
  CHECK(same(a.problem.b_lower, b.problem.b_lower));
  CHECK(a.problem.objective_constant == b.problem.objective_constant);
  CHECK(a.blocks == b.blocks);
  CHECK(same(a.eigenvalues, b.eigenvalues));
  const Solution first = a.solution.value_or(Solution{});
  const Solution second = b.solution.value_or(Solution{});
  CHECK((same(first.x, second.x) && same(first.lambda, second.lambda)));
  CHECK((same(first.z, second.z) && same(first.ray, second.ray)));
  CHECK(first.claims.objective == second.claims.objective);
}

}  // namespace

TEST_CASE("load reads QPS with its names and warnings, and write keeps the names") {
  const ScratchFile qps(".qps");
  std::ofstream(qps.path) << "NAME tiny\nOBJSENSE MAX\nROWS\n N gain\n G floor\nCOLUMNS\n wheat gain 2 floor 1\n"
                             "RHS\n floor 3\nQUADOBJ\n wheat wheat -1\nENDATA\n";
  Instance instance = load(qps.path);
  CHECK(instance.names == Names{{"wheat"}, {"floor"}, "tiny", "gain"});
  CHECK(instance.warnings.size() == 1);
  CHECK((instance.problem.Q.coeff(0, 0) == 1 && instance.problem.p[0] == -2 && instance.problem.b_lower[0] == 3));
  CHECK(info(qps.path).format_version == 2);
  CHECK(verify(qps.path).passed());
  CHECK(check(qps.path, solve(instance.problem).solution).passed());

  const ScratchFile stored;
  write(instance, stored.path);
  CHECK(load(stored.path).names == instance.names);
  instance.names.rows.emplace_back("one too many");
  CHECK_THROWS_AS(write(instance, stored.path, {.force = true}), InputError);
}

TEST_CASE("generate gives what load reads, be the file generated or written") {
  const Recipe recipe =
      GENERATE(Recipe{.n = 1}, Recipe{.n = 3000, .m = 4000, .rank = 900}, Recipe{.n = 50, .method = Method::cholesky},
               Recipe{.n = 50, .preset = "box"}, Recipe{.n = 50, .preset = "dependent-equalities"},
               Recipe{.n = 50, .preset = "infeasible"});
  const Instance instance = generate(recipe);
  CHECK(verify(instance).passed());
  const ScratchFile file;
  generate_file(recipe, file.path);
  require_same(load(file.path), instance);
  write(instance, file.path, {.force = true});
  require_same(load(file.path), instance);
}

TEST_CASE("lower sides, the constant and blocks are solved, written, loaded and verified") {
  Instance instance;
  Problem& problem = instance.problem;
  problem.Q = problem.A = Eigen::Matrix2d::Identity().sparseView();
  problem.p = Eigen::Vector2d(0, -5);
  problem.b_lower = Eigen::Vector2d(2, -1);
  problem.b = Eigen::Vector2d(std::numeric_limits<double>::infinity(), 2);
  problem.objective_constant = 0.5;
  instance.blocks = {{{"x", 0, {{"stage", 2}, {"state", 1}}}}, {{"low", 0, {{"row", 1}}}, {"high", 1, {{"row", 1}}}}};
  const Solution solution = solve(problem).solution;
  CHECK(same(solution.lambda, Eigen::Vector2d(-2, 3)));
  CHECK(solution.claims.objective == -5.5);
  instance.solution = solution;
  CHECK(verify(instance, Depth::deep).passed());
  const ScratchFile file;
  write(instance, file.path);
  require_same(load(file.path), instance);
  CHECK(verify(file.path).passed());

  instance.blocks.rows.pop_back();
  CHECK_THROWS_AS(write(instance, file.path, {.force = true}), InputError);
  problem.b_lower = Vector::Zero(1);
  CHECK_THROWS_AS(solve(problem), InputError);
  CHECK_THROWS_AS(verify(instance), InputError);
}

TEST_CASE("a Q that is asymmetric by rounding is averaged, and a malformed problem is neither solved nor written") {
  Instance instance;
  Problem& problem = instance.problem;
  problem.Q = Eigen::Matrix2d{{2, 1 + 0x1p-44}, {1 - 0x1p-44, 2}}.sparseView();
  problem.p = Eigen::Vector2d(-3, -3);
  const SolveResult result = solve(problem);
  CHECK(result.warnings.size() == 1);
  CHECK(!verify(instance).passed());
  const ScratchFile file;
  CHECK(write(instance, file.path) == result.warnings);
  const Problem averaged = load(file.path).problem;
  CHECK((averaged.Q.coeff(0, 1) == 1 && averaged.Q.coeff(1, 0) == 1));
  CHECK(solve(averaged).warnings.empty());
  CHECK(same(solve(averaged).solution.x, result.solution.x));
  const ScratchFile qps(".qps");
  CHECK(export_instance(instance, qps.path).warnings == result.warnings);

  if (GENERATE(true, false)) {
    problem.Q.coeffRef(0, 1) = 1.001;
  } else {
    problem.p[1] = std::numeric_limits<double>::quiet_NaN();
  }
  CHECK_THROWS_AS(solve(problem), InputError);
  CHECK_THROWS_AS(write(instance, file.path, {.force = true}), InputError);
  CHECK_THROWS_AS(export_instance(instance, qps.path, {.force = true}), InputError);
}

TEST_CASE("a diverged answer is written, loaded and graded") {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const Instance instance = generate({.n = 2});
  const ScratchFile file;
  write(Solution{.x = Eigen::Vector2d(std::numeric_limits<double>::quiet_NaN(), -infinity)}, file.path);
  const Solution loaded = load_solution(file.path);
  CHECK((std::isnan(loaded.x[0]) && loaded.x[1] == -infinity));
  CHECK(!check(instance, loaded).passed());
}

TEST_CASE("load throws for a file that is not there") { CHECK_THROWS_AS(load("no-such-file.h5"), InputError); }

TEST_CASE("solve takes matrices that are not compressed, one kind of bound, and no A") {
  Problem problem;
  problem.Q.resize(2, 2);
  problem.Q.insert(1, 1) = 1;
  problem.Q.insert(0, 0) = 2;
  problem.p = Eigen::Vector2d(-2, -5);
  problem.ub = Eigen::Vector2d(4, 4);
  const Solution solution = solve(problem).solution;
  CHECK(same(solution.x, Eigen::Vector2d(1, 4)));
  CHECK(same(solution.z, Eigen::Vector2d(0, 1)));
}

TEST_CASE("a right-hand side of infinity is no limit") {
  Instance instance;
  Problem& problem = instance.problem;
  problem.Q = Eigen::MatrixXd::Ones(1, 1).sparseView();
  problem.A = Eigen::Vector2d(1, 2).sparseView();
  problem.p = Vector::Constant(1, -3);
  problem.b = Eigen::Vector2d(1, std::numeric_limits<double>::infinity());
  const Solution solution = solve(problem).solution;
  CHECK(same(solution.x, Vector::Ones(1)));
  CHECK(solution.claims.objective == -2.5);
  instance.solution = solution;
  CHECK_THAT(verify(instance, Depth::deep).failures(), Equals(""));
  const ScratchFile file;
  write(instance, file.path);
  CHECK_THAT(verify(file.path).failures(), Equals(""));
  require_same(load(file.path), instance);
}

TEST_CASE("solve names sizes that disagree") {
  Problem problem = generate({.n = 6}).problem;
  const auto message = [](const char* part) { return contains_text(part); };
  CHECK_THROWS_WITH(solve({}), message("no variables"));
  problem.equalities = 4;
  CHECK_THROWS_WITH(solve(problem), message("equalities is 4"));
  problem.lb.setZero(5);
  CHECK_THROWS_WITH(solve(problem), message("lb has 5 entries, but the length of /p calls for 6"));
  problem.b.setZero(2);
  CHECK_THROWS_WITH(solve(problem), message("A is 3 x 6, but the lengths of p and b call for 2 x 6"));
}

TEST_CASE("a listener sees the objective rise, runs with subnormal numbers, and can stop the solver") {
  const Problem problem = generate({.n = 60, .m = 120}).problem;
  double objective = -std::numeric_limits<double>::infinity();
  Index steps = 0;
  const SolveResult result = solve(problem, [&](const Step& step) {
    CHECK(step.objective >= objective - 1e-12 * std::abs(objective));
    objective = step.objective;
    ++steps;
    const volatile double least_normal = std::numeric_limits<double>::min();
    CHECK(least_normal / 2 > 0);
  });
  CHECK(steps == result.iterations + result.drops);
  CHECK(objective == Approx(result.solution.claims.objective).epsilon(1e-12));
  CHECK_THROWS_AS(solve(problem, [](const Step&) { throw std::logic_error("enough"); }), std::logic_error);
}

TEST_CASE("generate keeps the warnings that generate_file returns") {
  const Recipe recipe{.n = 1000, .method = Method::cholesky, .alpha = 1};
  const ScratchFile file;
  const std::vector<std::string> warnings = generate(recipe).warnings;
  CHECK_THAT(warnings.at(0), contains_text("alpha"));
  CHECK(warnings == generate_file(recipe, file.path));
  CHECK(generate({.n = 10}).warnings.empty());
}

TEST_CASE("check grades an answer alike in memory and in files") {
  const Instance instance = generate({.n = 40, .preset = "degenerate"});
  Solution answer = instance.solution.value_or(Solution{});
  CHECK(check(instance, answer, {.tolerance = 0}).passed());
  CHECK(check(instance, {.x = answer.x}).measures.at("x_error").absolute == 0);

  answer.lambda *= -1;
  const Grade grade = check(instance, answer);
  CHECK_FALSE(grade.passed());
  CHECK_THAT(grade.text(), contains_text("opposite sign convention"));
  const ScratchFile file;
  const ScratchFile answer_file(".answer.h5");
  write(instance, file.path);
  write(answer, answer_file.path);
  CHECK(same(load_solution(answer_file.path).lambda, answer.lambda));
  CHECK(check(file.path, answer).text() == grade.text());
  CHECK(check(file.path, answer_file.path).text() == grade.text());

  CHECK(check(instance, {.claims = {.status = Status::infeasible}}).failed == std::vector<std::string>{"status"});
  CHECK_THROWS_WITH(check(instance, {.x = Vector::Zero(3)}), contains_text("has length 3"));
  CHECK_THROWS_AS(check(instance, answer, {.tolerance = -1}), InputError);
}

TEST_CASE("check has named criteria and three outcomes") {
  Instance instance = generate({.n = 40, .preset = "infeasible"});
  instance.solution.reset();
  const Grade bare = check(instance, {.claims = {.status = Status::infeasible}});
  CHECK((bare.outcome() == Outcome::undecided && !bare.passed() && bare.failed.empty()));

  instance = generate({.n = 40, .preset = "degenerate"});
  Solution answer = instance.solution.value_or(Solution{});
  answer.x.array() += 1e-7;
  constexpr Criterion by_pdlp{.name = Criterion::Name::pdlp};
  const Grade grade = check(instance, answer, by_pdlp);
  CHECK((grade.outcome() == Outcome::passed && grade.kkt_error > 0 && grade.kkt_error < 1e-6));
  CHECK(check(instance, answer).outcome() == Outcome::failed);
  CHECK_THROWS_AS(check(instance, answer, {.relative = true, .name = Criterion::Name::osqp}), InputError);
}

TEST_CASE("an instance in memory is exported as its file is") {
  const Recipe recipe{.n = 60, .family = "control"};
  const ScratchFile file;
  const ScratchFile from_file(".file.qps");
  const ScratchFile from_memory(".memory.qps");
  generate_file(recipe, file.path);
  CHECK(export_instance(file.path, from_file.path).format == "qps");
  CHECK(export_instance(generate(recipe), from_memory.path).files == std::vector{from_memory.path});
  CHECK_THAT(from_memory.contents(), contains_text("QUADOBJ"));
  const auto after_the_name = [](const std::string& text) { return text.substr(text.find("ROWS")); };
  CHECK(after_the_name(from_memory.contents()) == after_the_name(from_file.contents()));
  CHECK_THROWS_WITH(export_instance(file.path, from_file.path), contains_text("exists"));
  CHECK_THROWS_WITH(export_instance(file.path, from_file.path, {.format = "mat", .force = true}),
                    contains_text("contradicts"));
}

TEST_CASE("a recipe is read from text, from a config file, and from the file that it made") {
  const std::string text = "n = 3\r\n# A comment\nx = [1, 0.1, 2]\nbounds = 100%\n";
  const Instance instance = generate({.n = 3, .x = {{1, 0.1, 2}}, .bounds = Amount{.share = 1}});
  require_same(generate(parse_recipe(text)), instance);
  const ScratchFile config(".cfg");
  const ScratchFile file;
  std::ofstream(config.path) << text;
  generate_file(read_recipe(config.path), file.path);
  const Info found = info(file.path);
  require_same(generate(found.recipe.value_or(Recipe{})), instance);
  CHECK(found.nnz_q == instance.problem.Q.nonZeros());
  CHECK(parse_recipe("family = control\nhorizon = 9").family_options.at("horizon") == 9);
  CHECK_THROWS_WITH(parse_recipe("n = 3\nsead = 1"), contains_text("line 2"));
}

TEST_CASE("info and verify tell what survives a cast to float32") {
  const ScratchFile file;
  generate_file({.n = 50}, file.path);
  for (const auto& known : {info(file.path).single_precision, verify(file.path).single_precision}) {
    const SinglePrecision found = known.value_or(SinglePrecision{});
    CHECK(!found.data.exact);
    CHECK(found.data.first_inexact == "/Q/data");
    CHECK(found.answer.value_or(Cast{.exact = false}).exact);
  }
}

TEST_CASE("plan predicts the size of the file") {
  const Recipe recipe{.n = 5000};
  const ScratchFile file;
  generate_file(recipe, file.path);
  CHECK(plan(recipe).file_bytes == Approx(std::filesystem::file_size(file.path)).epsilon(0.02));
  CHECK_THROWS_AS(plan(recipe, {.ranks = 0}), InputError);
}
