#include "model/field_kernels.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "support/instruction_sets.hpp"
#include "task/random.hpp"

namespace qdos::testing {
namespace {

TEST(CountJumps, EqualsIntegerDivisionEvenNextToAnEdge) {
  task::Random random(5, {});
  for (const int span : {2, 37, 1'000'003, 1 << 30}) {
    for (const std::size_t size : {1, 63, 1000, 9001}) {
      const int count = (span == 2 ? 1 : 33) * model::places_in_cell;
      const model::JumpScale scale{count, span, std::int64_t{span} * count + random.below(span)};
      std::vector<std::int32_t> spins;
      std::vector<std::int32_t> fields;
      std::vector<model::JumpSums> expected(model::most_jumps);
      while (spins.size() < size) {
        const int target = size == 9001 ? model::places_in_cell - 1 : random.below(2 * count + 1);
        const std::int64_t edge = (target * std::int64_t{span} - scale.offset) / count;
        const std::int64_t value =
            std::clamp<std::int64_t>(edge + random.below(3) - 1, -span, span);
        spins.push_back(2 * random.below(2) - 1);
        fields.push_back(static_cast<std::int32_t>(value * spins.back()));
        const std::int64_t quotient = (value * count + scale.offset) / span;
        model::JumpSums& sums = expected.at(quotient / model::places_in_cell);
        ++sums.count;
        sums.places += quotient % model::places_in_cell;
      }
      for_each_instruction_set([&] {
        std::vector<model::JumpSums> histogram(model::most_jumps);
        model::count_jumps(spins.data(), fields.data(), size, scale, histogram);
        EXPECT_EQ(histogram, expected);
      });
    }
  }
}

}  // namespace
}  // namespace qdos::testing
