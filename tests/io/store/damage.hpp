// Files as bytes, and ways to spoil them.
#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <sstream>
#include <string>

namespace qdos::testing {

inline std::string bytes_of(const std::filesystem::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

/// At every `stride`-th byte: a copy with one bit flipped, and a copy that ends there.
inline void for_each_damage(const std::string& sound, std::size_t stride,
                            const std::function<void(const std::string&)>& visit) {
  for (std::size_t at = 0; at < sound.size(); at += stride) {
    std::string flipped = sound;
    flipped[at] = static_cast<char>(flipped[at] ^ 1 << at / stride % 8);
    visit(flipped);
    visit(sound.substr(0, at));
  }
}

}  // namespace qdos::testing
