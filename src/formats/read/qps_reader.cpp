#include <fmt/format.h>

#include <cmath>
#include <map>
#include <utility>

#include "formats/read/qps_lines.hpp"
#include "formats/read/readers.hpp"
#include "text/lines.hpp"

// This file parses the sections of QPS and MPS.
namespace qpforge::detail::formats {
namespace {

class QpsReader {
 public:
  explicit QpsReader(text::LineStream& file) : file_(file), line_(file, model_) {}

  QpsModel read() && {
    while (line_.next()) {
      const QpsKeyword* keyword = section_started_by(file_.text(), line_.words());
      if (has_ended_ && !continues_after_the_end(keyword)) {
        ignore_the_rest();
        break;
      }
      // A column may be called NAME, and stand at the start of its line.
      const bool is_data = keyword == nullptr || (keyword->section == name && section_ >= columns && !has_ended_);
      is_data ? read_data() : start(*keyword);
    }
    if (!section_) throw InputError(file_.source() + ": it is empty: not an HDF5 file, nor QPS, LP, .mat or .npz");
    if (section_ != end) throw file_.error("the file ends without ENDATA, so it may be cut short");
    model_.comments = line_.comments();
    if (model_.comments.asks_for_maximum() && !has_sense_) {
      model_.maximise = true;
      model_.sense_source = "PuLP's comment *SENSE:Maximize, which most other readers ignore, asks for a maximum";
    }
    return std::move(model_);
  }

 private:
  using enum QpsSection;

  // An old convention puts Q into a second block, with its own NAME and ENDATA.
  bool continues_after_the_end(const QpsKeyword* keyword) const {
    if (keyword == nullptr) return section_ != end && section_ != name;
    return keyword->section == name || keyword->section >= triangle || (section_ != end && section_ != name);
  }

  void ignore_the_rest() {
    model_.warnings.push_back(fmt::format("the text after ENDATA is ignored, from line {} on", file_.number()));
    section_ = end;
    while (line_.next()) continue;  // The checksum of compressed data comes last.
  }

  void start(const QpsKeyword& keyword) {
    section_ = keyword.section;
    refused_ = keyword.holds;
    has_ended_ = has_ended_ || section_ == end;
    const std::string_view argument = line_.after_first_word();
    if (section_ == refused && !argument.empty())
      refuse(refused_, quote_word(line_.text()) + std::string(keyword.remedy));
    if (section_ == name && !has_ended_) read_name(argument);
    if (section_ == sense && !argument.empty()) read_sense(argument);
    if (section_ == objective_name && !argument.empty()) read_objective_name(argument);
    if (section_ == columns && !model_.names.objective.empty() && !model_.free_row_names.find(model_.names.objective)) {
      throw file_.error(fmt::format("OBJNAME is {}, which is no N row", quote_word(model_.names.objective)));
    }
    if (section_ == triangle || section_ == matrix) start_quadratic(argument);
  }

  void start_quadratic(std::string_view row) {
    if (model_.row_names.find(row)) refuse("quadratic constraints", "QSECTION of row " + quote_word(row));
    if (!row.empty() && row != model_.names.objective) {
      throw file_.error(fmt::format("QSECTION is for {}, which is not the objective", quote_word(row)));
    }
    if (std::exchange(has_quadratic_, true)) throw file_.error("a second section for Q");
    model_.q_listing = section_ == matrix ? Listing::both_triangles : Listing::one_triangle;
  }

  void read_data() {
    const Words& words = line_.words();
    if (!section_ && text::lower_case(words[0]) == "name") return start({"", name});
    if (!section_) {
      throw file_.error(
          "not an HDF5 file, nor LP, .mat or .npz, nor QPS, which would start with NAME or ROWS and not with " +
          quote_word(line_.text()));
    }
    if (section_ == sense) return read_sense(line_.text());
    if (section_ == objective_name) return read_objective_name(line_.text());
    if (section_ == refused) refuse(refused_, quote_word(line_.text()));
    if (section_ == name || words[0].size() == file_.text().size())
      throw line_.malformed("a section, such as ROWS or ENDATA");
    if (section_ == rows) return read_row();
    if (section_ == bounds) return read_bound();
    if (section_ != columns || !read_marker()) read_entries(*section_);
  }

