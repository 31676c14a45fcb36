#include "io/store/header.hpp"

#include <fmt/format.h>

#include <boost/crc.hpp>
#include <stdexcept>

#include "io/instances/description.hpp"
#include "io/store/storage.hpp"
#include "model/sites.hpp"

namespace qdos::io {
namespace {

using model::Interaction;

std::uint32_t crc32_of_text(const std::string& text) {
  return crc32({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
}

std::string hamiltonian_text(const model::Spec& spec) {
  if (spec.convention != model::Convention::qdos) {
    return hamiltonian_formula(spec) + "; each pair of the edge list in the input counts once";
  }
  std::string text = "H = sum over pairs i < j of J_ij (1 - s_i s_j)";
  if (spec.field != 0 || !spec.site_fields.empty()) text += " + sum over spins of h_i (1 - s_i)";
  if (spec.kind != model::Kind::ising) text = model::sites_of(spec).hamiltonian;
  text += offset_term(spec);
  if (spec.interaction == Interaction::edge_list) text += "; J_ij from the edge list in the input";
  if (spec.interaction == Interaction::short_range) {
    const bool by_shell = !spec.shells.empty() || spec.pair_energy.size() > 1;
    text += by_shell ? "; J_ij by shells of neighbours, as in the input"
                     : "; J_ij = 1 for nearest neighbours";
  }
  if (spec.interaction == Interaction::long_range) text += "; J_ij = 1/r_ij^alpha";
  if (spec.disorder) text += "; then a sample is drawn, as model.disorder says";
  if (spec.kac) return text + ", times the factor that makes a spin's mean sum of J_ij equal 1";
  return spec.strength == 1 ? text : fmt::format("{}, times {}", text, spec.strength);
}

std::string boundary_text(const model::Spec& spec) {
  const bool mixed = spec.periodic_axes() > 0 && spec.periodic_axes() < spec.dimension();
  std::string text;
  for (int axis = 0; axis < (mixed ? spec.dimension() : 1); ++axis) {
    text.append(axis > 0 ? ", " : "").append(spec.wraps(axis) ? "periodic" : "open");
  }
  return text;
}

std::string distance_text(const model::Spec& spec) {
  if (spec.periodic_axes() == 0) return "Euclidean";
  return spec.images == model::Images::all ? "Euclidean, with J summed over all periodic images"
                                           : "Euclidean, to the nearest periodic image";
}

void write_conventions(hdf5::File& file, const model::Spec& spec) {
  const bool lattice = spec.interaction != Interaction::edge_list;
  file.set_text("hamiltonian", hamiltonian_text(spec));
  file.set_text("boundary", lattice ? boundary_text(spec) : "none");
  file.set_text("distance", lattice ? distance_text(spec) : "none");
}

}  // namespace

std::uint32_t crc32(std::span<const std::uint8_t> bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

void write_type(hdf5::File& file, const FileType& type) {
  file.set_text("file_type", type.name);
  file.set("format_version", type.format);
  file.set_text("program_version", std::string(program_version()));
  file.set_text("commit", std::string(program_commit()));
}

void write_header(hdf5::File& file, const FileType& type, const RunInput& input) {
  write_type(file, type);
  const std::string yaml = resolved_yaml(input);
  file.set_text("input", yaml);
  file.set("input_crc32", crc32_of_text(yaml));
  write_conventions(file, input.model);
}

void check_format(int found, int newest) {
  if (found <= newest) return;
  throw NewerFormat(
      fmt::format("it has format {}, and qdos {} reads formats up to {}; use a newer qdos", found,
                  program_version(), newest));
}

int read_format(const hdf5::File& file, const FileType& type) {
  if (!file.has_attribute("file_type")) throw std::runtime_error("qdos did not write this file");
  if (const std::string found = file.text("file_type"); found != type.name) {
    throw std::runtime_error(fmt::format("its file_type is '{}', not '{}'", found, type.name));
  }
  const int version = file.get<int>("format_version");
  check_format(version, type.format);
  return version;
}

Header read_header(const hdf5::File& file, const FileType& type) {
  const int version = read_format(file, type);
  const std::string yaml = file.text("input");
  if (crc32_of_text(yaml) != file.get<std::uint32_t>("input_crc32")) {
    throw std::runtime_error("its input fails the checksum");
  }
  return {parse_resolved(yaml), version};
}

}  // namespace qdos::io
