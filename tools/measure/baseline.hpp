// The command line that the baselines share: DIMENSION SIZE ALPHA, where ALPHA may be "nn".
#pragma once

#include <fmt/format.h>

#include <exception>
#include <string>
#include <vector>

#include "model/spec.hpp"

namespace qdos::measure {

/// Calls program(spec, further arguments), and returns the exit code.
int run_on_model(const std::vector<std::string>& words, const char* usage, const auto& program) {
  try {
    model::Spec spec{.sides = std::vector(std::stoi(words.at(1)), std::stoi(words.at(2)))};
    if (words.at(3) != "nn") {
      spec.interaction = model::Interaction::long_range;
      spec.alpha = std::stod(words[3]);
    }
    program(spec, std::vector<std::string>(words.begin() + 4, words.end()));
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\nusage: {} DIMENSION SIZE ALPHA|nn {}\n", error.what(), words[0], usage);
    return 2;
  }
}

}  // namespace qdos::measure
