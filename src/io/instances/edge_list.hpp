// Users' own couplings and fields, as the one list that every format comes to.
#pragma once

#include <optional>
#include <vector>

#include "io/instances/listing.hpp"
#include "io/text/choices.hpp"
#include "model/spec.hpp"

namespace qdos::io {

/// What a second entry for one pair, or for one spin's field, means.
enum class Repeats { same, add };
/// How often a listed pair enters H: twice if the list is one triangle of a symmetric matrix.
enum class Pairs { once, twice };
/// For the small files that read as two of these.
enum class Format { edges, counted, matrix };

constexpr Words<2> repeats_words{"same", "add"};
constexpr Words<2> pairs_words{"once", "twice"};
constexpr Words<3> format_words{"edges", "counted", "matrix"};
constexpr Words<5> convention_words{"qdos", "minus", "plus", "qubo", "max-cut"};

/// The keys of `model` that bear on the reading.
struct InstanceKeys {
  std::optional<int> size{};
  std::optional<Repeats> repeats{};
  std::optional<Format> format{};
  std::optional<model::Convention> convention{};
  std::optional<Pairs> pairs{};
  double strength = 1;  ///< It is not applied to the bonds or fields.
};

struct EdgeList {
  int spins = 0;
  /// Counted from 0, with i < j, sorted and without zero couplings: the same however it was listed.
  std::vector<model::Bond> bonds{};
  std::vector<model::SiteField> fields{};  ///< Likewise.
  Labels labels{};
  model::Convention convention = model::Convention::qdos;
  double offset = 0;                 ///< The constant that the file adds to H.
  std::optional<int> counts_line{};  ///< Of a list that counts its spins.
  Reading reading{};                 ///< Its summary only names the format.
};

/// Checks entries from a file and from the YAML input alike. Throws std::invalid_argument.
EdgeList assemble(const Listing& listing, const InstanceKeys& keys);

/// The spins that have no bond and no field, and whose labels would be lost unless they were listed
/// with a field of 0.
std::vector<int> spins_to_name(int spins, const std::vector<model::Bond>& bonds,
                               const std::vector<model::SiteField>& fields, const Labels& labels);

}  // namespace qdos::io
