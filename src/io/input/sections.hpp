// The sections of the input, each read from a Document.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

#include "io/input/document.hpp"
#include "io/input/input.hpp"
#include "io/text/choices.hpp"

namespace qdos::io {

constexpr Words<2> boundary_words{"periodic", "open"};
constexpr Words<2> images_words{"nearest", "all"};
constexpr Words<3> distribution_words{"none", "plus-minus", "gaussian"};
constexpr std::string_view kac_word = "kac";

/// Of a study: its combinations of values and sizes, and its runs.
constexpr int max_cases = 10'000;
constexpr int max_runs = 1'000'000;

struct Models {
  std::vector<model::Spec> specs;  ///< One for each size.
  bool size_list = false;
  Labels labels{};
  std::optional<Reading> reading{};
};

/// `folder` is the input file's, for finding an edge list. Without it the input is a stored
/// one: its lists are inline, and each spelling of a label is a spin.
Models read_models(Document& document, const std::optional<std::filesystem::path>& folder);

/// The keys kind, states, crystal_field, pair_energy, site_energy and values.
void read_sites(Document& document, model::Spec& spec);

/// The keys lattice and shells.
void read_cell(Document& document, model::Spec& spec);

/// The lattices of the keys size, dimension, shape, boundary and images; all else is as in `spec`.
Models read_lattices(Document& document, model::Spec spec);

/// The edge list of the keys couplings, size, convention, repeats, pairs, format and labels;
/// likewise.
Models read_edge_list(Document& document, const std::optional<std::filesystem::path>& folder,
                      model::Spec spec);

/// The items of model.labels, for couplings that call their spins so; none without that key.
std::vector<Labels::Given> read_given_labels(const Document& document,
                                             const std::optional<std::filesystem::path>& folder,
                                             int spins, const Labels& labels);

/// The keys below model.disorder, of a model with this kind of site and convention.
std::optional<model::Disorder> read_disorder(const Document& document, const model::Spec& spec);

/// Calls visit with the document of each combination of the scanned values, those values,
/// and how many combinations there are. Without a scan there is one.
void for_each_scanned(
    const Document& document,
    const std::function<void(Document&, const std::vector<levels::Label>&, std::size_t)>& visit);

/// The key observables.
std::vector<model::Asked> read_observables(const Document& document);

/// All sections, without the checks that methods and entropies make themselves. Under auto, the
/// runs are left with `how`.
Input read_sections(Document& document, const std::optional<std::filesystem::path>& folder);

/// Whether model.bins_per_flip has a use: not where every bin is sure to be a single energy.
bool may_have_intervals(const model::Spec& spec);

/// Whether the method takes a seed and a target error.
bool samples(methods::Name name);

}  // namespace qdos::io
