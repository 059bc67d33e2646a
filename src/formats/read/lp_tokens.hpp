#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "text/line_stream.hpp"

namespace qpforge::detail::formats {

struct LpToken {
  enum class Kind { name, number, sign, relation, symbol, end_of_file };

  Kind kind = Kind::end_of_file;
  std::string text;
  double value = 0;  ///< A number's value; ±1 for a sign; and -1, 0 or 1 for ≤, = or ≥.
  Index line = 0;
  bool starts_line = false;

  bool is(std::string_view symbol) const { return kind == Kind::symbol && text == symbol; }
  /// Whether the token is the name `word` in any case. `word` must be in lower case.
  bool spells(std::string_view word) const;
};

/// What the comments of an LP file say. Writers put there what the format has no place for.
struct LpComments {
  std::string problem_name;
  bool is_from_gurobi = false;
  /// Gurobi, HiGHS and SCIP put blanks around every operator, and write names such as x-1 or 2nd as they are.
  bool blanks_end_names = false;
  std::optional<double> glpk_constant;  ///< GLPK writes the objective's constant as a comment.
};

/// Splits an LP file into tokens. A line break only separates them, as a blank does.
class LpTokens {
 public:
  explicit LpTokens(text::LineStream& lines);

  /// The current token, or one of the three after it. The reference is valid until advance().
  const LpToken& operator[](std::size_t ahead) const { return window_[(first_ + ahead) % window_.size()]; }
  void advance(std::size_t count = 1);

  /// Reads on to the end of the file, where a compressed file has its checksum.
  void skip_the_rest();

  const LpComments& comments() const { return comments_; }

 private:
  void read(LpToken& token);
  bool next_line();
  void refuse_endless_repeats();
  void read_comment(std::string_view comment);
  std::size_t classify(LpToken& token) const;
  std::size_t name_length() const;

  text::LineStream& lines_;
  std::string_view rest_;  ///< What is left of the line, without its comment.
  std::array<LpToken, 4> window_;
  std::size_t first_ = 0;
  Index count_ = 0;
  std::vector<std::size_t> recent_line_hashes_ = std::vector<std::size_t>(1 << 12);
  Index repeats_ = 0;  ///< How many consecutive lines have repeated a recent one.
  LpComments comments_;
};

/// Whether a name may be a mistyped expression, as "x-y", "3x" and "(x" may.
bool looks_like_expression(std::string_view name);

enum class LpSection { minimise, maximise, rows, bounds, refused, end };

struct LpKeyword {
  std::string_view word;
  std::string_view second_word;
  LpSection section;
  std::string_view holds{};  ///< What a refused section holds, for the message.

  std::size_t words() const { return second_word.empty() ? 1 : 2; }
};

/// The keyword that the tokens spell from `ahead` on, or null. The format reserves no words, so it may still be a name.
const LpKeyword* lp_keyword_at(const LpTokens& tokens, std::size_t ahead = 0);

}  // namespace qpforge::detail::formats
