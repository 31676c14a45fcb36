// Text between ranks, for which archives have no form of their own.
#pragma once

#include <string>
#include <vector>

#include "qdos/parallel/world.hpp"

namespace qdos::cli {

/// Collective. The root's texts, on every rank.
inline std::vector<std::string> from_root(const parallel::World& world,
                                          const std::vector<std::string>& texts) {
  std::vector<std::vector<char>> letters;
  letters.reserve(texts.size());
  for (const std::string& text : texts) letters.emplace_back(text.begin(), text.end());
  std::vector<std::string> roots;
  for (const std::vector<char>& text : world.broadcast(letters)) {
    roots.emplace_back(text.begin(), text.end());
  }
  return roots;
}

}  // namespace qdos::cli
