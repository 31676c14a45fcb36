// The tables of right answers in tests/reference.
#pragma once

#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace qdos::testing {

using Row = std::map<std::string, std::string>;

/// The rows of a CSV, by column name.
inline std::vector<Row> read_rows(std::istream& file) {
  std::vector<std::string> columns;
  std::vector<Row> rows;
  for (std::string line; std::getline(file, line);) {
    std::vector<std::string> cells;
    std::istringstream stream(line);
    for (std::string cell; std::getline(stream, cell, ',');) cells.push_back(cell);
    if (columns.empty()) {
      columns = cells;
      continue;
    }
    Row& row = rows.emplace_back();
    for (std::size_t i = 0; i < cells.size(); ++i) row[columns.at(i)] = cells[i];
  }
  return rows;
}

/// The rows of tests/reference/<name>.csv.
inline std::vector<Row> read_reference(const std::string& name) {
  std::ifstream file(std::string(QDOS_TESTS_DIR) + "/reference/" + name + ".csv");
  if (!file) throw std::runtime_error("no reference table " + name);
  return read_rows(file);
}

}  // namespace qdos::testing
