// One block of another program's table, split into cells, with what stands above it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/tables/level_lines.hpp"

namespace qdos::io {

struct Block {
  LineSpan preamble;  ///< Above the file's first row.
  LineSpan heading;   ///< Between the block before and this one.
  LineSpan rows;
  LineSpan below{};  ///< Words at the end of the file, after the last block.
  bool one_of_many = false;
};

/// All rows of the file.
Block whole_block(const LevelLines& found);

/// The tables that follow each other in the file: a new one starts where the energies come again,
/// or where the rows go on in another width. Throws if it cannot find the energies.
std::vector<Block> find_blocks(const LevelLines& found, const ForeignOptions& options);

struct LevelText {
  Sheet table;
  std::vector<std::string> notes{};
  std::vector<std::string> warnings{};
};

/// Throws std::invalid_argument, which names the line.
LevelText split_block(const Block& block, const ForeignOptions& options);

}  // namespace qdos::io
