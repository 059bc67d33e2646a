#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "formats/name_index.hpp"
#include "formats/read/lp_model.hpp"
#include "formats/read/readers.hpp"
#include "formats/words.hpp"

// This file parses CPLEX's LP format, with what Gurobi, HiGHS, SCIP, GLPK, Pyomo and PuLP add to it.
namespace qpforge::detail::formats {
namespace {

class LpReader {
 public:
  explicit LpReader(text::LineStream& file) : file_(file), tokens_(file) {}

  LpModel read() && {
    const LpKeyword* keyword = lp_keyword_at(tokens_);
    if (keyword == nullptr || keyword->section > rows) throw malformed("Minimize or Maximize");
    if (keyword->section != rows) {
      start(*keyword);
      read_objective();
      keyword = lp_keyword_at(tokens_);
      if (keyword == nullptr) throw malformed("+ or - and a term, or Subject To");
    }
    for (; keyword->section != end; keyword = section_ahead()) {
      if (keyword->section < rows) refuse("several objectives", quote_word(tokens_[0].text));
      start(*keyword);
      if (section_ == refused) refuse_unless_empty(*keyword);
      while (section_ahead() == nullptr) section_ == rows ? read_row() : read_bound();
    }
    finish();
    return std::move(model_);
  }

 private:
  using enum LpSection;
  using enum LpToken::Kind;

  static constexpr std::string_view number_as_name =
      "a variable seems to have a number for its name, which an LP file cannot hold; write the problem as MPS";

  /// A parsed sum of terms. Its linear terms go straight into the objective or the open row, and the rest is kept here.
  struct Sum {
    bool has_variables = false;
    std::optional<double> constant;
    LpModel::Hessian hessian;
  };

  /// A count of the cases that share one warning, and the first of them.
  struct Cases {
    Index count = 0;
    std::string first;

    void add(const LpToken& token) {
      if (count++ == 0) first = fmt::format("{} on line {}", quote_word(token.text), token.line);
    }
  };

  void start(const LpKeyword& keyword) {
    section_ = keyword.section;
    tokens_.advance(keyword.words());
    if (tokens_[0].is(":")) tokens_.advance();
  }

  /// The keyword that starts a section here, or null. A word that is used as a label or a variable is no keyword.
  const LpKeyword* section_ahead() const {
    const LpKeyword* keyword = lp_keyword_at(tokens_);
    if (keyword == nullptr || keyword->words() == 2) return keyword;
    const LpToken& next = tokens_[1];
    const bool is_operand = next.kind == sign || next.is("^") || next.is("*") || next.spells("free");
    const bool is_label = next.is(":") && (keyword->section == end || !tokens_[2].starts_line);
    return is_label || next.kind == relation || (is_operand && !next.starts_line) ? nullptr : keyword;
  }

  bool has_label() const { return (tokens_[0].kind == name || tokens_[0].kind == number) && tokens_[1].is(":"); }

  std::string take_label() {
    if (!has_label()) return "";
    std::string label = tokens_[0].text;
    tokens_.advance(tokens_[2].is(":") ? 3 : 2);  // MOSEK marks a ranged row with two colons.
    return label;
  }

  void read_objective() {
    model_.maximise = section_ == maximise;
    if (tokens_[0].spells("multi-objectives") || (tokens_[0].spells("multi") && tokens_[2].spells("objectives"))) {
      refuse("several objectives", "'multi-objectives'");
    }
    model_.names.objective = take_label();
    const LpKeyword* keyword = section_ahead();
    const LpKeyword* after = lp_keyword_at(tokens_, 1);
    const bool is_lone_variable =
        after != nullptr && after->section == rows && keyword != nullptr && keyword->words() == 1;
    if (keyword != nullptr && !is_lone_variable) return;
    Sum sum = read_sum(true);
    model_.constant = sum.constant.value_or(0);
    model_.hessian = std::move(sum.hessian);
  }

