#include <fmt/format.h>

#include <cmath>
#include <map>

#include "formats/qps_model.hpp"
#include "formats/qps_syntax.hpp"
#include "formats/readers.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

// QPS and MPS. The fixed and the free format differ only where a name has a blank in it, so each line decides alone.
namespace qpforge::detail::formats {
namespace {

class QpsReader {
 public:
  explicit QpsReader(text::LineStream& lines) : lines_(lines) {}

  QpsModel read() && {
    while (next_line()) {
      const QpsKeyword* keyword = section_started_by(lines_.text(), words_);
      if (has_ended_ && !continues_after_the_end(keyword)) return ignoring_the_rest();
      keyword != nullptr && !is_data_like(*keyword) ? start(*keyword) : read_data();
    }
    if (!section_) throw InputError(lines_.source() + ": it is empty: not an HDF5 file, nor QPS or .mat");
    if (section_ != QpsSection::end) throw lines_.error("the file ends without ENDATA, so it may be cut short");
    return std::move(model_);
  }

 private:
  bool next_line() {
    while (lines_.next()) {
      const std::string_view line = lines_.text();
      if (line.starts_with(blank_comment)) model_.blank = line.back();
      if (line.starts_with('*') || line.starts_with('#')) continue;
      words_ = Words(line);
      // In these sections alone can a name come first, and a name may start with an asterisk.
      if (!words_[0].starts_with('*') || (section_ >= QpsSection::columns && is_named_first())) return true;
    }
    return false;
  }

  bool is_named_first() const {
    const auto has_number = [&](std::size_t k) { return parse_real_or_infinity(words_[k]).has_value(); };
    return has_number(words_.size() - 1) && (is_known(words_[words_.size() - 2]) || fields_with_blanks(lines_.text()));
  }

  // Sections

  // An old convention puts Q into a second block, with its own NAME and ENDATA.
  bool continues_after_the_end(const QpsKeyword* keyword) const {
    if (keyword == nullptr) return section_ != QpsSection::end && section_ != QpsSection::name;
    return keyword->section == QpsSection::name || keyword->section >= QpsSection::triangle;
  }

  QpsModel ignoring_the_rest() {
    model_.warnings.push_back(fmt::format("the text after ENDATA is ignored, from line {} on", lines_.number()));
    while (lines_.next()) continue;  // gzip's checksum comes last.
    return std::move(model_);
  }

  // A column may be called NAME, and stand at the start of its line.
  bool is_data_like(const QpsKeyword& keyword) const {
    return keyword.section == QpsSection::name && section_ >= QpsSection::columns && !has_ended_;
  }

  std::string_view after_first_word() const {
    const std::string_view line = lines_.text();
    return text::trim(line.substr(words_[0].data() + words_[0].size() - line.data()));
  }

  void start(const QpsKeyword& keyword) {
    using enum QpsSection;
    section_ = keyword.section;
    has_ended_ = has_ended_ || section_ == end;
    const std::string_view argument = after_first_word();
    if (section_ == refused) refused_ = keyword.holds;
    if (section_ == refused && !argument.empty()) refuse(refused_, in_quotes(lines_.text()));
    if (section_ == name && !has_ended_) read_name(argument);
    if (section_ == sense && !argument.empty()) read_sense(argument);
    if (section_ == objective_name && !argument.empty()) read_objective_name(argument);
    if (section_ == columns && !model_.names.objective.empty() && !model_.free_row_names.find(model_.names.objective)) {
      throw lines_.error(fmt::format("OBJNAME is {}, which is no N row", in_quotes(model_.names.objective)));
    }
    if (section_ == triangle || section_ == matrix) start_quadratic(argument);
  }

  void start_quadratic(std::string_view row) {
    if (model_.row_names.find(row)) refuse("quadratic constraints", "QSECTION of row " + in_quotes(row));
    if (!row.empty() && row != model_.names.objective) {
      throw lines_.error(fmt::format("QSECTION is for {}, which is not the objective", in_quotes(row)));
    }
    if (std::exchange(has_quadratic_, true)) throw lines_.error("a second section for Q");
    model_.q_listing = section_ == QpsSection::matrix ? Listing::both_triangles : Listing::one_triangle;
  }

