#include "model/field_kernels.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "qdos/task/random.hpp"
#include "support/instruction_sets.hpp"

namespace qdos::testing {
namespace {

TEST(CountJumps, EqualsIntegerDivisionEvenNextToAnEdge) {
  task::Random random(5, {});
  for (const int span : {2, 37, 1'000'003, 1 << 30}) {
    for (const std::size_t size : {1, 63, 1000, 9001}) {
      const int count = span == 2 ? 1 : 33;
      const model::JumpScale scale{count, span, std::int64_t{span} * count + random.below(span)};
      std::vector<std::int32_t> spins;
      std::vector<std::int32_t> fields;
      std::vector<std::uint64_t> expected(255);
      while (spins.size() < size) {
        const int target = size == 9001 ? 1 : random.below(2 * count + 1);
        const std::int64_t edge = (target * std::int64_t{span} - scale.offset) / count;
        const std::int64_t value =
            std::clamp<std::int64_t>(edge + random.below(3) - 1, -span, span);
        spins.push_back(2 * random.below(2) - 1);
        fields.push_back(static_cast<std::int32_t>(value * spins.back()));
        expected.at((value * count + scale.offset) / span) += 1;
      }
      for_each_instruction_set([&] {
        std::vector<std::uint64_t> histogram(255);
        model::count_jumps(spins.data(), fields.data(), size, scale, histogram.data());
        EXPECT_EQ(histogram, expected);
      });
    }
  }
}

}  // namespace
}  // namespace qdos::testing
