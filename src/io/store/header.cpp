#include "io/store/header.hpp"

#include <fmt/core.h>

#include <boost/crc.hpp>
#include <stdexcept>

#include "qdos/io/storage.hpp"

namespace qdos::io {
namespace {

std::uint32_t crc32_of_text(const std::string& text) {
  return crc32({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
}

void write_conventions(hdf5::File& file, model::Interaction interaction) {
  const bool lattice = interaction != model::Interaction::edge_list;
  std::string couplings = "J_ij from the edge list in the input";
  if (interaction == model::Interaction::short_range) couplings = "J_ij = 1 for nearest neighbours";
  if (interaction == model::Interaction::long_range) couplings = "J_ij = 1/r_ij^alpha";
  file.set_text("hamiltonian", "H = sum over pairs i < j of J_ij (1 - s_i s_j); " + couplings);
  file.set_text("boundary", lattice ? "periodic" : "none");
  file.set_text("distance", lattice ? "Euclidean, to the nearest periodic image" : "none");
}

}  // namespace

std::uint32_t crc32(std::span<const std::uint8_t> bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

void write_header(hdf5::File& file, const FileType& type, const RunInput& input) {
  file.set_text("file_type", type.name);
  file.set("format_version", type.format);
  file.set_text("program_version", std::string(program_version()));
  file.set_text("commit", std::string(program_commit()));
  const std::string yaml = resolved_yaml(input);
  file.set_text("input", yaml);
  file.set("input_crc32", crc32_of_text(yaml));
  write_conventions(file, input.model.interaction);
}

Header read_header(const hdf5::File& file, const FileType& type) {
  if (!file.has_attribute("file_type")) throw std::runtime_error("qdos did not write this file");
  if (const std::string found = file.text("file_type"); found != type.name) {
    throw std::runtime_error(fmt::format("its file_type is '{}', not '{}'", found, type.name));
  }
  const int version = file.get<int>("format_version");
  if (version > type.format) {
    throw NewerFormat(
        fmt::format("it has format {}, and qdos {} reads formats up to {}; use a newer qdos",
                    version, program_version(), type.format));
  }
  const std::string yaml = file.text("input");
  if (crc32_of_text(yaml) != file.get<std::uint32_t>("input_crc32")) {
    throw std::runtime_error("its input fails the checksum");
  }
  return {parse_resolved(yaml), version};
}

}  // namespace qdos::io