  void read_data() {
    using enum QpsSection;
    if (!section_ && text::lower_case(words_[0]) == "name") return start({"", name});
    if (!section_) {
      throw lines_.error("not an HDF5 file, nor .mat, nor QPS, which would start with NAME or ROWS and not with " +
                         in_quotes(lines_.text()));
    }
    if (section_ == sense) return read_sense(text::trim(lines_.text()));
    if (section_ == objective_name) return read_objective_name(text::trim(lines_.text()));
    if (section_ == refused) refuse(refused_, in_quotes(text::trim(lines_.text())));
    if (section_ == name || (words_.size() == 1 && words_[0].data() == lines_.text().data())) {
      throw malformed("the name of a section, such as ROWS or ENDATA");
    }
    if (section_ == rows) return read_row();
    if (section_ == bounds) return read_bound();
    if (section_ == columns && read_marker()) return;
    read_entries();
  }

  // Lines

  void read_name(std::string_view name) {
    // Clp reads these words after the name.
    if (name.ends_with(" IEEE") || name.ends_with(" FREEIEEE")) {
      throw lines_.error("its numbers are in Clp's own IEEE code; write it with a lower -outputFormat, such as 4");
    }
    model_.names.problem = name.ends_with(" FREE") ? text::trim(name.substr(0, name.size() - 5)) : name;
  }

  void read_sense(std::string_view word) {
    const std::string sense = text::lower_case(word);
    model_.maximise = sense == "max" || sense == "maximize" || sense == "maximise";
    if (!model_.maximise && sense != "min" && sense != "minimize" && sense != "minimise") throw malformed("MIN or MAX");
  }

  void read_objective_name(std::string_view name) {
    if (!model_.columns.empty()) throw lines_.error("OBJNAME must come before COLUMNS");
    model_.names.objective = name;
  }

  void read_row() {
    if (words_[2].starts_with('$')) words_.keep(2);
    const std::string kind = text::lower_case(words_[0]);
    const std::string_view name = words_.size() > 2 ? after_first_word() : words_[1];
    const bool fits = words_.size() == 2 || (words_.size() > 2 && std::ssize(name) <= fixed_columns[1].size());
    if (!fits || kind.size() != 1 || std::string_view("nelg").find(kind[0]) == std::string_view::npos) {
      throw malformed("N, E, L or G, and the row's name");
    }
    if (is_row(name)) throw lines_.error(fmt::format("row {} is declared twice", in_quotes(name)));
    if (kind == "n") {
      model_.free_row_names.add(name);
      if (model_.names.objective.empty()) model_.names.objective = name;
    } else {
      model_.row_names.add(name);
      model_.rows.push_back({kind[0]});
    }
  }

  bool read_marker() {
    const std::string_view line = lines_.text();
    if (line.back() != '\'' && words_[1] != "MARKER") return false;
    const std::string marker = text::lower_case(words_[words_.size() - 1]);
    if (marker.find("sosorg") != std::string::npos) refuse("special ordered sets (SOS)", "the marker 'SOSORG'");
    const bool opens = marker.find("intorg") != std::string::npos;
    if (!opens && marker.find("intend") == std::string::npos) return false;
    integer_marker_line_ = opens ? lines_.number() : 0;
    return true;
  }

  /// A column or a set, which may be left out, and then one or two pairs of a name and a number.
  Words entry_fields() {
    const bool of_q = section_ >= QpsSection::triangle;
    const auto is_due = [&](std::string_view name) { return of_q ? is_column(name) : is_row(name); };
    Words fields;
    const std::optional<Words> fixed = fields_with_blanks(lines_.text());
    // Words that merely happen to fall into the fixed columns would not make known names.
    if (fixed && (*fixed)[0].empty() && is_due((*fixed)[2]) && !(*fixed)[3].empty()) {
      const bool has_second = !(*fixed)[4].empty() && (is_due((*fixed)[4]) || !(*fixed)[4].starts_with('$'));
      for (std::size_t k = 1; k < (has_second ? 6 : 4); ++k) fields.add((*fixed)[k]);
      return fields;
    }
    for (std::size_t k = 2; k < words_.size(); ++k) {
      if (words_[k].starts_with('$') && !is_due(words_[k])) words_.keep(k);  // A comment.
    }
    const bool may_omit =
        section_ == QpsSection::rhs || section_ == QpsSection::ranges ||
        (!of_q && !model_.columns.empty() && words_[0].data() - lines_.text().data() >= fixed_columns[2].begin);
    const bool omits = words_.size() % 2 == 0;
    if (words_.size() < 2 || words_.size() > 5 || (omits && !may_omit)) {
      if (fixed && !(*fixed)[3].empty() && !is_due((*fixed)[2])) throw unknown(of_q ? "column" : "row", (*fixed)[2]);
      throw malformed(of_q ? "two columns and a number" : "a name, and one or two pairs of a row and a number");
    }
    if (omits) fields.add("");
    for (std::size_t k = 0; k < words_.size(); ++k) fields.add(words_[k]);
    return fields;
  }