  /// A row is "sum ≤ number", or "number ≤ sum" with an optional second side.
  void read_row() {
    const Index line = tokens_[0].line;
    if (!tokens_[0].starts_line && !has_label() && model_.A.rows() > 0) {
      throw malformed("a new line after a right-hand side, which is one number");
    }
    const std::string& label = model_.names.rows.emplace_back(take_label());
    if ((tokens_[0].spells("s1") || tokens_[0].spells("s2")) && tokens_[1].is(":")) {
      refuse("special ordered sets (SOS)", "row " + quote_word(label));
    }
    const bool opens_with_infinity =
        tokens_[0].kind == sign && is_infinity(tokens_[1]) && tokens_[2].kind == relation &&
        (!columns_.find(tokens_[1].text) || (tokens_[3].kind == name && !is_infinity(tokens_[3])));
    Sum sum = opens_with_infinity ? Sum{.constant = take_value()} : read_sum(false);
    support::Sides sides;
    const double direction = take_relation();
    if (sum.has_variables || !sum.constant) {
      set_sides(sides, direction, take_value() - constant_of(sum), line);
    } else {
      const Sum left = std::exchange(sum, read_sum(true));
      const bool is_range = tokens_[0].kind == relation;
      if (is_range ? direction == 0 || tokens_[0].value != direction
                   : opens_with_infinity || !(sum.has_variables || sum.constant)) {
        throw malformed("a range, such as 1 <= x + y <= 3");
      }
      if (is_range || sum.has_variables) {
        set_sides(sides, -direction, *left.constant - constant_of(sum), line);
      } else {
        set_sides(sides, direction, sum.constant.value_or(0) - constant_of(left), line);
      }
      if (is_range) {
        tokens_.advance();
        set_sides(sides, direction, take_value() - constant_of(sum), line);
      }
    }
    if (tokens_[0].is("->") || tokens_[0].is("<->")) refuse("indicator constraints", "row " + quote_word(label));
    if (!sum.hessian.empty()) keep_quadratic_row(std::move(sum.hessian), line);
    model_.A.end_row();
    model_.sides.push_back(sides);
  }

  /// Gurobi, HiGHS and SCIP write no constant on a row's left, so in their files such a number is a variable's name.
  double constant_of(const Sum& sum) const {
    if (!sum.constant || !tokens_.comments().blanks_end_names) return sum.constant.value_or(0);
    throw InputError(file_.message_at(last_constant_line_, number_as_name));
  }

  void set_sides(support::Sides& sides, double direction, double value, Index line) const {
    if (direction <= 0) sides.upper = value;
    if (direction >= 0) sides.lower = value;
    if (sides.lower < support::no_limit && sides.upper > -support::no_limit) return;
    throw InputError(file_.message_at(line, fmt::format("a side or bound is {}, which no x can meet", value)));
  }

  void keep_quadratic_row(LpModel::Hessian hessian, Index line) {
    if (model_.quadratic_row) {
      throw InputError(file_.message_at(line, fmt::format("quadratic constraints are not supported: this row, and that "
                                                          "on line {}",
                                                          model_.quadratic_row->line)));
    }
    model_.quadratic_row = {model_.A.rows(), line, std::move(hessian)};
  }

  /// `may_end_section` says that a word after a number can be a keyword, and not its variable.
  Sum read_sum(bool may_end_section) {
    Sum sum;
    for (bool is_first = true;; is_first = false) {
      const bool has_sign = tokens_[0].kind == sign;
      if (!has_sign && !is_first) return sum;
      double factor = take_signs();
      const bool has_number = tokens_[0].kind == number;
      const Index line = tokens_[0].line;
      if (has_number) factor *= take_coefficient();
      const LpKeyword* keyword = has_number && may_end_section ? section_ahead() : nullptr;
      const bool is_heading = keyword != nullptr && (tokens_[0].starts_line || keyword->words() == 2);
      const bool is_cut_off = is_heading || (has_number && has_label());
      if (tokens_[0].is("[")) {
        read_bracket(factor, sum);
      } else if (tokens_[0].kind == name && !is_cut_off) {
        read_linear_term(factor);
        sum.has_variables = true;
      } else if (has_number) {
        sum.constant = sum.constant.value_or(0) + factor;
        last_constant_line_ = line;
      } else if (has_sign) {
        throw malformed("a number or a variable");
      }
    }
  }

