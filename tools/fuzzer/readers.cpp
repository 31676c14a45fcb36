// The libFuzzer target of tools/fuzz. A reader may refuse its input with std::invalid_argument;
// what it accepts must keep the promises of its result.
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "io/tables/edge_list.hpp"
#include "io/tables/level_columns.hpp"
#include "io/text/text.hpp"
#include "qdos/io/input.hpp"

namespace {

using namespace qdos;

void require(bool promise) {
  if (!promise) std::abort();
}

void read_input(const std::string& text) {
  const io::RunInput run = io::parse_resolved(text);
  try {
    require(io::differences(run, io::parse_resolved(io::resolved_yaml(run))).empty());
  } catch (const std::invalid_argument&) {
    std::abort();
  }
}

void read_edges(const std::string& text) {
  const std::optional<int> spins = text.size() % 2 == 0 ? std::optional(30) : std::nullopt;
  const io::EdgeList edges = io::parse_edge_list(text, spins);
  require(!edges.bonds.empty() && edges.spins == spins.value_or(edges.spins));
  for (const model::Bond& bond : edges.bonds) {
    require(0 <= bond.i && bond.i < bond.j && bond.j < edges.spins && std::isnormal(bond.coupling));
  }
}

void read_table(const std::string& text) {
  io::ForeignOptions options{.spins = 64};
  if (text.size() % 4 != 3) options.values = static_cast<io::Values>(text.size() % 4);
  if (text.size() % 3 == 0) options.ln_ground_states = 1;
  if (text.size() % 5 == 0) options.columns = "2,1";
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
