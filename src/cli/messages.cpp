#include "cli/messages.hpp"

#include <fmt/format.h>

#include <initializer_list>
#include <iostream>
#include <new>
#include <stdexcept>

namespace qdos::cli {
namespace {

struct Unit {
  double size;
  std::string_view name;
};

/// In the largest of the units of which there are at least two.
std::string amount_text(double amount, std::initializer_list<Unit> rising) {
  Unit unit = *rising.begin();
  for (const Unit& larger : rising) {
    if (amount >= 2 * larger.size) unit = larger;
  }
  const double count = amount / unit.size;
  return fmt::format("{:.{}f} {}", count, count < 9.95 ? 1 : 0, unit.name);
}

}  // namespace

void note(std::string_view text) { std::cerr << fmt::format("qdos: {}\n", text); }

void warn(std::string_view text) { note(fmt::format("warning: {}", text)); }

void report_error(const std::exception& error) {
  const bool no_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  note(fmt::format("error: {}", no_memory ? "out of memory" : error.what()));
}

Exit exit_for(const std::exception& error) {
  const bool bad_input = dynamic_cast<const std::invalid_argument*>(&error) != nullptr;
  return bad_input ? Exit::bad_input : Exit::failed;
}

std::string duration_text(double seconds) {
  return amount_text(seconds,
                     {{1, "s"}, {60, "min"}, {3600, "h"}, {86400, "days"}, {31557600, "years"}});
}

std::string memory_text(std::size_t bytes) {
  return amount_text(static_cast<double>(bytes), {{1e3, "kB"}, {1e6, "MB"}, {1e9, "GB"}});
}

std::string_view lack_text(methods::Magnetization kept) {
  if (kept == methods::Magnetization::none) return "no |M| and no moments of M";
  return kept == methods::Magnetization::moments ? "no |M|" : "";
}

}  // namespace qdos::cli
