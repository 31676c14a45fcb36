#include "task/archive.hpp"

namespace qdos::task {

void Writer::append(const void* data, std::size_t size) {
  const auto* first = static_cast<const std::uint8_t*>(data);
  bytes_.insert(bytes_.end(), first, first + size);
}

}  // namespace qdos::task
