// What the saved tasks of the method have in common.
#pragma once

#include <cstdint>

namespace qdos::methods::transfer {

/// The first field of each.
enum class TaskKind : std::uint8_t { passes, search };

/// How far a saved array has come. A release that finds another order starts the sweep again.
struct Position {
  std::uint64_t order_key = 0;
  std::uint64_t step = 0;

  static void fields(auto& archive, auto& self) { archive(self.order_key, self.step); }
};

}  // namespace qdos::methods::transfer
