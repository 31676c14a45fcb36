// The moments of a table in dos.h5: for each, one dataset in each group, under its own name.
#pragma once

#include "io/store/hdf5.hpp"
#include "qdos/levels/level_table.hpp"

namespace qdos::io {

/// Writes nothing if no level has moments.
void write_moments(hdf5::File& file, const levels::LevelTable& table);

/// Into a table that has all else. The moments stay unknown unless the file has the whole list.
void read_moments(const hdf5::File& file, levels::LevelTable& table);

}  // namespace qdos::io
