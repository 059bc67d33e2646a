#include "qpforge/errors.hpp"
#include "support/catch.hpp"
#include "text/config_file.hpp"
#include "text/list_syntax.hpp"
#include "text/vector_file.hpp"

using namespace qpforge;
using namespace qpforge::detail;

namespace {

void check_reads_as(const std::vector<double>& expected, const std::vector<std::string>& files) {
  for (const std::string& file : files) {
    INFO(file);
    CHECK(text::parse_vector(file, "v.txt", {"x", std::ssize(expected)}) == expected);
    CHECK(text::parse_vector(file, "v.txt", {"x"}) == expected);
  }
}

const std::vector<double> one_two_three{1, 2, 3};

}  // namespace

TEST_CASE("a vector pasted from MATLAB") {
  check_reads_as(
      one_two_three,
      {"x = [1; 2; 3];", "x = [1 2 3]';% optimum", "result.x=[1,2,3].'", "x = [1, ...\n  2, 3];", "x = [\n1\n2\n3\n];",
       "n = 3;\nx = [1; 2; 3];\nf = -0.5;", ">> x\n\nx =\n\n  1\n  2\n  3\n\n>> ", ">> x = [1 2 3]\nx =\n   1   2   3",
       "x = 1 2 3", "x =\n  3\u00D71 single column vector\n 1\n 2\n 3", "x = 3\u00D71\n 1\n 2\n 3",
       "x =\n  Columns 1 through 2\n  1  2\n  Column 3\n  3", "x =\n Column 1:\n 1\n Columns 2 and 3:\n 2 3"});
  check_reads_as({1.1, -2300, 0}, {"x =\n\n   1.0e+03 *\n\n    0.0011\n   -2.3000\n         0",
                                   "1.0e+03 *\nColumns 1 through 2\n0.0011 -2.3000\nColumn 3\n0"});
  check_reads_as({0.5}, {"x = 0.5000"});
}

TEST_CASE("a vector pasted from Python") {
  check_reads_as(
      one_two_three,
      {"array([1., 2., 3.])", "[np.float64(1.0), np.float64(2.0), np.float64(3.0)]", "x = np.array([1, 2, 3])",
       "(np.float32(1.0), np.int64(2), np.longdouble('3.0'))", "np.float64(1.0)\nnp.float64(2.0)\nnp.float64(3.0)",
       "array([1., 2.,\n       3.],\n      dtype=float32)", "array([[1.],\n       [2.],\n       [3.]])",
       "[[1.]\n [2.]\n [3.]]", "[[1. 2.\n  3.]]", "[[1], [2], [3]]", "(1.0, 2.0, 3.0)", "Out[7]: array([1, 2, 3])",
       ">>> x = np.array([0, 1, 2])\n>>> x + 1\narray([1, 2, 3])\n>>>", "tensor([1., 2., 3.], dtype=torch.float64)",
       ",0\n0,1.0\n1,2.0\n2,3.0\n", ",x\n0,1\n1,2\n2,3\n"});
  CHECK(text::parse_vector("array([], dtype=float64)", "v.txt", {"lambda", 0}).empty());
}

TEST_CASE("a vector pasted from Julia") {
  check_reads_as(one_two_three,
                 {"julia> x\n3-element Vector{Float64}:\n 1.0\n 2.0\n 3.0\n\njulia>", "Float32[1.0, 2.0, 3.0]",
                  "3\u00D71 Matrix{Float64}:\n 1.0\n 2.0\n 3.0", "[1.0; 2.0; 3.0;;]", "\u03BB = [1.0, 2.0, 3.0]",
                  "1\u00D73 adjoint(::Vector{Float64}) with eltype Float64:\n 1.0  2.0  3.0", "[1.0f0, 20f-1, 3f0]"});
}

TEST_CASE("a vector pasted from R") {
  check_reads_as(one_two_three,
                 {"c(1, 2, 3)", "x <- c(1L, 2L,\n3L)", "> x\n[1] 1 2 3\n>", "$solution\n [1] 1 2\n [3] 3",
                  "     [,1]\n[1,]    1\n[2,]    2\n[3,]    3", "  [,1] [,2]\n[1,] 1 2\n  [,3]\n[1,] 3",
                  "\"\",\"x\"\n\"1\",1\n\"2\",2\n\"3\",3\n", "a b c \n1 2 3 "});
}

