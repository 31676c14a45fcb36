// The ring of 12 spins, as other programs might write it.
#pragma once

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "io/tables/level_columns.hpp"

namespace qdos::testing {

/// 2 × C(12, k) for an even number k of unequal bonds.
constexpr std::array ring12_counts{2, 132, 990, 1848, 990, 132, 2};
constexpr std::string_view ring12_summary = "-12:2 -8:132 -4:990 0:1848 4:990 8:132 12:2 ";

/// Each level in a format that takes its energy and then its count, plus `surplus`.
inline std::string ring12(std::string_view format = "{} {}\n", int surplus = 0) {
  std::string text;
  int energy = -16;
  for (const int count : ring12_counts) {
    text += fmt::format(fmt::runtime(format), energy += 4, count + surplus);
  }
  return text;
}

/// "energy:count" for each level, to five digits.
inline std::string summary(std::string_view text, const io::ForeignOptions& options) {
  std::string result;
  for (const levels::Level& level : io::parse_foreign_table(text, options).table.levels) {
    result += fmt::format("{}:{:.5g} ", level.energy, std::exp(level.ln_omega));
  }
  return result;
}

inline std::string joined(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += line + "\n";
  return text;
}

inline std::string warnings(std::string_view text, const io::ForeignOptions& options) {
  return joined(io::parse_foreign_table(text, options).warnings);
}

inline std::string notes(std::string_view text, const io::ForeignOptions& options) {
  return joined(io::parse_foreign_table(text, options).notes);
}

}  // namespace qdos::testing

#define EXPECT_MENTIONS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, text)
