#include "qdos/thermo/wide.hpp"

#include <gtest/gtest.h>

#include <limits>

namespace qdos::thermo {
namespace {

using Limits = std::numeric_limits<double>;

TEST(Wide, HoldsEveryDoubleAndRoundsAsDoublesDo) {
  for (const double size : {0.0, Limits::denorm_min(), Limits::min() / 3, Limits::min(), 1e-300,
                            0.3, 0.5, 1.0, 7.0, 1e300, Limits::max()}) {
    for (const double value : {size, -size}) {
      EXPECT_EQ(Wide(value).to_double(), value);
      EXPECT_EQ((Wide(value) * 0.25).to_double(), value * 0.25);
      EXPECT_EQ((Wide(value) + 0.1).to_double(), value + 0.1);
    }
  }
}

TEST(Wide, GoesPastTheRangeOfADoubleAndBack) {
  const Wide huge = Wide(0x1p1000) * 0x1p1000 * 3;
  EXPECT_EQ(huge.to_double(), Limits::infinity());
  EXPECT_EQ((1 / huge).to_double(), 0);
  EXPECT_EQ((huge / 0x1p1000 / 0x1p1000).to_double(), 3);
  EXPECT_EQ(huge + 1, huge);
}

}  // namespace
}  // namespace qdos::thermo
