// The sections of the input, each read from a Document.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "io/input/document.hpp"
#include "qdos/io/input.hpp"

namespace qdos::io {

struct Models {
  std::vector<model::Spec> specs;  ///< One for each size.
  bool size_list = false;
};

/// `folder` is the input file's, for finding an edge list. Without it the couplings must be inline.
Models read_models(Document& document, const std::optional<std::filesystem::path>& folder);

/// All sections, without the checks that methods and entropies make themselves.
Input read_sections(Document& document, const std::optional<std::filesystem::path>& folder);

/// Whether the method takes a seed and a target error.
bool samples(methods::Name name);

}  // namespace qdos::io
