// The reference counts of states by energy and magnetization.
#pragma once

#include <string>

#include "support/magnetic_tables.hpp"
#include "support/reference.hpp"

namespace qdos::testing {

/// With both signs of M, in a uniform field.
inline JointCounts joint_reference(const std::string& name, double field) {
  const std::vector<Row> rows = read_reference(name);
  const int spins = std::stoi(rows.at(0).at("m"));  // Of the ground state.
  JointCounts counts;
  for (const Row& row : rows) {
    for (const int m : {std::stoi(row.at("m")), -std::stoi(row.at("m"))}) {
      counts[std::stod(row.at("energy")) + field * (spins - m)][m] = std::stold(row.at("omega"));
    }
  }
  return counts;
}

}  // namespace qdos::testing
