#include "qdos/task/random.hpp"

#include <Random123/philox.h>

#include <algorithm>

namespace qdos::task {

Random::Random(std::uint64_t seed, const std::array<std::uint64_t, 3>& task) {
  const auto block = r123::Philox4x64()({{task[0], task[1], task[2], 0}}, {{seed, 0}});
  std::copy(block.begin(), block.end(), state_.begin());
}

}  // namespace qdos::task
