// Users' own couplings: lines `i j J`, and `i i h` for a field.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "qdos/model/spec.hpp"

namespace qdos::io {

constexpr std::size_t max_bonds = 250'000;

struct EdgeList {
  int spins = 0;
  /// Counted from 0, with i < j, sorted and without zero couplings: the same however it was listed.
  std::vector<model::Bond> bonds;
  std::vector<model::SiteField> fields{};  ///< Likewise.
};

/// A coupling or field, of a size that qdos can take.
double parse_coupling(std::string_view text);

/// Checks bonds from a file and from the YAML input alike. Throws std::invalid_argument.
class EdgeListBuilder {
 public:
  void add(std::string_view i, std::string_view j, std::string_view coupling, int line);
  /// Spins are numbered from 0 or from 1. Unless `spins` gives N, each must appear in a line, so
  /// that N never rests on a guess at which of the two it is.
  [[nodiscard]] EdgeList finish(std::optional<int> spins) const;

 private:
  struct Listed {
    double coupling = 0;
    int line = 0;
  };
  std::map<std::pair<int, int>, Listed> pairs_;
};

EdgeList parse_edge_list(std::string_view text, std::optional<int> spins);
EdgeList read_edge_list(const std::filesystem::path& file, std::optional<int> spins);

}  // namespace qdos::io
