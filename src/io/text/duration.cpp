#include <algorithm>
#include <cmath>
#include <optional>

#include "io/text/decimal.hpp"
#include "io/text/text.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

constexpr double minute = 60;
constexpr double hour = 60 * minute;
constexpr double day = 24 * hour;

/// [DAYS-]HOURS:MINUTES:SECONDS. With two fields, SLURM and a clock would disagree.
std::optional<double> clock_seconds(std::string_view text) {
  const auto halves = split(text, '-');
  const auto fields = split(halves.back(), ':');
  const bool has_days = halves.size() == 2;
  if (halves.size() > 2 || (has_days && !all_digits(halves[0])) || fields.size() != 3 ||
      !std::ranges::all_of(fields, all_digits)) {
    return std::nullopt;
  }
  return (has_days ? parse_number(halves[0]) * day : 0) + parse_number(fields[0]) * hour +
         parse_number(fields[1]) * minute + parse_number(fields[2]);
}

std::optional<double> unit_seconds(std::string_view unit) {
  if (unit == "ms") return 1e-3;
  if (unit == "s" || unit == "sec") return 1;
  if (unit == "m" || unit == "min") return minute;
  if (unit == "h") return hour;
  if (unit == "d") return day;
  return std::nullopt;
}

/// Numbers with units, such as `90s` or `1h30m`. A bare number is minutes to SLURM and seconds to
/// most other programs, so it is neither here.
std::optional<double> summed_seconds(std::string_view text) {
  double seconds = 0;
  while (!text.empty()) {
    const std::string_view amount = text.substr(0, text.find_first_not_of("0123456789.e+- "));
    text.remove_prefix(amount.size());
    const std::string_view word = text.substr(0, text.find_first_of("0123456789"));
    text.remove_prefix(word.size());
    const auto number = scan_decimal(amount);
    const auto unit = unit_seconds(trim(word));
    if (!number || number->negative || !unit) return std::nullopt;
    seconds += parse_number(amount) * *unit;
  }
  return seconds;
}

}  // namespace

double parse_duration(std::string_view text) {
  const std::string word = lower(trim(text));
  const auto seconds =
      word.find(':') == std::string::npos ? summed_seconds(word) : clock_seconds(word);
  if (word.empty() || !seconds || !std::isfinite(*seconds)) {
    throw std::invalid_argument(shown(text) +
                                " is not a duration; write 90s, 10m, 2h, 01:30:00 or 1-12:00:00");
  }
  return *seconds;
}

}  // namespace qdos::io
