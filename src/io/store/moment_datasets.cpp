#include "io/store/moment_datasets.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>

#include "io/store/columns.hpp"

namespace qdos::io {
namespace {

using levels::Deviation;
using levels::Level;
using levels::LevelTable;
using levels::moment_count;
using levels::Moments;

constexpr std::string_view of_levels = "levels/";
constexpr std::string_view of_parts = "parts/";
constexpr std::string_view of_level_deviations = "deviations/";
constexpr std::string_view of_part_deviations = "deviations/part_";

std::string path_of(std::string_view prefix, std::size_t moment) {
  return std::string(prefix).append(levels::moment_list[moment].name);
}

void write_list(hdf5::File& file, std::string_view prefix, const std::vector<Moments>& list) {
  for (std::size_t k = 0; k < moment_count && !list.empty(); ++k) {
    write_column(file, path_of(prefix, k).c_str(), list,
                 [k](const Moments& own) { return own[k]; });
  }
}

std::vector<Moments> read_list(const hdf5::File& file, std::string_view prefix, std::size_t size) {
  std::vector<Moments> list(size);
  for (std::size_t k = 0; k < moment_count && size > 0; ++k) {
    const std::string path = path_of(prefix, k);
    const auto values = file.read<double>(path.c_str());
    if (values.size() != size) throw std::runtime_error(path + " has the wrong length");
    for (std::size_t i = 0; i < size; ++i) list[i][k] = values[i];
  }
  return list;
}

/// One row a deviation, as wide as the widest `model` is. A shorter row is filled with zeros.
void write_deviations(hdf5::File& file, std::string_view prefix, const LevelTable& table,
                      std::vector<Moments> Deviation::*member,
                      std::vector<double> Deviation::*model) {
  std::size_t width = 0;
  bool any = false;
  for (const Deviation& deviation : table.deviations) {
    width = std::max(width, (deviation.*model).size());
    any = any || !(deviation.*member).empty();
  }
  if (!any || width == 0) return;
  std::vector<double> matrix(table.deviations.size() * width);
  for (std::size_t k = 0; k < moment_count; ++k) {
    for (std::size_t row = 0; row < table.deviations.size(); ++row) {
      const std::vector<Moments>& list = table.deviations[row].*member;
      for (std::size_t i = 0; i < std::min(width, list.size()); ++i) {
        matrix[row * width + i] = list[i][k];
      }
    }
    file.write(path_of(prefix, k).c_str(), matrix, width);
  }
}

void read_deviations(const hdf5::File& file, std::string_view prefix, LevelTable& table,
                     std::vector<Moments> Deviation::*member,
                     std::vector<double> Deviation::*model) {
  if (table.deviations.empty() || !file.has(path_of(prefix, 0).c_str())) return;
  const std::size_t width = (table.deviations.front().*model).size();
  const std::vector<Moments> matrix = read_list(file, prefix, table.deviations.size() * width);
  const Moments* row = matrix.data();
  for (Deviation& deviation : table.deviations) {
    (deviation.*member).assign(row, row + width);
    row += width;
  }
}

}  // namespace

void write_moments(hdf5::File& file, const LevelTable& table) {
  const auto known = [](const Level& level) { return level.moments.has_value(); };
  if (std::ranges::none_of(table.levels, known)) return;
  Moments unknown{};
  unknown.fill(std::numeric_limits<double>::quiet_NaN());
  std::vector<Moments> level_list;
  std::vector<Moments> part_list;
  for (const Level& level : table.levels) {
    level_list.push_back(level.moments.value_or(unknown));
    for (const levels::Part& part : level.parts) part_list.push_back(part.moments);
  }
  write_list(file, of_levels, level_list);
  write_list(file, of_parts, part_list);
  write_deviations(file, of_level_deviations, table, &Deviation::moments, &Deviation::ln_omega);
  write_deviations(file, of_part_deviations, table, &Deviation::part_moments,
                   &Deviation::part_ln_share);
}

void read_moments(const hdf5::File& file, LevelTable& table) {
  for (std::size_t k = 0; k < moment_count; ++k) {
    if (!file.has(path_of(of_levels, k).c_str())) return;
  }
  std::size_t parts = 0;
  for (const Level& level : table.levels) parts += level.parts.size();
  const std::vector<Moments> level_list = read_list(file, of_levels, table.levels.size());
  const std::vector<Moments> part_list = read_list(file, of_parts, parts);
  auto of_level = level_list.begin();
  auto of_part = part_list.begin();
  for (Level& level : table.levels) {
    if (const Moments& moments = *of_level++; !std::isnan(moments.front())) level.moments = moments;
    for (levels::Part& part : level.parts) part.moments = *of_part++;
  }
  read_deviations(file, of_level_deviations, table, &Deviation::moments, &Deviation::ln_omega);
  read_deviations(file, of_part_deviations, table, &Deviation::part_moments,
                  &Deviation::part_ln_share);
}

}  // namespace qdos::io