  void read_entries() {
    const Words fields = entry_fields();
    for (std::size_t k = 1; k < fields.size(); k += 2) {
      if (section_ == QpsSection::columns) {
        read_coefficient(fields[0], fields[k], finite(fields[k + 1]));
      } else if (section_ >= QpsSection::triangle) {
        model_.q_entries.add({column(fields[0]), column(fields[k]), finite(fields[k + 1]), lines_.number()},
                             lines_.source());
      } else {
        read_side(fields[0], fields[k], fields[k + 1]);
      }
    }
  }

  void read_coefficient(std::string_view name, std::string_view row, double value) {
    if (!name.empty() && !is_last_column(name) && model_.column_names.add(name)) {
      last_column_ = std::ssize(model_.columns);
      model_.columns.emplace_back();
    }
    const Index j = name.empty() ? last_column_ : (last_column_ = column(name));
    if (integer_marker_line_ > 0) {
      refuse("integer variables", fmt::format("column {}, after the marker 'INTORG' on line {}",
                                              in_quotes(model_.column_names[j]), integer_marker_line_));
    }
    if (row == model_.names.objective) {
      state_once(model_.columns[j].cost, value, "the cost of column", model_.column_names[j]);
    } else if (const std::optional<Index> i = constraint(row)) {
      model_.a_entries.add({*i, j, value, lines_.number()}, lines_.source());
    }
  }

  void read_side(std::string_view set, std::string_view row, std::string_view word) {
    const std::optional<Index> i = constraint(row);
    const double value = number(word);
    if (!is_first_set(set)) return;
    if (section_ == QpsSection::ranges) {
      if (i) state_once(model_.rows[*i].range, value, "the range of row", row);
    } else if (i) {
      state_once(model_.rows[*i].rhs, value, "the right-hand side of row", row);
    } else if (row == model_.names.objective) {
      state_once(model_.objective_rhs, finite(word), "the constant of the objective", row);
    }
  }

  /// The set, the column and the value, of which the first and the last may be empty.
  std::array<std::string_view, 3> bound_fields(bool needs_value) const {
    const std::optional<Words> fixed = fields_with_blanks(lines_.text());
    if (fixed && (*fixed)[0] == words_[0] && is_column((*fixed)[2]) && (*fixed)[4].empty() &&
        !(needs_value && (*fixed)[3].empty())) {
      return {(*fixed)[1], (*fixed)[2], (*fixed)[3]};
    }
    const std::size_t count = words_[4].starts_with('$') ? 4 : words_.size();
    if (count > 4 || count < (needs_value ? 3 : 2)) throw malformed("a kind of bound, a set, a column and a number");
    const bool has_set = count == 4 || (count == 3 && !needs_value && (is_column(words_[2]) || !is_column(words_[1])));
    if (has_set) return {words_[1], words_[2], words_[3]};
    if (needs_value && !is_column(words_[1]) && is_column(words_[2])) throw malformed("a number after the column");
    return {"", words_[1], words_[2]};
  }

