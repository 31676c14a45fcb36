// Lists of structs as one dataset for each member.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "io/store/hdf5.hpp"

namespace qdos::io {

/// `column` is a pointer to a member, or a function of a row.
template <class Row, class Column>
void write_column(hdf5::File& file, const char* path, const std::vector<Row>& rows, Column column) {
  std::vector<std::decay_t<std::invoke_result_t<Column, const Row&>>> values;
  values.reserve(rows.size());
  for (const Row& row : rows) values.push_back(std::invoke(column, row));
  file.write(path, values);
}

/// Fills one member of every row from values stored as `Stored`. The first column read into an
/// empty list sets its length.
template <class Stored, class Row, class Member>
void read_column(const hdf5::File& file, const char* path, std::vector<Row>& rows,
                 Member Row::*member) {
  const std::vector<Stored> values = file.read<Stored>(path);
  if (rows.empty()) rows.resize(values.size());
  if (values.size() != rows.size()) {
    throw std::runtime_error(std::string(path) + " has the wrong length");
  }
  for (std::size_t k = 0; k < rows.size(); ++k) rows[k].*member = values[k];
}

}  // namespace qdos::io
