#include "qpforge/errors.hpp"
#include "support/catch.hpp"
#include "text/config_file.hpp"
#include "text/vector_file.hpp"

using namespace qpforge;
using namespace qpforge::detail;
using namespace std::string_literals;

namespace {

using TextPairs = std::vector<std::pair<std::string, std::string>>;

template <class Parse>
std::string refusal(Parse parse) {
  try {
    parse();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

/// Encodes ASCII text as UTF-16 or UTF-32.
std::string widen(const std::string& text, std::size_t width, bool big_endian) {
  std::string bytes(text.size() * width, '\0');
  for (std::size_t k = 0; k < text.size(); ++k) bytes[k * width + (big_endian ? width - 1 : 0)] = text[k];
  return bytes;
}

std::vector<std::string> in_every_encoding(const std::string& text) {
  return {text,
          "\xEF\xBB\xBF" + text,
          "\xFF\xFE" + widen(text, 2, false),
          "\xFE\xFF" + widen(text, 2, true),
          widen(text, 2, false),
          widen(text, 2, true),
          "\xFF\xFE\0\0"s + widen(text, 4, false),
          "\0\0\xFE\xFF"s + widen(text, 4, true)};
}

std::string settings_in(const std::string& bytes) {
  std::string all;
  for (const text::Setting& setting : text::parse_config(bytes, "r.cfg")) {
    all += std::to_string(setting.line) + ":" + setting.name + "=" + setting.value + "|";
  }
  return all;
}

}  // namespace

TEST_CASE("a vector is read however it was saved") {
  std::vector<std::string> files = in_every_encoding("x\r\n1\r\n-2.5\r\n0\r\n");
  files.insert(
      files.end(),
      {"1 -2.5 0", "1,-2.5,0\n", "1, -2.5,\t0,\n", "1;-2.5;0", "1\r-2.5\r0\r\x1A", "\n\n  1  \n\n-2.5\n0\n\n",
       "# made by hand\n1 # first\n% MATLAB\n-2.5 ! Fortran\n// C\n0 % last\n",
       "My optimum\n\n\"x value\"\n\"1\"\n\"-2.5\"\n\"0\"\n", "\u03BB\n[kg]\n1\n-2.5\n0", "x1,x2,x3\n1,-2.5,0\n",
       "Gr\xF6\xDF\x65\n1,,\n,,\n-2.5,,\n0,,\n", "1.0D+00 -0.25d1 0.0D0", "\u00A01\u00A0\n\u22122.5\n0", "[1, -2.5, 0]",
       "[ 1.  -2.5\n  0. ]", "[1; -2.5; 0];", "%%MatrixMarket matrix array real general\n% x\n3 1\n1\n-2.5\n0\n"});
  for (const std::string& file : files) {
    INFO(file);
    CHECK(text::parse_vector(file, "v.txt", {"x", 3}) == std::vector<double>{1, -2.5, 0});
    CHECK(text::parse_vector(file, "v.txt", {"x"}) == std::vector<double>{1, -2.5, 0});
  }
  CHECK(text::parse_vector("1,0,1", "v.txt", {"x"}) == std::vector<double>{1, 0, 1});
  CHECK(text::parse_vector("1,0, 1", "v.txt", {"x", 3}) == std::vector<double>{1, 0, 1});
  CHECK(text::parse_vector("[]", "v.txt", {"lambda", 0}).empty());
}

TEST_CASE("a vector that is wrong or ambiguous is refused with its file and line") {
  const TextPairs cases{{"1\n2,5\n3\n", "line 2: the comma in '2,5' is ambiguous"},
                        {"1,5\n2\n", "line 1: the comma in '1,5' is ambiguous"},
                        {"1,5;2", "line 1: the comma in '1,5' is ambiguous"},
                        {"1,5 2", "line 1: the comma in '1,5' is ambiguous"},
                        {"x\n\"1,5\"\n", "line 2: the comma in '1,5' is ambiguous"},
                        {"1,000,2", "line 1: the comma in '1,000' is ambiguous"},
                        {"1,5, 2,5, 3", "line 1: lambda must have length 3, but has length 5; if '1,5' has a decimal"},
                        {"1\n,5\n2", "line 2: an entry is missing"},
                        {"1,,2,3", "line 1: an entry is missing"},
                        {"NaN\n1\n2\n3", "line 1: 'NaN' is not a finite number"},
                        {"1\n#N/A\n2\n3", "line 2: '#N/A' is not a finite number"},
                        {"1\n2\n-inf", "line 3: '-inf' is not a finite number"},
                        {"1\n2\n50%", "line 3: '50%' is not a finite number"},
                        {"(2.5)\n1\n2\n3", "line 1: '(2.5)' is not a finite number"},
                        {"x\n\uFF11\n1\n2\n3", "line 2: '\uFF11' is not a finite number"},
                        {"[nan, 1, 2]", "line 1: 'nan' is not a finite number"},
                        {"1.o\n1\n2\n3", "line 1: '1.o' is not a finite number"},
                        {"1\nx\x1B[2J\n2", "line 2: 'x?[2J' is not a finite number"},
                        {"-1\r\n\r\n-2\r\n3", "line 3: lambda must not be negative from index 1 on"},
                        {"1\n2\n3\n4\n5\n", "line 4: lambda must have length 3, but has length 5"},
                        {"O.5\n1\n2\n", "line 3: lambda must have length 3, but has length 2; line 1 was taken for a"},
                        {"", "line 1: lambda must have length 3, but has length 0"},
                        {"1 2\n3\n", "line 1: lambda must be one row or one column"},
                        {"[1, 2,\n3", "line 1: the list has no closing ']'"},
                        {"[1, 2]\n3", "line 2: '3' follows the end of the list"}};
  for (const auto& [file, message] : cases) {
    const std::string& bytes = file;
    CHECK_THAT(refusal([&] { text::parse_vector(bytes, "v.txt", {"lambda", 3, 1}); }), StartsWith("v.txt, " + message));
  }
  CHECK_THAT(refusal([] { text::parse_vector("1,5, 2", "v.txt", {"x"}); }), contains_text("ambiguous"));
  CHECK_THAT(refusal([] { text::parse_vector("x\nabout 1.5\n2", "v.txt", {"x"}); }), contains_text("line 2: 'about'"));
  CHECK_THAT(refusal([] { text::parse_vector("# none", "v.txt", {"x"}); }), contains_text("no numbers"));
}

TEST_CASE("a config file is read however it was saved") {
  for (const std::string& file : in_every_encoding("# recipe\r\nn = 1e3\r\n\r\nshuffle\r\n")) {
    CHECK(settings_in(file) == "2:n=1e3|4:shuffle=|");
  }
  const TextPairs cases{{"--eig_min=2 # small\n; old\n-N: 5", "1:eig-min=2|3:n=5|"},
                        {"--seed 3\n--no-exact # off\n-m -1", "1:seed=3|2:no-exact=|3:m=-1|"},
                        {"x = \"my # x.txt\" # quoted\nlambda = run#2.txt", "1:x=my # x.txt|2:lambda=run#2.txt|"},
                        {"preset = \u201Cbox\u201D\nx = C:\\it's.txt", "1:preset=box|2:x=C:\\it's.txt|"},
                        {"x = [1, # first\n 2] # end\nn = 2\nn = 2", "1:x=[1, \n2]|3:n=2|"}};
  for (const auto& [file, settings] : cases) CHECK(settings_in(file) == settings);
}

TEST_CASE("a config file that is wrong is refused with its file and line") {
  const TextPairs cases{{"n = 1\n\nn = 2", "line 3: 'n' is '2' here but '1' on line 1"},
                        {"n = 1\nseed =  # later", "line 2: 'seed' has no value"},
                        {"= 3", "line 1: expected 'name = value'"},
                        {"my recipe", "line 1: expected 'name = value'"},
                        {"x = \"a.txt", "line 1: '\"a.txt' has no closing quote"},
                        {"x = 'a' b", "line 1: 'b' follows the end of the value"},
                        {"x = [1,\nn = 2", "line 1: the list has no closing ']'"}};
  for (const auto& [file, message] : cases) {
    const std::string& bytes = file;
    CHECK_THAT(refusal([&] { settings_in(bytes); }), StartsWith("r.cfg, " + message));
  }
}

TEST_CASE("what is no text file is refused at once") {
  CHECK_THAT(refusal([] { text::read_config("/dev/zero"); }), contains_text("not text"));
  CHECK_THAT(refusal([] { text::read_config("/"); }), contains_text("cannot read /: Is a directory"));
  CHECK_THAT(refusal([] { text::read_vector("/no/such/file", {"x"}); }), contains_text("cannot read /no/such/file"));
  CHECK_THAT(refusal([] { text::parse_vector("PK\x03\x04", "v.npz", {"x"}); }), contains_text(".npz"));
  CHECK_THAT(refusal([] { settings_in("\xFF\xFEn\0="s); }), contains_text("UTF-16LE that is damaged"));
}