  void read_bound() {
    constexpr double none = std::numeric_limits<double>::infinity();
    const std::string kind = text::lower_case(words_[0]);
    const bool needs_value = kind == "lo" || kind == "up" || kind == "fx";
    const bool is_integer = kind == "bv" || kind == "li" || kind == "ui" || kind == "si";
    if (!needs_value && !is_integer && kind != "fr" && kind != "mi" && kind != "pl" && kind != "sc") {
      throw malformed("a kind of bound: LO, UP, FX, FR, MI or PL");
    }
    const auto [set, name, word] = bound_fields(needs_value);
    if (is_integer || kind == "sc") {
      refuse(is_integer ? "integer variables" : "semicontinuous variables",
             fmt::format("column {} has the bound {}", in_quotes(name), words_[0]));
    }
    QpsModel::Column& bounds = model_.columns[column(name)];
    const double lower = needs_value ? number(word) : -none;
    const double upper = needs_value ? lower : none;
    if (!is_first_set(set)) return;
    if (kind != "up" && kind != "pl") state_bound(bounds.lower, lower, -none, name);
    if (kind != "lo" && kind != "mi") state_bound(bounds.upper, upper, none, name);
  }

  // Fields

  bool is_row(std::string_view name) const { return model_.row_names.find(name) || model_.free_row_names.find(name); }
  bool is_column(std::string_view name) const { return model_.column_names.find(name).has_value(); }
  bool is_known(std::string_view name) const { return is_row(name) || is_column(name); }
  bool is_last_column(std::string_view name) const {
    return !model_.columns.empty() && model_.column_names[last_column_] == name;
  }

  /// Nothing for an N row.
  std::optional<Index> constraint(std::string_view name) const {
    const std::optional<Index> i = model_.row_names.find(name);
    if (!i && !model_.free_row_names.find(name)) throw unknown("row", name);
    return i;
  }

  Index column(std::string_view name) const {
    if (is_last_column(name)) return last_column_;
    if (const std::optional<Index> j = model_.column_names.find(name)) return *j;
    throw unknown("column", name);
  }

  double number(std::string_view word) const {
    if (const std::optional<double> value = parse_real_or_infinity(word)) return *value;
    throw lines_.error(in_quotes(word) + " is not a number that a double can hold");
  }

  double finite(std::string_view word) const {
    const double value = number(word);
    if (std::isinf(value)) throw lines_.error(in_quotes(word) + " is infinite, which only a side or a bound may be");
    return value;
  }

  void state_once(double& place, double value, std::string_view what, std::string_view name) const {
    if (!std::isnan(place)) throw lines_.error(fmt::format("{} {} is given twice", what, in_quotes(name)));
    place = value;
  }

  // FR or MI may be narrowed later. Of two other bounds, some readers take the first and some the last.
  void state_bound(double& place, double value, double none, std::string_view name) const {
    const char* what = none < 0 ? "the lower bound of column" : "the upper bound of column";
    if (value == -none) throw lines_.error(fmt::format("{} {} is {}", what, in_quotes(name), value));
    if (place == none || place == value) place = QpsModel::unstated;
    state_once(place, value, what, name);
  }

  // A file may offer several right-hand sides, ranges or bounds to choose from.
  bool is_first_set(std::string_view set) {
    auto& [first, has_warned] = sets_[section_];
    if (first.empty()) first = set;
    if (set.empty() || set == first) return true;
    if (!std::exchange(has_warned, true)) {
      model_.warnings.push_back(fmt::format("only a section's first set is read, so {} is, and {} on line {} is not",
                                            in_quotes(first), in_quotes(set), lines_.number()));
    }
    return false;
  }

  InputError malformed(std::string_view due) const {
    return lines_.error(fmt::format("expected {}, but found {}{}", due, in_quotes(text::trim(lines_.text())),
                                    lines_.is_ended() ? "" : "; the file may be cut short"));
  }

  InputError unknown(std::string_view kind, std::string_view name) const {
    return lines_.error(
        fmt::format("unknown {} {}: {} does not list it", kind, in_quotes(name), kind == "row" ? "ROWS" : "COLUMNS"));
  }

  [[noreturn]] void refuse(std::string_view feature, const std::string& sign) const {
    throw lines_.error(fmt::format("{} are not supported: {}", feature, sign));
  }

  text::LineStream& lines_;
  Words words_;
  QpsModel model_;
  std::optional<QpsSection> section_;
  std::string_view refused_;
  std::map<std::optional<QpsSection>, std::pair<std::string, bool>> sets_;
  Index last_column_ = 0;
  Index integer_marker_line_ = 0;
  bool has_quadratic_ = false;
  bool has_ended_ = false;
};

}  // namespace

Imported read_qps(text::LineStream lines) { return problem_of(QpsReader(lines).read(), lines); }

}  // namespace qpforge::detail::formats
