#include "store/block_text.hpp"

#include <fmt/format.h>

#include <optional>
#include <sstream>

#include "qpforge/errors.hpp"
#include "support/printable.hpp"
#include "text/number.hpp"

namespace qpforge::detail::store {
namespace {

bool is_block_word(std::string_view word) {
  constexpr std::string_view allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
  return !word.empty() && word.find_first_not_of(allowed) == std::string_view::npos;
}

/// Returns nothing if the line is malformed, or if the block has more than `most` items.
std::optional<Block> parse_block(const std::string& line, Index most) {
  std::istringstream words(line);
  Block block;
  if (!(words >> block.name >> block.first) || !is_block_word(block.name)) return std::nullopt;
  for (std::string word; words >> word;) {
    const std::size_t sign = word.find('=');
    const Index size = sign == std::string::npos ? 0 : text::parse_integer(word.substr(sign + 1)).value_or(0);
    if (size < 1 || size > most || !is_block_word(word.substr(0, sign))) return std::nullopt;
    most /= size;
    block.axes.push_back({word.substr(0, sign), size});
  }
  return block.axes.empty() ? std::nullopt : std::optional(block);
}

}  // namespace

std::string block_text(const std::vector<Block>& blocks) {
  std::string text;
  for (const Block& block : blocks) {
    text += fmt::format("{} {}", block.name, block.first);
    for (const Axis& axis : block.axes) text += fmt::format(" {}={}", axis.name, axis.size);
    text += '\n';
  }
  return text;
}

std::vector<Block> parse_blocks(const std::string& text, Index count, std::string_view attribute) {
  std::vector<Block> blocks;
  std::istringstream lines(text);
  Index end = 0;
  for (std::string line; std::getline(lines, line);) {
    const std::optional<Block> block = parse_block(line, count - end);
    if (!block || block->first != end) {
      throw InputError(fmt::format("{} has '{}' where a block such as 'name {} axis={}' belongs", attribute,
                                   support::printable(line), end, count - end));
    }
    end = block->range().end;
    blocks.push_back(*block);
  }
  if (!blocks.empty() && end != count) throw InputError(fmt::format("{} covers {} of {}", attribute, end, count));
  return blocks;
}

}  // namespace qpforge::detail::store
