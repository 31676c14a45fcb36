#include "io/input/sections.hpp"

#include <fmt/format.h>

#include "io/input/fields.hpp"
#include "io/text/decimal.hpp"
#include "io/text/lists.hpp"
#include "qdos/io/values.hpp"

namespace qdos::io {
namespace {

constexpr std::size_t max_curves = 1000;

methods::Settings read_method(Document& document) {
  methods::Settings settings;
  read_choice(document, "method.name", settings.name, method_words);
  const std::string reason = fmt::format("by the method {}", word_of(settings.name, method_words));
  if (settings.name != methods::Name::how) {
    for (const char* key :
         {"method.variant", "method.energy_range", "method.anchor", "method.patience"}) {
      refuse_unused(document, key, "method.name", reason);
    }
  }
  if (settings.name != methods::Name::transfer) {
    refuse_unused(document, "method.magnetization", "method.name", reason);
  }
  if (!samples(settings.name)) {
    for (const char* key : {"method.target_error", "method.seed"}) {
      refuse_unused(document, key, "method.name", reason);
    }
  }
  read_choice(document, "method.variant", settings.variant, variant_words);
  if (settings.variant == methods::Variant::classic) {
    for (const char* key : {"method.target_error", "method.patience"}) {
      refuse_unused(document, key, "method.variant",
                    "by the classic variant, which stops at a fixed count");
    }
  }
  read_optional(document, "method.target_error", settings.target_error, parse_positive);
  read_choice(document, "method.energy_range", settings.energy_range, energy_range_words);
  read_choice(document, "method.anchor", settings.anchor, anchor_words);
  read_optional(document, "method.seed", settings.seed, parse_unsigned);
  read_optional(document, "method.patience", settings.patience, parse_positive);
  read_choice(document, "method.magnetization", settings.magnetization, magnetization_words);
  return settings;
}

std::string parse_entropy(std::string_view text) {
  std::string name = lower(text);
  return name == "r\u00E9nyi" ? "renyi" : name;
}

thermo::Request read_thermodynamics(Document& document) {
  // An entropy takes one of the two, so setting either replaces the other.
  document.drop_if_displaced("thermodynamics.q", "thermodynamics.kappa");
  document.drop_if_displaced("thermodynamics.kappa", "thermodynamics.q");
  thermo::Request request;
  read_optional(document, "thermodynamics.entropy", request.entropy, parse_entropy);
  if (const Entry* entry = document.find("thermodynamics.q")) {
    request.q = read_list(*entry, max_curves, parse_positive);
  }
  if (const Entry* entry = document.find("thermodynamics.kappa")) {
    request.kappa = read_list(*entry, max_curves, parse_number);
  }
  if (const Entry* entry = document.find("thermodynamics.temperatures")) {
    request.ln_temperatures = read_list(*entry, max_list_length, parse_ln_number);
  }
  read_optional(document, "thermodynamics.averages", request.averages, parse_averages);
  read_optional(document, "thermodynamics.ensemble", request.ensemble, parse_ensemble);
  read_optional(document, "thermodynamics.branches", request.branches, parse_switch);
  read_optional(document, "thermodynamics.errors", request.errors, parse_switch);
  return request;
}

}  // namespace

bool samples(methods::Name name) {
  return name == methods::Name::how || name == methods::Name::metropolis;
}

Input read_sections(Document& document, const std::optional<std::filesystem::path>& folder) {
  Models models = read_models(document, folder);
  const methods::Settings method = read_method(document);
  if (method.name == methods::Name::metropolis) {
    required(document, "thermodynamics.q", "the values that metropolis is to sample at");
  }
  std::optional<thermo::Request> request;
  if (document.has_section("thermodynamics")) request = read_thermodynamics(document);

  Input input;
  input.size_list = models.size_list;
  input.reading = std::move(models.reading);
  for (model::Spec& spec : models.specs) {
    input.runs.push_back({std::move(spec), method, request, models.labels});
  }
  read_optional(document, "output", input.output, parse_path);
  return input;
}

}  // namespace qdos::io
