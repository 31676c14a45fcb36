// The keys of the model section that give a lattice's unit cell and its shells of neighbours.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/input/fields.hpp"
#include "io/input/sections.hpp"
#include "io/instances/listing.hpp"
#include "model/unit_cells.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_cell_sites = 64;
constexpr std::size_t max_shells = 16;

double parse_coordinate(std::string_view text) {
  const double value = parse_number(text);
  if (std::abs(value) > 1e3) throw std::invalid_argument(shown(text) + " is past 1000 in size");
  return value;
}

model::UnitCell named_cell(std::string_view text) {
  const std::vector<model::UnitCell> cells = model::named_cells();
  std::vector<std::string_view> names;
  names.reserve(cells.size());
  for (const model::UnitCell& cell : cells) names.emplace_back(cell.name);
  return cells[parse_choice(text, names)];
}

model::UnitCell given_cell(const Entry& entry) {
  const auto refuse_it = [&](const Value& part, const std::string& cause) {
    throw std::invalid_argument(fmt::format("{}: {}", entry.place(part), cause));
  };
  model::Matrix vectors;
  model::Matrix sites;
  const std::vector<Value>& items = entry.value.items;
  for (std::size_t k = 0; k + 1 < items.size(); k += 2) {
    const std::string& name = items[k].text;
    model::Matrix& rows = name == "vectors" ? vectors : sites;
    if (name != "vectors" && name != "sites") {
      refuse_it(items[k], fmt::format("unknown key {}; give vectors and sites", shown(name)));
    }
    if (!rows.empty()) refuse_it(items[k], name + " is given twice; keep one of the two");
    rows = read_rows(entry, items[k + 1], max_cell_sites, parse_coordinate);
  }
  if (vectors.empty() || vectors.size() > model::max_dimension) {
    refuse_it(entry.value, "needs one to three vectors, such as [[1, 0], [0.5, 0.8660254]]");
  }
  if (sites.empty()) sites.emplace_back(vectors.size());
  model::UnitCell cell;
  for (const auto& [rows, positions] :
       {std::pair(&vectors, &cell.vectors), std::pair(&sites, &cell.sites)}) {
    for (const std::vector<double>& row : *rows) {
      if (row.size() != vectors.size()) {
        refuse_it(
            entry.value,
            fmt::format("with {0} vectors, each vector and site needs {0} coordinates, not {1}",
                        vectors.size(), row.size()));
      }
      std::ranges::copy(row, positions->emplace_back().begin());
    }
  }
  return cell;
}

}  // namespace

void read_cell(Document& document, model::Spec& spec) {
  if (const Entry* entry = document.find("model.lattice")) {
    spec.cell = entry->value.kind == Value::Kind::map ? given_cell(*entry)
                                                      : read_scalar(*entry, named_cell);
    spec.sides.resize(spec.cell->vectors.size());
    refuse_unused(document, "model.images", "model.lattice",
                  "with model.lattice, whose distances are those to the nearest image");
  }
  const Entry* entry = document.find("model.shells");
  if (entry == nullptr) return;
  spec.shells = read_list(*entry, max_shells, parse_coupling);
  const auto is_zero = [](double coupling) { return coupling == 0; };
  if (std::ranges::all_of(spec.shells, is_zero)) refuse(document, entry->key, "every J is zero");
  if (spec.kac && std::ranges::min(spec.shells) < 0) {
    refuse(document, "model.strength", "kac needs couplings that are all positive; give a number");
  }
  if (const std::size_t matrices = spec.pair_energy.size();
      matrices > 1 && matrices != spec.shells.size()) {
    refuse(document, entry->key,
           fmt::format("lists {} shells, but model.pair_energy has {} matrices", spec.shells.size(),
                       matrices));
  }
}

}  // namespace qdos::io
