#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "io/input/fields.hpp"
#include "io/input/sections.hpp"
#include "io/instances/description.hpp"
#include "io/instances/instance.hpp"
#include "model/decimal.hpp"

namespace qdos::io {
namespace {

using model::Convention;

template <class Enum, std::size_t Count>
void read_key(const Document& document, std::string_view key, std::optional<Enum>& target,
              const Words<Count>& words) {
  if (document.find(key) != nullptr) read_choice(document, key, target.emplace(), words);
}

/// A cause that starts with "line N: " is placed at that line of the input.
std::string placed(const Entry& entry, std::string_view cause) {
  constexpr std::string_view prefix = "line ";
  if (!cause.starts_with(prefix)) return fmt::format("{}: {}", entry.place(), cause);
  Value row;
  const char* end = cause.data() + cause.size();
  const char* rest = std::from_chars(cause.data() + prefix.size(), end, row.line).ptr;
  return entry.place(row) + std::string(rest, end);
}

EdgeList inline_edge_list(const Entry& entry, const InstanceKeys& keys, bool stored) {
  Listing listing{.literal_labels = stored};
  for (const Value& row : entry.value.items) {
    at_place(entry.place(row), [&] {
      if (row.kind != Value::Kind::list || row.items.size() != 3) {
        throw std::invalid_argument("each coupling is a list of two spins and a number, [i, j, J]");
      }
      listing.entries.push_back(parse_entry(scalar_text(row.items[0]), scalar_text(row.items[1]),
                                            scalar_text(row.items[2]), row.line));
      listing.surely_labels = listing.surely_labels || row.items[0].quoted || row.items[1].quoted;
    });
  }
  try {
    EdgeList edges = assemble(listing, keys);
    for (auto* remarks : {&edges.reading.notes, &edges.reading.warnings}) {
      for (std::string& remark : *remarks) remark = placed(entry, remark);
    }
    edges.reading.summary = "model.couplings";
    return edges;
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(placed(entry, error.what()));
  }
}

EdgeList edge_list_in(const std::filesystem::path& file, const InstanceKeys& keys) {
  EdgeList edges = read_instance(file, keys);
  for (auto* remarks : {&edges.reading.notes, &edges.reading.warnings}) {
    for (std::string& remark : *remarks) remark = fmt::format("{}: {}", file.string(), remark);
  }
  edges.reading.summary = fmt::format("{} as {}", file.string(), edges.reading.summary);
  return edges;
}

EdgeList read_couplings(Document& document, const std::optional<std::filesystem::path>& folder,
                        double strength) {
  InstanceKeys keys{.strength = strength};
  read_optional(document, "model.size", keys.size, integer_in(2, model::max_spins));
  read_key(document, "model.convention", keys.convention, convention_words);
  read_key(document, "model.repeats", keys.repeats, repeats_words);
  read_key(document, "model.pairs", keys.pairs, pairs_words);
  const Entry& entry = required(document, "model.couplings", "a file of lines 'i j J'");
  if (entry.value.kind == Value::Kind::list || !folder) {
    refuse_unused(document, "model.format", "model.couplings", "unless the couplings are a file");
    return inline_edge_list(entry, keys, !folder);
  }
  read_key(document, "model.format", keys.format, format_words);
  const std::filesystem::path file = file_named(entry, *folder);
  return at_place(entry.place(), [&] { return edge_list_in(file, keys); });
}

}  // namespace

Models read_edge_list(Document& document, const std::optional<std::filesystem::path>& folder,
                      model::Spec spec) {
  EdgeList edges = read_couplings(document, folder, spec.strength);
  edges.labels.given = read_given_labels(document, folder, edges.spins, edges.labels);
  spec.offset = at_place(document.place("model.offset"), [&] {
    return checked_coupling(model::decimal_sum(std::array{spec.offset, edges.offset}));
  });
  spec.sides = {edges.spins};
  spec.bonds = std::move(edges.bonds);
  spec.site_fields = std::move(edges.fields);
  spec.convention = edges.convention;
  if (spec.kind != model::Kind::ising && spec.convention != Convention::qdos) {
    refuse(document, "model.couplings",
           "the file declares a convention of Ising spins, which model.kind does not have");
  }
  if (spec.kind == model::Kind::species && !spec.site_fields.empty()) {
    refuse(document, "model.couplings",
           "species take no fields, such as a line 'i i h'; give model.site_energy");
  }
  const auto negative = [](const model::Bond& bond) { return bond.coupling < 0; };
  if (spec.kac && spec.convention == Convention::qubo) {
    refuse(document, "model.strength", "kac is for spins, not for a QUBO; give a number");
  }
  if (spec.kac && (spec.bonds.empty() || std::ranges::any_of(spec.bonds, negative))) {
    refuse(document, "model.strength", "kac needs couplings that are all positive; give a number");
  }
  if (spec.convention == Convention::max_cut && spec.field != 0) {
    refuse_unused(document, "model.field", "model.convention", "with the convention max-cut");
    spec.field = 0;
  }
  spec.disorder = read_disorder(document, spec);  // Now that the convention is known.
  edges.reading.summary =
      fmt::format("read {}: {}", edges.reading.summary, describe_instance(spec, edges.labels));
  return {.specs = {std::move(spec)}, .labels = std::move(edges.labels), .reading = edges.reading};
}

}  // namespace qdos::io