TEST_CASE("a title stays a title") {
  check_reads_as(one_two_three, {"Optimum\n\"\"\nx\n1\n2\n3\n\"\"", "\"Optimum\",\"\"\n\"\",\"\"\n\"1\",\"\"\n2\n3",
                                 "n = 3\n1\n2\n3", "bounds = [0, 5]\n1\n2\n3", "x = [m/s]\n1,2,3", "Column 2\n1\n2\n3",
                                 "x[0],x[1],x[2]\n1,2,3", ",Optimum\n1\n2\n3"});
}

TEST_CASE("a paste that is cut, ambiguous or no vector is refused with the cause") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"array([1., ..., 3.], shape=(2000,))", "line 1: '...' stands for entries that were not printed"},
      {"9-element Vector{Float64}:\n 1.0\n \u22EE\n 3.0", "line 3: '\u22EE' stands for entries"},
      {"x = [1 2; 3 4]", "line 1: x must be one row or one column"},
      {"[1 2;\n3 4]", "line 2: x must be one row or one column"},
      {"array([[1, 2],\n [3, 4]])", "line 2: x must be one row or one column"},
      {"[[1,\n2],\n[3,\n4]]", "line 3: x must be one row or one column"},
      {"[[[1, 2]]]", "line 1: the list has more than two dimensions"},
      {"  [,1] [,2]\n[1,] 1 2\n[2,] 3 4", "line 3: the label says entry 2, but entry 3 is next"},
      {"Columns 1 through 2\n1 2\n3 4", "line 2: x must be one row or one column"},
      {"[3] 3 4", "line 1: the label says entry 3, but entry 1 is next"},
      {"x = [1, 2]\ny = [3, 4]", "line 2: this line and line 1 could each be the vector"},
      {"x = [1, 2] / 3", "line 1: '/ 3' follows the end of the list"},
      {"x = [1; NaN]", "line 1: 'NaN' is not a finite number"},
      {"[np.float64(nan), np.float64(1.0)]", "line 1: 'np.float64(nan)' is not a finite number"},
      {"2-element Vector{Rational{Int64}}:\n 1//2\n 1//3", "line 2: '1//2' is not a finite number"},
      {"array([1., 2.]", "line 1: the list has no closing ')'"},
      {"x <- c(1,\n2", "line 1: the list has no closing ')'"},
      {",x\n0,1\n2,3", "line 3: the index '2' is out of order"},
      {",x\n0,1\n1,\n2,3", "line 3: an entry is missing"},
      {"np.sqrt([1, 4])", "line 1: found no numbers for x; line 1 was taken for a header"}};
  for (const auto& [file, message] : cases) {
    INFO(file);
    CHECK_THROWS_WITH(text::parse_vector(file, "v.txt", {"x"}), StartsWith("v.txt, " + message));
  }
}

TEST_CASE("a pasted list may stand in a config file") {
  for (const std::string list : {"[1; 2; 3];", "[1 2 3]' # optimum", "array([[1.],\n [2.],\n [3.]])", "c(1, 2, 3)"}) {
    INFO(list);
    const std::vector<text::Setting> settings = text::parse_config("x = " + list + "\nn = 3", "r.cfg");
    REQUIRE(settings.size() == 2);
    CHECK(text::is_inline_list(settings[0].value));
    CHECK(text::parse_vector(settings[0].value, "r.cfg", {"x", 3}) == one_two_three);
  }
  const std::string file = text::parse_config("x = c(1).txt # a copy", "r.cfg").at(0).value;
  CHECK(file == "c(1).txt");
  CHECK(!text::is_inline_list(file));
}

TEST_CASE("a long line costs no stack") {
  const std::string name(1'000'000, 'x');
  check_reads_as(one_two_three, {name + "\n1 2 3", "x = [1, 2," + std::string(1'000'000, ' ') + "3]"});
}
