// The keys of the model section that say what sits on a site.
#include <fmt/format.h>

#include <algorithm>

#include "io/input/fields.hpp"
#include "io/input/sections.hpp"
#include "io/instances/listing.hpp"

namespace qdos::io {
namespace {

using model::Kind;

model::Matrix read_matrix(const Entry& entry, const Value& value) {
  model::Matrix matrix = read_rows(entry, value, model::max_states, parse_coupling);
  const auto refuse_it = [&](const std::string& cause) {
    throw std::invalid_argument(fmt::format("{}: {}", entry.place(value), cause));
  };
  if (matrix.size() < 2) refuse_it("needs a row for each of two or more states");
  for (std::size_t a = 0; a < matrix.size(); ++a) {
    if (matrix[a].size() != matrix.size()) {
      refuse_it(fmt::format("has {} rows, but row {} has {} numbers; the matrix must be square",
                            matrix.size(), a + 1, matrix[a].size()));
    }
    for (std::size_t b = 0; b < a; ++b) {
      if (matrix[a][b] == matrix[b][a]) continue;
      refuse_it(fmt::format("must be symmetric, but has {} in row {}, column {}, and {} opposite",
                            matrix[a][b], a + 1, b + 1, matrix[b][a]));
    }
  }
  return matrix;
}

void read_species(const Document& document, model::Spec& spec) {
  const Entry& entry = required(document, "model.pair_energy",
                                "the energy of each pair of states, such as [[0, 0], [0, -1]]");
  const std::vector<Value>& items = entry.value.items;
  const bool by_shell =
      !items.empty() && !items[0].items.empty() && items[0].items[0].kind == Value::Kind::list;
  for (const Value& matrix : by_shell ? items : std::vector{entry.value}) {
    spec.pair_energy.push_back(read_matrix(entry, matrix));
    if (spec.pair_energy.back().size() != spec.pair_energy.front().size()) {
      refuse(document, entry.key, "its matrices differ in their number of states");
    }
  }
  spec.states = static_cast<int>(spec.pair_energy.front().size());
  if (spec.pair_energy.size() > 1 && spec.interaction != model::Interaction::short_range) {
    refuse(document, entry.key, "only a short-range lattice has shells; give one matrix");
  }
  for (const auto& [key, list] : {std::pair("model.site_energy", &spec.site_energy),
                                  std::pair("model.values", &spec.values)}) {
    const Entry* own = document.find(key);
    if (own == nullptr) continue;
    *list = read_numbers(*own, own->value, model::max_states, parse_coupling);
    if (std::ssize(*list) == spec.states) continue;
    refuse(document, key,
           fmt::format("lists {} numbers, but model.pair_energy has {} states", list->size(),
                       spec.states));
  }
}

}  // namespace

void read_sites(Document& document, model::Spec& spec) {
  read_choice(document, "model.kind", spec.kind, kind_words);
  const auto only_for = [&](bool used, std::initializer_list<std::string_view> keys) {
    for (const std::string_view key : used ? std::initializer_list<std::string_view>{} : keys) {
      refuse_unused(document, key, "model.kind",
                    fmt::format("with model.kind: {}", word_of(spec.kind, kind_words)));
    }
  };
  only_for(spec.kind == Kind::ising, {"model.convention", "model.pairs"});
  only_for(spec.kind == Kind::potts, {"model.states"});
  only_for(spec.kind == Kind::blume_capel, {"model.crystal_field"});
  only_for(spec.kind == Kind::species, {"model.pair_energy", "model.site_energy", "model.values"});
  only_for(spec.kind != Kind::species, {"model.field"});
  if (spec.kind == Kind::potts) {
    spec.states = read_scalar(required(document, "model.states", "the number of states, Q"),
                              integer_in(2, model::max_states));
  } else if (spec.kind == Kind::blume_capel) {
    spec.states = 3;
    read_optional(document, "model.crystal_field", spec.crystal_field, parse_coupling);
  } else if (spec.kind == Kind::species) {
    read_species(document, spec);
  }
}

}  // namespace qdos::io
