// The input file, read strictly. Every mistake is a std::invalid_argument that names the file, the
// line, the key and the cause.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "methods/settings.hpp"
#include "model/spec.hpp"
#include "qdos/levels/level_table.hpp"
#include "qdos/thermo/request.hpp"

namespace qdos::io {

/// What the user calls the spins of an edge list.
struct Labels {
  int first = 0;                     ///< 0 or 1: where the numbers start, if there are no names.
  std::vector<std::string> names{};  ///< One a spin, or none. They hold no blanks.

  /// An item of model.labels: a number, a string, or a tuple of these.
  struct Given {
    std::string word;  ///< Without blanks.
    std::string yaml;  ///< Exact, in ASCII.
    friend bool operator==(const Given&, const Given&) = default;
  };
  std::vector<Given> given{};  ///< One a spin, or none. Results show them in place of the numbers.

  /// As the couplings name it.
  [[nodiscard]] std::string of(int site) const {
    return names.empty() ? std::to_string(first + site) : names.at(site);
  }
  friend bool operator==(const Labels&, const Labels&) = default;
};

/// All that decides the results of one run.
struct RunInput {
  model::Spec model;
  methods::Settings method;
  std::optional<thermo::Request> thermodynamics;
  Labels labels{};
  std::vector<levels::Label>
      scanned{};  ///< The keys of a scan, by their last word. Not in its YAML.
};

/// How an edge list was understood, in lines for the user.
struct Reading {
  std::string summary{};                ///< Its spins, bonds, fields and Hamiltonian.
  std::vector<std::string> notes{};     ///< What was passed over, or taken for granted.
  std::vector<std::string> warnings{};  ///< The same, where that may well be a mistake.
};

struct Input {
  std::vector<RunInput> runs;  ///< One for each size, and each combination of a scan.
  bool size_list = false;      ///< `size` was a list: each run goes in a subfolder N<spins>.
  bool study = false;          ///< It has a scan or disorder: all runs share one folder.
  std::optional<std::filesystem::path> output;
  std::optional<Reading> reading{};
  /// Under `method.name: auto`, the other keys of that section. Each of `runs` then has the method
  /// that methods::cheapest_method chose for it.
  std::optional<methods::Settings> automatic{};
};

/// Reads and checks a file, methods' limits included. `overrides` are the KEY=VALUE words of --set.
Input read_input(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

/// YAML with every default filled in. It is complete in itself (an edge list is written inline), it
/// is a valid input file, and parse_resolved gives back the same values to the bit.
std::string resolved_yaml(const RunInput& run);
RunInput parse_resolved(const std::string& yaml);

/// A key whose value differs between two inputs. Labels do not count: they change no model.
struct Difference {
  std::string key;  ///< Such as "model.alpha".
  std::string before;
  std::string after;
};
std::vector<Difference> differences(const RunInput& before, const RunInput& after);

}  // namespace qdos::io
