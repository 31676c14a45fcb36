// The attributes that every HDF5 file of qdos starts with.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "io/input/input.hpp"
#include "io/store/hdf5.hpp"

namespace qdos::io {

/// The CRC-32 of zlib.
std::uint32_t crc32(std::span<const std::uint8_t> bytes);

/// A kind of file, and the format in which it is written.
struct FileType {
  const char* name;
  int format;
};

struct Header {
  RunInput input;
  int format = 0;
};

/// File type and versions.
void write_type(hdf5::File& file, const FileType& type);
/// Throws NewerFormat if it is.
void check_format(int found, int newest);
/// Throws as read_header does.
int read_format(const hdf5::File& file, const FileType& type);

/// Those, the resolved input and the model's conventions.
void write_header(hdf5::File& file, const FileType& type, const RunInput& input);

/// Throws NewerFormat, or std::runtime_error if the file is damaged or of another type.
Header read_header(const hdf5::File& file, const FileType& type);

}  // namespace qdos::io
