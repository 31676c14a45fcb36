#include "io/instances/description.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/csv_row.hpp"
#include "io/instances/edge_list.hpp"
#include "io/text/decimal.hpp"
#include "io/text/text.hpp"
#include "model/sites.hpp"

namespace qdos::io {
namespace {

using model::Convention;

constexpr Words<5> formulas{"sum J (1 - s s') + sum h (1 - s)", "-sum J s s' - sum h s",
                            "sum J s s' + sum h s", "sum Q x x' + sum Q_ii x",
                            "minus the weight of the cut"};

std::string word_for(int site, const Labels& labels) {
  return labels.given.empty() ? labels.of(site) : labels.given.at(site).word;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count == 0 ? "no" : std::to_string(count), noun,
                     count == 1 ? "" : "s");
}

std::string spins_text(const model::Spec& spec, const Labels& labels) {
  const int spins = spec.spins();
  const std::string first = word_for(0, labels);
  const std::string last = word_for(spins - 1, labels);
  const auto is_number = [](const std::string& name) { return scan_decimal(name).has_value(); };
  std::string range = fmt::format("{} to {}", first, last);
  if (!is_number(first) || !is_number(last) || !std::ranges::all_of(labels.names, is_number)) {
    range = fmt::format("{} to {}", shown(first), shown(last));
  } else if (scan_decimal(last)->value().value_or(0) - scan_decimal(first)->value().value_or(0) >=
             spins) {
    range += " with gaps";
  }
  std::vector<char> bonded(spins, 0);
  for (const model::Bond& bond : spec.bonds) bonded[bond.i] = bonded[bond.j] = 1;
  if (const auto lone = std::ranges::count(bonded, 0); lone > 0) {
    range += fmt::format(", {} in no bond", lone);
  }
  return fmt::format("{} spins ({})", spins, range);
}

}  // namespace

std::string offset_term(const model::Spec& spec) {
  if (spec.offset == 0) return "";
  return fmt::format(" {} {}", spec.offset < 0 ? '-' : '+', std::abs(spec.offset));
}

std::string hamiltonian_formula(const model::Spec& spec) {
  std::string text = spec.kind == model::Kind::ising
                         ? fmt::format("H = {}", word_of(spec.convention, formulas))
                         : model::sites_of(spec).hamiltonian;
  text += offset_term(spec);
  if (spec.convention == Convention::qubo) text += ", with x = 1 for + and 0 for -";
  if (spec.kac) return text + ", with J scaled so that a spin's mean sum of J is 1";
  if (spec.strength == 1) return text;
  const std::string_view scaled = spec.convention == Convention::qubo      ? "Q"
                                  : spec.convention == Convention::max_cut ? "weight"
                                                                           : "J";
  return fmt::format("{}, with every listed {} times {}", text, scaled, spec.strength);
}

std::string describe_instance(const model::Spec& spec, const Labels& labels) {
  std::string fields = counted(spec.site_fields.size(), "field");
  if (spec.field != 0) {
    fields = fmt::format("{}a uniform field of {}",
                         spec.site_fields.empty() ? "" : fields + " and ", spec.field);
  }
  return fmt::format("{}, {}, {}; {} (model.convention: {})", spins_text(spec, labels),
                     counted(spec.bonds.size(), "bond"), fields, hamiltonian_formula(spec),
                     word_of(spec.convention, convention_words));
}

std::string labels_cell(int spins, const Labels& labels) {
  std::string text;
  for (int site = 0; site < spins; ++site) {
    text.append(site == 0 ? "" : " ").append(word_for(site, labels));
  }
  return csv::text_cell(text);
}

std::string typed_labels_cell(const Labels& labels) {
  std::string text;
  for (const Labels::Given& label : labels.given) {
    text.append(text.empty() ? "" : ", ").append(label.yaml);
  }
  return csv::text_cell("[" + text + "]");
}

}  // namespace qdos::io