  void read_name(std::string_view title) {
    // Clp writes these words after the name.
    if (title.ends_with(" IEEE") || title.ends_with(" FREEIEEE")) {
      throw file_.error("its numbers are in Clp's own IEEE code; write it with a lower -outputFormat");
    }
    model_.names.problem = title.ends_with(" FREE") ? text::trim(title.substr(0, title.size() - 5)) : title;
  }

  void read_sense(std::string_view given) {
    const std::string word = text::lower_case(given);
    has_sense_ = true;
    model_.maximise = word == "max" || word == "maximize" || word == "maximise";
    if (!model_.maximise && word != "min" && word != "minimize" && word != "minimise")
      throw line_.malformed("MIN or MAX");
  }

  void read_objective_name(std::string_view row) {
    if (!model_.columns.empty()) throw file_.error("OBJNAME must come before COLUMNS");
    model_.names.objective = row;
  }

  void read_row() {
    const std::string kind = text::lower_case(line_.words()[0]);
    const std::string_view row = line_.row_name();
    if (row.empty() || (kind != "n" && kind != "e" && kind != "l" && kind != "g")) {
      throw line_.malformed("N, E, L or G, and the row's name");
    }
    if (model_.has_row(row)) throw file_.error(fmt::format("row {} is declared twice", quote_word(row)));
    if (kind == "n") {
      model_.free_row_names.add(row);
      if (model_.names.objective.empty()) model_.names.objective = row;
    } else {
      model_.row_names.add(row);
      model_.rows.push_back({kind[0]});
    }
  }

  bool read_marker() {
    const Words& words = line_.words();
    if (!file_.text().ends_with('\'') && words[1] != "MARKER") return false;
    const std::string marker = text::lower_case(words[words.size() - 1]);
    if (marker.find("sosorg") != std::string::npos) refuse("special ordered sets (SOS)", "the marker 'SOSORG'");
    const bool opens = marker.find("intorg") != std::string::npos;
    if (!opens && marker.find("intend") == std::string::npos) return false;
    integer_marker_line_ = opens ? file_.number() : 0;
    return true;
  }

  void read_entries(QpsSection section) {
    const Words fields = line_.entry_fields(section);
    for (std::size_t k = 1; k < fields.size(); k += 2) {
      if (section == columns) {
        read_coefficient(fields[0], fields[k], line_.parse_finite(fields[k + 1]));
      } else if (section >= triangle) {
        const Index first = find_or_add_column(fields[0]);
        model_.q_entries.add({first, find_or_add_column(fields[k]), line_.parse_finite(fields[k + 1]), file_.number()},
                             file_.source());
      } else {
        read_side(fields[0], fields[k], fields[k + 1]);
      }
    }
  }

  void read_coefficient(std::string_view variable, std::string_view row, double value) {
    const Index j = variable.empty() ? last_column_ : (last_column_ = find_or_add_column(variable));
    if (integer_marker_line_ > 0) {
      refuse("integer variables", fmt::format("column {}, after the marker 'INTORG' on line {}",
                                              quote_word(model_.column_names[j]), integer_marker_line_));
    }
    if (row == model_.names.objective && !row.empty()) {
      state_once(model_.columns[j].cost, value, "the cost of column", model_.column_names[j]);
    } else if (const std::optional<Index> i = find_constraint(row)) {
      model_.a_entries.add({*i, j, value, file_.number()}, file_.source());
    }
  }

  void read_side(std::string_view set, std::string_view row, std::string_view word) {
    const std::optional<Index> i = find_constraint(row);
    const double value = line_.parse_number(word);
    if (!is_first_set(set)) return;
    if (section_ == ranges) {
      if (i) state_once(model_.rows[*i].range, value, "the range of row", row);
    } else if (i) {
      state_once(model_.rows[*i].rhs, value, "the right-hand side of row", row);
    } else if (row == model_.names.objective) {
      state_once(model_.objective_rhs, line_.parse_finite(word), "the constant of the objective", row);
    }
  }