  void read_linear_term(double coefficient) {
    const Index j = take_variable();
    if (tokens_[0].is("^") || tokens_[0].is("*")) {
      throw error("a quadratic term must be in brackets, as in [ 2 x ^2 + 4 x * y ] / 2");
    }
    if (section_ != rows) {
      model_.columns[j].cost += coefficient;
    } else if (last_entry_[j] < model_.A.entries()) {
      last_entry_[j] = std::ssize(model_.A.columns);
      model_.A.add(j, coefficient);
    } else if (!std::isfinite(model_.A.values[last_entry_[j]] += coefficient)) {
      throw error("the coefficients of a variable add up to more than a double can hold");
    }
  }

  void read_bracket(double factor, Sum& sum) {
    const std::size_t first = sum.hessian.size();
    tokens_.advance();
    for (bool is_first = true; !tokens_[0].is("]"); is_first = false) {
      if (!is_first && tokens_[0].kind != sign) throw malformed("+ or - and a quadratic term, or ]");
      double coefficient = take_signs();
      if (tokens_[0].kind == number) coefficient *= take_coefficient();
      const Index i = take_variable();
      const bool is_square = tokens_[0].is("^") && tokens_[1].kind == number && tokens_[1].value == 2;
      if (!is_square && !tokens_[0].is("*"))
        throw malformed("^2, or * and a variable, since brackets hold quadratic terms");
      tokens_.advance(is_square ? 2 : 1);
      const Index j = is_square ? i : take_variable();
      if (coefficient != 0) sum.hessian.push_back({std::max(i, j), std::min(i, j), coefficient});
      sum.has_variables = true;
    }
    if (tokens_[1].is("/") && tokens_[2].kind == number && tokens_[2].value == 2) {
      factor /= 2;
      tokens_.advance(2);
    } else if (section_ != rows && tokens_[1].kind != end_of_file) {
      throw error(
          "] / 2 must close the objective's quadratic terms: without it, CPLEX halves them and Gurobi does not");
    }
    tokens_.advance();
    for (ListedEntry& entry : std::span(sum.hessian).subspan(first)) {
      entry.value *= entry.row == entry.column ? 2 * factor : factor;
    }
  }

  /// A bound is "x free", or x with a value and a relation on one side or on both.
  void read_bound() {
    const Index line = tokens_[0].line;
    const bool opens_with_infinity =
        is_infinity(tokens_[0]) && tokens_[1].kind == relation && tokens_[2].kind == name && !is_infinity(tokens_[2]);
    const bool has_left_side = tokens_[0].kind != name || opens_with_infinity;
    if (has_left_side && !opens_with_infinity && tokens_[0].kind != sign && tokens_[0].kind != number) {
      throw malformed("a bound, such as 0 <= x <= 1 or x free");
    }
    const double left = has_left_side ? take_value() : 0;
    const double left_direction = has_left_side ? take_relation() : 0;
    const LpToken variable = tokens_[0];
    const Index j = take_variable();
    const auto state = [&](double direction, double value) {
      support::Sides sides;
      set_sides(sides, direction, value, line);
      if (direction >= 0) replace_bound(model_.columns[j].lower, sides.lower, variable);
      if (direction <= 0) replace_bound(model_.columns[j].upper, sides.upper, variable);
    };
    if (has_left_side) state(-left_direction, left);
    if (!has_left_side && tokens_[0].spells("free")) {
      tokens_.advance();
      state(1, -support::no_limit);
      state(-1, support::no_limit);
    } else if (tokens_[0].kind == relation) {
      if (has_left_side && (left_direction == 0 || tokens_[0].value != left_direction)) {
        throw malformed("a range, such as 0 <= x <= 1");
      }
      const double direction = take_relation();
      state(direction, take_value());
    } else if (!has_left_side) {
      throw malformed("<=, >=, = or free after " + quote_word(variable.text));
    }
  }

  void replace_bound(double& bound, double value, const LpToken& variable) {
    if (std::isfinite(bound) && bound != value) replaced_bounds_.add(variable);
    bound = value;
  }

  // Several writers print the heading of such a section even if it is empty.
  void refuse_unless_empty(const LpKeyword& keyword) const {
    if (tokens_[0].kind == end_of_file) throw malformed("End");
    const bool is_variable = columns_.find(tokens_[0].text) && tokens_[1].kind != end_of_file;
    if (section_ahead() == nullptr || is_variable) refuse(keyword.holds, quote_word(tokens_[0].text));
  }

