// The operands of the commands that take any number of tables, other programs' too.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "qdos/levels/level_table.hpp"
#include "qdos/thermo/request.hpp"

namespace qdos::cli {

struct Source {
  levels::LevelTable table;  ///< It knows where it is from.
  levels::PrintedDigits digits{};
  std::optional<thermo::Request> request{};  ///< That of its run.
};

struct Sources {
  std::vector<levels::LevelTable> tables;
  std::optional<thermo::Request> request;  ///< Of the first run that has one.
};

/// `flags`, and then those that say how to read a text table.
std::vector<Flag> with_text_table_flags(std::vector<Flag> flags);

using Visit = std::function<void(Source)>;

/// Runs, folders with a list of sizes, studies, dos.h5 files and text tables, one at a time. With
/// `any_scale`, a text table need not be normalised. With the flag --field, a run gives a table in
/// each field.
void for_each_source(const Arguments& arguments, bool any_scale, const Visit& visit);
Sources load_sources(const Arguments& arguments);

}  // namespace qdos::cli
