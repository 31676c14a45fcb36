#include "io/tables/delimited.hpp"

#include <fmt/format.h>

namespace qdos::io {

std::string line_place(int line) { return fmt::format("line {}", line); }

}  // namespace qdos::io