  void finish() {
    tokens_.advance();
    if (tokens_[0].kind != end_of_file) {
      model_.warnings.push_back(fmt::format("the text after End is ignored, from line {} on", tokens_[0].line));
      tokens_.skip_the_rest();
    }
    const auto warn = [&](const Cases& cases, std::string_view what, std::string_view outcome) {
      if (cases.count == 0) return;
      model_.warnings.push_back(fmt::format("{}: {}, such as {}; {}", what, cases.count, cases.first, outcome));
    };
    warn(odd_names_, "names that look like expressions", "each is read as one variable");
    warn(only_bounded_, "variables that appear only under Bounds", "they come last, as in Gurobi and HiGHS");
    warn(replaced_bounds_, "bounds that are given twice", "the later one counts");
    model_.names.variables = std::move(columns_).release();
    model_.comments = tokens_.comments();
  }

  /// Consumes a variable's name and returns its index. A new name adds a variable.
  Index take_variable() {
    const LpToken& token = tokens_[0];
    if (token.kind != name) throw malformed("a variable");
    std::optional<Index> j = columns_.find(token.text);
    if (!j) {
      j = columns_.size();
      columns_.add(token.text);
      model_.columns.emplace_back();
      last_entry_.push_back(-1);
      if (looks_like_expression(token.text)) odd_names_.add(token);
      if (section_ == bounds) only_bounded_.add(token);
    }
    tokens_.advance();
    return *j;
  }

  double take_signs() {
    double product = 1;
    for (; tokens_[0].kind == sign; tokens_.advance()) product *= tokens_[0].value;
    return product;
  }

  double take_coefficient() {
    const double value = tokens_[0].value;
    tokens_.advance(tokens_[1].is("*") && tokens_[2].kind == name ? 2 : 1);
    return value;
  }

  static bool is_infinity(const LpToken& token) { return token.spells("inf") || token.spells("infinity"); }

  double take_value() {
    const double factor = take_signs();
    if (tokens_[0].kind != number && !is_infinity(tokens_[0])) throw malformed("a number");
    const double value = tokens_[0].kind == number ? tokens_[0].value : support::no_limit;
    tokens_.advance();
    return 0 + factor * value;  // Adding 0 turns -0 into 0.
  }

  double take_relation() {
    if (tokens_[0].kind != relation)
      throw malformed(section_ == rows ? "+ or - and a term, or <=, >= or =" : "<=, >= or =");
    const double direction = tokens_[0].value;
    tokens_.advance();
    return direction;
  }

  InputError error(std::string_view what) const { return InputError(file_.message_at(tokens_[0].line, what)); }

  InputError malformed(std::string_view due) const {
    if (tokens_[0].kind == end_of_file) return error("the file ends without End, so it may be cut short");
    const std::string fault = fmt::format("expected {}, but found {}", due, quote_word(tokens_[0].text));
    if (tokens_[1].kind == end_of_file && !tokens_[0].spells("end"))
      return error(fault + "; the file may be cut short");
    const bool may_be_name = tokens_.comments().blanks_end_names && (tokens_[0].kind == number || tokens_[0].is("^"));
    return error(may_be_name ? fmt::format("{}; {}", fault, number_as_name) : fault);
  }

  [[noreturn]] void refuse(std::string_view feature, const std::string& sign_of_it) const {
    throw error(fmt::format("{} are not supported: {}", feature, sign_of_it));
  }

  text::LineStream& file_;
  LpTokens tokens_;
  LpModel model_;
  LpSection section_ = minimise;
  NameIndex columns_;
  std::vector<Index> last_entry_;  ///< The position of each variable's latest entry in A.
  Index last_constant_line_ = 0;
  Cases odd_names_;
  Cases only_bounded_;
  Cases replaced_bounds_;
};

}  // namespace

Imported read_lp(text::ByteSource bytes, const std::string& source) {
  constexpr std::size_t longest_line = 1 << 28;  // Some writers give the whole objective one line.
  text::LineStream lines(std::move(bytes), source, longest_line);
  return build_problem(LpReader(lines).read(), lines);
}

}  // namespace qpforge::detail::formats
