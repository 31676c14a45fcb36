#include "methods/enumerate/quick_sums.hpp"

#include <gtest/gtest.h>

namespace qdos::methods::enumerate {
namespace {

TEST(QuickSums, HoldTheirCapacityOfTheLargestStates) {
  for (const int m : {max_enumerated_spins, -max_enumerated_spins, 0}) {
    QuickSums sums = QuickSums::of(m);
    for (std::uint64_t held = 1; held < quick_capacity; held *= 2) {
      sums.add<packing.words>(QuickSums(sums));
    }
    const auto states = static_cast<std::int64_t>(quick_capacity);
    EXPECT_EQ(sums.count(), states);
    EXPECT_EQ(sums.sum(packing.abs_m), states * std::abs(m));
    EXPECT_EQ(sums.sum(packing.moments[levels::moment_index(1)]), states * m);
    EXPECT_EQ(sums.sum(packing.moments[levels::moment_index(2)]), states * m * m);
    EXPECT_EQ(sums.sum(packing.moments[levels::moment_index(4)]), states * m * m * m * m);
  }
}

}  // namespace
}  // namespace qdos::methods::enumerate
