// The input with its defaults filled in: written, read back and compared.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <tuple>

#include "io/input/fields.hpp"
#include "io/input/sections.hpp"
#include "io/instances/edge_list.hpp"
#include "io/text/decimal.hpp"

namespace qdos::io {
namespace {

struct Setting {
  std::string_view section;
  std::string_view name;
  std::optional<std::string> text;  ///< Absent where the key has no effect.
};

template <class Printable>
std::optional<std::string> text_if(bool used, const Printable& value) {
  return used ? std::optional(fmt::format("{}", value)) : std::nullopt;
}

std::string number_text(double value) { return fmt::format("{}", value); }

std::optional<std::string> list_text(const std::vector<double>& values,
                                     std::string (*print)(double)) {
  std::string text;
  for (const double value : values) text.append(text.empty() ? "" : ", ").append(print(value));
  return text_if(!values.empty(), "[" + text + "]");
}

std::string label_text(const std::string& label) {
  if (all_digits(label)) return label;
  std::string text = "'";
  for (const char letter : label) text.append(letter == '\'' ? 2 : 1, letter);
  return text + "'";
}

std::string bond_text(const model::Bond& bond, const Labels& labels) {
  return fmt::format("[{}, {}, {}]", label_text(labels.of(bond.i)), label_text(labels.of(bond.j)),
                     bond.coupling);
}

/// The lines of model.couplings: the bonds, and then the fields.
std::vector<model::Bond> lines_of(const model::Spec& spec) {
  std::vector<model::Bond> lines = spec.bonds;
  for (const model::SiteField& own : spec.site_fields) {
    lines.push_back({own.site, own.site, own.field});
  }
  return lines;
}

std::optional<std::string> boundary_text(const model::Spec& spec) {
  if (spec.periodic_axes() == spec.dimension()) return std::nullopt;
  std::vector<std::string_view> words(spec.periodic_axes() == 0 ? 1 : spec.dimension());
  for (std::size_t axis = 0; axis < words.size(); ++axis) {
    words[axis] = word_of(spec.boundary.at(axis), boundary_words);
  }
  return words.size() == 1 ? std::string(words[0]) : fmt::format("[{}]", fmt::join(words, ", "));
}

std::string positions_text(const std::vector<model::Position>& positions, int dimension) {
  std::vector<std::vector<double>> rows;
  rows.reserve(positions.size());
  for (const model::Position& each : positions) {
    rows.emplace_back(each.begin(), each.begin() + dimension);
  }
  return fmt::format("{}", rows);
}

std::optional<std::string> cell_text(const model::Spec& spec) {
  if (!spec.cell) return std::nullopt;
  if (!spec.cell->name.empty()) return spec.cell->name;
  return fmt::format("{{vectors: {}, sites: {}}}",
                     positions_text(spec.cell->vectors, spec.dimension()),
                     positions_text(spec.cell->sites, spec.dimension()));
}

std::optional<std::string> pair_energy_text(const model::Spec& spec) {
  if (spec.pair_energy.size() == 1) return fmt::format("{}", spec.pair_energy.front());
  return text_if(!spec.pair_energy.empty(), spec.pair_energy);
}

std::optional<std::string> observables_text(const model::Spec& spec) {
  std::vector<std::string> items;
  items.reserve(spec.observables.size());
  for (const auto& [name, k] : spec.observables) {
    items.push_back(k.empty() ? name : fmt::format("{{name: '{}', wave_vector: {}}}", name, k));
  }
  return text_if(!items.empty(), fmt::format("[{}]", fmt::join(items, ", ")));
}

/// Every key but model.couplings and model.labels, always in the same order.
std::vector<Setting> settings_of(const RunInput& run) {
  const model::Spec& spec = run.model;
  const methods::Settings& method = run.method;
  const thermo::Request request = run.thermodynamics.value_or(thermo::Request{});
  const bool how = method.name == methods::Name::how;
  const bool classic = how && method.variant == methods::Variant::classic;
  const bool curves = run.thermodynamics.has_value();
  const bool cube = spec.equal_sides();
  const bool drawn = spec.disorder.has_value();
  const model::Disorder disorder = spec.disorder.value_or(model::Disorder());
  using model::Interaction;
  return {
      {"model", "interaction", text_if(true, word_of(spec.interaction, interaction_words))},
      {"model", "alpha", text_if(spec.interaction == Interaction::long_range, spec.alpha)},
      // Keys that format 1 lacked are left out at their defaults, so that its inputs keep their
      // text.
      {"model", "kind", text_if(spec.kind != model::Kind::ising, word_of(spec.kind, kind_words))},
      {"model", "states", text_if(spec.kind == model::Kind::potts, spec.states)},
      {"model", "crystal_field",
       text_if(spec.kind == model::Kind::blume_capel, spec.crystal_field)},
      {"model", "pair_energy", pair_energy_text(spec)},
      {"model", "site_energy", list_text(spec.site_energy, number_text)},
      {"model", "values", list_text(spec.values, number_text)},
      {"model", "lattice", cell_text(spec)},
      {"model", "shells", list_text(spec.shells, number_text)},
      {"model", "shape", text_if(!cube, fmt::format("[{}]", fmt::join(spec.sides, ", ")))},
      {"model", "dimension",
       text_if(cube && spec.interaction != Interaction::edge_list, spec.dimension())},
      {"model", "size", text_if(cube, spec.sides[0])},
      {"model", "boundary", boundary_text(spec)},
      {"model", "images",
       text_if(spec.images != model::Images::nearest, word_of(spec.images, images_words))},
      {"model", "strength",
       spec.kac ? text_if(true, kac_word) : text_if(spec.strength != 1, spec.strength)},
      {"model", "field", text_if(spec.field != 0, spec.field)},
      {"model", "offset", text_if(spec.offset != 0, spec.offset)},
      {"model", "convention",
       text_if(spec.convention != model::Convention::qdos,
               word_of(spec.convention, convention_words))},
      {"model", "bins_per_flip", text_if(may_have_intervals(spec), spec.bins_per_flip)},
      {"model", "disorder.couplings",
       text_if(drawn, word_of(disorder.couplings, distribution_words))},
      {"model", "disorder.fields", text_if(drawn, word_of(disorder.fields, distribution_words))},
      {"model", "disorder.field_strength",
       text_if(disorder.fields != model::Distribution::none, disorder.field_strength)},
      {"model", "disorder.dilution", text_if(drawn, disorder.dilution)},
      {"model", "disorder.samples", text_if(drawn, disorder.samples)},
      {"model", "disorder.first", text_if(drawn, disorder.first)},
      {"model", "disorder.seed", text_if(drawn, disorder.seed)},
      {"method", "name", text_if(true, word_of(method.name, method_words))},
      {"method", "variant", text_if(how, word_of(method.variant, variant_words))},
      {"method", "target_error", text_if(samples(method.name) && !classic, method.target_error)},
      {"method", "energy_range", text_if(how, word_of(method.energy_range, energy_range_words))},
      {"method", "anchor", text_if(how, word_of(method.anchor, anchor_words))},
      {"method", "seed", text_if(samples(method.name), method.seed)},
      {"method", "patience", text_if(how && !classic && method.patience != 1, method.patience)},
      {"method", "magnetization",
       text_if(method.name == methods::Name::transfer ||
                   (method.name == methods::Name::enumerate &&
                    method.magnetization == methods::Magnetization::full),
               word_of(method.magnetization, magnetization_words))},
      {"thermodynamics", "entropy", text_if(curves, request.entropy)},
      {"thermodynamics", "q", list_text(request.q, number_text)},
      {"thermodynamics", "kappa", list_text(request.kappa, number_text)},
      {"thermodynamics", "temperatures", list_text(request.ln_temperatures, ln_number_text)},
      {"thermodynamics", "averages", text_if(curves, word_of(request.averages, averages_words))},
      {"thermodynamics", "ensemble", text_if(curves, word_of(request.ensemble, ensemble_words))},
      {"thermodynamics", "branches", text_if(curves, request.branches)},
      {"thermodynamics", "errors", text_if(curves, request.errors)},
      {"", "observables", observables_text(spec)},
  };
}

/// The first bond that differs stands for the whole list.
std::optional<Difference> bond_difference(const RunInput& first, const RunInput& second) {
  const std::vector<model::Bond> before = lines_of(first.model);
  const std::vector<model::Bond> after = lines_of(second.model);
  const auto values = [](const model::Bond& bond) {
    return std::tie(bond.i, bond.j, bond.coupling);
  };
  const auto [left, right] = std::ranges::mismatch(before, after, {}, values, values);
  if (left == before.end() && right == after.end()) return std::nullopt;
  const auto describe = [](const std::vector<model::Bond>& bonds, auto bond, const Labels& labels) {
    const auto fields =
        std::ranges::count_if(bonds, [](const model::Bond& line) { return line.i == line.j; });
    return fmt::format("{} bonds{}{}", std::ssize(bonds) - fields,
                       fields == 0 ? "" : fmt::format(" and {} fields", fields),
                       bond == bonds.end() ? "" : " with " + bond_text(*bond, labels));
  };
  return Difference{"model.couplings", describe(before, left, first.labels),
                    describe(after, right, second.labels)};
}

std::string couplings_yaml(const RunInput& run) {
  const model::Spec& spec = run.model;
  std::vector<model::Bond> lines = lines_of(spec);
  for (const int site : spins_to_name(spec.spins(), spec.bonds, spec.site_fields, run.labels)) {
    lines.push_back({site, site, 0});
  }
  std::string yaml = "  couplings:\n";
  for (const model::Bond& bond : lines) yaml += "    - " + bond_text(bond, run.labels) + "\n";
  if (!run.labels.given.empty()) yaml += "  labels:\n";
  for (const Labels::Given& label : run.labels.given) yaml += "    - " + label.yaml + "\n";
  return yaml;
}

}  // namespace

std::string resolved_yaml(const RunInput& run) {
  const std::vector<Setting> settings = settings_of(run);
  std::string yaml;
  for (const std::string_view section : {"model", "method", "thermodynamics"}) {
    std::string body;
    for (const Setting& setting : settings) {
      // A size would turn the gaps between named spins into free spins.
      if (setting.name == "size" && !run.labels.names.empty()) continue;
      if (setting.section == section && setting.text) {
        body += fmt::format("  {}: {}\n", setting.name, *setting.text);
      }
    }
    if (section == "model" && run.model.interaction == model::Interaction::edge_list)
      body += couplings_yaml(run);
    if (!body.empty()) yaml += fmt::format("{}:\n{}", section, body);
  }
  for (const auto& [section, name, text] : settings) {
    if (section.empty() && text) yaml += fmt::format("{}: {}\n", name, *text);
  }
  return yaml;
}

RunInput parse_resolved(const std::string& yaml) {
  Document document(yaml, "stored input", {});
  Input input = read_sections(document, std::nullopt);
  if (input.size_list) refuse(document, "model.size", "expected a single value, not a list");
  return std::move(input.runs.front());
}

std::vector<Difference> differences(const RunInput& before, const RunInput& after) {
  const std::vector<Setting> left = settings_of(before);
  const std::vector<Setting> right = settings_of(after);
  std::vector<Difference> found;
  for (std::size_t k = 0; k < left.size(); ++k) {
    if (left[k].text == right[k].text) continue;
    found.push_back(
        {fmt::format("{}{}{}", left[k].section, left[k].section.empty() ? "" : ".", left[k].name),
         left[k].text.value_or("not set"), right[k].text.value_or("not set")});
  }
  if (auto bonds = bond_difference(before, after)) {
    found.push_back(*std::move(bonds));
  }
  return found;
}

}  // namespace qdos::io
