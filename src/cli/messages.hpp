// What qdos says on stderr, and the way it spells amounts.
#pragma once

#include <cstddef>
#include <exception>
#include <string>
#include <string_view>

#include "cli/command.hpp"
#include "io/text/text.hpp"
#include "methods/settings.hpp"

namespace qdos::cli {

/// Each prints one line.
void note(std::string_view text);
void warn(std::string_view text);
void report_error(const std::exception& error);

Exit exit_for(const std::exception& error);

/// Such as "0.4 s", "12 min" or "3.5 h".
std::string duration_text(double seconds);
/// Such as "640 kB" or "1.2 GB".
std::string memory_text(std::size_t bytes);
using io::count_text;
/// What a table lacks that tells so much of M, such as "no |M|". Empty if it lacks nothing.
std::string_view lack_text(methods::Magnetization kept);

}  // namespace qdos::cli
