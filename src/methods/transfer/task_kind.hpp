// What tells the saved tasks of the method apart.
#pragma once

#include <cstdint>

namespace qdos::methods::transfer {

/// The first field of each.
enum class TaskKind : std::uint8_t { passes, search };

}  // namespace qdos::methods::transfer
