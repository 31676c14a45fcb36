// Single values as users type them in files and flags, whatever the locale. A bad one is a
// std::invalid_argument that gives the cause; the caller adds the place.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "qdos/thermo/request.hpp"

namespace qdos::io {

/// A finite decimal number.
double parse_number(std::string_view text);
/// A whole number in [low, high]; `1e6` is one, and `010` is ten.
std::int64_t parse_integer(std::string_view text, std::int64_t low, std::int64_t high);
/// The logarithm of a positive decimal, which may lie past the range of a double (`1.3e+325`), or
/// of `exp(750)`.
double parse_ln_number(std::string_view text);
/// `0.6,1,1.4` or `0.1:1.9:0.1`.
std::vector<double> parse_list(std::string_view text);
/// The logarithms of such a list.
std::vector<double> parse_ln_list(std::string_view text);
/// `90s`, `10m`, `2h`, `01:30:00` or `1-12:00:00`, in seconds; 0 or more.
double parse_duration(std::string_view text);
thermo::Averages parse_averages(std::string_view text);
thermo::Ensemble parse_ensemble(std::string_view text);

}  // namespace qdos::io
