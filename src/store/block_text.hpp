#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "qpforge/blocks.hpp"

// An attribute stores blocks as text, with a line for each block, such as "states 0 stage=100 state=4".
namespace qpforge::detail::store {

std::string block_text(const std::vector<Block>& blocks);
/// Throws InputError, which names the `attribute`, unless the blocks are well formed and cover `count` items in order.
std::vector<Block> parse_blocks(const std::string& text, Index count, std::string_view attribute);

}  // namespace qpforge::detail::store
