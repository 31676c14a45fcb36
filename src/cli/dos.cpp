#include <iostream>

#include "cli/arguments.hpp"
#include "cli/source.hpp"
#include "io/levels_csv.hpp"

namespace qdos::cli {
namespace {

constexpr std::string_view dos_details =
    R"(SOURCE is a run folder or a dos.h5. An unfinished run gives the table of its last
checkpoint, with a warning and the extra column `unfinished`.

Examples:
  qdos dos runs/chain > levels.csv
  qdos dos runs/chain/dos.h5
  qdos dos runs/square --joint
)";

Exit dos(const Arguments& arguments) {
  const std::string& source = arguments.operands().front();
  const levels::LevelTable table = load_source(source).table;
  if (arguments.has("joint")) {
    require_joint(table, source);
    io::write_joint_csv(std::cout, table);
  } else {
    io::write_levels_csv(std::cout, table);
  }
  return Exit::done;
}

}  // namespace

Command dos_command() {
  return {"dos",
          "SOURCE",
          "Print the level table as CSV",
          {{"joint", "", "print the states of each energy and M instead"}},
          dos_details,
          dos};
}

}  // namespace qdos::cli
