#include "qdos/thermo/zeros.hpp"

#include <iostream>

#include "cli/arguments.hpp"
#include "cli/messages.hpp"
#include "cli/tables.hpp"
#include "io/critical_csv.hpp"
#include "qdos/io/values.hpp"

namespace qdos::cli {
namespace {

constexpr std::string_view zeros_details =
    R"(SOURCE is as for `qdos thermo`, but a text table need not be normalised. The zeros are those
of Z = sum of Omega exp(-beta E) with Re beta >= 0 and Im beta > 0, nearest the real axis first.
The list ends where the table no longer resolves them, so none is missing and none is noise.
That does not hold for an unfinished run, whose errors are unknown and left empty.

Examples:
  qdos zeros runs/square --count 3
  qdos zeros runs/sizes --count 1 > first.csv
  qdos zeros counts.txt --values count
)";

constexpr std::int64_t usual_count = 10;
/// Doubles resolve a few hundred zeros at best, unless they repeat.
constexpr std::int64_t largest_count = 10'000;

Exit print_zeros(const Arguments& arguments) {
  const auto parse_count = [](const std::string& text) {
    return io::parse_integer(text, 1, largest_count);
  };
  const auto count =
      static_cast<std::size_t>(arguments.value("count", parse_count).value_or(usual_count));
  std::vector<thermo::Zeros> sets;
  for_each_source(arguments, true, [&](const Source& source) {
    sets.push_back(thermo::find_zeros(source.table, count, source.digits));
    for (const std::string& line : io::describe_zeros(sets.back()))
      note(source.table.system.source + ": " + line);
  });
  io::write_zeros_csv(std::cout, sets);
  return Exit::done;
}

}  // namespace

Command zeros_command() {
  return {"zeros",
          "SOURCE...",
          "Print the Fisher zeros as CSV",
          with_text_table_flags({{"count", "K", "at most this many for each table (default 10)"}}),
          zeros_details,
          print_zeros};
}

}  // namespace qdos::cli