  void read_bound() {
    constexpr double none = std::numeric_limits<double>::infinity();
    const std::string kind = text::lower_case(line_.words()[0]);
    const bool needs_value = kind == "lo" || kind == "up" || kind == "fx";
    const bool is_integer = kind == "bv" || kind == "li" || kind == "ui" || kind == "si";
    if (!needs_value && !is_integer && kind != "fr" && kind != "mi" && kind != "pl" && kind != "sc") {
      throw line_.malformed("a kind of bound: LO, UP, FX, FR, MI or PL");
    }
    const auto [set, variable, word] = line_.bound_fields(needs_value);
    if (is_integer || kind == "sc") {
      refuse(is_integer ? "integer variables" : "semicontinuous variables",
             fmt::format("column {} has the bound {}", quote_word(variable), line_.words()[0]));
    }
    const Index j = find_or_add_column(variable, set == "BOUND");
    const double lower = needs_value ? line_.parse_number(word) : -none;
    const double upper = needs_value ? lower : none;
    if (!is_first_set(set)) return;
    if (kind != "up" && kind != "pl") state_bound(model_.columns[j].lower, lower, -none, variable);
    if (kind != "lo" && kind != "mi") state_bound(model_.columns[j].upper, upper, none, variable);
  }

  /// Returns the index of a constraint, or nothing for an N row.
  std::optional<Index> find_constraint(std::string_view row) const {
    const std::optional<Index> i = model_.row_names.find(row);
    if (!i && !model_.free_row_names.find(row)) throw line_.unknown_row(row);
    return i;
  }

  /// Returns the index of a variable. A new name adds a variable.
  Index find_or_add_column(std::string_view variable, bool in_writers_set = false) {
    NameIndex& known = model_.column_names;
    if (const std::optional<Index> j = known.find(variable)) return *j;
    if (variable.empty()) throw line_.malformed("the name of a column");
    if (section_ != columns) model_.unlisted.push_back({known.size(), file_.number(), in_writers_set});
    known.add(variable);
    model_.columns.emplace_back();
    return known.size() - 1;
  }

  void state_once(double& place, double value, std::string_view what, std::string_view owner) const {
    if (!std::isnan(place)) throw file_.error(fmt::format("{} {} is given twice", what, quote_word(owner)));
    place = value;
  }

  // FR or MI may be narrowed by a later bound. Any other two different bounds are refused, since readers differ in
  // which they take.
  void state_bound(double& place, double value, double none, std::string_view variable) const {
    const char* what = none < 0 ? "the lower bound of column" : "the upper bound of column";
    if (value == -none) throw file_.error(fmt::format("{} {} is {}", what, quote_word(variable), value));
    if (place == none || place == value) place = QpsModel::unstated;
    state_once(place, value, what, variable);
  }

  // A file may offer several right-hand sides, ranges or bounds to choose from.
  bool is_first_set(std::string_view set) {
    auto& [first, has_warned] = sets_[section_];
    if (first.empty()) first = set;
    if (set.empty() || set == first) return true;
    if (!std::exchange(has_warned, true)) {
      model_.warnings.push_back(
          fmt::format("the set {} on line {} is ignored, since only a section's first is read: {}", quote_word(set),
                      file_.number(), quote_word(first)));
    }
    return false;
  }

  [[noreturn]] void refuse(std::string_view feature, const std::string& sign) const {
    throw file_.error(fmt::format("{} are not supported: {}", feature, sign));
  }

  text::LineStream& file_;
  QpsModel model_;
  QpsLines line_;
  std::optional<QpsSection> section_;
  std::string_view refused_;
  std::map<std::optional<QpsSection>, std::pair<std::string, bool>> sets_;
  Index last_column_ = 0;
  Index integer_marker_line_ = 0;
  bool has_sense_ = false;
  bool has_quadratic_ = false;
  bool has_ended_ = false;
};

}  // namespace

Imported read_qps(text::LineStream lines) { return build_problem(QpsReader(lines).read(), lines); }

}  // namespace qpforge::detail::formats
