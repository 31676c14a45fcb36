// The libFuzzer target of tools/fuzz. A reader may refuse its input with std::invalid_argument;
// what it accepts must keep the promises of its result.
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "io/input/input.hpp"
#include "io/instances/instance.hpp"
#include "io/tables/level_columns.hpp"
#include "io/text/text.hpp"

namespace {

using namespace qdos;

void require(bool promise) {
  if (!promise) std::abort();
}

void require_round_trip(const io::RunInput& run) {
  try {
    const io::RunInput stored = io::parse_resolved(io::resolved_yaml(run));
    require(io::differences(run, stored).empty());
    for (int site = 0; site < std::ssize(run.labels.names) + 2; ++site) {
      require(site >= run.model.spins() || run.labels.of(site) == stored.labels.of(site));
    }
  } catch (const std::invalid_argument&) {
    std::abort();
  }
}

void read_input(const std::string& text) { require_round_trip(io::parse_resolved(text)); }

void read_edges(const std::string& text) {
  io::InstanceKeys keys;
  if (text.size() % 4 == 0) keys.size = 30;
  if (text.size() % 5 < 2) keys.repeats = static_cast<io::Repeats>(text.size() % 5);
  if (text.size() % 11 < 3) keys.format = static_cast<io::Format>(text.size() % 11);
  if (text.size() % 13 < 5) keys.convention = static_cast<model::Convention>(text.size() % 13);
  const io::EdgeList edges = io::parse_instance(text, keys);
  require(edges.bonds.size() + edges.fields.size() > 0 &&
          edges.spins == keys.size.value_or(edges.spins));
  require(edges.labels.names.empty() || std::ssize(edges.labels.names) == edges.spins);
  for (const std::string& name : edges.labels.names) {
    require(!name.empty() && name.find_first_of(" \t\n") == std::string::npos);
  }
  for (const model::Bond& bond : edges.bonds) {
    require(0 <= bond.i && bond.i < bond.j && bond.j < edges.spins && std::isnormal(bond.coupling));
  }
  require_round_trip({.model = {.interaction = model::Interaction::edge_list,
                                .sides = {edges.spins},
                                .bonds = edges.bonds,
                                .site_fields = edges.fields,
                                .convention = edges.convention},
                      .labels = edges.labels});
}

void read_table(const std::string& text) {
  io::ForeignOptions options{.spins = 64};
  const std::size_t size = text.size();
  if (size % 5 != 4) options.values = static_cast<io::Values>(size % 5);
  if (size % 3 == 0) options.ln_ground_states = 1;
  if (size % 6 == 0) options.spins.reset();
  if (size % 7 == 0) options.columns = size % 2 == 0 ? "2,1" : "1,3,2";
  if (size % 4 == 1) options.block = size % 8 == 1 ? -1 : 1;
  if (size % 11 == 0) options.energies = {-4, 0, 4};
  if (size % 13 < 2) options.joint = static_cast<io::Joint>(size / 13 % 4);
  const auto levels = io::parse_foreign_table(text, options).table.levels;
  for (std::size_t k = 0; k < levels.size(); ++k) {
    require(std::isfinite(levels[k].ln_omega) &&
            (k == 0 || levels[k - 1].energy < levels[k].energy));
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const char* chosen = std::getenv("QDOS_FUZZ_READER");
  require(chosen != nullptr);
  const std::string_view reader = chosen;
  try {
    const std::string text = io::decode({reinterpret_cast<const char*>(data), size});
    (reader == "input" ? read_input : reader == "edges" ? read_edges : read_table)(text);
  } catch (const std::invalid_argument& error) {
    require(*error.what() != '\0');
  }
  return 0;
}
