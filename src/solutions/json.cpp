#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "solutions/readers.hpp"
#include "text/lines.hpp"
#include "text/number.hpp"

namespace qpforge::detail::solutions {
namespace {

std::string gurobi_status(const std::string& code) {
  static const std::map<Index, std::string> words{
      {2, "OPTIMAL"},      {3, "INFEASIBLE"},      {4, "infeasible or unbounded"},
      {5, "UNBOUNDED"},    {7, "ITERATION_LIMIT"}, {9, "TIME_LIMIT"},
      {11, "INTERRUPTED"}, {12, "NUMERIC"},        {13, "SUBOPTIMAL"}};
  const auto found = words.find(text::parse_integer(code).value_or(0));
  return found == words.end() ? "code " + code : found->second;
}

/// Takes the values as the parser meets them, so that no tree of the file is built. Gurobi's file has the object
/// "SolutionInfo", and the lists "Vars" and "Constrs" with an object for each entry. Older releases quote numbers.
class JsonAnswer final : public nlohmann::json::json_sax_t {
 public:
  explicit JsonAnswer(AnswerBuilder& answer) : answer_(answer) {}

  /// If any variable has a tag, Gurobi lists only those that do, so an absent one need not be 0.
  Zeros zeros() const { return !is_gurobis_ ? Zeros::listed : has_tags_ ? Zeros::left_out_or_lost : Zeros::left_out; }

  bool null() override { return take("null"); }
  bool boolean(bool value) override { return take(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return take(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return take(std::to_string(value)); }
  bool number_float(number_float_t /*value*/, const string_t& written) override { return take(written); }
  bool string(string_t& value) override { return take(value); }
  bool binary(binary_t& /*value*/) override { return true; }
  bool start_object(std::size_t /*size*/) override { return descend(); }
  bool start_array(std::size_t /*size*/) override { return descend(); }
  bool end_array() override { return --depth_, true; }

  bool key(string_t& name) override {
    (depth_ == 1 ? section_ : field_) = name;
    return true;
  }

  bool end_object() override {
    if (depth_-- != 3) return true;
    if (section_ == "Vars") answer_.add_variable(answer_.find_variable(name_, answer_.x.next()), value_, dual_);
    if (section_ == "Constrs" && !dual_.empty())
      answer_.row_duals.set(answer_.find_row(name_, answer_.row_duals.next()), answer_.parse_entry(dual_));
    name_ = value_ = dual_ = "";
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/, const nlohmann::json::exception&) override {
    throw ParseError(fmt::format("the JSON is damaged or cut short at byte {}", position));
  }

 private:
  bool descend() {
    if (++depth_ > 8) throw ParseError("the JSON is nested more deeply than any solution file");
    if (depth_ != 2) return true;
    is_gurobis_ |= section_ == "SolutionInfo" || section_ == "Vars" || section_ == "Constrs";
    if (is_gurobis_) return true;
    throw ParseError(fmt::format("{} holds no single number; expected Gurobi's JSON, or one object of names and values",
                                 text::quoted_name(section_)));
  }

  bool take(const std::string& value) {
    if (depth_ == 1 && !is_gurobis_) {
      const std::optional<Index> j = answer_.find_variable(section_, answer_.x.next());
      if (j) answer_.x.set(*j, answer_.parse_entry(value));
    } else if (section_ == "SolutionInfo") {
      if (field_ == "Status") answer_.status = gurobi_status(value);
      if (field_ == "ObjVal") answer_.facts.objective = text::parse_real(value);
      answer_.has_point |= field_ == "ObjVal";
    } else if (field_ == "VarName" || field_ == "ConstrName" || field_ == "VTag" || field_ == "CTag") {
      if (name_.empty()) name_ = value;
      has_tags_ |= field_ == "VTag";
    } else if (field_ == "X" || field_ == "RC" || field_ == "Pi") {
      (field_ == "X" ? value_ : dual_) = value;
    }
    return true;
  }

  AnswerBuilder& answer_;
  int depth_ = 0;
  bool is_gurobis_ = false;
  bool has_tags_ = false;
  std::string section_;
  std::string field_;
  // The fields of the current entry of "Vars" or "Constrs".
  std::string name_;
  std::string value_;
  std::string dual_;
};

}  // namespace

SolverAnswer read_json(std::istream& bytes, AnswerBuilder& answer) {
  JsonAnswer values(answer);
  nlohmann::json::sax_parse(bytes, &values);
  return answer.finish(values.zeros());
}

}  // namespace qpforge::detail::solutions
