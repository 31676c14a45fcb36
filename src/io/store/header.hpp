// The attributes that every HDF5 file of qdos starts with.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "io/store/hdf5.hpp"
#include "qdos/io/input.hpp"

namespace qdos::io {

/// The CRC-32 of zlib.
std::uint32_t crc32(std::span<const std::uint8_t> bytes);

/// File type, versions, the resolved input and the model's conventions.
void write_header(hdf5::File& file, const std::string& file_type, const RunInput& input);

/// Throws NewerFormat, or std::runtime_error if the file is damaged or of another type.
RunInput read_header(const hdf5::File& file, const std::string& file_type);

}  // namespace qdos::io
